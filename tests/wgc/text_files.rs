//! Text as people, Windows and spreadsheets save it.

use crate::folder::Folder;

const SAMPLES: [(&str, &str); 7] = [
    ("wg", "// café\nautomaton a {\n\tS -> \"café\" @ 1.5 | \"tea\";\n}\n"),
    ("att", "0\t1\tcafé\t1.5\n0\t1\ttea\n1\n"),
    ("tsv", "café\t1.5\ntea\t0\n"),
    ("csv", "café,1.5\ntea\n"),
    ("rtg", "% café\nq\nq\t->\tcafé # 1.5\nq -> tea # 0\n"),
    (
        "json",
        "{\"format\": 1, \"kind\": \"automaton\", \"semiring\": \"tropical\", \"states\": 2,\n\t\"start\": [{\"state\": 0, \"weight\": \"0\"}], \"final\": [{\"state\": 1, \"weight\": 0}],\n\"arcs\": [{\"from\": 0, \"to\": 1, \"label\": \"café\", \"weight\": \"1.5\"}]}\n",
    ),
    ("gram", "#JSGF V1.0;\ngrammar a; // café\npublic <a> =\t/3/ café | /1/ tea;\n"),
];

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let folder = Folder::with(&[]);
    for (extension, text) in SAMPLES {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let (marked, weight) = (format!("\u{feff}{text}"), if extension == "gram" { "0.75\n" } else { "1.5\n" });
        let retyped = [
            marked.clone(),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \n\n"),
            text.replace('\t', "   "),
            text.trim_end().to_owned(),
        ];
        for bytes in retyped.map(String::into_bytes).into_iter().chain([
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
        ]) {
            let name = format!("A.{}", extension.to_uppercase());
            folder.write(&name, &bytes);
            let ran = folder.run(&format!("wgc eval {name} café"));
            assert_eq!((&*ran.out, &*ran.err), (weight, ""), "{:?}", String::from_utf8_lossy(&bytes));
        }
        folder.write(&format!("old.{extension}"), Vec::from_iter(text.chars().map(|c| c as u8)));
        assert_eq!(
            folder.run(&format!("wgc eval old.{extension} café")).says(0, &["warning[encoding]", "Windows-1252"]).out,
            weight
        );
        assert_eq!(
            folder.feed("gzip | wgc eval - café", text).ok(),
            if extension == "csv" { "inf\n" } else { weight },
            "{extension}"
        );
    }
}

#[test]
fn word_lists_are_read_as_spreadsheets_save_them() {
    for (name, text) in [
        ("a.csv", "word,weight\nnew york,1234.5\nparis,0.25\n"),
        ("a.csv", "Cities of 2024,\n,\nWord,Cost\n\"new york\",\"1234.5\"\n,\nparis,0.25,,\n"),
        ("a.csv", "Wort;Gewicht\r\nnew york;1234,5\r\nparis;0,25\r\n"),
        ("a.csv", "sep=;\nnew york;1.234,5\nparis;2,5E-1\n"),
        ("a.csv", "new york,\"1,234.5\"\nparis, .25\n"),
        ("a.csv", "new york,\"1234,5\"\nparis,\"0,25\"\nnever,Infinity\n"),
        ("a.csv", "new york\t1234.5\nparis\t0.25\n"),
        ("a.tsv", "\"new york\"\t1234,5\nparis\t0,25\nnever\tINF\n"),
        ("a.tsv", "\"open quote\t1\nnew york\t1234.5\nparis\t0.25\n"),
        ("a.tsv", "word weight\nnew york 1234.5\nparis 0.25\nrome 1\n"),
        ("a.tsv", "new york,1234.5\nparis,0.25\n"),
        ("a.tsv", "word;cost\nnew york;1234,5\nparis;0,25\n"),
        ("a.tsv", "new york 1234,5\nparis 0,25\n"),
        ("a.tsv", "1234.5\tnew york\n0.25\tparis\n"),
        ("a.csv", "cost,word\n1234.5,new york\n0.25,paris\n"),
        ("a.csv", "word,cost,remark\nnew york,1234.5,big\nparis,0.25\n"),
        ("a.tsv", "My cities\n\nnew york\t1234.5\nparis\t0.25\n"),
    ] {
        let folder = Folder::with(&[(name, text)]);
        assert_eq!(
            folder.weights(&format!("{name} 'new york' paris word Word 'My cities' never")),
            "1234.5 0.25 inf inf inf inf",
            "{text:?}"
        );
    }
    assert_eq!(Folder::with(&[("a.csv", "\"a,\"\"b\"\"\",2\n")]).weights("a.csv --spelled 'a,\"b\"'"), "2");
    assert_eq!(Folder::with(&[("a.tsv", "route 66\t\nmain street\t2\n")]).weights("a.tsv 'route 66'"), "0");
}

#[test]
fn what_could_be_misread_is_named() {
    for (name, text, finding) in [
        ("a.tsv", "route 66\nmain street\n", "error ambiguous-format 1"),
        ("a.tsv", "one\t1\ntwo 2.5\n", "error ambiguous-format 2"),
        ("a.tsv", "# exported today\n# by us\none\t1\n", "warning assumed 1"),
        ("a.tsv", "one\t1\ntwo\t2\nTotal\t3\n", "warning assumed 3"),
        ("a.tsv", "\n", "warning assumed 1"),
        ("a.att", "", "warning assumed 1"),
        ("a.tsv", "one\t1,234\n", "error ambiguous-format 1"),
        ("a.csv", "one;1,5\ntwo;2.5\n", "error ambiguous-format 1"),
        ("a.csv", "one,1\ntwo,2,5\n", "error bad-format 2"),
        ("a.csv", "one,1\n\"two,2\nthree,3\n", "error bad-format 2"),
        ("a.tsv", "one\t1.5x\ntwo\t2\n", "error bad-weight 1"),
        ("a.tsv", "one\t1\n\n\ntwo\theavy\n", "error bad-weight 4"),
        ("a.tsv", "one\tNaN\ntwo\t2\n", "error bad-weight 1"),
        ("a.csv", "one,NA\ntwo,2\n", "error bad-weight 1"),
        ("a.tsv", "one\tabout 1.5\ntwo\t2\n", "warning assumed 1"),
        ("a.csv", "one,O.5\ntwo,2\n", "warning assumed 1"),
        ("a.csv", "word,log10\ntwo,2\n", "note assumed 1"),
        ("a.csv", "one;null\n", "error bad-weight 1"),
        ("a.tsv", "one\ntwo\tN/A\nthree\t3\n", "error bad-weight 2"),
        ("a.tsv", "word\none\n", "warning assumed 1"),
        ("a.tsv", "caf\u{e9}\ncafe\u{301}\n", "warning lookalike-symbols 1"),
        ("a.att", "0 1 a 1,5\n1\n", "error bad-weight 1"),
        ("a.att", "0 1 a\n1 2 b b 0\n", "error bad-format 2"),
        ("a.att", "0 1 a\n1 NaN\n", "error bad-weight 2"),
        ("a.txt", "apple\n", "error bad-format 1"),
        ("a.wg", "automaton a {\n S -> “x”; }", "error syntax 2"),
        ("a.rtg", "q\nq -> f(q, q)\nq -> x\n", "warning assumed 2"),
        ("a.rtg", "q\nq -> f(q\n", "error bad-format 2"),
        ("a.rtg", "q -> x\n", "error bad-format 1"),
    ] {
        assert_eq!(Folder::with(&[(name, text)]).findings(name), [finding], "{text:?}");
    }
}

#[test]
fn att_labels_follow_the_table() {
    let folder = Folder::with(&[
        ("words.syms", "<blank> 0\ncaf\u{e9} 7\ntea 9\n"),
        ("words.att", "5 6 <blank>\n6 4000000000 tea\n4000000000\n"),
        ("numbers.att", "0 1 0 0\n1 2 7 7\n2 0.5\n"),
    ]);
    assert_eq!(folder.weights("words.att tea"), "0");
    assert_eq!(folder.weights("numbers.att --transducer 7 '0 7'"), "0.5 inf");
    assert_eq!(folder.weights("numbers.att --transducer --symbols words.syms café"), "0.5");
    folder.run("wgc build words.att").ok();
    assert_eq!(folder.read("build/words.syms"), "<blank>\t0\ncafé\t7\ntea\t9\n");
    folder
        .feed("wgc eval - x --symbols words.syms", "0 1 cafe\u{301}\n1\n")
        .says(1, &["unknown-symbol", "normalization"]);
    for epsilon in ["<eps>", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@", "ε"] {
        assert_eq!(folder.feed("wgc eval - '0 a'", format!("0 1 {epsilon}\n1 2 0\n2 3 a\n3\n")).ok(), "0\n");
    }
    assert_eq!(folder.feed("wgc eval - --spelled 'a '", "0\t1\ta\ta\n1\t2\t \t \n2\n").ok(), "0\n");
}

#[test]
fn rtg_is_read_as_tiburon_reads_it() {
    let text = "% TYPE RTG\n\nq % the start\nq->S(np \"a % b\" #(C#)) #.6 @ 3 % tied\nnp -> @NP(\"\"\") # 1e-1\nnp -> @NP(\"\"\")#0.15\nq -> np\n";
    let folder = Folder::with(&[("a.rtg", text)]);
    assert_eq!(folder.run("wgc best a.rtg -n 3").ok(), "0.25\t@NP(\"\"\")\n0.15\tS(@NP(\"\"\"), \"a % b\", #(C#))\n");
}
