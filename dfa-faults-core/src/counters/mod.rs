//! Suites for machines with variables, in which a fault is one wrong rule: a
//! [`Slip`](dfa_faults_model::Slip).
//!
//! Unrolled into a table, such a machine has a state for each configuration, and a slip is then
//! wrong in thousands of cells at once. So the rules are run as they are, and the size of a suite
//! grows with their number, not with the ranges of the variables.
//!
//! For each slip that is left, `finder` searches the product of the machine and the faulty machine
//! for a word, and `greedy` makes that word detect as many others as it can. `score` verifies the
//! result by simulation.
//!
//! The weakness is that a slip can take a variable out of its range, and the product is then
//! infinite. A slip for which the search neither finds a word nor runs out of pairs is reported as
//! undecided, and is not part of the guarantee.
//!
//! This module follows `dfa-faults-model`, and may change with it in any release.

mod finder;
mod greedy;
mod score;
mod simulation;
mod suite;
mod unroll;

pub use self::score::{Outcome, score};
pub use self::suite::{generate, is_complete};
pub use self::unroll::unroll;
