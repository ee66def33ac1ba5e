//! The rows of a word list, as people type them and as spreadsheets save them.

use std::sync::Arc;

use wgc_automata::{Semiring, Weight};

use super::reader::Reader;
use crate::diagnostic::{Code, Diagnostic, Failure, Severity};
use crate::formats::format::Format;
use crate::source::{Location, Source};
use crate::wording::code;

const HEADINGS: [&str; 8] = ["word", "words", "entry", "entries", "term", "name", "phrase", "text"];
/// What data tools write for a missing number. A row with one is a faulty entry, and must not be skipped as a header.
const MISSING_VALUES: [&str; 9] = ["nan", "na", "n/a", "n.a.", "null", "none", "nil", "undefined", "missing"];

pub(super) struct Row {
    pub(super) offset: u32,
    pub(super) entry: Box<str>,
    /// Empty if there is none.
    pub(super) weight: Box<str>,
    /// Up to the last that is not empty.
    pub(super) cells: usize,
    has_delimiter: bool,
}

pub(super) struct Sheet<'s> {
    source: &'s Arc<Source>,
    pub(super) rows: Vec<Row>,
    delimiter: u8,
    /// More than two only if a header names them.
    pub(super) columns: usize,
}

fn is_entry_heading(text: &str) -> bool {
    HEADINGS.contains(&&*text.to_lowercase())
}

fn is_number(text: &str) -> bool {
    text.len() < 1000
        && [false, true]
            .into_iter()
            .any(|commas| plain_number(text, commas).replace('−', "-").parse::<Weight>().is_ok())
}

/// Whether `mark` stands in `text` as it would between thousands.
fn groups_thousands(text: &str, mark: char) -> bool {
    let whole = text.trim_start_matches(['-', '+']).split(|c| c != mark && ".,".contains(c)).next().unwrap_or_default();
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    whole.split_once(mark).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && is_digits(first)
            && !first.starts_with('0')
            && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
    })
}

/// A number with a decimal point and nothing between its thousands.
pub(super) fn plain_number(text: &str, has_decimal_commas: bool) -> std::borrow::Cow<'_, str> {
    let marks = [if has_decimal_commas { '.' } else { ',' }, ' ', '\u{a0}', '\u{202f}', '\''];
    let text: std::borrow::Cow<str> = marks
        .into_iter()
        .find(|&mark| text.contains(mark) && groups_thousands(text, mark))
        .map_or(text.into(), |mark| text.replace(mark, "").into());
    if has_decimal_commas { text.replace(',', ".").into() } else { text }
}

impl<'s> Sheet<'s> {
    pub(super) fn read(reader: &mut Reader, source: &'s Arc<Source>, format: Format) -> Result<Self, Failure> {
        let mut sheet = Self::split(source, format)?;
        sheet.take_weights_after_spaces()?;
        sheet.put_entries_first(reader);
        sheet.drop_heading(reader);
        sheet.doubt_margins(reader);
        Ok(sheet)
    }

    fn split(source: &'s Arc<Source>, format: Format) -> Result<Self, Failure> {
        // Excel may name the delimiter in a line of its own.
        let declared = source
            .text()
            .lines()
            .next()
            .and_then(|line| line.trim_matches('"').strip_prefix("sep="))
            .filter(|mark| mark.len() == 1);
        let text = declared
            .map_or(source.text(), |_| source.text().split_once('\n').map_or(&source.text()[..0], |(_, rest)| rest));
        let candidates: &[u8] = if format == Format::Tsv && text.contains('\t') { b"\t" } else { b"\t;,|" };
        let sample = &text[..text.floor_char_boundary(1 << 14)];
        // In `new york 12,5` the comma is more likely part of a weight.
        let is_cut_number = |row: &Row, delimiter: u8| {
            format == Format::Tsv
                && delimiter == b','
                && row.entry.rsplit_once(' ').is_some_and(|(_, last)| is_number(last))
        };
        let fit = |&delimiter: &u8| {
            Self::with(source, sample, delimiter, true)
                .rows
                .iter()
                .filter(|row| row.cells <= 2 && is_number(&row.weight) && !is_cut_number(row, delimiter))
                .count()
        };
        let found = candidates.iter().rev().map(|delimiter| (fit(delimiter), *delimiter)).max_by_key(|&(fit, _)| fit);
        let lines = sample.lines().filter(|line| !line.trim().is_empty());
        let everywhere = candidates
            .iter()
            .copied()
            .find(|&delimiter| format == Format::Csv && lines.clone().all(|line| line.as_bytes().contains(&delimiter)));
        // In a `.tsv` file, a comma or two are more likely part of an entry.
        let is_convincing = |&(fit, delimiter): &(usize, u8)| {
            fit > 0 && (format == Format::Csv || delimiter == b'\t' || 2 * fit > lines.clone().count())
        };
        let fallback = if format == Format::Csv { b',' } else { b'\t' };
        let delimiter = declared
            .map(|mark| mark.as_bytes()[0])
            .or(found.filter(is_convincing).map(|found| found.1))
            .or(everywhere)
            .unwrap_or(fallback);

        // With tabs, quotes only count where a spreadsheet would have put them: round whole cells.
        let is_well_quoted = |cell: &str| {
            !cell.starts_with('"')
                || (cell.len() > 1 && cell.ends_with('"') && !cell[1..cell.len() - 1].replace("\"\"", "").contains('"'))
        };
        let has_quotes = delimiter != b'\t'
            || text.lines().flat_map(|line| line.split('\t')).all(|cell| is_well_quoted(cell.trim()));
        let sheet = Self::with(source, text, delimiter, has_quotes);
        let is_runaway = |row: &&Row| {
            [&row.entry, &row.weight].iter().any(|cell| {
                cell.contains('\n') && (cell.contains(char::from(delimiter)) || text.matches('"').count() % 2 == 1)
            })
        };
        match sheet.rows.iter().find(is_runaway) {
            Some(row) => Err(sheet
                .error(row, Code::BadFormat, "a quote in this row is not closed, so it swallows the rows below")
                .hint("a quote within a quoted cell is written twice")
                .into()),
            None => Ok(sheet),
        }
    }

    fn with(source: &'s Arc<Source>, text: &str, delimiter: u8, has_quotes: bool) -> Self {
        let mut parser = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .quoting(has_quotes)
            .from_reader(text.as_bytes());
        let (mut record, mut rows) = (csv::StringRecord::new(), Vec::new());
        while parser.read_record(&mut record).unwrap_or(false) {
            // A record's position lies before any blank lines above it.
            let offset = source.offset(
                text[text.floor_char_boundary(record.position().map_or(0, |position| position.byte() as usize))..]
                    .trim_start(),
            );
            let cell = |index| Box::from(record.get(index).unwrap_or_default().trim());
            if record.iter().any(|cell| !cell.trim().is_empty()) {
                let cells = record.len() - record.iter().rev().take_while(|cell| cell.trim().is_empty()).count();
                rows.push(Row { offset, entry: cell(0), weight: cell(1), cells, has_delimiter: record.len() > 1 });
            }
        }
        Self { source, rows, delimiter, columns: 2 }
    }

    pub(super) fn place(&self, row: &Row) -> Location {
        self.source.row_at(row.offset)
    }

    pub(super) fn error(&self, row: &Row, code: Code, message: &str) -> Diagnostic {
        Diagnostic::at(code, self.place(row), message)
    }

    /// An editor may have turned tabs into spaces. A last word that is a number is then a weight, if that is clear.
    fn take_weights_after_spaces(&mut self) -> Result<(), Failure> {
        let split = |row: &Row| {
            row.entry
                .rsplit_once(char::is_whitespace)
                .filter(|_| row.weight.is_empty())
                .map(|(entry, last)| (Box::<str>::from(entry.trim_end()), Box::<str>::from(last)))
        };
        let numbered = |row: &Row| split(row).filter(|(_, last)| !row.has_delimiter && is_number(last));
        let Some(first) = self.rows.iter().position(|row| numbered(row).is_some()) else { return Ok(()) };
        let has_delimiters = self.rows.iter().any(|row| !row.weight.is_empty());
        let with_fraction =
            self.rows.iter().find(|row| numbered(row).is_some_and(|(_, last)| last.contains(['.', ',', '/'])));
        let is_everywhere = self.rows[first..].iter().all(|row| numbered(row).is_some())
            && (first == 0 || self.rows.len() > 2 * first && first <= 2);
        if has_delimiters && with_fraction.is_none() {
            return Ok(());
        } else if has_delimiters || !(is_everywhere || with_fraction.is_some()) {
            let unclear = self.error(
                with_fraction.unwrap_or(&self.rows[first]),
                Code::AmbiguousFormat,
                "the number at the end of this row could be a weight or part of the entry",
            );
            let name =
                if self.delimiter == b'\t' { "a tab".to_owned() } else { format!("`{}`", char::from(self.delimiter)) };
            return Err(unclear
                .hint(format!("put {name} before the number to make it a weight, or after it to keep it in the entry"))
                .into());
        }
        for (index, row) in self.rows.iter_mut().enumerate() {
            let heading = || {
                split(row).filter(|(entry, last)| {
                    index + 1 == first
                        && (is_entry_heading(entry)
                            || ["weight", "cost", "score", "count", "probability", "frequency"]
                                .contains(&&*last.to_lowercase()))
                })
            };
            if let Some(cells) = numbered(row).or_else(heading) {
                (row.entry, row.weight) = cells;
            }
        }
        Ok(())
    }

    /// Skips a header row, which has a word where the weights are, and any title above it.
    fn drop_heading(&mut self, reader: &mut Reader) {
        let Some(first) = self.rows.iter().position(|row| !row.weight.is_empty()) else {
            let doubtful = self.rows.first().filter(|row| is_entry_heading(&row.entry) && self.rows.len() > 1);
            let message = "the first row is taken as an entry, since nothing marks it as a header";
            return reader.diagnostics.extend(
                doubtful
                    .map(|row| self.error(row, Code::Assumed, message).hint("remove the row if it is one").warning()),
            );
        };
        let (row, below) = (&self.rows[first], &self.rows[first + 1..]);
        let is_word = !is_number(&row.weight)
            && row.weight.starts_with(char::is_alphabetic)
            && !MISSING_VALUES.iter().any(|missing| row.weight.eq_ignore_ascii_case(missing))
            && reader.request.semiring != Some(Semiring::String);
        let is_header = first < 5
            && is_word
            && below.iter().find(|row| !row.weight.is_empty()).is_none_or(|row| is_number(&row.weight));
        // Without a header, a title stands out: it alone has no weight, and it has spaces or a blank row below it.
        let stands_out = first == 1 && !below.is_empty() && below.iter().all(|row| !row.weight.is_empty()) && {
            let has_gap = self.source.line_at(row.offset).0 > self.source.line_at(self.rows[0].offset).0 + 1;
            let line = |row: &Row| self.source.line_at(row.offset).0;
            (has_gap && line(&below[0]) == line(row) + 1)
                || (self.rows[0].entry.contains(' ') && self.rows[1..].iter().all(|row| !row.entry.contains(' ')))
        };
        let skipped = if is_header { first + 1 } else { usize::from(stands_out) };
        for (index, row) in self.rows[..skipped].iter().enumerate() {
            let what = if index == first { "header" } else { "title" };
            let skip = self.error(row, Code::Assumed, &format!("this row is taken as a {what} and skipped"));
            let may_be_mistyped = row.weight.contains(char::is_numeric) && !is_entry_heading(&row.entry);
            reader.diagnostics.push(if may_be_mistyped {
                skip.hint("if it is an entry, correct its weight; if it is a header, call the entry column `word`")
                    .warning()
            } else {
                skip.with_severity(if is_header { Severity::Note } else { Severity::Warning })
            });
        }
        if let Some(header) = self.rows.get(first).filter(|header| is_header && header.cells > 2) {
            let message = format!("only the columns {} and {} are read", code(&header.entry), code(&header.weight));
            let hint = "the entry is the first column, and its weight the second";
            reader.diagnostics.push(self.error(header, Code::Assumed, &message).hint(hint).warning());
            self.columns = header.cells;
        }
        self.rows.drain(..skipped);
    }

    /// Counts and `wgc best` put the weight first.
    fn put_entries_first(&mut self, reader: &mut Reader) {
        let is_reversed = |row: &Row| is_number(&row.entry) && !row.weight.is_empty();
        let body = &self.rows[usize::from(self.rows.len() > 1 && !is_reversed(&self.rows[0]))..];
        let has_words = || 2 * body.iter().filter(|row| is_number(&row.weight)).count() < body.len();
        if reader.request.semiring != Some(Semiring::String) && body.iter().all(is_reversed) && has_words() {
            let message = "the first column holds only numbers, so it is taken as the weights";
            reader.diagnostics.push(self.error(&body[0], Code::Assumed, message).with_severity(Severity::Note));
            let rows = self.rows.iter_mut().filter(|row| !row.weight.is_empty());
            rows.for_each(|row| std::mem::swap(&mut row.entry, &mut row.weight));
        }
    }

    /// Warns of remarks above the entries and of a total below them. Either could be an entry, so both are kept.
    fn doubt_margins(&self, reader: &mut Reader) {
        let has_weights = self.rows.iter().any(|row| !row.weight.is_empty());
        let is_remark =
            |row: &&Row| has_weights && row.weight.is_empty() && row.entry.starts_with(['#', '%', '/', '`']);
        let is_total = |row: &&Row| {
            let is_named =
                ["total", "sum"].iter().any(|name| row.entry.trim_end_matches(':').eq_ignore_ascii_case(name));
            let is_sorted = || self.rows.is_sorted_by_key(|row| &row.entry);
            self.rows.len() > 2 && is_named && !is_sorted()
        };
        let doubtful =
            [(self.rows.first().filter(is_remark), "a remark"), (self.rows.last().filter(is_total), "a total")];
        for (row, what) in doubtful.into_iter().filter_map(|(row, what)| Some((row?, what))) {
            let message = format!("this row looks like {what}, but is taken as an entry");
            reader.diagnostics.push(self.error(row, Code::Assumed, &message).hint("remove it if it is none").warning());
        }
    }

    pub(super) fn has_decimal_commas(&self) -> Result<bool, Failure> {
        let weights = || self.rows.iter().filter(|row| is_number(&row.weight));
        // A mark is the decimal one where it cannot stand between thousands, or where the other does so twice.
        let shows_decimal = |row: &&Row, mark: char, other: char| {
            (row.weight.matches(mark).count() == 1 && !groups_thousands(&row.weight, mark))
                || row.weight.matches(other).count() > 1
        };
        if !weights().any(|row| row.weight.contains(',')) && !weights().any(|row| row.weight.matches('.').count() > 1) {
            return Ok(false);
        }
        match (weights().find(|row| shows_decimal(row, ',', '.')), weights().find(|row| shows_decimal(row, '.', ','))) {
            (Some(comma), Some(point)) => {
                let mixed = self
                    .error(comma, Code::AmbiguousFormat, "some weights have a decimal comma and some a decimal point")
                    .saying("a comma here");
                Err(mixed.label(self.place(point), "a point here").hint("use one of the two throughout").into())
            }
            (None, None) if self.delimiter != b';' => {
                let row = weights().find(|row| row.weight.contains(',')).unwrap_or(&self.rows[0]);
                let message = format!("the comma in {} could mark decimals or thousands", code(&row.weight));
                Err(self
                    .error(row, Code::AmbiguousFormat, &message)
                    .hint("write decimals with a point, and thousands without a mark")
                    .into())
            }
            (_, point) => Ok(point.is_none()),
        }
    }
}
