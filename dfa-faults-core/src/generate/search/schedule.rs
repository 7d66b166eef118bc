//! How much work to spend after the first pass, and on what.

use super::cover::Cover;
use super::finder::WordFinder;
use crate::problem::goal::GoalSet;
use crate::{Effort, Word};

/// The work for an everyday machine at normal effort.
const BUDGET: u64 = 250_000_000;
/// Less is enough for a machine of few goals.
const BUDGET_PER_GOAL: u64 = 500_000;
/// The most work at normal effort.
const MOST: u64 = 6 * BUDGET;
/// How many times more high effort spends.
const HIGH: u64 = 15;

/// How each of the two attempts spends its work.
#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    /// The work for one level of the beam in the second pass, if there is one.
    pub(super) quota: Option<u64>,
    /// The work after which local search, if there is any, ends.
    pub(super) local: Option<u64>,
}

impl Schedule {
    /// The schedule for a machine on which `first_finder` found the suite `first`.
    pub(super) fn new(
        effort: Effort,
        goals: &GoalSet,
        first_finder: &WordFinder,
        first: &[Word],
    ) -> Self {
        let lengths = first.iter().map(|word| word.len() as u64);
        let is_full = |&len: &u64| 4 * len / 3 >= first_finder.max_len() as u64;
        let in_full_words: u64 = lengths.clone().filter(is_full).sum();
        let mostly_full = 2 * in_full_words > lengths.sum();

        let mut normal = BUDGET.min(goals.len() as u64 * BUDGET_PER_GOAL);
        if mostly_full && !first_finder.view.is_stepwise() {
            // Here a wider beam saves from a tenth to a third of the words, which is worth a wait.
            normal = normal.max(first_finder.work() / 2 * 5).min(MOST);
        }
        let (budget, widest) = match effort {
            Effort::Low => (0, 0),
            Effort::High => (
                (HIGH * normal).min(6 * MOST).max(4 * first_finder.work()),
                HIGH * BUDGET / 2_000,
            ),
            _ => (normal, BUDGET / 2_000),
        };

        // Local search needs many steps, and a full-length word makes each of them slow.
        let passes_needed = if mostly_full { 10 } else { 2 };
        let is_local =
            budget > passes_needed * first_finder.work() && Cover::fits(first_finder, first);
        let for_second_pass = match (is_local, mostly_full) {
            (false, _) => budget,
            (true, true) => budget / 10 * 7,
            (true, false) => budget / 5,
        };
        let quota = widest.min(for_second_pass / first_finder.beam.levels.max(1));
        Self {
            quota: (for_second_pass > 2 * first_finder.work()).then_some(quota),
            local: is_local.then_some(budget),
        }
    }
}
