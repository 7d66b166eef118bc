//! One goal *dominates* another when every word that meets it meets the other too. A suite that
//! meets the goals which nothing dominates is complete, so the rest can be dropped.

use super::joint::{Answer, Joint, Query};
use super::sites::{goals_at, sites_by_rarity};
use crate::problem::goal::{Goal, GoalSet};
use crate::problem::product::Product;
use crate::simulate::Simulator;
use crate::work::Work;

/// The work after which a search for one word gives up.
const WORK_LIMIT: usize = 200_000;

/// Drops goals that are provably dominated by one that stays, as far as `work` goes.
pub(super) fn drop_dominated(joint: &mut Joint, goals: &mut GoalSet, work: &Work) {
    let view = joint.view;
    let mut simulator = Simulator::new(view);
    for site in sites_by_rarity(joint, goals) {
        for goal in Vec::from_iter(goals_at(goals, site)) {
            if work.is_spent() {
                return;
            }
            if !goals.contains(goal) {
                continue;
            }
            let mut word_that_misses = |miss: Option<Goal>| {
                let query = Query {
                    meet: &[goal],
                    miss,
                    hint: &[],
                    work_limit: WORK_LIMIT,
                };
                joint.find(query, work)
            };
            // Only what one of its words meets can be dominated.
            let Answer::Found(word) = word_that_misses(None) else {
                continue;
            };
            let mut candidates = Vec::new();
            simulator.run(&word, goals, |met| candidates.push(met));
            candidates.retain(|&candidate| candidate != goal);
            work.spend(std::mem::take(&mut simulator.work) as usize);

            while let Some(candidate) = candidates.pop().filter(|_| !work.is_spent()) {
                match word_that_misses(Some(candidate)) {
                    Answer::Never => goals.remove(candidate),
                    Answer::Unknown => {}
                    // The word may clear other candidates too.
                    Answer::Found(word) => {
                        work.spend(4 * candidates.len() * (1 + word.len()));
                        candidates.retain(|&other| Product::new(view, other).detects(&word));
                    }
                }
            }
        }
    }
}
