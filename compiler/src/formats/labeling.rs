//! OpenFst's numbers for labels, which are kept from the input to the output.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use wgc_automata::{EPSILON, Label, Symbols, Vocabulary};

use crate::options::Labels;

/// The names of epsilon in AT&T text.
pub(super) const EPSILON_NAMES: [&str; 5] = ["<eps>", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@", "ε"];

/// A label number as OpenFst prints it.
pub(super) fn label_number(text: &str) -> Option<u32> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_digit()) && (text == "0" || !text.starts_with('0'));
    text.parse().ok().filter(|&number| is_plain && number <= i32::MAX as u32)
}

#[derive(Clone, Debug, Default)]
pub(super) struct SymbolTable {
    pub(super) names: BTreeMap<u32, Arc<str>>,
    numbers: HashMap<Arc<str>, u32>,
}

impl SymbolTable {
    /// A number may have several names, of which the first is used. Returns the number that `name` now has.
    pub(super) fn insert(&mut self, name: &str, number: u32) -> u32 {
        let name: Arc<str> = name.into();
        self.names.entry(number).or_insert_with(|| name.clone());
        *self.numbers.entry(name).or_insert(number)
    }

    /// The number of `name`, which gets the next free one if it is new.
    pub(super) fn intern(&mut self, name: &str) -> u32 {
        self.number(name)
            .unwrap_or_else(|| self.insert(name, self.names.last_key_value().map_or(1, |(last, _)| last + 1)))
    }

    pub(super) fn number(&self, name: &str) -> Option<u32> {
        self.numbers.get(name).copied()
    }

    /// The name of number zero, or else one that no symbol has.
    pub(super) fn epsilon(&self) -> Cow<'_, str> {
        let spare = EPSILON_NAMES.into_iter().map(Cow::from).chain((0..).map(|index| format!("<eps{index}>").into()));
        self.names
            .get(&0)
            .map(|name| Cow::from(&**name))
            .into_iter()
            .chain(spare.filter(|name| self.number(name).is_none()))
            .next()
            .unwrap_or_default()
    }
}

/// The numbers of a machine's labels.
#[derive(Clone, Debug)]
pub(crate) struct Labeling {
    /// For the input and the output. Without a table, a label's name is its number.
    pub(super) tables: [Option<Arc<SymbolTable>>; 2],
    /// The input and output number of each label.
    pub(super) numbers: Vec<[u32; 2]>,
    pub(super) has_pairs: bool,
    /// Whether the weights came as 64-bit floats.
    pub(super) is_double: bool,
}

impl Labeling {
    /// Numbers the symbols in order.
    pub(super) fn of(symbols: &Symbols) -> Self {
        let mut table = SymbolTable::default();
        symbols.iter().for_each(|(label, name)| _ = table.insert(name, label));
        let numbers = (0..=symbols.iter().len() as u32).map(|number| [number; 2]).collect();
        Self { tables: [Some(Arc::new(table)), None], numbers, has_pairs: false, is_double: false }
    }

    pub(super) fn name(&self, side: usize, number: u32) -> Option<Cow<'_, str>> {
        match &self.tables[side] {
            None if number == 0 => Some(EPSILON_NAMES[0].into()),
            None => Some(number.to_string().into()),
            Some(table) if number == 0 => Some(table.epsilon()),
            Some(table) => table.names.get(&number).map(|name| Cow::from(&**name)),
        }
    }
}

/// Why a pair of numbers has no label.
pub(super) enum Unlabelled {
    /// The two sides have these different names.
    Transducer([String; 2]),
    NotInTable(u32),
}

/// Turns the pairs of numbers on a file's arcs into labels.
pub(super) struct Labeler {
    labeling: Labeling,
    choice: Option<Labels>,
    /// The label of each small number that stands on both sides, once it has been seen.
    agreeing: Vec<Label>,
    others: HashMap<[u32; 2], Label>,
}

impl Labeler {
    pub(super) fn new(
        mut tables: [Option<Arc<SymbolTable>>; 2],
        choice: Option<Labels>,
        vocabulary: &mut Vocabulary,
    ) -> Self {
        match choice {
            Some(Labels::Input) => tables[1] = None,
            Some(Labels::Output) => tables = [tables[1].take(), None],
            _ => {}
        }
        let has_pairs = choice == Some(Labels::Pairs);
        let mut numbers = vec![[0; 2]];
        // Taking the symbols in the table's order keeps the arcs of every result sorted by number.
        for (&number, name) in tables[0].iter().filter(|_| !has_pairs).flat_map(|table| table.names.range(1..)) {
            numbers.extend((vocabulary.label(name) as usize == numbers.len()).then_some([number; 2]));
        }
        Self {
            labeling: Labeling { tables, numbers, has_pairs, is_double: false },
            choice,
            agreeing: Vec::new(),
            others: HashMap::new(),
        }
    }

    #[inline]
    pub(super) fn label(&mut self, vocabulary: &mut Vocabulary, numbers: [u32; 2]) -> Result<Label, Unlabelled> {
        match self.agreeing.get(numbers[0] as usize) {
            Some(&label) if label != Label::MAX && numbers[0] == numbers[1] => Ok(label),
            _ => self.look_up(vocabulary, numbers),
        }
    }

    fn look_up(&mut self, vocabulary: &mut Vocabulary, numbers: [u32; 2]) -> Result<Label, Unlabelled> {
        if let Some(&label) = self.others.get(&numbers) {
            return Ok(label);
        }
        let kept = match self.choice {
            Some(Labels::Input) => [numbers[0]; 2],
            Some(Labels::Output) => [numbers[1]; 2],
            _ => numbers,
        };
        let label = if kept == [0; 2] { EPSILON } else { vocabulary.label(&self.name(kept)?) };
        self.labeling.numbers.extend((label as usize == self.labeling.numbers.len()).then_some(kept));
        if numbers[0] == numbers[1] && numbers[0] < 1 << 20 {
            self.agreeing.resize(self.agreeing.len().max(numbers[0] as usize + 1), Label::MAX);
            self.agreeing[numbers[0] as usize] = label;
        } else {
            self.others.insert(numbers, label);
        }
        Ok(label)
    }

    fn name(&self, numbers: [u32; 2]) -> Result<String, Unlabelled> {
        let labeling = &self.labeling;
        let name = |side: usize| labeling.name(side, numbers[side]).ok_or(Unlabelled::NotInTable(numbers[side]));
        let (input, has_both_tables) = (name(0)?, labeling.tables.iter().all(Option::is_some));
        if labeling.has_pairs {
            let escape = |name: Cow<str>| name.replace('\\', r"\\").replace(':', r"\:");
            Ok(format!("{}:{}", escape(input), escape(name(1)?)))
        } else if numbers[0] != numbers[1] || (has_both_tables && name(1)? != input) {
            Err(Unlabelled::Transducer([input.into_owned(), name(1).unwrap_or_default().into_owned()]))
        } else {
            Ok(input.into_owned())
        }
    }

    pub(super) fn finish(self, is_double: bool) -> Arc<Labeling> {
        Arc::new(Labeling { is_double, ..self.labeling })
    }
}
