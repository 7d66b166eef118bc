//! Lists the ways in which one machine leaves another, each once.
//!
//! A wrong cell makes endlessly many words differ, so words are no good as a list. Instead `align`
//! looks for the fewest edits that turn the specification into the other machine, `explain` joins
//! the edits that are one mistake, and `witness` finds a word for each. Where only verdicts are seen,
//! `languages` makes a second list, of the points where the `product` of the two first differs, and
//! the plainer list is taken.
//!
//! This module serves `cargo-dfa-tests`, and may change with it in any release.

mod align;
mod automaton;
mod completion;
mod deviation;
mod explain;
mod languages;
mod product;
mod separate;
mod specification;
mod witness;

pub use self::automaton::{Allows, Alphabet, Automaton, Edge, Effect, Letter, Look, Node, Sight};
pub(crate) use self::completion::Completions;
pub use self::deviation::{Count, Deviation, Goal, Kind, Scope};
pub use self::explain::deviations;
pub(crate) use self::explain::explain;
pub(crate) use self::product::{agreed_words, differing_words};
pub(crate) use self::separate::{Move, Paths, identifiers, shortest};
pub use self::specification::Specification;
pub(crate) use self::specification::sights_of_rules;
