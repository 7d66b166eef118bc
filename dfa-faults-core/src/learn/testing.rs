//! Words that put an automaton to the test.

use fastrand::Rng;

use super::black_box::{Query, Runner, Stop, Word};
use crate::compare::{Allows, Automaton, Edge, Effect, Letter, Node, Sight};

/// An automaton that the code is held to.
#[derive(Clone, Copy)]
pub(super) struct Model<'a> {
    pub(super) automaton: &'a Automaton,
    pub(super) outputs: Allows<'a>,
    /// The nodes from which tests start.
    pub(super) nodes: &'a [Node],
    /// A word that leads to a node.
    pub(super) access: &'a dyn Fn(Node) -> Word,
    /// Words that tell a node from the others. There is at least one.
    pub(super) suffixes: &'a dyn Fn(Node) -> Vec<Word>,
}

/// A word whose last step is not as the automaton says.
#[derive(Clone)]
pub(super) struct Failure {
    pub(super) word: Word,
    pub(super) got: Sight,
}

impl Failure {
    /// Whether the last step is not as `spec` says either.
    pub(super) fn contradicts(&self, spec: &Automaton) -> bool {
        let expected = spec.sights(spec.initial, &self.word).nth(self.word.len());
        expected.is_some_and(|expected| !expected.allows(self.got, &|a, b| a == b))
    }

    /// Whether the word takes a cell of which `spec` asks nothing.
    fn is_unspecified(&self, spec: &Automaton) -> bool {
        let mut cells = spec.path(&self.word);
        cells.any(|(node, letter)| spec.edge(node, letter) == Edge::OPEN)
    }
}

/// One of `items`, which is the same on every platform.
pub(super) fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[rng.u32(..items.len() as u32) as usize]
}

impl<'a> Model<'a> {
    /// For each query, as much of its word as it takes to fail.
    pub(super) fn check(
        &self,
        queries: &[Query],
        runner: &mut Runner,
    ) -> Result<Vec<Option<Failure>>, Stop> {
        let failure = |(query, sights): (&Query, Vec<Sight>)| {
            let step = self
                .automaton
                .difference(&query.word, &sights, self.outputs)?;
            Some(Failure {
                word: query.word[..step].to_vec(),
                got: sights[step],
            })
        };
        Ok(queries
            .iter()
            .zip(runner.run(queries)?)
            .map(failure)
            .collect())
    }

    /// Whether a failure is not worth learning from. A proof needs the whole machine of the code, but
    /// what `spec` leaves unspecified is often what no machine can do, such as comparing two numbers.
    pub(super) fn is_excused(&self, failure: &Failure, spec: &Automaton) -> bool {
        self.nodes.len() > spec.looks.len() && failure.is_unspecified(spec)
    }

    /// The ways to go on from `node` with `letters`, and then to check where they have led.
    pub(super) fn checked(&self, node: Node, letters: &[Letter]) -> Vec<Word> {
        let Some(end) = self.automaton.walk(node, letters) else {
            let steps = self.automaton.sights(node, letters).skip(1);
            let known = steps.filter(|sight| sight.effect != Effect::Open);
            return vec![letters[..known.count()].to_vec()];
        };
        let suffixes = (self.suffixes)(end).into_iter();
        suffixes.map(|suffix| [letters, &suffix].concat()).collect()
    }

    /// From every node, every word of this length, checked. If a hypothesis passes for each length
    /// up to this, code that differs from it has at least that many states more. This is the HSI
    /// method.
    pub(super) fn every_word(self, length: u32) -> impl Iterator<Item = Query> + use<'a> {
        let letters: Word = self.automaton.alphabet.letters().collect();
        let count = letters.len().pow(length);
        let pairs = (0..count).flat_map(move |i| self.nodes.iter().map(move |&node| (i, node)));
        pairs.flat_map(move |(number, node)| {
            let digit = |place| letters[number / letters.len().pow(place) % letters.len()];
            let word: Word = (0..length).map(digit).collect();
            // A word that ends the run sooner was tried at a lower length.
            let is_new = self.automaton.walk(node, &word[..word.len() - 1]).is_some();
            let endings = is_new.then(|| self.checked(node, &word));
            let access = (self.access)(node);
            let endings = endings.into_iter().flatten();
            endings.map(move |ending| Query::after(&access, &ending))
        })
    }

    /// About how many letters [`Model::every_word`] feeds.
    pub(super) fn cost_of_every_word(&self, length: u32) -> usize {
        let words = self.automaton.alphabet.classes().len();
        let of_node = |&node: &Node| -> usize {
            let before = (self.access)(node).len() + length as usize + 1;
            let suffixes = (self.suffixes)(node).into_iter();
            suffixes.map(|suffix| before + suffix.len()).sum()
        };
        let once: usize = self.nodes.iter().map(of_node).sum();
        once.saturating_mul(words.saturating_pow(length))
    }

    /// A walk of chance from some node, checked. Most walks shun the end of the run. Some keep to
    /// two or three letters, which finds patterns that an even choice would not.
    pub(super) fn random_word(&self, rng: &mut Rng) -> Query {
        let (automaton, start) = (self.automaton, *pick(rng, self.nodes));
        let is_mixed = rng.bool();
        let any = |rng: &mut Rng| {
            let class = pick(rng, automaton.alphabet.classes());
            // The letters that are most likely to matter come first.
            let reach = if rng.bool() {
                class.len().div_ceil(3)
            } else {
                class.len()
            };
            *pick(rng, &class[..if is_mixed { reach } else { 1 }])
        };
        let few: Word = (0..*pick(rng, &[0, 0, 0, 2, 3]))
            .map(|_| any(rng))
            .collect();
        let longest = *pick(rng, &[3, 8, 24]);
        let (mut word, mut at) = (Word::new(), Some(start));
        for _ in 0..rng.u32(2..=longest) {
            let Some(node) = at else { break };
            let goes_on = |&letter: &Letter| {
                let next = automaton.edge(node, letter).next;
                next.is_some_and(|next| !automaton.is_sink(next))
            };
            let mut draw = || {
                if few.is_empty() {
                    any(rng)
                } else {
                    *pick(rng, &few)
                }
            };
            let letter = (0..3).map(|_| draw()).find(goes_on).unwrap_or_else(draw);
            word.push(letter);
            at = automaton.edge(node, letter).next;
        }
        let endings = self.checked(start, &word);
        Query::after(&(self.access)(start), pick::<Word>(rng, &endings))
    }

    /// A failure from which no loop of the automaton can be cut.
    pub(super) fn shrink(
        &self,
        mut failure: Failure,
        runner: &mut Runner,
    ) -> Result<Failure, Stop> {
        loop {
            let word = &failure.word;
            let nodes: Vec<Node> = self.automaton.path(word).map(|(node, _)| node).collect();
            let cuts = (0..nodes.len()).flat_map(|from| {
                let mut returns = (from + 1..nodes.len()).filter(|&to| nodes[to] == nodes[from]);
                let ends = [returns.next(), returns.next_back()].into_iter().flatten();
                ends.map(move |to| Query::after(&word[..from], &word[to..]))
            });
            let failures = self.check(&cuts.collect::<Vec<_>>(), runner)?;
            let alike = failures.into_iter().flatten();
            let alike = alike.filter(|shorter| shorter.got == failure.got);
            match alike.min_by_key(|shorter| shorter.word.len()) {
                Some(shorter) => failure = shorter,
                None => return Ok(failure),
            }
        }
    }
}
