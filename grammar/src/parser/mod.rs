//! The parser. It recovers at each option, rule and statement.

mod items;
mod mistake;
mod rules;
mod words;

use chumsky::Parser;
use chumsky::input::Input;

use crate::ast::{File, Item};
use crate::lexer::lex;
use crate::span::{Span, SyntaxError};

/// Parses a file. Whatever the text, the result holds all that could be recognized and every mistake.
pub fn parse(source: &str) -> File {
    if u32::try_from(source.len()).is_err() {
        return File { errors: vec![SyntaxError::new(0..0, "the file is larger than 4 GiB")], ..File::default() };
    }
    let mut lexed = lex(source);
    let end = Span::from(source.len()..source.len());
    let (items, mistakes) = items::file(source).parse(lexed.tokens.split_token_span(end)).into_output_errors();
    let items = items.unwrap_or_default();
    lexed.errors.extend(mistakes.iter().filter_map(|mistake| mistake.describe(source, &lexed.tokens)));
    lexed.errors.extend(items.iter().flat_map(late_starts));
    lexed.errors.sort_by_key(|error| error.span.start);
    lexed.errors.dedup_by_key(|error| error.span.start);
    File { items, comments: lexed.comments, errors: lexed.errors }
}

fn late_starts(item: &Item) -> impl Iterator<Item = SyntaxError> {
    let rules = if let Item::Definition(definition) = item { &definition.rules[..] } else { &[] };
    rules.iter().skip(1).filter(|rule| rule.name.is_none()).map(|rule| {
        SyntaxError::new(rule.span, "`start` comes once, before the rules")
            .hint("several starts are written `start A | B;`")
    })
}
