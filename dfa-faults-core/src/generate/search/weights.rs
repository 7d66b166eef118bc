//! How much each pending goal matters to the next word.

use crate::problem::goal::{GoalSet, Site};

/// A goal weighs the product of two factors.
pub(super) trait Weights {
    /// The factor for all the goals at `site`.
    fn of_site(&self, _pending: &GoalSet, _site: Site) -> f32 {
        1.0
    }

    /// The factor for the goal with this number.
    fn of_goal(&self, _goal: usize) -> f32 {
        1.0
    }
}

/// All goals weigh the same.
pub(super) struct Equal;

impl Weights for Equal {}
