//! The choices that shape a suite.

use crate::{Algorithm, Effort, FaultKinds, Input, Observe};

/// Everything that [`generate`](crate::generate()) takes besides the machine.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// How the words are chosen.
    pub algorithm: Algorithm,
    /// What a test looks at.
    pub observe: Observe,
    /// The faults to detect.
    pub faults: FaultKinds,
    /// Also detect every wrong implementation with up to this many states more than the machine.
    pub extra_states: Option<usize>,
    /// The most inputs that a word may have. Without it, `search` keeps to
    /// [`Options::DEFAULT_MAX_LEN`] unless some fault needs a longer word, and the other
    /// methods have no limit.
    pub max_len: Option<usize>,
    /// How much work to spend.
    pub effort: Effort,
    /// Whether to prove a lower bound on the number of words.
    pub bound: bool,
    /// The words of an earlier suite. `search` keeps each that still detects a fault which those
    /// before it do not, and adds what is missing. The other methods start afresh.
    pub old_words: Vec<Vec<Input>>,
}

impl Options {
    /// The length that `search` keeps to when [`Options::max_len`] is not given.
    pub const DEFAULT_MAX_LEN: usize = 64;
}
