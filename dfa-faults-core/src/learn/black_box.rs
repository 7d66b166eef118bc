//! The code under test, as something that runs words.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use crate::Progress;
use crate::compare::{Automaton, Effect, Letter, Look, Sight};

/// The most letters that go to the code at once.
const BATCH: usize = 50_000;

/// The most queries and sights, together, that [`Runner::recall`] keeps.
const MEMORY: usize = 4_000_000;

/// A sequence of letters.
pub type Word = Vec<Letter>;

/// A word to run on a fresh instance of the code.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Query {
    /// The word.
    pub word: Word,
    /// No look is needed until this many letters have been fed.
    pub first_look: usize,
}

impl Query {
    /// The two parts in turn, with looks from where they meet.
    pub(super) fn after(prefix: &[Letter], suffix: &[Letter]) -> Self {
        Self {
            word: [prefix, suffix].concat(),
            first_look: prefix.len(),
        }
    }
}

/// Why some queries have no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The work is to end now.
    Interrupted,
    /// The code hangs on this word, or ends its process. The number stands for how.
    Lost(Word, u32),
    /// The code does not always do the same on this word.
    Unstable(Word),
}

/// Code that runs words.
pub trait BlackBox {
    /// For each query, what the start shows and then each step, until the run is over. A step that
    /// ends the run has no look.
    ///
    /// # Errors
    ///
    /// For the first query that has no answer.
    fn run(&mut self, queries: &[Query]) -> Result<Vec<Vec<Sight>>, Stop>;

    /// Hears how far the work has come.
    fn report(&mut self, _progress: Progress) {}
}

/// Counts the runs of a black box, and keeps them away from known trouble.
pub(super) struct Runner<'a> {
    code: &'a mut dyn BlackBox,
    spec: Option<&'a Automaton>,
    pub(super) runs: u64,
    /// Cells of the specification, and how often a word may take each before it is cut off.
    pub(super) barred: HashMap<usize, usize>,
    /// What stands in for the look at the start, if that look panics.
    pub(super) start: Option<Look>,
    memory: Memory,
}

/// Answers, by the hash of their query. Most are the same, and are kept once.
#[derive(Default)]
struct Memory {
    answers: HashMap<u64, Rc<[Sight]>>,
    distinct: HashSet<Rc<[Sight]>>,
    size: usize,
}

impl<'a> Runner<'a> {
    pub(super) fn new(code: &'a mut dyn BlackBox, spec: Option<&'a Automaton>) -> Self {
        Self {
            code,
            spec,
            runs: 0,
            barred: HashMap::new(),
            start: None,
            memory: Memory::default(),
        }
    }

    pub(super) fn report(&mut self, stage: &'static str, done: usize, total: usize) {
        let (done, total) = (done as u64, total as u64);
        self.code.report(Progress { stage, done, total });
    }

    /// As [`BlackBox::run`]. A word that is cut off ends in [`Effect::Open`].
    pub(super) fn run(&mut self, queries: &[Query]) -> Result<Vec<Vec<Sight>>, Stop> {
        let mut answers = Vec::with_capacity(queries.len());
        let mut rest = queries.iter().peekable();
        while rest.peek().is_some() {
            let batch = next_batch(&mut rest, BATCH, |query| query.word.len());
            let allowed: Vec<Query> = batch.iter().map(|query| self.allowed(query)).collect();
            let all = self.code.run(&allowed)?;
            self.runs += all.len() as u64;
            for ((mut sights, asked), query) in all.into_iter().zip(batch).zip(allowed) {
                sights[0].look = self.start.or(sights[0].look);
                let goes_on = sights.last().is_some_and(|last| last.look.is_some());
                if goes_on && query.word.len() < asked.word.len() {
                    let (effect, look) = (Effect::Open, None);
                    sights.push(Sight { effect, look });
                }
                answers.push(sights);
            }
        }
        Ok(answers)
    }

    /// As [`Runner::run`], but an audit does not run a query again. Learning starts afresh whenever a
    /// class is split, and one hypothesis is much like the one before, so most queries come back.
    pub(super) fn recall(&mut self, queries: &[Query]) -> Result<Vec<Rc<[Sight]>>, Stop> {
        if self.spec.is_none() || self.memory.size > MEMORY {
            self.forget();
        }
        let key = |query: &Query| {
            let mut hasher = DefaultHasher::new();
            query.hash(&mut hasher);
            hasher.finish()
        };
        let keys: Vec<u64> = queries.iter().map(key).collect();
        let new = queries.iter().zip(&keys);
        let new = new.filter(|(_, key)| !self.memory.answers.contains_key(*key));
        let (new, new_keys): (Vec<Query>, Vec<u64>) =
            new.map(|(query, &key)| (query.clone(), key)).unzip();
        for (key, sights) in new_keys.into_iter().zip(self.run(&new)?) {
            let memory = &mut self.memory;
            let known = memory.distinct.get_or_insert_with(&sights[..], |sights| {
                memory.size += sights.len();
                sights.into()
            });
            memory.answers.insert(key, known.clone());
            memory.size += 1;
        }
        Ok(keys
            .iter()
            .map(|key| self.memory.answers[key].clone())
            .collect())
    }

    /// Drops what [`Runner::recall`] has kept.
    pub(super) fn forget(&mut self) {
        self.memory = Memory::default();
    }

    pub(super) fn run_one(&mut self, query: Query) -> Result<Vec<Sight>, Stop> {
        Ok(self.run(&[query])?.remove(0))
    }

    /// Runs a query this many times, and fails unless the code does the same each time.
    pub(super) fn repeat(&mut self, query: Query, times: usize) -> Result<Vec<Sight>, Stop> {
        let mut answers = self.run(&vec![query.clone(); times])?;
        answers.dedup();
        match answers.len() {
            1 => Ok(answers.remove(0)),
            _ => Err(Stop::Unstable(query.word)),
        }
    }

    fn allowed(&self, query: &Query) -> Query {
        let cut = self
            .spec
            .filter(|_| !self.barred.is_empty())
            .and_then(|spec| {
                let mut left = self.barred.clone();
                spec.path(&query.word).position(|(node, letter)| {
                    left.get_mut(&spec.cell(node, letter)).is_some_and(|left| {
                        let is_spent = *left == 0;
                        *left = left.saturating_sub(1);
                        is_spent
                    })
                })
            });
        let word = query.word[..cut.unwrap_or(query.word.len())].to_vec();
        let first_look = query.first_look.min(word.len());
        Query {
            first_look: first_look.max(self.start.is_some().into()),
            word,
        }
    }
}

/// The next items, until they have this many letters. Each counts as one more than it has.
pub(super) fn next_batch<T>(
    items: &mut impl Iterator<Item = T>,
    letters: usize,
    length: impl Fn(&T) -> usize,
) -> Vec<T> {
    let (mut batch, mut total) = (Vec::new(), 0);
    while total < letters
        && let Some(item) = items.next()
    {
        total += length(&item) + 1;
        batch.push(item);
    }
    batch
}
