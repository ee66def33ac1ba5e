//! Symbol tables in text, and the errors about labels that the two OpenFst readers share.

use std::sync::Arc;

use super::reader::{Reader, malformed, name};
use crate::diagnostic::{Code, Diagnostic, Failure};
use crate::formats::format::without_gz;
use crate::formats::labeling::{SymbolTable, Unlabelled};
use crate::wording::code;

/// The table that `--symbols` names, or else the one beside the file.
pub(super) fn find_table(reader: &mut Reader) -> Result<Option<Arc<SymbolTable>>, Failure> {
    let stem = without_gz(reader.path());
    let mut beside = ["syms", "SYMS", "syms.gz"]
        .into_iter()
        .map(|extension| stem.with_extension(extension))
        .filter(|_| stem.as_os_str() != "-");
    let Some(path) = reader.options.symbols.clone().or_else(|| beside.find(|path| reader.exists(path))) else {
        return Ok(None);
    };
    let (source, mut table) = (reader.text(&path)?, SymbolTable::default());
    reader.reserve(source.text().len() * 12)?;
    for line in source.text().lines().filter(|line| !line.trim_ascii().is_empty()) {
        let wrong = |message: String| Err(malformed(&source, line, message));
        let entry = line
            .trim_ascii_end()
            .rsplit_once([' ', '\t'])
            .and_then(|(symbol, number)| Some((symbol, number.parse::<i32>().ok()?.try_into().ok()?)));
        let outcome =
            match entry.map(|(symbol, number)| (if symbol == " " { symbol } else { symbol.trim_ascii() }, number)) {
                None | Some(("", _)) => wrong("a row of a symbol table is a symbol and a number from 0 up".to_owned()),
                Some((symbol, number)) if table.insert(symbol, number) != number => {
                    wrong(format!("the symbol {} has two numbers", code(symbol)))
                }
                Some(_) => Ok(()),
            };
        reader.recover(outcome)?;
    }
    Ok(Some(Arc::new(table)))
}

/// `place` is where the arc stands, as an otherwise empty diagnostic.
pub(super) fn unlabelled(problem: Unlabelled, place: Diagnostic) -> Diagnostic {
    match problem {
        Unlabelled::Transducer([input, output]) => Diagnostic {
            code: Code::Transducer,
            message: format!("{} is a transducer, and wgc works on acceptors", name(&place.file)),
            ..place
        }
        .saying(format!("an arc reads {} and writes {}", code(&input), code(&output)))
        .hint("`--labels input` or `--labels output` keeps one side; `--labels pairs` takes each pair as one symbol"),
        Unlabelled::NotInTable(number) => not_in_table(&number.to_string(), place),
    }
}

pub(super) fn not_in_table(label: &str, place: Diagnostic) -> Diagnostic {
    Diagnostic { code: Code::UnknownSymbol, message: format!("the label {} is missing from the symbol table", code(label)), ..place }
        .hint("add it to the table, or name another with `--symbols`; a `.syms` file of the same stem is used without being named")
}
