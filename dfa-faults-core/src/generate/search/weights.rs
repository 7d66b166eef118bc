//! How much each pending goal matters to the next word.

use super::sinks::{enters_sink, is_bare_entry};
use crate::problem::goal::{GoalSet, Site};
use crate::problem::view::View;

/// How much more a cell into a sink weighs. A word can take only one of those, so it should not
/// pass up the chance.
const SINK_WEIGHT: f32 = 5.0;

/// How much a [bare entry](super::entries) weighs once the search has turned away from them.
const ENTRY_WEIGHT: f32 = 0.1;

/// How much a site weighs for the finder that does not prefer it.
const OTHER_HALF: f32 = 0.5;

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

/// One of two arbitrary halves of the sites.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Half {
    First,
    Second,
}

impl Half {
    fn of(row: usize) -> Self {
        match (row as u32).wrapping_mul(0x9e37_79b9) >> 31 {
            0 => Self::First,
            _ => Self::Second,
        }
    }
}

/// The weights of a greedy pass.
pub(super) struct SiteWeights<'a> {
    pub(super) view: &'a View,
    pub(super) preferred: Option<Half>,
    /// Whether the search has turned away from bare entries.
    pub(super) are_entries_cheap: bool,
}

impl Weights for SiteWeights<'_> {
    fn of_site(&self, pending: &GoalSet, site: Site) -> f32 {
        let is_other = |half| half != Half::of(pending.layout().row(site));
        let scale = if self.are_entries_cheap && is_bare_entry(self.view, pending, site) {
            ENTRY_WEIGHT
        } else if enters_sink(self.view, site) {
            SINK_WEIGHT
        } else if self.preferred.is_some_and(is_other) {
            OTHER_HALF
        } else {
            1.0
        };
        // A site costs a visit however few goals it has left, so the last ones weigh the most.
        scale / (pending.count_at(site) as f32).sqrt()
    }
}
