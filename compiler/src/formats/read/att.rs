//! Reading AT&T text.
//!
//! The layout and the meaning of labels depend on the whole file, so the rows are first reduced to numbers of
//! distinct words, and each decision is then made once for each word.

use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use unicode_normalization::UnicodeNormalization;
use wgc_automata::{AutomatonBuilder, NO_TAG, Semiring, State, Vocabulary, Weight, WeightId};

use super::reader::{Loaded, Reader, name};
use super::symbol_file::{find_table, not_in_table, unlabelled};
use crate::diagnostic::{Code, Diagnostic, Failure};
use crate::formats::labeling::{EPSILON_NAMES, Labeler, SymbolTable, Unlabelled, label_number};
use crate::options::{Labels, Layout};
use crate::origins::Origins;
use crate::source::{Location, Source};
use crate::weights;
use crate::wording::code;

const ABSENT: u32 = u32::MAX;

struct Row {
    offset: u32,
    from: u32,
    /// [`ABSENT`] in the row of a final state.
    to: u32,
    /// The words after the states.
    words: [u32; 3],
}

impl Row {
    fn is_arc(&self) -> bool {
        self.to != ABSENT
    }
}

struct Rows<'t> {
    source: &'t Arc<Source>,
    rows: Vec<Row>,
    /// Each as it first stands in the text.
    words: Vec<&'t str>,
}

pub(super) fn read(reader: &mut Reader, source: &Arc<Source>) -> Result<Loaded, Failure> {
    let table = find_table(reader)?;
    let mut text = split_rows(reader, source)?;
    text.renumber_sparse_states();
    let layout = text.layout(reader.options.layout, table.as_deref())?;
    let (columns, weight_column) = if layout == Layout::Acceptor { ([0, 0], 1) } else { ([0, 1], 2) };
    let (columns, choice) = text.sides(columns, reader.options.labels)?;
    let inputs = text.label_numbers(columns[0], table.clone(), true)?;
    let outputs = if columns[0] == columns[1] { inputs.clone() } else { text.label_numbers(columns[1], table, false)? };

    let semiring = reader.request.semiring.unwrap_or(Semiring::Tropical);
    let (mut vocabulary, mut builder) = (Vocabulary::new(semiring), AutomatonBuilder::default());
    let mut labeler = Labeler::new([inputs.0, outputs.0], choice, &mut vocabulary);
    let (mut known_weights, mut finals) = (vec![None; text.words.len()], HashMap::new());
    for row in &text.rows {
        let weight = match row.words[if row.is_arc() { weight_column } else { 0 }] {
            ABSENT => WeightId::ONE,
            word => match known_weights[word as usize] {
                Some(id) => id,
                None => {
                    let parsed = reader
                        .recover(weights::parse(text.words[word as usize], semiring, || text.place_of(row, word)))?;
                    reader.reserve(parsed.as_ref().map_or(0, |weight| 64 * weight.heap_size()))?;
                    *known_weights[word as usize]
                        .insert(parsed.map_or(WeightId::ONE, |weight| weights::store(&mut vocabulary, weight)))
                }
            },
        };
        if row.is_arc() {
            let numbers = [inputs.1[row.words[columns[0]] as usize], outputs.1[row.words[columns[1]] as usize]];
            let label =
                labeler.label(&mut vocabulary, numbers).map_err(|problem| unlabelled(problem, text.error(row, "")))?;
            builder.arc(row.from, label, row.to, weight, row.offset);
        } else if finals.insert(row.from, (weight, row.offset)).is_some_and(|(earlier, _)| earlier != weight)
            && reader.diagnostics.len() < 10
        {
            let twice = Diagnostic { code: Code::Assumed, ..text.error(row, "this state has a final weight already") };
            reader.diagnostics.push(twice.saying("this later one counts, as it does in OpenFst").warning());
        }
    }
    finals.into_iter().for_each(|(state, (weight, tag))| builder.accept(state, weight, tag));
    text.rows.iter().take(1).for_each(|first| builder.start(first.from, WeightId::ONE, NO_TAG));
    drop(text);
    Ok(Loaded {
        labeling: Some(labeler.finish(false)),
        ..Loaded::new(builder.finish(vocabulary), Origins::of_whole(source))
    })
}

fn split_rows<'t>(reader: &mut Reader, source: &'t Arc<Source>) -> Result<Rows<'t>, Failure> {
    let lines = memchr::memchr_iter(b'\n', source.text().as_bytes()).count();
    reader.reserve(lines * 64)?;
    let (mut text, mut numbers) =
        (Rows { source, rows: Vec::with_capacity(lines + 1), words: Vec::new() }, HashMap::new());
    let mut fields: Vec<&str> = Vec::new();
    for line in source.text().lines() {
        fields.clear();
        fields.extend(line.split_ascii_whitespace().take(6));
        if fields.len() < 4 && line.contains("\t \t") && line.split('\t').nth(2) == Some(" ") {
            // foma and HFST write the space symbol as it is, between tabs.
            fields = line.split('\t').filter(|field| !field.is_empty()).take(6).collect();
        }
        let Some(&first) = fields.first() else { continue };
        let state = |field: &str| {
            field
                .parse()
                .ok()
                .filter(|&state| state != ABSENT)
                .ok_or_else(|| not_a_state(source, field, text.rows.is_empty()))
        };
        let states = match fields.len() {
            1 | 2 => state(first).map(|from| (from, ABSENT)),
            3..=5 => state(first).and_then(|from| Ok((from, state(fields[1])?))),
            _ => Err(Diagnostic::at(Code::BadFormat, source.of(line), "this row has more than five columns")
                .hint("a label in AT&T text cannot hold a space")
                .into()),
        };
        let Some((from, to)) = reader.recover(states)? else { continue };
        let mut row = Row { offset: source.offset(first), from, to, words: [ABSENT; 3] };
        for (slot, &word) in row.words.iter_mut().zip(&fields[if to == ABSENT { 1 } else { 2 }..]) {
            *slot = *numbers.entry(word).or_insert_with(|| {
                text.words.push(word);
                text.words.len() as u32 - 1
            });
        }
        text.rows.push(row);
    }
    reader.reserve(text.words.len() * 160)?;
    Ok(text)
}

fn not_a_state(source: &Arc<Source>, field: &str, is_first_row: bool) -> Failure {
    let diagnostic =
        Diagnostic::at(Code::BadFormat, source.of(field), format!("{} is not the number of a state", code(field)));
    Box::new(match field {
        "--" => diagnostic.hint("this file holds several automata; give each a file of its own"),
        _ if is_first_row => diagnostic.hint("a row of AT&T text is `from to label [weight]` or `state [weight]`; a word list needs the extension `.tsv` or `.csv`"),
        _ => diagnostic,
    })
}

impl Rows<'_> {
    fn arcs(&self) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(|row| row.is_arc())
    }

    fn error(&self, row: &Row, message: &str) -> Diagnostic {
        Diagnostic::at(Code::BadFormat, self.source.row_at(row.offset), message)
    }

    fn place_of(&self, row: &Row, word: u32) -> Location {
        let line = self.source.line_at(row.offset).1.of(self.source.text());
        self.source.of(line.split_ascii_whitespace().rfind(|field| *field == self.words[word as usize]).unwrap_or(line))
    }

    /// The distinct words in one column of the arcs, each with the first row that has it there.
    fn column(&self, column: usize) -> Vec<(u32, &Row)> {
        let mut seen = vec![false; self.words.len()];
        let words = self.arcs().map(|row| (row.words[column], row));
        words.filter(|&(word, _)| word != ABSENT && !std::mem::replace(&mut seen[word as usize], true)).collect()
    }

    /// Numbers far apart would each cost memory, so they are closed up.
    fn renumber_sparse_states(&mut self) {
        let states = || self.rows.iter().flat_map(|row| [row.from, row.to]).filter(|&state| state != ABSENT);
        if states().max().unwrap_or(0) as usize <= 2 * self.rows.len() + 1000 {
            return;
        }
        let mut used: Vec<State> = states().collect();
        used.sort_unstable();
        used.dedup();
        for state in self.rows.iter_mut().flat_map(|row| [&mut row.from, &mut row.to]).filter(|state| **state != ABSENT)
        {
            *state = used.partition_point(|other| other < state) as State;
        }
    }

    fn layout(&self, given: Option<Layout>, table: Option<&SymbolTable>) -> Result<Layout, Failure> {
        let three = self.arcs().find(|row| row.words[1] == ABSENT);
        let five = self.arcs().find(|row| row.words[2] != ABSENT);
        match (three, five, given) {
            (Some(three), Some(five), _) => {
                let mixed = self
                    .error(five, "the rows are laid out in two ways")
                    .saying("five columns: two labels and a weight");
                Err(mixed.label(self.error(three, "").labels[0].location.clone(), "three columns: one label").into())
            }
            (Some(row), _, Some(Layout::Transducer)) => {
                Err(self.error(row, "with `--transducer`, an arc has two labels").into())
            }
            (_, Some(row), Some(Layout::Acceptor)) => Err(self
                .error(row, "with `--acceptor`, an arc has at most four columns")
                .hint("leave the option out: five columns are read as an acceptor when both labels agree")
                .into()),
            (_, _, Some(given)) => Ok(given),
            (Some(_), ..) => Ok(Layout::Acceptor),
            (_, Some(_), _) => Ok(Layout::Transducer),
            _ => self.layout_of_four_columns(table),
        }
    }

    fn layout_of_four_columns(&self, table: Option<&SymbolTable>) -> Result<Layout, Failure> {
        let Some(first) = self.arcs().next() else { return Ok(Layout::Acceptor) };
        let [labels, lasts] = [0, 1].map(|column| {
            self.column(column).into_iter().map(|(word, _)| self.words[word as usize]).collect::<Vec<_>>()
        });
        let are_numbers = |words: &[&str]| words.iter().all(|word| label_number(word).is_some());
        let is_in_table = |table: &SymbolTable| {
            lasts.iter().all(|word| table.number(word).is_some() || EPSILON_NAMES.contains(word))
                || (are_numbers(&labels)
                    && lasts
                        .iter()
                        .all(|word| label_number(word).is_some_and(|number| table.names.contains_key(&number))))
        };
        let are_weights = lasts.iter().all(|word| word.parse::<Weight>().is_ok());
        let agree = self.arcs().all(|row| row.words[0] == row.words[1]);
        if are_weights && (agree || table.map_or(are_numbers(&labels) && are_numbers(&lasts), is_in_table)) {
            let message = format!("{} can be read in two ways", name(self.source.path()));
            let ambiguous = Diagnostic { code: Code::AmbiguousFormat, ..self.error(first, &message) }
                .saying("the fourth column could be a weight or an output label");
            return Err(ambiguous.hint("say which: `--acceptor` for a weight, `--transducer` for a label").into());
        }
        // A column of numbers with a slip in it is still one of weights, and the slip is then reported.
        let looks_numeric =
            |word: &str| word.trim_start_matches(['-', '+', '.', '−']).starts_with(|c: char| c.is_ascii_digit());
        let is_mostly_numeric = !agree
            && 2 * self.arcs().filter(|row| looks_numeric(self.words[row.words[1] as usize])).count()
                > self.arcs().count();
        Ok(if are_weights || is_mostly_numeric { Layout::Acceptor } else { Layout::Transducer })
    }

    /// The columns that the labels are taken from, and what is still to be done about pairs.
    fn sides(&self, columns: [usize; 2], choice: Option<Labels>) -> Result<([usize; 2], Option<Labels>), Failure> {
        let word = |row: &Row, side: usize| self.words[row.words[columns[side]] as usize];
        let differs = |row: &&Row| {
            row.words[columns[0]] != row.words[columns[1]]
                && ![0, 1].iter().all(|&side| EPSILON_NAMES.contains(&word(row, side)))
        };
        match (choice, self.arcs().find(differs)) {
            (Some(Labels::Pairs), _) => Ok((columns, choice)),
            (Some(Labels::Output), _) => Ok(([columns[1]; 2], None)),
            (None, Some(row)) => Err(unlabelled(
                Unlabelled::Transducer([0, 1].map(|side| word(row, side).to_owned())),
                self.error(row, ""),
            )
            .into()),
            _ => Ok(([columns[0]; 2], None)),
        }
    }

    /// The table of one column, and the label number of each word in it. Only `is_binding` tables must hold every word.
    fn label_numbers(
        &self,
        column: usize,
        table: Option<Arc<SymbolTable>>,
        is_binding: bool,
    ) -> Result<(Option<Arc<SymbolTable>>, Vec<u32>), Failure> {
        let words = self.column(column);
        let number_all = |number: &mut dyn FnMut(&str) -> Option<u32>| {
            words.iter().try_fold(vec![0; self.words.len()], |mut numbers, &(word, row)| {
                numbers[word as usize] = number(self.words[word as usize]).ok_or((word, row))?;
                Ok(numbers)
            })
        };
        if let Some(table) = table {
            let by_name =
                number_all(&mut |word| if EPSILON_NAMES.contains(&word) { Some(0) } else { table.number(word) });
            let are_numbers = words.iter().all(|&(word, _)| label_number(self.words[word as usize]).is_some());
            let mut by_number =
                |word: &str| label_number(word).filter(|number| *number == 0 || table.names.contains_key(number));
            match by_name.or_else(|missing| if are_numbers { number_all(&mut by_number) } else { Err(missing) }) {
                Ok(numbers) => return Ok((Some(table), numbers)),
                Err((word, row)) if is_binding => {
                    let (label, place) =
                        (self.words[word as usize], Diagnostic::at(Code::UnknownSymbol, self.place_of(row, word), ""));
                    let has_lookalike = table.names.values().any(|name| name.nfc().eq(label.nfc()));
                    let missing = not_in_table(label, place);
                    return Err(if has_lookalike {
                        missing.saying("the table has it in another Unicode normalization")
                    } else {
                        missing
                    }
                    .into());
                }
                Err(_) => {}
            }
        }
        if let Ok(numbers) = number_all(&mut label_number) {
            return Ok((None, numbers));
        }
        let mut table = SymbolTable::default();
        let numbers = number_all(&mut |word| Some(if EPSILON_NAMES.contains(&word) { 0 } else { table.intern(word) }));
        Ok((Some(Arc::new(table)), numbers.unwrap_or_default()))
    }
}
