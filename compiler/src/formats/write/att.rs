//! Writing AT&T text and its symbol table.

use wgc_automata::{State, WeightId};

use crate::formats::labeling::{EPSILON_NAMES, Labeling, SymbolTable, label_number};

use super::writer::{Encoded, Writer};
use crate::diagnostic::{Code, Diagnostic, Failure};
use crate::wording::code;

fn fits_a_column(name: &str) -> bool {
    !name.is_empty() && !name.contains(|c: char| c.is_ascii_whitespace() || c == '\0')
}

/// Needs an automaton with a plain start.
pub(super) fn encode(writer: Writer<'_>) -> Result<Encoded<'_>, Failure> {
    let (is_used, labeling) = (writer.machine.used_labels(), writer.numbering());
    let sides = 0..1 + usize::from(labeling.has_pairs);
    let mut table = one_table(&labeling);
    table.names.retain(|&number, name| number != 0 || fits_a_column(name));
    let mut labels = vec![String::new(); is_used.len()];
    for (label, numbers) in labeling.numbers.iter().enumerate().filter(|(label, _)| is_used[*label]) {
        for side in sides.clone() {
            let name = if numbers[side] == 0 {
                table.epsilon()
            } else {
                labeling.name(side, numbers[side]).unwrap_or_default()
            };
            if !fits_a_column(&name) {
                return Err(writer.refusal(&format!("its symbol {} does not fit in a column", code(&name))));
            } else if numbers[side] != 0 && EPSILON_NAMES.contains(&&*name) {
                return Err(writer.refusal(&format!("its symbol {} would be read as an empty step", code(&name))));
            }
            labels[label] += &format!("\t{name}");
        }
    }

    let (mut weights, warning) = writer.decimals()?;
    let machine = writer.machine.clone();
    // OpenFst reads a missing weight as 0.
    if machine.semiring().laws().additive || machine.semiring() == wgc_automata::Semiring::Boolean {
        weights[WeightId::ONE.index()].clear();
    }
    weights.iter_mut().filter(|weight| !weight.is_empty()).for_each(|weight| weight.insert(0, '\t'));
    let arcs = || {
        machine
            .as_automaton()
            .into_iter()
            .flat_map(|automaton| (0..machine.states() as State).flat_map(move |state| automaton.arcs(state)))
    };
    // Four columns of whole numbers could be taken for a transducer, so then the weights get a point.
    let could_be_label =
        |weight: &str| label_number(weight.trim_start()).is_some() || table.number(weight.trim_start()).is_some();
    let has_numeric_label =
        table.names.values().any(|name| label_number(name).is_some() || name.parse::<wgc_automata::Weight>().is_ok());
    if labeling.has_pairs {
        weights[WeightId::ONE.index()] = format!("\t{}", machine.semiring().one());
    } else if has_numeric_label && arcs().all(|arc| could_be_label(&weights[arc.weight.index()])) {
        weights
            .iter_mut()
            .filter(|weight| !weight.is_empty())
            .for_each(|weight| *weight += if weight.contains('.') { "0" } else { ".0" });
    }

    let rows = table
        .names
        .range(1..)
        .filter(|(_, name)| fits_a_column(name))
        .map(|(number, name)| format!("{name}\t{number}\n"));
    let symbol_table = Some(std::iter::once(format!("{}\t0\n", table.epsilon())).chain(rows).collect());
    let used_names = || labels.iter().flat_map(|names| names.split('\t').skip(1));
    let loses_zero = used_names().any(|name| name == "0") && used_names().all(|name| label_number(name).is_some());
    let without_table = loses_zero.then(|| {
        Diagnostic::about(
            Code::Inexact,
            writer.file,
            "without its symbol table, the symbol `0` will be read as an empty step",
        )
        .hint("write to a file, which gets a `.syms` beside it")
        .warning()
    });
    let mut encoded = Encoded::new(move |sink| {
        let Some((automaton, start)) =
            machine.as_automaton().and_then(|automaton| Some((automaton, automaton.starts().next()?.state)))
        else {
            return Ok(());
        };
        for state in std::iter::once(start).chain((0..machine.states() as State).filter(|&state| state != start)) {
            for arc in automaton.arcs(state) {
                sink.number(state)
                    .text("\t")
                    .number(arc.target)
                    .text(&labels[arc.label as usize])
                    .text(&weights[arc.weight.index()])
                    .text("\n");
            }
            if let Some(end) = automaton.acceptance(state) {
                sink.number(state).text(&weights[end.weight.index()]).text("\n");
            }
            sink.pass_on()?;
        }
        Ok(())
    });
    (encoded.symbol_table, encoded.warnings) = (symbol_table, Vec::from_iter(warning));
    encoded.warning_without_table = without_table;
    Ok(encoded)
}

/// A table for both sides. The input keeps its numbers, and so does the output where they are free.
fn one_table(labeling: &Labeling) -> SymbolTable {
    let mut table = labeling.tables[0].as_deref().cloned().unwrap_or_default();
    for side in 0..1 + usize::from(labeling.has_pairs) {
        for number in labeling.numbers.iter().map(|numbers| numbers[side]).filter(|&number| number != 0) {
            let name = labeling.name(side, number).unwrap_or_default();
            if table.names.contains_key(&number) || table.number(&name).is_some() {
                table.intern(&name)
            } else {
                table.insert(&name, number)
            };
        }
    }
    table
}
