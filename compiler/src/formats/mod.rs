//! Reading and writing files other than `.wg` sources.

mod decode;
mod drawing;
mod format;
mod labeling;
mod lookalikes;
mod read;
mod relay;
mod rtg_names;
mod svg;
mod write;

pub use decode::decode;
pub(crate) use decode::without_lone_returns;
pub use drawing::Drawing;
pub use format::{Format, stem};
pub(crate) use lookalikes::lookalikes;
pub(crate) use read::{Contents, Loaded, Reader, Request, open, read};
pub use write::{Compiled, Encoded};
