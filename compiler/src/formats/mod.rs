//! Reading and writing files other than `.wg` sources.

mod att_reader;
mod att_writer;
mod decode;
mod drawing;
mod format;
mod fst_reader;
mod fst_writer;
mod jsgf;
mod jsgf_parser;
mod json;
mod labeling;
mod lookalikes;
mod read;
mod reader;
mod relay;
mod rtg;
mod sheet;
mod svg;
mod symbol_file;
mod wg_writer;
mod word_list;
mod write;
mod writer;

pub use decode::decode;
pub(crate) use decode::without_lone_returns;
pub use drawing::Drawing;
pub use format::Format;
pub use format::stem;
pub(crate) use lookalikes::lookalikes;
pub(crate) use read::{Contents, open, read};
pub(crate) use reader::{Loaded, Reader, Request};
pub use write::Compiled;
pub use writer::Encoded;
