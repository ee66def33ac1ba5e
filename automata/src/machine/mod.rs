//! The public face of automata and grammars. Here weights are indices into a table of exact values, and each operation
//! picks the narrowest arithmetic that can do its work.

mod apply;
mod builder;
mod compare;
mod inquire;
mod packer;
mod pass;
mod query;
mod stored;
mod view;
mod watched;

pub use builder::{AutomatonBuilder, GrammarBuilder, Vocabulary, WeightId};
pub use compare::Difference;
pub use pass::Pass;
pub use stored::Machine;
pub use view::{Automaton, Endpoint, Grammar, Rule, Transition};
