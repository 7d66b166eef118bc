//! The default algorithm: exhaust the faults, not the edges, as the paper's last section suggests.
//!
//! Choosing the fewest words that meet all goals is a set cover whose sets are too many to list,
//! so they are made when needed: a [`beam`] search grows the word that meets the most weight.
//!
//! 1. A [`greedy`] pass with the narrowest beam gives a first suite, and shows how much work the
//!    machine takes and what kind of suite it needs.
//! 2. A second pass spends its share of the budget on a wider beam. That pays most where words are
//!    as long as they may be, for then the only way to fewer words is to waste fewer inputs.
//! 3. [`local`] search spends the rest. That pays most where sinks keep words short and many.
//!
//! The last two run twice with different seeds, side by side, and the smaller suite wins. Budgets
//! count work (a unit is two or three nanoseconds), and floats meet only the operations that
//! IEEE 754 defines exactly, so no clock, thread count or processor changes the result.
//!
//! Time and memory grow with the number of faults. The result comes with no promise of being
//! minimal, and on the largest machines local search is left out, for its memory.

mod beam;
mod cover;
mod credit;
mod finder;
mod greedy;
mod level;
mod limit;
mod local;
mod mutant;
mod nearness;
mod pending;
mod schedule;
mod vector;

use self::cover::Cover;
use self::credit::CreditTable;
use self::finder::WordFinder;
use self::limit::Limit;
use self::schedule::Schedule;
use crate::problem::goal::GoalSet;
use crate::problem::separation::Separation;
use crate::progress::Observer;
use crate::simulate::Simulator;
use crate::{Options, Problem, Progress, Word};

/// Finds a small complete suite. A word passes the length limit only if no complete suite keeps it.
pub(crate) fn words(problem: &Problem, options: &Options, progress: Observer) -> Vec<Word> {
    if options.old_words.is_empty() {
        return cover(problem, problem.goals(), options, progress);
    }
    let (view, mut goals) = (problem.view(), problem.goals().clone());
    let mut simulator = Simulator::new(view);
    let is_useful = |word: &&Word| {
        options.max_len.is_none_or(|max_len| word.len() <= max_len)
            && !view.is_unspecified(view.walk(view.initial(), word))
            && simulator.drop_met(word, &mut goals) > 0
    };
    let mut words: Vec<Word> = options
        .old_words
        .iter()
        .filter(is_useful)
        .cloned()
        .collect();
    words.extend(cover(problem, &goals, options, progress));
    words
}

/// New words that meet `goals`.
pub(super) fn cover(
    problem: &Problem,
    goals: &GoalSet,
    options: &Options,
    progress: Observer,
) -> Vec<Word> {
    if goals.is_empty() {
        return Vec::new();
    }
    let separation = Separation::new(problem.view());
    let search = Search {
        goals,
        limit: Limit::new(problem, &separation, options.max_len),
        credits: CreditTable::new(problem.view(), separation),
    };
    let mut first_finder = search.finder(0);
    let first = search.pass(&mut first_finder, 0, "Searching", progress);
    let schedule = Schedule::new(options.effort, search.goals, &first_finder, &first);
    drop(first_finder);
    if schedule.quota.is_none() && schedule.local.is_none() {
        return greedy::prune(problem.view(), search.goals, first);
    }
    let (one, other) = rayon::join(
        || search.improve(&first, schedule, 1, progress),
        || search.improve(&first, schedule, 2, &|_| {}),
    );
    std::cmp::min_by_key(one, other, |words| size(words))
}

/// Fewer words are better, and then fewer inputs.
fn size(words: &[Word]) -> (usize, usize) {
    (words.len(), words.iter().map(Vec::len).sum())
}

struct Search<'a> {
    credits: CreditTable<'a>,
    goals: &'a GoalSet,
    limit: Limit,
}

impl Search<'_> {
    fn finder(&self, seed: u64) -> WordFinder<'_> {
        WordFinder::new(&self.credits, self.goals.clone(), self.limit, seed)
    }

    fn pass(
        &self,
        finder: &mut WordFinder,
        quota: u64,
        stage: &'static str,
        progress: Observer,
    ) -> Vec<Word> {
        let total = self.goals.len() as u64;
        greedy::cover(finder, quota, |left| {
            let done = total - left as u64;
            progress(Progress { stage, done, total });
        })
    }

    /// A suite no larger than `first`.
    fn improve(
        &self,
        first: &[Word],
        schedule: Schedule,
        seed: u64,
        progress: Observer,
    ) -> Vec<Word> {
        let mut finder = self.finder(seed);
        let second = schedule
            .quota
            .map(|quota| self.pass(&mut finder, quota, "Improving", progress));
        let smaller = second.filter(|second| size(second) < size(first));
        let words = smaller.unwrap_or_else(|| first.to_vec());
        let Some(total) = schedule.local else {
            return greedy::prune(finder.view, self.goals, words);
        };

        let (stage, widest) = ("Shrinking", schedule.quota.unwrap_or(0));
        let report = |done| progress(Progress { stage, done, total });
        let mut cover = Cover::new(finder, self.goals, words);
        let for_shortening = total / 8;
        let fewest = local::shrink(&mut cover, total - for_shortening, widest, report);
        cover.reset(fewest);
        let end = cover.work() + for_shortening;
        local::shorten(&mut cover, end, widest);
        cover.words()
    }
}
