//! The columns of the set cover: for a set of goals, one word that meets them all.
//!
//! Any other word for the same goals is dominated as far as the branch and bound can tell, so
//! none is ever made. Goals and words are their indices here.

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use super::joint::{Answer, Joint, Query};
use super::sites::{goals_at, sites_by_rarity};
use crate::problem::goal::{Goal, GoalSet};
use crate::simulate::Simulator;
use crate::work::Work;
use crate::{Input, Word};

/// The bytes of words and answers past which the search ends.
const MAX_BYTES: usize = 200_000_000;
/// The work after which the search for one word gives up, at first.
const WORK_LIMIT: usize = 300_000;
/// How often that may double, which keeps one search under 100 MB.
const MAX_DOUBLINGS: usize = 7;

pub(super) struct WordPool<'a> {
    joint: Joint<'a>,
    simulator: Simulator<'a>,
    pub(super) work: &'a Work,
    all: &'a GoalSet,
    /// The goals, those that the fewest words reach first.
    goals: Vec<Goal>,
    indices: HashMap<Goal, usize>,
    /// Each word, and once it has been needed, the goals that it meets.
    words: Vec<(Word, Option<FixedBitSet>)>,
    /// How many of the first words are those of the suite.
    suite_len: usize,
    /// Each with the limit on work that it was sought with.
    answers: HashMap<Vec<usize>, (Answer<usize>, usize)>,
    work_limit: usize,
    bytes: usize,
}

impl<'a> WordPool<'a> {
    /// Starts from the words of a complete suite, unless simulating them takes all the budget.
    pub(super) fn new(
        joint: Joint<'a>,
        all: &'a GoalSet,
        suite: &[Word],
        work: &'a Work,
    ) -> Option<Self> {
        let sites = sites_by_rarity(&joint, all);
        let goals: Vec<_> = sites.iter().flat_map(|&site| goals_at(all, site)).collect();
        let mut words = Self {
            simulator: Simulator::new(joint.view),
            joint,
            work,
            all,
            indices: goals.iter().copied().zip(0..).collect(),
            goals,
            words: suite.iter().map(|word| (word.clone(), None)).collect(),
            suite_len: suite.len(),
            answers: HashMap::new(),
            work_limit: WORK_LIMIT,
            bytes: 0,
        };
        for word in 0..suite.len() {
            words.met_by(word);
            if words.is_spent() {
                return None;
            }
        }
        Some(words)
    }

    pub(super) fn set_work_limit(&mut self, doublings: usize) {
        self.work_limit = WORK_LIMIT << doublings.min(MAX_DOUBLINGS);
    }

    /// Whether the budget of work or of memory is gone.
    pub(super) fn is_spent(&self) -> bool {
        self.work.is_spent() || self.bytes > MAX_BYTES
    }

    pub(super) fn goal_count(&self) -> usize {
        self.goals.len()
    }

    pub(super) fn index(&self, goal: Goal) -> usize {
        self.indices[&goal]
    }

    pub(super) fn word(&self, word: usize) -> &[Input] {
        &self.words[word].0
    }

    pub(super) fn met_by(&mut self, word: usize) -> &FixedBitSet {
        let (word, met) = &mut self.words[word];
        met.get_or_insert_with(|| {
            let mut met = FixedBitSet::with_capacity(self.goals.len());
            let insert = |goal| met.insert(self.indices[&goal]);
            self.simulator.run(word, self.all, insert);
            let steps = std::mem::take(&mut self.simulator.work) as usize;
            self.work.spend(steps + 10 * met.count_ones(..));
            self.bytes += self.goals.len() / 8;
            met
        })
    }

    /// The words of the suite, each with the goals that it meets.
    pub(super) fn suite(&self) -> impl Iterator<Item = (usize, &FixedBitSet)> {
        self.work.spend(2 * self.suite_len);
        let met = self.words[..self.suite_len].iter().flat_map(|word| &word.1);
        met.enumerate()
    }

    /// A word that meets all of `goals`. The word `hint` comes close.
    pub(super) fn find(&mut self, goals: &[usize], hint: Option<usize>) -> Answer<usize> {
        self.work.spend(6 * goals.len());
        if let [first, second] = *goals
            && !(self.joint).share_a_path(self.goals[first].site, self.goals[second].site)
        {
            return Answer::Never;
        }
        self.work.spend(60);
        let mut key = goals.to_vec();
        key.sort_unstable();
        if let Some(&(answer, work_limit)) = self.answers.get(&key)
            && (answer != Answer::Unknown || work_limit >= self.work_limit)
        {
            return answer;
        }
        if self.is_spent() {
            return Answer::Unknown;
        }
        let serves = |(_, met): &(_, &FixedBitSet)| goals.iter().all(|&goal| met[goal]);
        let known = self.suite().find(serves).map(|(word, _)| word);
        let answer = known.map_or_else(|| self.search(goals, hint), Answer::Found);
        self.bytes += 128 + size_of_val(goals);
        self.answers.insert(key, (answer, self.work_limit));
        answer
    }

    fn search(&mut self, goals: &[usize], hint: Option<usize>) -> Answer<usize> {
        let query = Query {
            meet: &Vec::from_iter(goals.iter().map(|&goal| self.goals[goal])),
            miss: None,
            hint: hint.map_or(&[], |hint| &self.words[hint].0),
            work_limit: self.work_limit,
        };
        match self.joint.find(query, self.work) {
            Answer::Found(word) => {
                self.bytes += 128 + size_of_val(&word[..]);
                self.words.push((word, None));
                Answer::Found(self.words.len() - 1)
            }
            Answer::Never => Answer::Never,
            Answer::Unknown => Answer::Unknown,
        }
    }
}
