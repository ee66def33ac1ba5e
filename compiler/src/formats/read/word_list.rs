//! Word lists: an entry and perhaps a weight on each row.

use std::sync::Arc;

use wgc_automata::{AutomatonBuilder, NO_TAG, Semiring, Vocabulary, Weight, WeightId};

use super::reader::{Loaded, Reader};
use super::sheet::{Sheet, plain_number};
use crate::diagnostic::{Code, Failure};
use crate::formats::format::Format;
use crate::origins::Origins;
use crate::source::Source;
use crate::weights::WeightCache;

pub(super) fn read(reader: &mut Reader, source: &Arc<Source>, format: Format) -> Result<Loaded, Failure> {
    reader.reserve(source.text().len() * 24)?;
    let sheet = Sheet::read(reader, source, format)?;
    let has_decimal_commas = sheet.has_decimal_commas()?;

    let mut vocabulary = Vocabulary::new(reader.request.semiring.unwrap_or(Semiring::Tropical));
    let (mut builder, mut weights, mut labels) = (AutomatonBuilder::default(), WeightCache::new(), Vec::new());
    let (first, last) = (builder.fresh_state(), builder.fresh_state());
    builder.start(first, WeightId::ONE, NO_TAG);
    builder.accept(last, WeightId::ONE, NO_TAG);
    for row in &sheet.rows {
        let weight = match &*row.weight {
            _ if row.cells > sheet.columns => Err(sheet
                .error(row, Code::BadFormat, "this row has more than an entry and a weight")
                .hint("put an entry or a weight that holds the delimiter in quotes")
                .into()),
            _ if row.entry.is_empty() => {
                Err(sheet.error(row, Code::BadFormat, "this row has a weight but no entry").into())
            }
            "" => Ok(WeightId::ONE),
            text if vocabulary.semiring() == Semiring::String => {
                Ok(crate::weights::store(&mut vocabulary, Weight::text(text)))
            }
            text => weights.id(&mut vocabulary, &plain_number(text, has_decimal_commas), || sheet.place(row)),
        };
        let Some(mut weight) = reader.recover(weight)? else { continue };
        if reader.request.spelled {
            labels.extend(row.entry.chars().map(|c| vocabulary.label(c.encode_utf8(&mut [0; 4]))));
        } else {
            labels.extend(row.entry.split_whitespace().map(|word| vocabulary.label(word)));
        }
        let (mut state, length) = (first, labels.len());
        for (index, label) in labels.drain(..).enumerate() {
            let next = if index + 1 == length { last } else { builder.fresh_state() };
            builder.arc(
                std::mem::replace(&mut state, next),
                label,
                next,
                std::mem::replace(&mut weight, WeightId::ONE),
                row.offset,
            );
        }
    }
    Ok(Loaded::new(builder.finish(vocabulary), Origins::of_whole(source)))
}
