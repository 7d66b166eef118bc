//! Lists the ways in which one machine leaves another, each once.
//!
//! A wrong cell makes endlessly many words differ, so words are no good as a list. Instead `align`
//! looks for the fewest edits that turn the specification into the other machine, `deviation` joins
//! the edits that are one mistake, and `witness` finds a word for each.
//!
//! This module serves `cargo-dfa-tests`, and may change with it in any release.

mod align;
mod automaton;
mod deviation;
mod separate;
mod specification;
mod witness;

pub use self::automaton::{Allows, Alphabet, Automaton, Edge, Effect, Letter, Look, Node, Sight};
pub(crate) use self::deviation::explain;
pub use self::deviation::{Count, Deviation, Goal, Kind, deviations};
pub(crate) use self::separate::{Move, Paths, identifiers, shortest};
pub use self::specification::Specification;
pub(crate) use self::specification::sights_of_rules;
