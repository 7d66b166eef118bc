//! One pass: add the best word for the goals that are left, until none is.

use super::finder::WordFinder;
use crate::Word;
use crate::problem::goal::{Goal, GoalSet, Site};
use crate::problem::view::View;
use crate::simulate::Simulator;

/// How much more a cell into a sink weighs. A word can take only one of those, so it should not
/// pass up the chance.
const SINK_WEIGHT: f32 = 5.0;

/// How often a word is also tried that starts as a shortest word for one goal.
const DIRECT_EVERY: usize = 16;

/// Covers the finder's goals, and tells `progress` how many are left after each word.
pub(super) fn cover(finder: &mut WordFinder, quota: u64, progress: impl Fn(usize)) -> Vec<Word> {
    let view = finder.view;
    let weights = |pending: &GoalSet, goal: Goal| weight(view, pending, goal.site);
    let (mut words, mut directing_pays) = (Vec::new(), false);
    while !finder.pending().is_empty() {
        let mut grown = finder.grow(&[], finder.max_len(), quota, &weights);
        // The beam can miss a narrow path, such as a lock's, that a shortest word takes at once.
        if directing_pays || words.len() % DIRECT_EVERY == DIRECT_EVERY - 1 {
            let directed = finder.grow_directed(quota, &weights);
            let score = grown.as_ref().map_or(0.0, |grown| grown.score);
            directing_pays = directed.score > 1.1 * score;
            if directing_pays {
                grown = Some(directed);
            }
        }
        let word = grown
            .map(|grown| finder.prolong(grown.word, quota, &weights))
            .filter(|word| finder.drop_met(word));
        words.push(word.unwrap_or_else(|| {
            let word = finder.grow_directed(quota, &weights).word;
            let word = finder.prolong(word, quota, &weights);
            finder.drop_met(&word);
            word
        }));
        progress(finder.pending().len());
    }
    words
}

/// The weight of each pending goal at `site`. A site costs a visit however few goals it has left,
/// so the last ones weigh the most.
fn weight(view: &View, pending: &GoalSet, site: Site) -> f32 {
    let scale = match site {
        Site::Cell(q, a) if !view.is_sink(q) && view.is_sink(view.next(q, a)) => SINK_WEIGHT,
        _ => 1.0,
    };
    scale / (pending.count_at(site) as f32).sqrt()
}

/// Drops each word whose goals are all met by words found after it.
pub(super) fn prune(view: &View, goals: &GoalSet, mut words: Vec<Word>) -> Vec<Word> {
    let (mut pending, mut simulator) = (goals.clone(), Simulator::new(view));
    words.reverse();
    words.retain(|word| simulator.drop_met(word, &mut pending) > 0);
    words
}
