//! The pending goals as the beam sees them: by site, weighted, and thinned to a sample where a site
//! has many. The beam only chooses words, so nothing that it overlooks can make a suite incomplete.

use fastrand::Rng;

use super::credit::CreditTable;
use super::mutant::{DETECTED, Mutant, Score};
use crate::State;
use crate::problem::goal::{Goal, GoalSet, Layout, Site};

/// What a word gets when it first reaches a site.
#[derive(Clone, Default)]
pub(super) struct Reward {
    /// The weight of the goal that asks for no more than that.
    pub(super) weight: f32,
    /// The mutants that diverge there.
    pub(super) mutants: Vec<Mutant>,
    /// The weight of all its goals.
    total: f32,
    is_fresh: bool,
}

pub(super) struct PendingFaults<'a> {
    credits: &'a CreditTable<'a>,
    layout: Layout,
    /// One for each row of the layout.
    rewards: Vec<Reward>,
    /// What each reward scores at the moment it is collected.
    scores: Vec<Score>,
    rankings: Vec<Vec<usize>>,
    /// The estimate of the first reward in each ranking.
    best_estimates: Vec<f32>,
    /// The sites whose rewards are out of date.
    stale: Vec<Site>,
    total: f64,
    pub(super) work: u64,
}

impl<'a> PendingFaults<'a> {
    pub(super) fn new(credits: &'a CreditTable<'a>) -> Self {
        let layout = Layout::new(credits.view);
        Self {
            credits,
            layout,
            rewards: vec![Reward::default(); layout.rows()],
            scores: vec![Score::default(); layout.rows()],
            rankings: vec![Vec::new(); credits.view.size()],
            best_estimates: vec![0.0; credits.view.size()],
            stale: layout.sites().collect(),
            total: 0.0,
            work: 0,
        }
    }

    /// Notes that the goals of `site`, or their weights, have changed.
    pub(super) fn invalidate(&mut self, site: Site) {
        if std::mem::take(&mut self.rewards[self.layout.row(site)].is_fresh) {
            self.stale.push(site);
        }
    }

    /// Brings the stale rewards up to date.
    pub(super) fn refresh(
        &mut self,
        pending: &GoalSet,
        weight: impl Fn(Goal) -> f32,
        rng: &mut Rng,
    ) {
        let view = self.credits.view;
        while let Some(site) = self.stale.pop() {
            let (source, right) = site.ends(view);
            let row = self.layout.row(site);
            let reward = &mut self.rewards[row];
            self.total -= f64::from(reward.total);
            // Mutants that are observed at every step are soon detected, so more are affordable.
            let sample = if view.is_stepwise() { 64 } else { 24 };
            reward.fill(site, pending, sample, &weight, rng);
            self.total += f64::from(reward.total);
            self.work += (40 + pending.count_at(site) / 4 + 8 * reward.mutants.len()) as u64;

            self.scores[row] = Score::new(reward.weight, DETECTED);
            for mutant in &reward.mutants {
                self.scores[row] +=
                    Score::new(mutant.weight, self.credits.credit(right, mutant.wrong));
            }
            let (ranking, estimate) = (
                &mut self.rankings[source.index()],
                self.scores[row].estimate,
            );
            ranking.retain(|&other| other != row);
            if estimate > 0.0 && site != Site::Start {
                let place =
                    ranking.partition_point(|&other| self.scores[other].estimate >= estimate);
                ranking.insert(place, row);
            }
            let best = ranking.first().map(|&row| self.scores[row].estimate);
            self.best_estimates[source.index()] = best.unwrap_or(0.0);
        }
    }

    pub(super) fn row(&self, site: Site) -> usize {
        self.layout.row(site)
    }

    pub(super) fn reward(&self, row: usize) -> &Reward {
        &self.rewards[row]
    }

    pub(super) fn score(&self, row: usize) -> Score {
        self.scores[row]
    }

    pub(super) fn estimate(&self, row: usize) -> f32 {
        self.scores[row].estimate
    }

    /// The rows of the rewards that are collected in `state` or on leaving it, the best first.
    pub(super) fn ranking(&self, state: State) -> &[usize] {
        &self.rankings[state.index()]
    }

    /// The estimate of each state's best reward.
    pub(super) fn best_estimates(&self) -> &[f32] {
        &self.best_estimates
    }

    /// What a word would score that met every goal.
    pub(super) fn perfect_score(&self) -> f32 {
        self.total as f32 * f32::from(DETECTED)
    }
}

impl Reward {
    fn fill(
        &mut self,
        site: Site,
        pending: &GoalSet,
        sample: usize,
        weight: impl Fn(Goal) -> f32,
        rng: &mut Rng,
    ) {
        let every = pending.count_at(site).div_ceil(sample).max(1);
        let first = rng.u32(..every as u32) as usize;
        // Uneven weights keep different words from scoring alike, which the beam takes for equal.
        let mut weigh = |wrong| weight(Goal { site, wrong }) * (1.0 + 0.1 * rng.f32());

        let must_reach = pending.contains(Goal { site, wrong: None });
        self.weight = if must_reach { weigh(None) } else { 0.0 };
        self.mutants.clear();
        pending.sample(site, first, every, |wrong| {
            let weight = weigh(Some(wrong)) * every as f32;
            self.mutants.push(Mutant::new(site, wrong, weight));
        });
        self.total = self
            .mutants
            .iter()
            .fold(self.weight, |total, mutant| total + mutant.weight);
        self.is_fresh = true;
    }
}
