//! Finds one word after another for a set of pending goals that changes between them.

use fastrand::Rng;

use super::accuracy::Accuracy;
use super::beam::{Beam, Grown, PATIENCE};
use super::credit::CreditTable;
use super::distinct::MostDistinct;
use super::limit::Limit;
use super::pending::PendingFaults;
use super::weights::Weights;
use crate::problem::goal::{Goal, GoalSet, Site};
use crate::problem::product::Product;
use crate::problem::view::View;
use crate::simulate::Simulator;
use crate::{Input, Word};

pub(super) struct WordFinder<'a> {
    pub(super) view: &'a View,
    pub(super) most_distinct: &'a MostDistinct<'a>,
    limit: Limit,
    pending: GoalSet,
    faults: PendingFaults<'a>,
    pub(super) beam: Beam<'a>,
    pub(super) simulator: Simulator<'a>,
    pub(super) rng: Rng,
}

impl<'a> WordFinder<'a> {
    pub(super) fn new(
        credits: &'a CreditTable<'a>,
        most_distinct: &'a MostDistinct<'a>,
        pending: GoalSet,
        limit: Limit,
        accuracy: Accuracy,
        seed: u64,
    ) -> Self {
        Self {
            view: credits.view,
            most_distinct,
            limit,
            pending,
            faults: PendingFaults::new(credits, accuracy.sample),
            beam: Beam::new(credits, accuracy.stale_percent),
            simulator: Simulator::new(credits.view),
            rng: Rng::with_seed(seed),
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.faults.work + self.beam.work() + self.simulator.work
    }

    /// Counts work that was done for it elsewhere.
    pub(super) fn spend(&mut self, work: usize) {
        self.simulator.work += work as u64;
    }

    pub(super) fn max_len(&self) -> usize {
        self.limit.len
    }

    pub(super) fn pending(&self) -> &GoalSet {
        &self.pending
    }

    pub(super) fn mark_pending(&mut self, goal: Goal) {
        self.pending.insert(goal);
        self.faults.invalidate(goal.site);
    }

    pub(super) fn mark_met(&mut self, goal: Goal) {
        self.pending.remove(goal);
        self.faults.invalidate(goal.site);
    }

    /// Leaves the goals at `site` to another finder.
    pub(super) fn drop_site(&mut self, site: Site) {
        self.pending.remove_at(site, |_| true);
        self.faults.invalidate(site);
    }

    /// Drops the goals at `sites` that `other` has met.
    pub(super) fn learn_from(&mut self, other: &Self, sites: &[Site]) {
        for &site in sites {
            self.pending.keep_row(site, other.pending.row(site));
            self.faults.invalidate(site);
        }
    }

    /// Notes that the weights of the goals at `site` have changed.
    pub(super) fn reweigh(&mut self, site: Site) {
        self.faults.invalidate(site);
    }

    /// Drops the pending goals that `word` meets, and says whether there were any.
    pub(super) fn drop_met(&mut self, word: &[Input]) -> bool {
        let met = self.simulator.drop_met(word, &mut self.pending);
        for (site, _) in self.simulator.met() {
            self.faults.invalidate(site);
        }
        met > 0
    }

    /// How many pending goals `word` meets.
    pub(super) fn count(&mut self, word: &[Input]) -> usize {
        self.simulator.count(word, &self.pending)
    }

    /// Whether `word` meets all the pending goals.
    pub(super) fn meets_all(&mut self, word: &[Input]) -> bool {
        self.count(word) == self.pending.len()
    }

    /// The best word that the beam finds, spending `quota` on each level.
    pub(super) fn grow(
        &mut self,
        prefix: &[Input],
        max_len: usize,
        quota: u64,
        weights: &impl Weights,
    ) -> Option<Grown> {
        self.faults.refresh(&self.pending, weights, &mut self.rng);
        self.beam
            .grow(&self.faults, prefix, max_len, quota, &mut self.rng)
    }

    /// A word that is sure to meet some pending goal. It grows from a shortest word for the pending
    /// `goal`, or from [`Self::long_way`], and passes the limit if that shortest word does.
    pub(super) fn grow_directed(
        &mut self,
        goal: Goal,
        quota: u64,
        weights: &impl Weights,
    ) -> Grown {
        let word = Product::new(self.view, goal)
            .shortest_word()
            .expect("goals are detectable");
        let max_len = self.limit.with_room_for(word.len());
        let long_way = self
            .long_way(goal)
            .filter(|long_way| long_way.len() <= max_len);
        let mut best = Grown { word, score: 0.0 };
        for prefix in [best.word.clone()].into_iter().chain(long_way) {
            let grown = self.grow(&prefix, max_len, quota, weights);
            let is_better = |grown: &Grown| grown.score > best.score && self.count(&grown.word) > 0;
            best = grown.filter(is_better).unwrap_or(best);
        }
        best
    }

    /// A word that takes the cell of `goal`, and goes on to the [most distinct](MostDistinct)
    /// state, if that is too far for the beam to find.
    fn long_way(&self, goal: Goal) -> Option<Word> {
        let (site @ Site::Cell(q, a), Some(_)) = (goal.site, goal.wrong) else {
            return None;
        };
        let way = self.most_distinct.way_from(self.view.next(q, a))?;
        (way.len() > PATIENCE).then(|| [site.access(self.view), way].concat())
    }
}
