//! The order in which the steps of the proof take the goals.

use super::joint::Joint;
use crate::problem::goal::{Goal, GoalSet, Site};

/// The sites that have goals, those that the fewest words reach first: cells that a path can take
/// only once, and among them those with the least of the machine left to see.
pub(super) fn sites_by_rarity(joint: &Joint, goals: &GoalSet) -> Vec<Site> {
    let (layout, reach_counts) = (goals.layout(), joint.distances.reach_counts());
    let sites = layout.sites();
    let mut sites: Vec<_> = sites.filter(|&site| goals.count_at(site) > 0).collect();
    sites.sort_by_key(|&site| {
        let (before, after) = site.ends(joint.view);
        (
            joint.distances.reaches(after, before),
            reach_counts[after.index()],
        )
    });
    sites
}

/// The goals at one site.
pub(super) fn goals_at(goals: &GoalSet, site: Site) -> impl Iterator<Item = Goal> {
    goals.at(site).map(move |wrong| Goal { site, wrong })
}
