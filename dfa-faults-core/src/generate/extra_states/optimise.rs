//! Spends a counted budget on making the suite small: first on attempts with different strategies,
//! then on cutting words out of the best one and completing it again. A machine that takes most of
//! the budget at once gets that one attempt.
//!
//! Each attempt starts from the best before it, but most find nothing as good. So a second thread
//! runs the next attempt ahead of time, and its result counts only if it started as it would have
//! in its turn. The suite is therefore that of one thread.

use fastrand::Rng;

use super::builder::{Builder, Built, Strategy, Task};
use super::draft::cost;
use super::proof::Claim;
use super::quotient::Quotient;
use super::separator::Tuning;
use super::size::Estimate;
use crate::problem::view::Cell;
use crate::progress::Observer;
use crate::{Effort, Error, Progress, Word};

/// The work to spend at normal effort.
const BUDGET: u64 = 50_000_000;

/// The work that an attempt may put into searches for the basis, and again for the cells.
const SEARCH_WORK: u64 = 50_000_000;

/// The most rounds for each cell at normal effort, so that a tiny machine is done at once.
const ROUNDS_PER_CELL: u64 = 50;

/// With more states than this, the work for searches is enough for only a few of the cells.
const LARGE: usize = 512;

/// The smallest suite found, unless the first attempt takes `estimate` past the limit.
pub(super) fn words(
    task: Task,
    mut estimate: Estimate,
    effort: Effort,
    progress: Observer,
) -> Result<Built, Error> {
    let report = |stage, done, total| progress(Progress { stage, done, total });
    let (budget, search_work) = match effort {
        Effort::Low => (0, SEARCH_WORK),
        Effort::High => (15 * BUDGET, 15 * SEARCH_WORK),
        _ => (BUDGET, SEARCH_WORK),
    };

    let strategy = first_strategy(task, effort);
    let cells = strategy.order.len() as u64;
    let mut builder = Builder::new(task, &strategy, Vec::new(), search_work);
    for state in estimate.states_by_weight() {
        estimate.add(state, builder.identify(state))?;
    }
    let (best, first) = builder.finish(|done| report("Building", done as u64, cells));

    // One more attempt would double the time, to gain a few words in thousands.
    if 2 * first > budget {
        return Ok(best);
    }

    let mut shrinker = Shrinker {
        task,
        search_work,
        budget,
        least_work: BUDGET / (ROUNDS_PER_CELL * cells),
        first_work: first,
        spent: first,
        rng: Rng::with_seed(0),
        best,
        strategy,
        taken: 0,
    };
    // Within the pool, it takes no system call to hand an attempt to another thread.
    rayon::scope(|_| {
        while shrinker.stage().is_some() {
            shrinker.step();
            report("Shrinking", shrinker.spent.min(budget), budget);
        }
    });
    Ok(shrinker.best)
}

/// How an attempt differs from the best so far.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// It starts from no words, with another strategy.
    Vary,
    /// It starts from most of the same words.
    Repair,
}

struct Shrinker<'q> {
    task: Task<'q>,
    search_work: u64,
    budget: u64,
    /// The least that an attempt is charged.
    least_work: u64,
    /// What the first attempt took.
    first_work: u64,
    spent: u64,
    rng: Rng,
    best: Built,
    /// The strategy that gave the best words.
    strategy: Strategy,
    /// A bit for each of the last attempts: whether it took the place of the best.
    taken: u16,
}

/// The choices for an attempt.
struct Plan {
    strategy: Strategy,
    /// The words to start from.
    words: Vec<Word>,
    /// The generator, after those choices.
    rng: Rng,
}

/// What has come of a [`Plan`].
struct Attempt {
    strategy: Strategy,
    built: Built,
    work: u64,
    rng: Rng,
}

impl Shrinker<'_> {
    /// That of the next attempt, unless the budget is spent.
    fn stage(&self) -> Option<Stage> {
        let varies = self.spent + self.first_work < self.budget / 2;
        (self.spent < self.budget).then_some(if varies { Stage::Vary } else { Stage::Repair })
    }

    /// Makes one attempt, or two.
    fn step(&mut self) {
        let Some(stage) = self.stage() else { return };
        let next = self.plan(stage, self.rng.clone());
        // Where most attempts tie with the best, running ahead costs more than it gains.
        if rayon::current_num_threads() == 1 || self.taken.count_ones() > u16::BITS / 2 {
            self.conclude(self.complete(next));
            return;
        }
        let rng = next.rng.clone();
        let (next, ahead) = rayon::join(
            || self.complete(next),
            || self.complete(self.plan(stage, rng)),
        );
        if !self.conclude(next) && self.stage() == Some(stage) {
            self.conclude(ahead);
        }
    }

    fn plan(&self, stage: Stage, mut rng: Rng) -> Plan {
        let quotient = self.task.quotient;
        let (strategy, words) = match stage {
            Stage::Vary => (vary(quotient, &self.strategy, &mut rng), Vec::new()),
            Stage::Repair => (
                self.strategy.clone(),
                destroy(quotient, self.best.words.clone(), &mut rng),
            ),
        };
        Plan {
            strategy,
            words,
            rng,
        }
    }

    fn complete(
        &self,
        Plan {
            strategy,
            words,
            rng,
        }: Plan,
    ) -> Attempt {
        let (built, work) =
            Builder::new(self.task, &strategy, words, self.search_work).finish(|_| {});
        Attempt {
            strategy,
            built,
            work,
            rng,
        }
    }

    /// Charges for `attempt`, and returns whether it takes the place of the best.
    fn conclude(&mut self, attempt: Attempt) -> bool {
        self.spent += attempt.work.max(self.least_work);
        self.rng = attempt.rng;
        let is_taken = rank(self.task, &attempt.built.words) <= rank(self.task, &self.best.words);
        self.taken = self.taken << 1 | u16::from(is_taken);
        if is_taken {
            (self.best, self.strategy) = (attempt.built, attempt.strategy);
        }
        is_taken
    }
}

/// Lower is better: first the excess over `max_len`, then the cost.
fn rank(task: Task, words: &[Word]) -> (usize, usize) {
    let longest = words.iter().map(Vec::len).max().unwrap_or(0);
    let excess = longest.saturating_sub(task.max_len.unwrap_or(usize::MAX));
    (excess, cost(words))
}

fn first_strategy(
    Task {
        quotient, max_len, ..
    }: Task,
    effort: Effort,
) -> Strategy {
    let mut order: Vec<Cell> = quotient.cells().collect();
    sinks_first(quotient, &mut order);
    // With extra states, thrift makes suites larger. And a known word may not fit a given limit,
    // where a search would find one that does.
    let is_thrifty = quotient.size() > LARGE
        && quotient.is_stepwise()
        && quotient.depth() == 0
        && max_len.is_none()
        && effort != Effort::High;
    let (width, counterpart_share, leftover_weight) = if is_thrifty {
        (2, 0.8, 0.5)
    } else {
        (4, 0.3, 1.0)
    };
    Strategy {
        tuning: Tuning {
            width,
            counterpart_share,
            leftover_weight,
        },
        claim: Claim::Converges,
        order,
        follows: true,
        is_thrifty,
    }
}

/// Many words end in a sink, and until its cells are proved they tell nothing about each other.
fn sinks_first(quotient: &Quotient, order: &mut [Cell]) {
    let is_sink = |q| quotient.inputs().all(|a| quotient.edge(q, a).next == q);
    let sinks: Vec<bool> = quotient.states().map(is_sink).collect();
    order.sort_by_key(|&(q, _)| !sinks[q.index()]);
}

/// `strategy`, with some of its choices made anew.
fn vary(quotient: &Quotient, strategy: &Strategy, rng: &mut Rng) -> Strategy {
    let mut strategy = strategy.clone();
    for _ in 0..rng.u32(1..=3) {
        let pick = rng.u32(..6) as usize;
        match rng.u32(..7) {
            0 => strategy.tuning.width = [1, 2, 4, 6, 8, 16][pick],
            1 => strategy.tuning.counterpart_share = [0.05, 0.1, 0.2, 0.35, 0.6, 1.0][pick],
            2 => strategy.tuning.leftover_weight = [0.2, 0.4, 0.7, 1.0, 1.5, 2.5][pick],
            3 => strategy.follows ^= true,
            4 => strategy.claim = [Claim::Converges, Claim::Separated][pick % 2],
            _ => {
                let salt = rng.u64(..);
                let shuffled = |index: usize| Rng::with_seed(salt ^ index as u64).u64(..);
                // Near states first, far states first, any order, or one input after another.
                strategy.order.sort_by_cached_key(|&(q, a)| match pick {
                    0 => (quotient.distance(q) as u64, shuffled(q.index())),
                    1 => (!(quotient.distance(q) as u64), shuffled(q.index())),
                    2 => (0, shuffled(quotient.index((q, a)))),
                    _ => (0, shuffled(a.index())),
                });
                sinks_first(quotient, &mut strategy.order);
            }
        }
    }
    strategy
}

/// `words`, with a few of them dropped or cut short.
fn destroy(quotient: &Quotient, mut words: Vec<Word>, rng: &mut Rng) -> Vec<Word> {
    let mut below = |end: usize| rng.u64(..end.max(1) as u64) as usize;
    for _ in 0..words.len().min(1 + below(3)) {
        let word = below(words.len());
        if quotient.is_stepwise() && below(2) == 0 {
            let length = below(words[word].len());
            words[word].truncate(length);
        } else {
            words.swap_remove(word);
        }
    }
    words
}
