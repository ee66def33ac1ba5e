//! Weighted string automata: passes and analyses, generic in the arithmetic.

mod ambiguity;
mod analyze;
mod approximate;
mod determinize;
mod disambiguate;
mod drift;
mod epsilon;
mod evaluate;
mod expansion;
mod minimize;
mod nfa;
mod shape;
mod skeleton;
mod slots;
mod sorting;
mod square;
mod step;
mod subset_graph;
mod successors;
mod survey;
mod twins;

pub(crate) use analyze::analyze;
pub(crate) use approximate::approximate;
pub(crate) use determinize::{Determinizer, Pump};
pub(crate) use disambiguate::disambiguate;
pub(crate) use drift::{Sought, drift_along};
pub(crate) use epsilon::{empty_steps, remove_epsilons};
pub(crate) use evaluate::Evaluator;
pub(crate) use minimize::{Futures, minimize};
pub(crate) use nfa::{Nfa, NfaBuilder};
pub(crate) use shape::Shape;
pub(crate) use sorting::sort_rows;
pub(crate) use step::Step;
