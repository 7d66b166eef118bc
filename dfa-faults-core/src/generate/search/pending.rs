//! The pending goals as the beam sees them: by site, weighted, and thinned to a sample where a site
//! has many. The beam only chooses words, so nothing that it overlooks can make a suite incomplete.

use fastrand::Rng;

use super::credit::CreditTable;
use super::mutant::{DETECTED, Score};
use super::weights::Weights;
use crate::State;
use crate::problem::goal::{Goal, GoalSet, Layout, Site};

/// What a word gets when it first reaches a site.
#[derive(Clone, Default)]
pub(super) struct Reward {
    /// The weight of the goal that asks for no more than that.
    pub(super) weight: f32,
    /// The mutants that diverge there, each with its weight and its wrong state.
    pub(super) mutants: Vec<(f32, State)>,
    /// The weight of all its goals.
    total: f32,
    is_fresh: bool,
}

pub(super) struct PendingFaults<'a> {
    credits: &'a CreditTable<'a>,
    layout: Layout,
    /// The most mutants of one reward.
    sample: usize,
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
    has_state_rewards: bool,
    pub(super) work: u64,
}

impl<'a> PendingFaults<'a> {
    pub(super) fn new(credits: &'a CreditTable<'a>, sample: usize) -> Self {
        let layout = Layout::new(credits.view);
        Self {
            credits,
            layout,
            sample,
            rewards: vec![Reward::default(); layout.rows()],
            scores: vec![Score::default(); layout.rows()],
            rankings: vec![Vec::new(); credits.view.size()],
            best_estimates: vec![0.0; credits.view.size()],
            stale: layout.sites().collect(),
            total: 0.0,
            has_state_rewards: false,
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
    pub(super) fn refresh(&mut self, pending: &GoalSet, weights: &impl Weights, rng: &mut Rng) {
        let view = self.credits.view;
        while let Some(site) = self.stale.pop() {
            let (source, right) = site.ends(view);
            let row = self.layout.row(site);
            let reward = &mut self.rewards[row];
            self.total -= f64::from(reward.total);
            reward.fill(site, pending, self.sample, weights, rng);
            self.total += f64::from(reward.total);
            self.work += (40 + pending.count_at(site) / 4 + 8 * reward.mutants.len()) as u64;

            let mut score = Score::new(reward.weight, DETECTED);
            let credit = self.credits.credits_in(right);
            for &(weight, wrong) in &reward.mutants {
                score += Score::new(weight, credit[wrong.index()]);
            }
            self.has_state_rewards |= matches!(site, Site::State(_)) && score.estimate > 0.0;
            self.scores[row] = score;

            let (ranking, estimate) = (&mut self.rankings[source.index()], score.estimate);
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

    /// Whether a state has ever had a reward of its own. Most kinds of fault give it none.
    pub(super) fn has_state_rewards(&self) -> bool {
        self.has_state_rewards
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
        weights: &impl Weights,
        rng: &mut Rng,
    ) {
        let count = pending.count_at(site);
        let every = count.div_ceil(sample).max(1);
        let first = rng.u32(..every as u32) as usize;
        let (layout, of_site) = (pending.layout(), weights.of_site(pending, site));
        // Uneven weights keep different words from scoring alike, which the beam takes for equal.
        let mut weigh = |wrong| {
            of_site * weights.of_goal(layout.id(Goal { site, wrong })) * (1.0 + 0.1 * rng.f32())
        };

        let must_reach = pending.contains(Goal { site, wrong: None });
        self.weight = if must_reach { weigh(None) } else { 0.0 };
        self.mutants.clear();
        self.mutants.reserve(count.div_ceil(every));
        pending.sample(site, first, every, |wrong| self.mutants.push((0.0, wrong)));
        let mut total = self.weight;
        for (weight, wrong) in &mut self.mutants {
            *weight = weigh(Some(*wrong)) * every as f32;
            total += *weight;
        }
        self.total = total;
        self.is_fresh = true;
    }
}
