//! The exact exchange format.

use std::borrow::Cow;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::value::RawValue;
use wgc_automata::{
    AutomatonBuilder, EPSILON, GrammarBuilder, Label, Semiring, State, Tag, Vocabulary, Weight, WeightId,
};
use wgc_grammar::Span;

use super::reader::{Loaded, Reader};
use super::writer::{Encoded, Sink, Writer};
use crate::diagnostic::{Code, Diagnostic, Failure};
use crate::origins::Origins;
use crate::source::{Parts, Source};
use crate::weights::{WeightCache, store};
use crate::wording::{code, one_of, shorten};

const VERSION: u64 = 1;

#[derive(Deserialize)]
struct Version {
    format: u64,
}

/// The entries stay raw at first, so that each has a place.
#[derive(Deserialize)]
struct Document<'a> {
    name: Option<String>,
    #[serde(borrow)]
    kind: &'a RawValue,
    semiring: &'a RawValue,
    states: u32,
    start: Vec<&'a RawValue>,
    r#final: Option<Vec<&'a RawValue>>,
    arcs: Option<Vec<&'a RawValue>>,
    rules: Option<Vec<&'a RawValue>>,
}

#[derive(Deserialize)]
struct End<'a> {
    state: State,
    #[serde(borrow)]
    weight: &'a RawValue,
}

#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

#[derive(Deserialize)]
struct ArcEntry<'a> {
    from: State,
    to: State,
    #[serde(borrow, deserialize_with = "Option::deserialize")]
    label: Option<Text<'a>>,
    weight: &'a RawValue,
}

#[derive(Deserialize)]
struct RuleEntry<'a> {
    state: State,
    #[serde(borrow, deserialize_with = "Option::deserialize")]
    label: Option<Text<'a>>,
    children: Vec<State>,
    weight: &'a RawValue,
}

fn parse<'a, T: Deserialize<'a>>(source: &Arc<Source>, text: &'a str) -> Result<T, Failure> {
    serde_json::from_str(text).map_err(|error| {
        let line: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let start = text.floor_char_boundary(line + error.column().saturating_sub(1));
        let (place, message) = (source.of(&text[start..text.ceil_char_boundary(start + 1)]), error.to_string());
        let message = shorten(message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause), 200);
        let diagnostic = Diagnostic::at(Code::BadFormat, place.clone(), format!("this is not wgc's JSON: {message}"));
        if place.text().contains(['“', '”']) {
            diagnostic.hint("JSON needs straight quotes, not curly ones")
        } else {
            diagnostic
        }
        .into()
    })
}

struct Entries<'s> {
    source: &'s Arc<Source>,
    states: u32,
    vocabulary: Vocabulary,
    weights: WeightCache,
    spans: Vec<Span>,
}

impl Entries<'_> {
    /// Checks an entry's states, and returns its weight and tag.
    fn marks(
        &mut self,
        entry: &RawValue,
        states: impl IntoIterator<Item = State>,
        weight: &RawValue,
    ) -> Result<(WeightId, Tag), Failure> {
        let source = self.source;
        if let Some(state) = states.into_iter().find(|&state| state >= self.states) {
            return Err(Diagnostic::at(
                Code::BadFormat,
                source.of(entry.get()),
                format!("there is no state {state}: `states` is {}", self.states),
            )
            .into());
        }
        let text =
            if weight.get().starts_with('"') { parse::<Text>(source, weight.get())?.0 } else { weight.get().into() };
        let weight = match self.vocabulary.semiring() {
            Semiring::String => store(&mut self.vocabulary, Weight::text(&text)),
            _ => self.weights.id(&mut self.vocabulary, &text, || source.of(weight.get()))?,
        };
        let start = source.offset(entry.get());
        self.spans.push(Span { start, end: start + entry.get().len() as u32 });
        Ok((weight, start))
    }

    fn label(&mut self, label: Option<Text>) -> Label {
        label.map_or(EPSILON, |name| self.vocabulary.label(&name.0))
    }

    fn end(&mut self, entry: &RawValue) -> Result<(State, WeightId, Tag), Failure> {
        let end: End = parse(self.source, entry.get())?;
        self.marks(entry, [end.state], end.weight).map(|(weight, tag)| (end.state, weight, tag))
    }
}

pub(super) fn read(reader: &mut Reader, source: &Arc<Source>) -> Result<Loaded, Failure> {
    let wrong = |place: &str, message: String| Box::new(Diagnostic::at(Code::BadFormat, source.of(place), message));
    let Version { format } = parse(source, source.text())?;
    if format != VERSION {
        return Err(wrong(
            &source.text()[..0],
            format!("this file has format {format}, and this wgc reads format {VERSION}"),
        )
        .hint("a later wgc may have written it")
        .into());
    }
    reader.reserve(source.text().len())?;
    let document: Document = parse(source, source.text())?;
    let semiring = parse::<Text>(source, document.semiring.get())?.0;
    let known = || one_of(Semiring::ALL.iter().map(|semiring| semiring.name()));
    let semiring = Semiring::named(&semiring).ok_or_else(|| {
        wrong(document.semiring.get(), format!("the semiring is {}, not {}", known(), code(&semiring)))
    })?;
    let entries =
        [&document.arcs, &document.rules, &document.r#final].into_iter().flatten().map(Vec::len).sum::<usize>()
            + document.start.len();
    if document.states as usize > 1_000_000 + source.text().len() {
        return Err(Diagnostic::about(
            Code::TooLarge,
            source.path(),
            format!("`states` is {}, far more than its {entries} entries can use", document.states),
        )
        .into());
    }
    reader.reserve(document.states as usize * 24 + entries * 48)?;

    let mut list = Entries {
        source,
        states: document.states,
        vocabulary: Vocabulary::new(semiring),
        weights: WeightCache::new(),
        spans: Vec::new(),
    };
    let machine =
        match (&*parse::<Text>(source, document.kind.get())?.0, document.arcs, document.r#final, document.rules) {
            ("automaton", Some(arcs), Some(finals), None) => {
                let mut builder = AutomatonBuilder::default();
                (0..document.states).for_each(|_| _ = builder.fresh_state());
                document.start.iter().try_for_each(|entry| {
                    list.end(entry).map(|(state, weight, tag)| builder.start(state, weight, tag))
                })?;
                finals.iter().try_for_each(|entry| {
                    list.end(entry).map(|(state, weight, tag)| builder.accept(state, weight, tag))
                })?;
                for entry in arcs {
                    let arc: ArcEntry = parse(source, entry.get())?;
                    let (weight, tag) = list.marks(entry, [arc.from, arc.to], arc.weight)?;
                    builder.arc(arc.from, list.label(arc.label), arc.to, weight, tag);
                }
                builder.finish(list.vocabulary)
            }
            ("grammar", None, None, Some(rules)) => {
                let mut builder = GrammarBuilder::default();
                (0..document.states).for_each(|_| _ = builder.fresh_state());
                document.start.iter().try_for_each(|entry| {
                    list.end(entry).map(|(state, weight, tag)| builder.start(state, weight, tag))
                })?;
                for entry in rules {
                    let rule: RuleEntry = parse(source, entry.get())?;
                    if rule.label.is_none() && rule.children.len() != 1 {
                        return Err(wrong(entry.get(), "a rule without a label has exactly one child".to_owned()));
                    }
                    let (weight, tag) =
                        list.marks(entry, rule.children.iter().copied().chain([rule.state]), rule.weight)?;
                    builder.rule(rule.state, list.label(rule.label), &rule.children, weight, tag);
                }
                builder.finish(list.vocabulary).map_err(|_| {
                    wrong(document.semiring.get(), format!("a grammar cannot have the `{semiring}` semiring"))
                })?
            }
            _ => {
                return Err(wrong(
                    document.kind.get(),
                    "the kind is `automaton`, with `final` and `arcs`, or `grammar`, with `rules`".to_owned(),
                ));
            }
        };
    list.spans.sort_unstable();
    _ = source.parts.set(Parts::Spans(list.spans));
    Ok(Loaded { name: document.name, ..Loaded::new(machine, Origins::of_whole(source)) })
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(super) fn encode(writer: Writer<'_>) -> Result<Encoded<'_>, Failure> {
    let weights = writer.each_weight(|weight| {
        weight.as_text().map_or_else(|| writer.exact(weight), |text| Ok(text.to_owned())).map(|text| string(&text))
    })?;
    let Writer { name, machine, .. } = writer;
    let labels: Vec<String> =
        std::iter::once("null".to_owned()).chain(machine.symbols().iter().map(|(_, name)| string(name))).collect();
    Ok(Encoded::new(move |sink| {
        let kind = if machine.as_grammar().is_some() { "grammar" } else { "automaton" };
        let (semiring, states) = (machine.semiring(), 0..machine.states() as State);
        sink.text(&format!(
            r#"{{"format": {VERSION}, "name": {}, "kind": "{kind}", "semiring": "{semiring}", "states": {}"#,
            string(name),
            states.end
        ));
        let end = |sink: &mut Sink, end: wgc_automata::Endpoint| {
            _ = sink.text("\"state\": ").number(end.state).text(", \"weight\": ").text(&weights[end.weight.index()])
        };
        if let Some(automaton) = machine.as_automaton() {
            list(sink, "start", automaton.starts(), end)?;
            list(sink, "final", states.clone().filter_map(|state| automaton.acceptance(state)), end)?;
            list(
                sink,
                "arcs",
                states.flat_map(|state| automaton.arcs(state).map(move |arc| (state, arc))),
                |sink, (state, arc)| {
                    sink.text("\"from\": ")
                        .number(state)
                        .text(", \"to\": ")
                        .number(arc.target)
                        .text(", \"label\": ")
                        .text(&labels[arc.label as usize]);
                    sink.text(", \"weight\": ").text(&weights[arc.weight.index()]);
                },
            )?;
        } else if let Some(grammar) = machine.as_grammar() {
            list(sink, "start", grammar.starts(), end)?;
            list(sink, "rules", states.flat_map(|state| grammar.rules(state)), |sink, rule| {
                sink.text("\"state\": ").number(rule.state).text(", \"label\": ").text(&labels[rule.label as usize]);
                sink.text(&format!(", \"children\": {:?}, \"weight\": ", rule.children))
                    .text(&weights[rule.weight.index()]);
            })?;
        }
        sink.text("}\n");
        Ok(())
    }))
}

/// A field that holds an array of objects, one a line.
fn list<T>(
    sink: &mut Sink,
    name: &str,
    items: impl Iterator<Item = T>,
    fields: impl Fn(&mut Sink, T),
) -> std::io::Result<()> {
    sink.text(",\n \"").text(name).text("\": [");
    for (index, item) in items.enumerate() {
        fields(sink.text(if index == 0 { "\n  {" } else { ",\n  {" }), item);
        sink.text("}").pass_on()?;
    }
    sink.text("]");
    Ok(())
}
