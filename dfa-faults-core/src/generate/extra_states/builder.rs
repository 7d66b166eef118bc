//! Completes a list of words by going through the proof, and adding each test that it lacks.

use super::check::Hints;
use super::distances::Distances;
use super::draft::Draft;
use super::graph::Node;
use super::observations::Observations;
use super::proof::{self, Claim, Oracle};
use super::quotient::{OVER, Quotient};
use super::separator::{self, Separator, Tuning};
use super::split::{Splitter, narrowing_prefix, separates};
use crate::problem::separation::Separation;
use crate::problem::view::Cell;
use crate::problem::view::View;
use crate::{Input, Options, State, Word};

/// What all attempts at one suite share.
#[derive(Clone, Copy)]
pub(super) struct Task<'q> {
    pub(super) quotient: &'q Quotient,
    pub(super) view: &'q View,
    pub(super) separation: &'q Separation,
    pub(super) distances: &'q Distances,
    pub(super) max_len: Option<usize>,
}

/// The choices that make one attempt differ from another.
#[derive(Clone, Debug)]
pub(super) struct Strategy {
    pub(super) tuning: Tuning,
    /// Convergence takes more tests, but lets later ones share words.
    pub(super) claim: Claim,
    /// The order in which to prove the cells.
    pub(super) order: Vec<Cell>,
    /// Whether to depart from that order for a cell that the latest word has reached.
    pub(super) follows: bool,
    /// Whether to keep the searches for nodes that have few others left to be separated from. They
    /// cost far less there, so more nodes get one. Each node first takes the common test of its
    /// state, and if that leaves many, the better of two known words.
    pub(super) is_thrifty: bool,
}

/// Words that pass the proof.
pub(crate) struct Built {
    pub(crate) words: Vec<Word>,
    pub(crate) hints: Hints,
}

/// How many recent words to remember for each state, besides its identifier.
const RECENT: usize = 4;

/// An identifier of more words than this is not tried in full.
const FEW: usize = 12;

/// A [thrifty](Strategy::is_thrifty) attempt searches for no word against more nodes than this.
const MANY_NODES: usize = 64;

/// The part of the usual work, in percent, that it puts into searches for the cells.
const THRIFTY_PERCENT: u64 = 50;

/// A common test ends once it has told its state from all but so many. What is best from there on
/// differs from node to node.
const FEW_STATES: usize = 32;

pub(super) struct Builder<'a, 'q> {
    task: Task<'q>,
    strategy: &'a Strategy,
    draft: Draft<'q>,
    /// For each state, the words that set its basis node apart.
    identifiers: Vec<Vec<Word>>,
    /// For each state, perhaps a word that all its other nodes get first. Empty unless thrifty.
    common: Vec<Option<Word>>,
    /// For each state, the last words that were chosen for its other nodes.
    recent: Vec<Vec<Word>>,
    /// The work that may go into searches for the basis, and again for the cells.
    search_work: u64,
    /// How much may go into searches now. Without any, the best known word has to do; far below
    /// zero, the first that helps.
    work_left: i64,
    /// Whether to leave nodes unseparated for now.
    paths_only: bool,
    // Kept from node to node, to spare allocations.
    unseparated: Vec<Node>,
    buffers: separator::Buffers,
    splitter: Splitter,
}

impl<'a, 'q> Builder<'a, 'q> {
    /// Starts from `words`, which may be any.
    pub(super) fn new(
        task: Task<'q>,
        strategy: &'a Strategy,
        words: Vec<Word>,
        search_work: u64,
    ) -> Self {
        let max_len = task.max_len.unwrap_or(Options::DEFAULT_MAX_LEN);
        let mut builder = Self {
            task,
            strategy,
            draft: Draft::new(task.quotient, words, max_len),
            identifiers: vec![Vec::new(); task.quotient.size()],
            common: Vec::new(),
            recent: vec![Vec::new(); task.quotient.size()],
            search_work,
            work_left: search_work as i64,
            paths_only: false,
            unseparated: Vec::new(),
            buffers: separator::Buffers::default(),
            splitter: Splitter::default(),
        };
        proof::basis_is_observed(&mut builder);
        builder
    }

    /// Sets the basis node of `state` apart, and returns the words chosen for it.
    pub(super) fn identify(&mut self, state: State) -> &[Word] {
        self.separates(Node::basis(state), &[]);
        &self.identifiers[state.index()]
    }

    /// Proves every cell, telling `report` how many are done. Returns the words, and all the work
    /// that they took.
    pub(super) fn finish(mut self, report: impl Fn(usize)) -> (Built, u64) {
        let (quotient, order) = (self.task.quotient, &self.strategy.order);
        proof::basis_is_apart(&mut self);
        if self.strategy.is_thrifty {
            self.common = quotient.states().map(|q| self.common_test(q)).collect();
            self.draft.observations.expect_in_common(&self.common);
        }
        self.draft.fold_proved();
        let open = |&cell: &Cell| self.draft.observations.is_open(cell);
        let mut pending: Vec<bool> = quotient.cells().map(|cell| open(&cell)).collect();
        let percent = if self.strategy.is_thrifty {
            THRIFTY_PERCENT
        } else {
            100
        };
        let share = self.search_work * percent
            / 100
            / order.iter().copied().filter(open).count().max(1) as u64;
        self.work_left = 0;

        let mut in_order = order.iter().copied();
        let mut done = pending.iter().filter(|&&pending| !pending).count();
        loop {
            let is_pending = |&cell: &Cell| pending[quotient.index(cell)];
            let near = self.strategy.follows.then(|| self.near_latest(is_pending));
            let Some(cell) = near.flatten().or_else(|| in_order.find(is_pending)) else {
                break;
            };
            pending[quotient.index(cell)] = false;
            self.work_left += share as i64;
            self.prove(cell);
            done += 1;
            report(done);
        }
        let Observations { folded, work, .. } = self.draft.observations;
        let (words, common) = (self.draft.words, self.common);
        let hints = Hints { folded, common };
        (Built { words, hints }, work)
    }

    /// The shortest start of an identifier that leaves few states, if `state` looks like many.
    fn common_test(&self, state: State) -> Option<Word> {
        let quotient = self.task.quotient;
        let alike = quotient.others_with_label_of(state)?.concat();
        let identifier = self.identifiers[state.index()].iter();
        let prefixes = identifier
            .filter(|_| alike.len() > MANY_NODES)
            .filter_map(|word| narrowing_prefix(quotient, (state, &alike), word, FEW_STATES));
        prefixes.min_by_key(|word| word.len()).map(Word::from)
    }

    /// The first open cell of the latest word, or else a cell at its end, if that is pending.
    fn near_latest(&self, is_pending: impl Fn(&Cell) -> bool) -> Option<Cell> {
        let quotient = self.task.quotient;
        let mut state = State::new(0);
        for &input in self.draft.latest() {
            if self.draft.observations.is_open((state, input)) {
                return Some((state, input)).filter(is_pending);
            }
            state = Some(quotient.edge(state, input).next).filter(|&next| next != OVER)?;
        }
        quotient.inputs().map(|a| (state, a)).find(is_pending)
    }

    fn prove(&mut self, cell: Cell) {
        let claim = self.strategy.claim;
        // The first walk only takes every path, so that the second can count on them all.
        for paths_only in [true, false] {
            self.paths_only = paths_only;
            proof::holds(self, cell, claim);
        }
        let observations = &mut self.draft.observations;
        if observations.is_open(cell)
            && (claim == Claim::Converges || proof::holds(observations, cell, Claim::Converges))
        {
            self.draft.fold(cell);
        }
    }

    /// A word that separates `node` from at least one of `unseparated`.
    fn choose(&mut self, node: Node, unseparated: &[Node]) -> Word {
        let Task {
            quotient,
            view,
            separation,
            distances,
            max_len,
        } = self.task;
        let [state, first] = [node, unseparated[0]].map(|node| self.draft.observations.state(node));
        let shortest = || {
            let word = separation.word(view, quotient.member(state), quotient.member(first));
            word.expect("unseparated are separable")
        };

        // Of many known words, try those that separate the first node, as one of them must.
        let known = [&self.identifiers, &self.recent].map(|words| &words[state.index()]);
        let are_few = known[0].len() <= FEW;
        let helps = |word: &&Word| separates(quotient, (state, first), word);
        let mut known = known.into_iter().flatten();
        if self.work_left < -(self.search_work as i64) / 4 {
            let word = known.find(helps).filter(|_| max_len.is_none());
            return word.cloned().unwrap_or_else(shortest);
        }
        let shortest = shortest();

        let (start, tuning) = ((node, self.draft.access_cost(node)), self.strategy.tuning);
        let max_len = max_len.unwrap_or(usize::MAX);
        let shared = (&self.draft, distances, &mut self.buffers);
        let mut separator = Separator::new(shared, tuning, start, unseparated, max_len);
        let known = known.filter(|word| are_few || helps(word));
        let is_hurried = self.strategy.is_thrifty
            && unseparated.len() > MANY_NODES
            && !self.draft.observations.is_basis(node);
        let candidates = known.take(FEW + RECENT).chain([&shortest]);
        for word in candidates.take(if is_hurried { 2 } else { usize::MAX }) {
            separator.consider(word);
        }
        let considered = separator.work;
        if self.work_left > 0 && !is_hurried {
            separator.search();
        }
        let (work, word) = (separator.work, separator.finish());
        // Known words give more for the work than a search does, so they are charged less.
        self.work_left -= (considered / 8 + (work - considered)) as i64;
        self.draft.observations.work += work;
        word.unwrap_or(shortest)
    }

    fn remember(&mut self, node: Node, word: &[Input]) {
        let state = self.draft.observations.state(node).index();
        let (identifier, recent) = (&mut self.identifiers[state], &mut self.recent[state]);
        if (identifier.iter().chain(&*recent)).any(|known| known.starts_with(word)) {
            return;
        }
        if self.draft.observations.is_basis(node) {
            identifier.retain(|known| !word.starts_with(known));
            identifier.push(word.to_vec());
        } else {
            recent.insert(0, word.to_vec());
            recent.truncate(RECENT);
        }
    }
}

impl<'q> Oracle<'q> for Builder<'_, 'q> {
    fn observations(&mut self) -> &mut Observations<'q> {
        &mut self.draft.observations
    }

    fn observes(&mut self, node: Node, inputs: &[Input]) -> bool {
        self.draft.add(node, inputs);
        true
    }

    fn separates(&mut self, node: Node, others: &[Node]) -> bool {
        if self.paths_only {
            return true;
        }
        if let Some(Some(word)) = self.common.get(self.draft.observations.state(node).index())
            && !self.draft.observations.is_identified(node)
        {
            self.draft.add(node, word);
        }
        let mut unseparated = std::mem::take(&mut self.unseparated);
        (self.draft.observations).find_unseparated(node, others, &mut unseparated);
        // Each counterpart is another node, and a prefix of one of the words.
        let (mut words, mut counterparts) = (Vec::new(), Vec::new());
        while !unseparated.is_empty() {
            let word = self.choose(node, &unseparated);
            self.draft.add(node, &word);
            self.remember(node, &word);
            let note = |other, length| counterparts.push((other, words.len(), length));
            let observations = &self.draft.observations;
            (self.splitter).split(observations, node, &word, &mut unseparated, note);
            words.push(word);
        }
        // Counterparts come last, since a later word may have separated their node at no cost.
        unseparated.extend(counterparts.iter().map(|&(other, ..)| other));
        self.draft.observations.drop_apart(node, &mut unseparated);
        let mut needed = unseparated.iter().copied().peekable();
        for (other, word, length) in counterparts {
            if needed.next_if_eq(&other).is_some() {
                let word = &words[word][..length];
                self.draft.add(other, word);
                if self.draft.observations.is_basis(node) {
                    self.remember(other, word);
                }
            }
        }
        self.unseparated = unseparated;
        true
    }
}
