//! What the [observations](super::observations) know of one node.

use super::quotient::{OVER, Quotient};
use crate::State;

/// In place of a label, where no test has seen one.
const UNSEEN: u16 = u16::MAX;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) state: State,
    /// The label of its state if a test has seen that, and otherwise [`UNSEEN`].
    look: u16,
    /// The state of the basis node from which it was last found not to be apart, or [`OVER`].
    pub(super) last_unseparated: State,
    /// Whether a test looks at the code here.
    pub(super) observed: bool,
    /// Whether it is known to be apart from every basis node that it can be.
    pub(super) identified: bool,
}

impl Entry {
    pub(super) fn new(state: State) -> Self {
        Self {
            state,
            look: UNSEEN,
            last_unseparated: OVER,
            observed: false,
            identified: false,
        }
    }

    pub(super) fn observe(&mut self, quotient: &Quotient) {
        self.observed = true;
        if self.state != OVER {
            self.look = quotient.label(self.state);
        }
    }

    /// Whether tests have seen different labels at the two.
    #[inline]
    pub(super) fn looks_unlike(self, other: Self) -> bool {
        (self.look != other.look) & (self.look != UNSEEN) & (other.look != UNSEEN)
    }
}
