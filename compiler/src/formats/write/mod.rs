//! A writer for each format, and what they share.

mod att;
mod compiled;
mod fst;
mod json;
mod rtg;
mod wg;
mod writer;

pub use compiled::Compiled;
pub use writer::Encoded;
