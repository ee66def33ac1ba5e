//! Weighted regular tree grammars: passes and analyses, generic in the arithmetic.

mod ambiguity;
mod analyze;
mod chains;
mod combine;
mod determinize;
mod disambiguate;
mod evaluate;
mod forest;
mod minimize;
mod pump;
mod rules;
mod square;
mod terms;
mod twins;

pub(crate) use ambiguity::{pair_gaps, two_values};
pub(crate) use analyze::analyze;
pub(crate) use chains::{chain_sums, remove_chains};
pub(crate) use combine::{Combiner, Node};
pub(crate) use determinize::determinize;
pub(crate) use disambiguate::disambiguate;
pub(crate) use evaluate::inside;
pub(crate) use forest::{Forest, ForestBuilder};
pub(crate) use minimize::minimize;
pub(crate) use pump::growing_loop;
pub(crate) use square::Square;
pub(crate) use terms::{HOLE, Term, Terms};
