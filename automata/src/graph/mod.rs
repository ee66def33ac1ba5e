//! Algorithms on plain directed graphs, shared by strings and trees. None recurses.

mod components;
mod cycles;
mod digraph;
mod kept;
mod path_sums;
mod refine;

pub(crate) use components::Components;
pub(crate) use cycles::{improving_cycle, uneven_cycles};
pub(crate) use digraph::{Digraph, Graph, Lists, reached, shortest_path};
pub(crate) use kept::{kept, renumbering};
pub(crate) use path_sums::PathSums;
pub(crate) use refine::{Signatures, coarsest_partition};
