//! A proven lower bound on the number of words in a complete suite.
//!
//! The smallest suite is a smallest cover of the goals by words. Words are too many to list, so
//! the work starts from the goals, and [`joint`] makes a word only when some goals are to share
//! it. Three steps, each with its share of the budget:
//!
//! 1. [`dominance`] drops the goals that are met along with others.
//! 2. [`clique`] finds goals of which no word meets two. Their number is a bound.
//! 3. [`branch`] raises the bound word by word, by branch and bound. Given the work, it ends with
//!    a suite of exactly that many words.
//!
//! A search that gives up counts as "there may be such a word". That can weaken the bound but
//! never falsify it. The bound is weakest where one word can meet almost any few goals, as in a
//! machine with no sink.

mod branch;
mod clique;
mod dominance;
mod joint;
mod pool;
mod sites;

use crate::problem::goal::GoalSet;
use crate::problem::view::View;
use crate::progress::Observer;
use crate::simulate::Simulator;
use crate::work::Work;
use crate::{Effort, Options, Problem, Word};
use branch::BranchAndBound;
use joint::Joint;
use pool::WordPool;

/// With more goals than this, steps 1 and 3 could not get far, and are left out.
const MAX_GOALS: usize = 120_000;

pub(crate) struct Proof {
    /// No complete suite has fewer words.
    pub(crate) bound: usize,
    /// A complete suite of `bound` words, if one was found and the known suite has more.
    pub(crate) smaller: Option<Vec<Word>>,
}

/// The bound that goes with the complete suite `words`. It holds for words of any length.
pub(crate) fn lower_bound(
    problem: &Problem,
    words: &[Word],
    options: &Options,
    progress: Observer,
) -> usize {
    let budget = match options.effort {
        Effort::Low => 200_000_000,
        Effort::High => 15_000_000_000,
        _ => 1_000_000_000,
    };
    prove(problem, words, None, budget, progress).bound
}

/// A bound for the suites that meet `goals`, from step 2 alone, to show that `known` is a smallest.
///
/// If a clique is as large as that suite, each of its goals is met by one word only. So the other
/// goals are left out.
pub(crate) fn by_clique(view: &View, goals: &GoalSet, known: &[Word], budget: u64) -> usize {
    let mut simulator = Simulator::new(view);
    let (mut unmet, mut at_most_once) = (goals.clone(), goals.clone());
    let mut again = Vec::new();
    for word in known {
        simulator.run(word, &at_most_once, |goal| match unmet.contains(goal) {
            true => unmet.remove(goal),
            false => again.push(goal),
        });
        again.drain(..).for_each(|goal| at_most_once.remove(goal));
    }
    if at_most_once.is_empty() {
        return 0;
    }
    let (mut joint, work) = (Joint::new(view, None), Work::new(budget));
    clique::find(&mut joint, &at_most_once, known.len(), &work, &|_| {}).len()
}

/// Bounds the suites whose words keep to `max_len`, of which `known` is one.
pub(crate) fn prove(
    problem: &Problem,
    known: &[Word],
    max_len: Option<usize>,
    budget: u64,
    progress: Observer,
) -> Proof {
    let mut proof = Proof {
        bound: usize::from(!problem.goals().is_empty()),
        smaller: None,
    };
    if proof.bound == known.len() {
        return proof;
    }
    let mut joint = Joint::new(problem.view(), max_len);
    let mut goals = problem.goals().clone();
    let is_small = goals.len() <= MAX_GOALS;
    if is_small {
        dominance::drop_dominated(&mut joint, &mut goals, &Work::new(budget / 6));
    }
    let work = Work::new(if is_small { budget / 6 } else { budget });
    let clique = clique::find(&mut joint, &goals, known.len(), &work, progress);
    proof.bound = clique.len();

    let work = Work::new(budget / 3 * 2);
    if is_small
        && proof.bound < known.len()
        && let Some(words) = WordPool::new(joint, &goals, known, &work)
    {
        let mut search = BranchAndBound::new(words, &clique, progress);
        proof.smaller = search.solve(known.len());
        proof.bound = search.len();
    }
    proof
}
