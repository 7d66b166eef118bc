//! A pass over a machine in which very many cells lead into a sink, and show at once.
//!
//! Such a *bare entry* has only to be taken. It needs a word of its own, and a shortest one will
//! do. So where there are many, and the beam has begun to find words that meet a single goal, it
//! turns to the other goals, and takes an entry only in passing. The entries that it leaves get
//! their words with no search.

use super::finder::WordFinder;
use super::sinks::is_bare_entry;
use crate::Word;
use crate::problem::goal::{Goal, GoalSet, Site};
use crate::problem::view::View;

/// With fewer bare entries, the beam is quick enough to find a word for each.
const MANY: usize = 1_000;

pub(super) fn has_many_entries(view: &View, goals: &GoalSet) -> bool {
    let mut entries = (goals.layout().sites()).filter(|&site| is_bare_entry(view, goals, site));
    entries.nth(MANY).is_some()
}

/// The sites with pending goals, other than bare entries. Some may have none any more.
pub(super) struct OtherSites(Vec<Site>);

impl OtherSites {
    pub(super) fn of(view: &View, goals: &GoalSet) -> Self {
        let is_other = |&site: &Site| goals.count_at(site) > 0 && !is_bare_entry(view, goals, site);
        Self(goals.layout().sites().filter(is_other).collect())
    }

    /// Forgets the sites that have no `pending` goal.
    pub(super) fn update(&mut self, pending: &GoalSet) {
        self.0.retain(|&site| pending.count_at(site) > 0);
    }

    /// How many `pending` goals they have.
    pub(super) fn count(&self, pending: &GoalSet) -> usize {
        self.0.iter().map(|&site| pending.count_at(site)).sum()
    }

    /// One `pending` goal of each, in order.
    pub(super) fn goals(&self, pending: &GoalSet) -> impl DoubleEndedIterator<Item = Goal> {
        self.0.iter().filter_map(|&site| pending.last_at(site))
    }
}

/// Adds to `words` what meets the finder's pending goals, which are all bare entries.
pub(super) fn take_entries(finder: &mut WordFinder, words: &mut Vec<Word>) {
    let (view, max_len) = (finder.view, finder.max_len());
    // Only a test that looks at every step has bare entries, so a word loses nothing by growing.
    for word in words.iter_mut().filter(|word| word.len() < max_len) {
        let end = view.walk(view.initial(), word);
        let is_pending = |&a: &_| finder.pending().count_at(Site::Cell(end, a)) > 0;
        if let Some(input) = view.inputs().find(is_pending) {
            finder.drop_site(Site::Cell(end, input));
            word.push(input);
        }
    }
    words.extend(finder.pending().iter().map(|goal| goal.site.access(view)));
}
