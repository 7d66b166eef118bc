//! Spends a counted budget on making the suite small: first on attempts with different strategies,
//! then on cutting words out of the best one and completing it again.

use fastrand::Rng;

use super::builder::{Builder, Strategy, Task};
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

/// The smallest suite found, unless the first attempt takes `estimate` past the limit.
pub(super) fn words(
    task: Task,
    mut estimate: Estimate,
    effort: Effort,
    progress: Observer,
) -> Result<Vec<Word>, Error> {
    let report = |stage, done, total| progress(Progress { stage, done, total });
    let (budget, search_work) = match effort {
        Effort::Low => (0, SEARCH_WORK),
        Effort::High => (15 * BUDGET, 15 * SEARCH_WORK),
        _ => (BUDGET, SEARCH_WORK),
    };

    let mut strategy = first_strategy(task.quotient);
    let cells = strategy.order.len() as u64;
    let mut builder = Builder::new(task, &strategy, Vec::new(), search_work);
    for state in estimate.states_by_weight() {
        estimate.add(state, builder.identify(state))?;
    }
    let (mut best, first) = builder.finish(|done| report("Building", done as u64, cells));

    let mut rng = Rng::with_seed(0);
    let mut spent = first;
    while spent < budget {
        let (varied, start) = if spent + first < budget / 2 {
            (vary(task.quotient, &strategy, &mut rng), Vec::new())
        } else {
            let partial = destroy(task.quotient, best.clone(), &mut rng);
            (strategy.clone(), partial)
        };
        let (words, work) = Builder::new(task, &varied, start, search_work).finish(|_| {});
        if rank(task, &words) <= rank(task, &best) {
            (best, strategy) = (words, varied);
        }
        spent += work.max(BUDGET / (ROUNDS_PER_CELL * cells));
        report("Shrinking", spent.min(budget), budget);
    }
    Ok(best)
}

/// Lower is better: first the excess over `max_len`, then the cost.
fn rank(task: Task, words: &[Word]) -> (usize, usize) {
    let longest = words.iter().map(Vec::len).max().unwrap_or(0);
    let excess = longest.saturating_sub(task.max_len.unwrap_or(usize::MAX));
    (excess, cost(words))
}

fn first_strategy(quotient: &Quotient) -> Strategy {
    let mut order: Vec<Cell> = quotient.cells().collect();
    sinks_first(quotient, &mut order);
    Strategy {
        tuning: Tuning {
            width: 4,
            counterpart_share: 0.3,
            leftover_weight: 1.0,
        },
        claim: Claim::Converges,
        order,
        follows: true,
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
