//! How closely the beam looks at the pending goals. Less is quicker, and gives a few more words.

use crate::problem::view::View;

#[derive(Clone, Copy, Debug)]
pub(super) struct Accuracy {
    /// The most mutants that stand for the goals of one site.
    pub(super) sample: usize,
    /// The share of the states with a reward, in percent, whose reward may have changed before
    /// [`nearness`](super::nearness) is worked out again.
    pub(super) stale_percent: usize,
}

impl Accuracy {
    pub(super) fn new(view: &View, is_huge: bool) -> Self {
        let (sample, stale_percent) = match (view.is_stepwise(), is_huge) {
            (false, _) => (24, 0),
            // Mutants that are observed at every step are soon detected, so more are affordable.
            (true, false) => (64, 0),
            // This saves a quarter of the time, for less than one word in a hundred.
            (true, true) => (32, 10),
        };
        Self {
            sample,
            stale_percent,
        }
    }
}
