//! Picks the reader for a file.

use std::io::Read;
use std::sync::Arc;

use super::reader::{Loaded, Reader, name, peek, unreadable};
use super::{att, fst, jsgf, json, rtg, word_list};
use crate::diagnostic::{Code, Diagnostic, Failure};
use crate::formats::format::{FST_MAGIC, Format};
use crate::source::Source;

pub(crate) enum Contents<'a> {
    Binary(Box<dyn Read + 'a>),
    Text(Format, Arc<Source>),
}

/// Opens the requested file and tells its format, by its name or else by how it begins.
pub(crate) fn open<'a>(reader: &mut Reader<'a>) -> Result<Contents<'a>, Failure> {
    let path = reader.path();
    let (head, stream) = peek(reader.stream(path)?, 4).map_err(|error| unreadable(path, &error))?;
    if head == FST_MAGIC {
        return Ok(Contents::Binary(stream));
    }
    let refuse = |what: &str, hint: &str| {
        Err(Diagnostic::about(Code::BadFormat, path, format!("{} {what}", name(path))).hint(hint).into())
    };
    match Format::of_path(path) {
        Some(Format::Fst) => {
            refuse("does not begin like an OpenFst binary", "if it is AT&T text, give it the extension `.att`")
        }
        Some(Format::Dot | Format::Svg) => {
            refuse("is a drawing, which cannot be read back", "read the file that it was made from")
        }
        named => {
            let source = reader.text_of(path, stream)?;
            Ok(Contents::Text(named.unwrap_or_else(|| Format::of_text(source.text())), source))
        }
    }
}

/// Reads anything but `.wg` source. The result counts only if the reader has noted no error.
pub(crate) fn read<'a>(reader: &mut Reader<'a>, contents: Contents<'a>) -> Result<Loaded, Failure> {
    if let Contents::Text(Format::Att | Format::Tsv | Format::Csv, source) = &contents
        && source.text().trim().is_empty()
    {
        let message = format!("{} is empty, so it accepts nothing", name(reader.path()));
        reader.diagnostics.push(Diagnostic::at(Code::Assumed, source.at(0..0), message).warning());
    }
    match contents {
        Contents::Binary(stream) => fst::read(reader, stream),
        Contents::Text(Format::Json, source) => json::read(reader, &source),
        Contents::Text(Format::Rtg, source) => rtg::read(reader, &source),
        Contents::Text(Format::Jsgf, source) => jsgf::read(reader, &source),
        Contents::Text(format @ (Format::Tsv | Format::Csv), source) => word_list::read(reader, &source, format),
        Contents::Text(_, source) => att::read(reader, &source),
    }
}
