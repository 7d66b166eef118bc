//! A greedy pass on two cores.
//!
//! Two finders make words for the same goals, and after each round tell each other what they have
//! met. Rounds are counted work, so threads do not change the result. Each prefers its own half of
//! the sites, so that they seldom go the same way. A word can enter only one sink, and a clash there
//! wastes it, so each sees only half of the cells into sinks. The last words, where a clash is
//! likeliest, are left to one finder.

use super::entries::take_entries;
use super::finder::WordFinder;
use super::greedy::Greedy;
use super::sinks::enters_sink;
use super::weights::Half;
use crate::Word;
use crate::problem::goal::{Goal, GoalSet, Site};

/// A second finder joins in once it is clear that a pass takes this much work.
const WORTH_SHARING: u64 = 4_000_000;

/// The least work between two exchanges.
const ROUND: u64 = 400_000;

/// One finder works alone once the goals that are left look like this many words.
const LAST_WORDS: usize = 30;

/// Covers the goals of `first`, and tells `progress` how many are left. Returns the words, and the
/// work of both finders.
pub(super) fn cover<'a>(
    mut first: Greedy<'a>,
    second: impl Fn(&GoalSet) -> Greedy<'a>,
    progress: impl Fn(usize),
) -> (Vec<Word>, u64) {
    let (mut words, mut work_of_second, mut resume_at) = (Vec::new(), 0, 0);
    while first.left() > 0 {
        let is_due = first.finder.work() >= resume_at;
        if is_due && is_worth_sharing(&first.finder) && is_far_from_done(&first) {
            let mut second = second(first.finder.pending());
            words.extend(together(&mut first, &mut second, &progress));
            work_of_second += second.finder.work();
            // The end may be further off than it looks, but a second finder is slow to start.
            resume_at = 6 * first.finder.work();
        } else {
            words.push(first.next_word());
            progress(first.finder.pending().len());
        }
    }
    take_entries(&mut first.finder, &mut words);
    (words, first.finder.work() + work_of_second)
}

/// The words of both, until either is nearly done. What they leave is then pending for `first`.
fn together<'a>(
    first: &mut Greedy<'a>,
    second: &mut Greedy<'a>,
    progress: impl Fn(usize),
) -> Vec<Word> {
    let (view, goals) = (first.finder.view, first.finder.pending());
    let is_divided = |&site: &Site| enters_sink(view, site) && goals.count_at(site) > 0;
    let divided: Vec<Site> = goals.layout().sites().filter(is_divided).collect();
    let (of_second, of_first) = (divided.iter().step_by(2), divided.iter().skip(1).step_by(2));
    (of_second.clone()).for_each(|&site| first.finder.drop_site(site));
    of_first.for_each(|&site| second.finder.drop_site(site));
    first.prefer(Some(Half::First));
    second.prefer(Some(Half::Second));

    let mut words = Vec::new();
    while is_far_from_done(first) && is_far_from_done(second) {
        let (ours, theirs) = rayon::join(|| Round::of(first), || Round::of(second));
        first.finder.learn_from(&second.finder, &theirs.sites);
        second.finder.learn_from(&first.finder, &ours.sites);
        words.extend(ours.words.into_iter().chain(theirs.words));
        progress(
            first
                .finder
                .pending()
                .len()
                .max(second.finder.pending().len()),
        );
    }
    for &site in of_second {
        for wrong in second.finder.pending().at(site) {
            first.finder.mark_pending(Goal { site, wrong });
        }
    }
    first.prefer(None);
    words
}

/// Each goal takes a unit of work at least.
fn is_worth_sharing(finder: &WordFinder) -> bool {
    finder.work().max(finder.pending().len() as u64) > WORTH_SHARING
}

/// Words that are built from shortest paths would be the same for both finders.
fn is_far_from_done(greedy: &Greedy) -> bool {
    !greedy.builds() && greedy.left() > LAST_WORDS * greedy.last_gain()
}

/// What one finder does between two exchanges.
#[derive(Default)]
struct Round {
    words: Vec<Word>,
    /// The sites that they reach, of those that both finders see.
    sites: Vec<Site>,
}

impl Round {
    fn of(greedy: &mut Greedy) -> Self {
        let (mut round, end) = (Self::default(), greedy.finder.work() + ROUND);
        while greedy.finder.work() < end && is_far_from_done(greedy) {
            round.words.push(greedy.next_word());
            let reached = greedy.finder.simulator.met().map(|(site, _)| site);
            (round.sites).extend(reached.filter(|&site| !enters_sink(greedy.finder.view, site)));
        }
        round
    }
}
