//! Where a test looks after every input, a longer word loses nothing. So in a machine that can
//! always be led back to its start, a whole suite usually fits in one word.

use crate::problem::distances::Distances;
use crate::problem::product::Product;
use crate::simulate::Simulator;
use crate::work::Work;
use crate::{Problem, Word};

/// A word that is complete by itself: those of `suite` one after another, and then a shortest
/// suffix for each goal that this loses, because its faulty machine was not led back too.
pub(super) fn one_word(problem: &Problem, suite: &[Word], work: &Work) -> Option<Word> {
    let view = problem.view();
    let (first, others) = suite.split_first()?;
    if !view.is_stepwise() || others.is_empty() {
        return None;
    }
    let distances = Distances::new(view);
    let mut word = first.clone();
    for (previous, next) in suite.iter().zip(others) {
        let end = view.walk(view.initial(), previous);
        word.extend(distances.word(view, end, [view.initial()])?);
        word.extend(next);
    }

    let mut pending = problem.goals().clone();
    let mut simulator = Simulator::new(view);
    while !work.is_spent() {
        simulator.drop_met(&word, &mut pending);
        work.spend(std::mem::take(&mut simulator.work) as usize + 4 * word.len());
        let Some(goal) = pending.iter().next() else {
            return Some(word);
        };
        let product = Product::new(view, goal);
        let detects = |pair| product.accepts(pair);
        let (suffix, pairs) = product.shortest_suffix_with_work(product.run(&word), detects);
        work.spend(pairs * 12 * view.input_count());
        word.extend(suffix?);
    }
    None
}
