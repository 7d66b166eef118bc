//! Two goals are *incompatible* when no word meets both: either no path reaches both of their
//! sites, or [`Joint`] has searched all of their product. In a clique of pairwise incompatible
//! goals, each needs a word of its own.
//!
//! A maximum clique is NP-hard to find, so this only finds a large one. It starts from sites that
//! share no path, which costs next to nothing on a machine of any size, and goes on by local
//! search: a goal joins when it is incompatible with every member, and may replace a member that
//! alone blocks it. When that stalls, a random goal is forced in. Each site gets an equal share of
//! the work, so that a costly one cannot starve the others.

use std::ops::Range;

use hashbrown::HashMap;

use super::joint::{Answer, Joint, Query};
use super::sites::{goals_at, sites_by_rarity};
use crate::problem::goal::{Goal, GoalSet, Site};
use crate::progress::Observer;
use crate::work::Work;

/// About the most goals to choose from. Past it, each site offers only its first few.
const MAX_CANDIDATES: usize = 200_000;
/// The most pairs of goals whose answer is kept.
const MAX_REMEMBERED: usize = 3_000_000;
/// The work after which a search for one pair gives up.
const WORK_LIMIT: usize = 3_000_000;
/// The budget suffices for this many rounds in which every site uses all its share.
const FULL_ROUNDS: u64 = 16;
/// The rounds with no gain after which a goal is forced in.
const ROUNDS_PER_PERTURBATION: usize = 4;
/// The rounds with no new record after which the local search ends.
const MAX_IDLE_ROUNDS: usize = 1_000;

/// A large set of pairwise incompatible goals. The search ends early if it has found `enough`.
pub(super) fn find(
    joint: &mut Joint,
    goals: &GoalSet,
    enough: usize,
    work: &Work,
    progress: Observer,
) -> Vec<Goal> {
    let mut search = CliqueSearch::new(joint, goals, work);
    let share = work.limit() / FULL_ROUNDS / search.sites.len() as u64;
    let mut best = search.members.clone();
    let (mut allowance, mut idle_rounds, mut rounds_without_gain) = (0, 0, 0);
    while best.len() < enough && idle_rounds < MAX_IDLE_ROUNDS && !work.is_spent() {
        let before = search.members.len();
        allowance += share;
        for site_index in 0..search.sites.len() {
            search.visit(site_index, allowance);
        }
        progress(work.progress("Bounding"));

        let after = search.members.len();
        idle_rounds = if after > best.len() {
            0
        } else {
            idle_rounds + 1
        };
        rounds_without_gain = if after > before {
            0
        } else {
            rounds_without_gain + 1
        };
        if after >= best.len() {
            best.clone_from(&search.members);
        }
        if rounds_without_gain == ROUNDS_PER_PERTURBATION {
            rounds_without_gain = 0;
            search.perturb(&best);
        }
    }
    best.iter().map(|&i| search.goals[i]).collect()
}

/// A site, and how far the search has come there.
struct SiteGoals {
    site: Site,
    goals: Range<usize>,
    /// The goal to try next.
    next: usize,
    spent: u64,
}

/// The local search. A goal is its index in `goals`.
struct CliqueSearch<'a, 'v> {
    joint: &'a mut Joint<'v>,
    work: &'a Work,
    goals: Vec<Goal>,
    sites: Vec<SiteGoals>,
    members: Vec<usize>,
    is_member: Vec<bool>,
    /// The member that was forced in last, which no goal may replace.
    forced: Option<usize>,
    /// For each goal, two that may share a word with it. While both are members it is not tried.
    blockers: Vec<Option<[usize; 2]>>,
    remembered: HashMap<(u32, u32), bool>,
    rng: fastrand::Rng,
}

impl<'a, 'v> CliqueSearch<'a, 'v> {
    fn new(joint: &'a mut Joint<'v>, all: &GoalSet, work: &'a Work) -> Self {
        let sites = sites_by_rarity(joint, all);
        let most = if all.len() > MAX_CANDIDATES {
            MAX_CANDIDATES.div_ceil(sites.len())
        } else {
            all.len()
        };
        let mut goals = Vec::new();
        let with_goals = |site| {
            let next = goals.len();
            goals.extend(goals_at(all, site).take(most));
            SiteGoals {
                site,
                goals: next..goals.len(),
                next,
                spent: 0,
            }
        };
        let mut search = Self {
            sites: sites.into_iter().map(with_goals).collect(),
            joint,
            work,
            members: Vec::new(),
            is_member: vec![false; goals.len()],
            forced: None,
            blockers: vec![None; goals.len()],
            goals,
            remembered: HashMap::new(),
            rng: fastrand::Rng::with_seed(0),
        };
        search.start();
        search
    }

    /// Takes one goal from each of many sites that share no path.
    fn start(&mut self) {
        let Joint {
            view, distances, ..
        } = &*self.joint;
        // The states from which a path leads to some member's site, and those to which one leads.
        let mut precedes = vec![false; view.size()];
        let mut follows = vec![false; view.size()];
        for at in &self.sites {
            let (before, after) = at.site.ends(view);
            if follows[before.index()] || precedes[after.index()] {
                continue;
            }
            self.members.push(at.goals.start);
            self.is_member[at.goals.start] = true;
            if !precedes[before.index()] {
                for q in view.states() {
                    precedes[q.index()] |= distances.reaches(q, before);
                }
            }
            if !follows[after.index()] {
                for q in view.states() {
                    follows[q.index()] |= distances.reaches(after, q);
                }
            }
        }
    }

    /// Goes back to the set `best`, and forces a random goal into it at the cost of any members.
    fn perturb(&mut self, best: &[usize]) {
        let goal = self.rng.u32(..self.goals.len() as u32) as usize;
        self.members = best.to_vec();
        self.is_member.fill(false);
        for &member in best {
            self.is_member[member] = true;
        }
        for member in self.neighbours(self.goals[goal].site) {
            let stays = member != goal
                && self.are_incompatible(goal, member, self.work.limit()) == Some(true);
            self.is_member[member] = stays;
        }
        self.members.retain(|&member| self.is_member[member]);
        self.members.push(goal);
        self.is_member[goal] = true;
        self.forced = Some(goal);
    }

    /// Tries each goal of a site once, unless that takes its work so far past `allowance`.
    fn visit(&mut self, site_index: usize, allowance: u64) {
        let SiteGoals {
            site,
            ref goals,
            next,
            spent,
        } = self.sites[site_index];
        self.work.spend(2 * goals.len());
        if spent >= allowance || self.work.is_spent() {
            return;
        }
        let turn = (next..goals.end).chain(goals.start..next);
        let start = self.work.spent();
        let deadline = (start + allowance - spent).min(self.work.limit());
        let mut neighbours = None;
        for goal in turn {
            let is_blocked = |pair: [usize; 2]| pair.iter().all(|&i| self.is_member[i]);
            if self.is_member[goal] || self.blockers[goal].is_some_and(is_blocked) {
                continue;
            }
            let neighbours = neighbours.get_or_insert_with(|| self.neighbours(site));
            if self.try_to_add(goal, neighbours, deadline).is_none() {
                self.sites[site_index].next = goal;
                break;
            }
        }
        self.sites[site_index].spent += self.work.spent() - start;
    }

    /// The members that share a path with `site`, its own last. All others are incompatible with
    /// its goals.
    fn neighbours(&self, site: Site) -> Vec<usize> {
        self.work.spend(4 * self.members.len());
        let is_near = |&member: &usize| self.joint.share_a_path(site, self.goals[member].site);
        let mut neighbours: Vec<_> = self.members.iter().copied().filter(is_near).collect();
        neighbours.sort_by_key(|&member| self.goals[member].site == site);
        neighbours
    }

    /// Returns `None` if the `deadline` came first.
    fn try_to_add(
        &mut self,
        goal: usize,
        neighbours: &mut Vec<usize>,
        deadline: u64,
    ) -> Option<()> {
        let mut blocker = None;
        for &member in neighbours.iter().rev() {
            if !self.are_incompatible(goal, member, deadline)?
                && let Some(first) = blocker.replace(member)
            {
                self.blockers[goal] = Some([first, member]);
                return Some(());
            }
        }
        if let Some(only) = blocker {
            if self.forced == Some(only) || self.rng.bool() {
                return Some(());
            }
            self.work.spend(self.members.len());
            self.is_member[only] = false;
            self.members.retain(|&member| member != only);
            neighbours.retain(|&member| member != only);
        }
        self.is_member[goal] = true;
        self.members.push(goal);
        neighbours.push(goal);
        Some(())
    }

    fn are_incompatible(&mut self, first: usize, second: usize, deadline: u64) -> Option<bool> {
        self.work.spend(20);
        let key = (first.min(second) as u32, first.max(second) as u32);
        if let Some(&known) = self.remembered.get(&key) {
            return Some(known);
        }
        if self.work.spent() >= deadline {
            return None;
        }
        let query = Query {
            meet: &[self.goals[first], self.goals[second]],
            work_limit: WORK_LIMIT,
            ..Query::default()
        };
        let is_proven = self.joint.find(query, self.work) == Answer::Never;
        if self.remembered.len() < MAX_REMEMBERED {
            self.remembered.insert(key, is_proven);
        }
        Some(is_proven)
    }
}
