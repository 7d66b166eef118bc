//! How much work to spend after the first pass, and on what.

use super::cover::Cover;
use super::limit::Limit;
use super::size::Size;
use crate::problem::goal::GoalSet;
use crate::problem::view::View;
use crate::{Effort, Options, Word};

/// The budget for an everyday machine at normal effort. The other amounts are shares of it.
const BUDGET: u64 = 250_000_000;
/// Less is enough for a machine of few goals: so much for each, and so much for each two.
const BUDGET_PER_GOAL: u64 = 500_000;
const BUDGET_PER_PAIR: u64 = 3_500;
/// The most work for a second pass at normal effort.
const MOST: u64 = 6 * BUDGET;
/// How many times more high effort spends.
const HIGH: u64 = 15;

/// The most work for one level of the beam in local search, at normal effort.
const WIDEST: u64 = 125_000;

/// A pass of fewer words is too short to share between two cores, so each makes its own.
const WORDS_TO_SHARE: usize = 60;

/// A machine of more goals is *huge*. Its first pass takes about all the time that is due.
const HUGE: usize = 2_000_000;

/// Whether the first pass is all that a machine gets.
pub(super) fn has_one_pass(effort: Effort, goals: &GoalSet) -> bool {
    effort != Effort::High && goals.len() > HUGE
}

/// The result of a greedy pass.
pub(super) struct Pass {
    pub(super) words: Vec<Word>,
    pub(super) work: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct SecondPass {
    /// The work for one level of the beam.
    pub(super) quota: u64,
    /// Whether it is made twice, side by side.
    pub(super) twice: bool,
}

/// What local search may spend.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allowance {
    pub(super) budget: u64,
    /// The most work for one level of the beam.
    pub(super) widest: u64,
    /// How many times the work of normal effort that is.
    pub(super) scale: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    pub(super) second: Option<SecondPass>,
    pub(super) local: Option<Allowance>,
    /// Whether to look for needless words, if local search does not.
    pub(super) prunes: bool,
}

impl Schedule {
    /// The schedule for a machine on which the `first` pass was made.
    pub(super) fn new(
        effort: Effort,
        view: &View,
        goals: &GoalSet,
        limit: Limit,
        first: &Pass,
    ) -> Self {
        let lengths = first.words.iter().map(|word| word.len() as u64);
        let is_full = |&len: &u64| 4 * len / 3 >= limit.len as u64;
        let in_full_words: u64 = lengths.clone().filter(is_full).sum();
        let mostly_full = 2 * in_full_words > lengths.clone().sum();
        let levels: u64 = lengths.map(|len| (len + 8).min(limit.len as u64)).sum();

        let scale = match effort {
            Effort::Low => 0,
            Effort::High => HIGH,
            _ => 1,
        };
        let is_last = has_one_pass(effort, goals);
        let goals = goals.len() as u64;
        let budget = scale * BUDGET.min(goals * BUDGET_PER_GOAL.min(goals * BUDGET_PER_PAIR));
        let widest = scale * WIDEST;
        let mut work = match mostly_full {
            true if view.is_stepwise() => budget,
            true => budget.max(12 * first.work).min(MOST * scale.min(6)),
            false if first.words.len() <= Size::FEW_WORDS => budget / 2,
            false => (budget / 3).min(10 * first.work * scale),
        };
        if effort == Effort::High {
            work = work.max(5 * first.work);
        }
        let twice = first.words.len() < WORDS_TO_SHARE;
        let per_level = if twice { work } else { 2 * work } / levels.max(1);
        // Where one word is enough, a wide beam has only inputs to gain.
        let quota = per_level.min(if first.words.len() > 1 {
            4 * widest
        } else {
            widest
        });

        // Local search needs many steps, and a full-length word makes each of them slow.
        let passes_needed = if mostly_full { 10 } else { 2 };
        let is_local = budget > passes_needed * first.work && Cover::fits(view, &first.words);
        // Where every step is observed, hardly any short word becomes needless.
        let prunes = !view.is_stepwise() || limit.len > Options::DEFAULT_MAX_LEN;
        Self {
            prunes,
            second: (!is_last && work > 4 * first.work).then_some(SecondPass { quota, twice }),
            local: is_local.then_some(Allowance {
                budget,
                widest,
                scale,
            }),
        }
    }
}
