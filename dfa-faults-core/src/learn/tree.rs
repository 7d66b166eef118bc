//! The hypothesis, and the discrimination tree behind it.
//!
//! This is the learner of Kearns and Vazirani, with the analysis of counterexamples by Rivest and
//! Schapire. Each inner branch of the tree holds a suffix, and has a child for each thing that the
//! code has shown on it. Each leaf is a state. A cell is *sifted* from the root to its target.
//!
//! Two things keep the runs few. Every step of a suffix is observed, so a long suffix tells many
//! states apart at once and the tree stays flat. And where there is a specification, its separating
//! words become branches before any counterexample asks for them, which is the idea of adaptive L#
//! (Kruger, Junges and Rot, 2024). All cells that wait are sifted in one batch.

use fastrand::Rng;
use hashbrown::{HashMap, HashSet};

use super::black_box::{Query, Runner, Stop, Word};
use crate::compare::{Alphabet, Automaton, Edge, Effect, Letter, Node, Sight};

/// How many letters of chance are added to a suffix, where no specification suggests better.
const PADDING: usize = 16;

/// The longest round that is noticed when a word repeats itself.
const LONGEST_ROUND: usize = 4;

/// What the code is expected to be like.
pub(super) struct Guide<'a> {
    pub(super) spec: &'a Automaton,
    /// The [`identifiers`](crate::compare::identifiers) of its nodes.
    pub(super) suffixes: Vec<Vec<Word>>,
}

/// When to stop adding states.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) states: usize,
    /// How often the word to a state may end in the same round.
    pub(super) rounds: usize,
}

/// What the code showed from some step on.
type Key = Vec<Sight>;

/// A cell, or else the start.
type Entry = Option<(Node, Letter)>;

struct Branch {
    parent: Option<usize>,
    depth: usize,
    /// It is a leaf if there is none.
    suffix: Option<Word>,
    children: HashMap<Key, usize>,
    /// In a leaf, its state and the entries that lead there. The first is its own.
    state: Node,
    entries: Vec<Entry>,
}

struct Origin {
    access: Word,
    leaf: usize,
    /// Where the specification is after `access`.
    guess: Option<Node>,
}

pub(super) struct Learner<'a> {
    pub(super) hypothesis: Automaton,
    /// The word to the first state that was not added, because of the limits.
    pub(super) overflow: Option<Word>,
    guide: Option<&'a Guide<'a>>,
    limits: Limits,
    origins: Vec<Origin>,
    branches: Vec<Branch>,
    /// Entries that are being sifted, and the branch that each has come to.
    waiting: Vec<(Entry, usize)>,
    /// Cells that are left open, since the specification asks nothing of them.
    skipped: HashSet<usize>,
    rng: Rng,
}

impl<'a> Learner<'a> {
    pub(super) fn new(alphabet: Alphabet, guide: Option<&'a Guide<'a>>, limits: Limits) -> Self {
        let mut learner = Self {
            hypothesis: Automaton {
                alphabet,
                initial: 0,
                looks: Vec::new(),
                edges: Vec::new(),
            },
            overflow: None,
            guide,
            limits,
            origins: Vec::new(),
            branches: Vec::new(),
            waiting: vec![(None, 0)],
            skipped: HashSet::new(),
            rng: Rng::with_seed(0),
        };
        let first = guide.and_then(|guide| guide.suffixes[guide.spec.initial].first().cloned());
        let first = learner.padded(first.unwrap_or_default(), None);
        learner.add_branch(None, Some(first));
        learner
    }

    /// The word that first led to `node`.
    pub(super) fn access(&self, node: Node) -> &[Letter] {
        &self.origins[node].access
    }

    /// The suffixes that tell `node` from every other.
    pub(super) fn suffixes(&self, node: Node) -> Vec<Word> {
        let parent = |&branch: &usize| self.branches[branch].parent;
        let above = std::iter::successors(Some(self.origins[node].leaf), parent);
        above
            .filter_map(|branch| self.branches[branch].suffix.clone())
            .collect()
    }

    /// Sifts until every cell has its target.
    pub(super) fn close(&mut self, runner: &mut Runner) -> Result<(), Stop> {
        while !self.waiting.is_empty() {
            let waiting = std::mem::take(&mut self.waiting);
            let cells = self.hypothesis.edges.len();
            runner.report("Learning", cells.saturating_sub(waiting.len()), cells);
            for part in waiting.chunks(4096) {
                let query = |&(entry, branch): &(Entry, usize)| {
                    let suffix = self.branches[branch].suffix.as_deref();
                    Query::after(&self.word(entry), suffix.unwrap_or_default())
                };
                let queries: Vec<Query> = part.iter().map(query).collect();
                let answers = runner.recall(&queries)?;
                for ((&(entry, branch), query), sights) in part.iter().zip(queries).zip(answers) {
                    self.sift(entry, branch, query, &sights)?;
                }
            }
            if self.waiting.is_empty() {
                self.open_up();
            }
        }
        Ok(())
    }

    /// Adds states until the hypothesis is right about `word`, or the limits are reached.
    pub(super) fn refine(&mut self, word: &[Letter], runner: &mut Runner) -> Result<(), Stop> {
        let sights = runner.run_one(Query::after(&[], word))?;
        while let Some(step) = self.hypothesis.difference(word, &sights, &|a, b| a == b)
            && self.overflow.is_none()
        {
            let states = self.origins.len();
            self.split(&word[..step], runner)?;
            self.close(runner)?;
            if self.origins.len() == states && self.overflow.is_none() {
                return Err(Stop::Unstable(word.to_vec()));
            }
        }
        Ok(())
    }

    fn word(&self, entry: Entry) -> Word {
        entry.map_or_else(Word::new, |(node, letter)| {
            [self.access(node), &[letter]].concat()
        })
    }

    fn guess(&self, entry: Entry) -> Option<Node> {
        let spec = self.guide?.spec;
        match entry {
            None => Some(spec.initial),
            Some((node, letter)) => spec.edge(self.origins[node].guess?, letter).next,
        }
    }

    /// Takes `entry` one step down from `branch`.
    fn sift(
        &mut self,
        entry: Entry,
        branch: usize,
        query: Query,
        sights: &[Sight],
    ) -> Result<(), Stop> {
        let sight = sights.get(query.first_look).or(sights.last());
        let effect = sight.map_or(Effect::Open, |sight| sight.effect);
        let key = key(sights, query.first_look);
        let Some(look) = key.first().and_then(|sight| sight.look) else {
            let is_early = key.is_empty() && effect != Effect::Open;
            if is_early || entry.is_none() {
                return Err(Stop::Unstable(query.word));
            }
            self.set(entry, Edge::ending(effect));
            return Ok(());
        };
        let child = match self.branches[branch].children.get(&key) {
            Some(&child) => child,
            None => {
                let (guess, depth) = (self.guess(entry), self.branches[branch].depth + 1);
                let hints = self.guide.zip(guess);
                let hint = hints.and_then(|(guide, guess)| guide.suffixes[guess].get(depth));
                let access = self.word(entry);
                if hint.is_none() && self.is_too_far(&access) {
                    self.overflow.get_or_insert(access);
                    let next = entry.map(|(node, _)| node);
                    self.set(entry, Edge { effect, next });
                    return Ok(());
                }
                let child = self.add_branch(Some(branch), hint.cloned());
                self.branches[branch].children.insert(key, child);
                if hint.is_none() {
                    self.hypothesis.looks.push(look);
                    self.add_state(access, child, guess);
                }
                child
            }
        };
        let below = &mut self.branches[child];
        if below.suffix.is_some() {
            self.waiting.push((entry, child));
        } else {
            below.entries.push(entry);
            let next = Some(below.state);
            self.set(entry, Edge { effect, next });
        }
        Ok(())
    }

    fn set(&mut self, entry: Entry, edge: Edge) {
        if let Some((node, letter)) = entry {
            let cell = self.hypothesis.cell(node, letter);
            self.hypothesis.edges[cell] = edge;
        }
    }

    fn is_too_far(&self, access: &[Letter]) -> bool {
        self.origins.len() >= self.limits.states
            || last_round(access).is_some_and(|(_, rounds)| rounds > self.limits.rounds)
    }

    fn add_branch(&mut self, parent: Option<usize>, suffix: Option<Word>) -> usize {
        self.branches.push(Branch {
            parent,
            depth: parent.map_or(0, |parent| self.branches[parent].depth + 1),
            suffix,
            children: HashMap::new(),
            state: self.origins.len(),
            entries: Vec::new(),
        });
        self.branches.len() - 1
    }

    fn add_state(&mut self, access: Word, leaf: usize, guess: Option<Node>) {
        let node = self.origins.len();
        self.origins.push(Origin {
            access,
            leaf,
            guess,
        });
        for letter in self.hypothesis.alphabet.letters() {
            let expected = self.guide.zip(guess);
            if expected.is_some_and(|(guide, guess)| guide.spec.edge(guess, letter) == Edge::OPEN) {
                self.skipped.insert(self.hypothesis.edges.len());
            } else {
                self.waiting.push((Some((node, letter)), 0));
            }
            self.hypothesis.edges.push(Edge::OPEN);
        }
    }

    /// Sifts the skipped cells that some word takes where the specification does ask something.
    fn open_up(&mut self) {
        let Some(Guide { spec, .. }) = self.guide.filter(|_| !self.skipped.is_empty()) else {
            return;
        };
        let mut pairs = vec![(spec.initial, self.hypothesis.initial)];
        let mut seen: HashSet<_> = pairs.iter().copied().collect();
        while let Some((declared, node)) = pairs.pop() {
            for letter in self.hypothesis.alphabet.letters() {
                let (expected, cell) = (
                    spec.edge(declared, letter),
                    self.hypothesis.cell(node, letter),
                );
                if expected != Edge::OPEN && self.skipped.remove(&cell) {
                    self.waiting.push((Some((node, letter)), 0));
                }
                let next = expected.next.zip(self.hypothesis.edges[cell].next);
                pairs.extend(next.filter(|&next| seen.insert(next)));
            }
        }
    }

    /// Finds the cell of `word` whose target is not the state that it seemed, and splits that leaf.
    fn split(&mut self, word: &[Letter], runner: &mut Runner) -> Result<(), Stop> {
        let nodes: Vec<Node> = self.hypothesis.path(word).map(|(node, _)| node).collect();
        // The word goes wrong if its start is replaced up to `wrong`, and not if up to `right`.
        let (mut wrong, mut right) = (0, word.len().saturating_sub(1));
        if right == 0 {
            return Err(Stop::Unstable(word.to_vec()));
        }
        while right - wrong > 1 {
            let middle = wrong.midpoint(right);
            let query = Query::after(self.access(nodes[middle]), &word[middle..]);
            let sights = runner.run_one(query.clone())?;
            match self
                .hypothesis
                .difference(&query.word, &sights, &|a, b| a == b)
            {
                Some(_) => wrong = middle,
                None => right = middle,
            }
        }
        let node = nodes[right];
        let suffix = self.padded(word[right..].to_vec(), Some(node));
        let query = Query::after(self.access(node), &suffix);
        let key = key(&runner.repeat(query, 2)?, self.access(node).len());

        let old = self.origins[node].leaf;
        let leaf = self.add_branch(Some(old), None);
        let mut entries = std::mem::take(&mut self.branches[old].entries);
        self.waiting
            .extend(entries.drain(1..).map(|entry| (entry, old)));
        (self.branches[leaf].state, self.branches[leaf].entries) = (node, entries);
        self.branches[old].suffix = Some(suffix);
        self.branches[old].children.insert(key, leaf);
        self.origins[node].leaf = leaf;
        Ok(())
    }

    /// Adds letters that seem to keep a run from `node` moving.
    fn padded(&mut self, mut suffix: Word, node: Option<Node>) -> Word {
        let hypothesis = &self.hypothesis;
        let letters: Word = hypothesis.alphabet.letters().collect();
        let mut at = node.and_then(|node| hypothesis.walk(node, &suffix));
        for _ in 0..if self.guide.is_none() { PADDING } else { 0 } {
            let moves = |&letter: &Letter| {
                at.is_none_or(|at| {
                    let next = hypothesis.edge(at, letter).next;
                    next.is_some_and(|next| next != at && !hypothesis.is_sink(next))
                })
            };
            let mut draw = || letters[self.rng.u32(..letters.len() as u32) as usize];
            let letter = (0..3).map(|_| draw()).find(moves).unwrap_or_else(draw);
            at = at.and_then(|at| hypothesis.edge(at, letter).next);
            suffix.push(letter);
        }
        suffix
    }
}

/// The look after `from` steps, and all that follows.
fn key(sights: &[Sight], from: usize) -> Key {
    let mut key = sights.get(from..).unwrap_or_default().to_vec();
    if let Some(first) = key.first_mut() {
        first.effect = Effect::QUIET;
    }
    key
}

/// The round that `word` repeats most often at its end, and how often.
pub(super) fn last_round(word: &[Letter]) -> Option<(&[Letter], usize)> {
    let rounds = |length: usize| {
        let round = word.rchunks_exact(length).next()?;
        let same = word.rchunks_exact(length).take_while(|part| *part == round);
        Some((round, same.count()))
    };
    let all = (1..=LONGEST_ROUND).rev().filter_map(rounds);
    all.max_by_key(|&(_, count)| count)
}
