//! An arc without its source and weight.

use crate::symbols::{Label, State};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Step {
    pub(crate) label: Label,
    pub(crate) target: State,
}
