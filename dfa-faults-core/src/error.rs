//! What can go wrong in the engine.

use crate::limits;

/// Why a machine could not be built or a suite could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The parts given to [`Machine::new`](crate::Machine::new) do not fit together.
    #[error("the machine is malformed: {0}")]
    Malformed(&'static str),

    /// The machine is past one of the limits on [`Machine`](crate::Machine).
    #[error(
        "a table of {states} × {inputs} (states × inputs) is past the limits ({} states, {} \
         inputs, {} million for states × inputs × states); test its parts one by one",
        limits::MAX_STATES,
        limits::MAX_INPUTS,
        limits::MAX_FAULTS / 1_000_000
    )]
    #[non_exhaustive]
    TooLarge {
        /// How many states it has.
        states: usize,
        /// How many inputs it has.
        inputs: usize,
    },

    /// No complete suite, or none that this algorithm can make, respects the length limit.
    #[error(
        "words of at most {max_len} inputs are too short for this machine; raise `max_len` \
         (`--max-len`) to {needed}, or leave it out"
    )]
    #[non_exhaustive]
    TooShort {
        /// The limit that was asked for.
        max_len: usize,
        /// A limit that works.
        needed: usize,
    },

    /// The options ask for something that cannot be honoured. The text says what to change.
    #[error("{0}")]
    Unsupported(String),

    /// An algorithm made a suite that failed the final verification.
    #[error("internal error: the suite is not complete, so it was dropped; please report this")]
    Incomplete,
}
