//! The default algorithm: exhaust the faults, not the edges, as the paper's last section suggests.
//!
//! Choosing the fewest words that meet all goals is a set cover whose sets are too many to list,
//! so they are made when needed: a [`beam`] search grows the word that meets the most weight, and
//! in a deep machine [`long_words`] are built from shortest paths. Thousands of [`entries`] into a
//! sink get a shortest word each.
//!
//! 1. A [`greedy`] pass with the narrowest beam gives a first suite, and shows how much work the
//!    machine takes and what kind of suite it needs.
//! 2. A second pass spends its share of the budget on a wider beam. That pays most where words are
//!    as long as they may be, for then the only way to fewer words is to waste fewer inputs.
//! 3. [`local`] search goes on until [`polish`] stops it. That pays most where sinks keep words
//!    short and many.
//!
//! Each step uses two cores, a pass as [`parallel`] describes. Budgets count work (a unit is about
//! two nanoseconds), and floats meet only the operations that IEEE 754 defines exactly, so no
//! clock, thread count or processor changes the result.
//!
//! Time and memory grow with the number of faults. The result comes with no promise of being
//! minimal, and on the largest machines local search is left out, for its memory.

mod accuracy;
mod beam;
mod cover;
mod coverage;
mod credit;
mod distinct;
mod entries;
mod finder;
mod greedy;
mod level;
mod limit;
mod local;
mod long_words;
mod mutant;
mod nearness;
mod parallel;
mod pending;
mod polish;
mod schedule;
mod seen;
mod shortcuts;
mod sinks;
mod size;
mod tournament;
mod transplant;
mod weights;

use self::accuracy::Accuracy;
use self::cover::Cover;
use self::credit::CreditTable;
use self::distinct::MostDistinct;
use self::finder::WordFinder;
use self::greedy::Greedy;
use self::limit::Limit;
use self::local::LocalSearch;
use self::long_words::LongWords;
use self::polish::Polish;
use self::schedule::{Allowance, Pass, Schedule, SecondPass};
use self::size::Size;
use super::paper;
use crate::problem::goal::GoalSet;
use crate::problem::separation::Separation;
use crate::progress::Observer;
use crate::simulate::Simulator;
use crate::{Algorithm, Effort, Options, Problem, Progress, Word, bound};

/// Any seed gives a complete suite. This one was chosen for small ones on the benchmark's machines.
const FIRST_SEED: u64 = 5020;

/// Finds a small complete suite. A word passes the length limit only if no complete suite keeps it.
pub(crate) fn words(problem: &Problem, options: &Options, progress: Observer) -> Vec<Word> {
    if options.old_words.is_empty() {
        let searched = || cover(problem, problem.goals(), options, progress);
        let (words, tours) = rayon::join(searched, || tours(problem, options));
        return tours.into_iter().fold(words, smaller);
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
    let search = Search::new(problem, goals, options, progress);
    let first = search.pass(0, 0, "Searching");
    let schedule = Schedule::new(options.effort, problem.view(), goals, search.limit, &first);
    let words = match schedule.second {
        Some(second) => smaller(first.words, search.second_pass(second)),
        None => first.words,
    };
    match schedule.local {
        Some(allowance) => search.polish(words, allowance),
        None if schedule.prunes => greedy::prune(problem.view(), goals, words),
        None => words,
    }
}

fn smaller(one: Vec<Word>, other: Vec<Word>) -> Vec<Word> {
    std::cmp::min_by_key(one, other, |words| Size::of(words))
}

/// The paper's suite, if the user allows words as long as its tours of the edges. On a grid, such
/// tours do far better than words that are grown.
fn tours(problem: &Problem, options: &Options) -> Option<Vec<Word>> {
    let max_len = options
        .max_len
        .filter(|&len| len > Options::DEFAULT_MAX_LEN)?;
    if options.effort == Effort::Low {
        return None;
    }
    let options = Options {
        algorithm: Algorithm::Paper,
        ..options.clone()
    };
    let words = paper::words(problem, &options, &|_| {}).ok()?;
    let fit = words.iter().all(|word| word.len() <= max_len);
    fit.then(|| greedy::prune(problem.view(), problem.goals(), words))
}

/// What all the steps share.
struct Search<'a> {
    credits: CreditTable<'a>,
    most_distinct: MostDistinct<'a>,
    goals: &'a GoalSet,
    limit: Limit,
    /// Whether no later step will improve on the first pass.
    is_huge: bool,
    long_words: Option<LongWords<'a>>,
    progress: Observer<'a>,
}

impl<'a> Search<'a> {
    fn new(
        problem: &'a Problem,
        goals: &'a GoalSet,
        options: &Options,
        progress: Observer<'a>,
    ) -> Self {
        let view = problem.view();
        let separation = Separation::new(view);
        let limit = Limit::new(problem, &separation, options.max_len);
        let credits = CreditTable::new(view, &separation);
        let long_words =
            (limit.len > Options::DEFAULT_MAX_LEN).then(|| LongWords::new(view, separation, limit));
        Self {
            most_distinct: MostDistinct::new(&credits),
            credits,
            goals,
            limit,
            is_huge: schedule::has_one_pass(options.effort, goals),
            long_words,
            progress,
        }
    }

    fn finder(&self, goals: &GoalSet, seed: u64) -> WordFinder<'_> {
        let (credits, distinct, seed) = (&self.credits, &self.most_distinct, FIRST_SEED + seed);
        let accuracy = Accuracy::new(credits.view, self.is_huge);
        WordFinder::new(credits, distinct, goals.clone(), self.limit, accuracy, seed)
    }

    /// A greedy pass, which uses `seed` and the next number.
    fn pass(&self, quota: u64, seed: u64, stage: &'static str) -> Pass {
        let total = self.goals.len() as u64;
        let greedy = |goals: &GoalSet, seed| {
            let (finder, long_words) = (self.finder(goals, seed), self.long_words.as_ref());
            Greedy::new(finder, long_words, quota, self.is_huge)
        };
        let progress = |left| {
            let done = total - left as u64;
            (self.progress)(Progress { stage, done, total });
        };
        let (words, work) = parallel::cover(
            greedy(self.goals, seed),
            |goals| greedy(goals, seed + 1),
            progress,
        );
        Pass { words, work }
    }

    fn second_pass(&self, SecondPass { quota, twice }: SecondPass) -> Vec<Word> {
        let pass = |seed| self.pass(quota, seed, "Improving").words;
        if !twice {
            return pass(2);
        }
        let (one, other) = rayon::join(|| pass(2), || pass(4));
        smaller(one, other)
    }

    fn polish(&self, words: Vec<Word>, allowance: Allowance) -> Vec<Word> {
        let local = |seed| {
            let cover = Cover::new(self.finder(self.goals, seed), self.goals, words.clone());
            LocalSearch::new(cover, allowance.widest)
        };
        let polish = Polish {
            searches: rayon::join(|| local(6), || local(7)).into(),
            allowance,
            max_len: self.limit.len,
            bound: &|words, work| bound::by_clique(self.credits.view, self.goals, words, work),
            progress: self.progress,
        };
        polish.run()
    }
}
