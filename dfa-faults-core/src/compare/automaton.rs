//! A machine reduced to what can be seen of it.
//!
//! A [`Machine`](crate::Machine) says what was declared, and leaves it to an observation what that
//! shows. Here the observation has been applied, so a specification and learned code are alike.

use std::hash::Hash;

use hashbrown::HashMap;

use crate::{Output, State};

/// A value that can be fed. Letters are numbered from zero.
pub type Letter = usize;

/// A state of an [`Automaton`].
pub type Node = usize;

/// Whether the first output, which is expected, allows the second. `None` is silence.
pub type Allows<'a> = &'a dyn Fn(Option<Output>, Option<Output>) -> bool;

/// What a step shows on its way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Effect {
    /// It succeeds, with this output.
    Emit(Option<Output>),
    /// It reports an error.
    Error,
    /// It panics. The number stands for the message.
    Panic(u32),
    /// Nothing is known or asked from here on.
    Open,
}

impl Effect {
    /// A step that shows nothing.
    pub const QUIET: Self = Self::Emit(None);

    /// Whether code may do `got` where this is expected.
    pub fn allows(self, got: Self, outputs: Allows) -> bool {
        match (self, got) {
            (Self::Emit(expected), Self::Emit(got)) => outputs(expected, got),
            (Self::Open, _) | (_, Self::Open) => true,
            (Self::Error, Self::Error) | (Self::Panic(_), Self::Panic(_)) => true,
            _ => false,
        }
    }
}

/// What a state shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Look {
    /// Whether the word so far is accepted.
    pub accepted: bool,
    /// The declared state, where that can be seen.
    pub state: Option<State>,
    /// The output of a state of a Moore machine.
    pub output: Option<Output>,
}

/// What the start of a run shows, or one of its steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sight {
    /// What happens. At the start that is nothing, or a panic.
    pub effect: Effect,
    /// The state that follows, unless the run is over or nobody looked.
    pub look: Option<Look>,
}

impl Sight {
    /// Whether code may show `got` where this is expected.
    pub fn allows(self, got: Self, outputs: Allows) -> bool {
        let looks = self.look.zip(got.look);
        self.effect.allows(got.effect, outputs) && looks.is_none_or(|(a, b)| a == b)
    }
}

/// One cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    /// What it shows.
    pub effect: Effect,
    /// Where it leads, unless it ends the run.
    pub next: Option<Node>,
}

impl Edge {
    /// A cell of which nothing is known or asked.
    pub const OPEN: Self = Self::ending(Effect::Open);

    /// A cell that ends the run.
    pub const fn ending(effect: Effect) -> Self {
        Self { effect, next: None }
    }
}

/// The letters, in classes that every state treats alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet {
    classes: Vec<Vec<Letter>>,
    class_of: Vec<usize>,
}

impl Alphabet {
    /// Each letter must be in one class. The first of a class stands for it.
    pub fn new(classes: Vec<Vec<Letter>>) -> Self {
        let mut class_of = vec![0; classes.iter().map(Vec::len).sum()];
        for (class, letters) in classes.iter().enumerate() {
            letters.iter().for_each(|&letter| class_of[letter] = class);
        }
        Self { classes, class_of }
    }

    /// This many letters, each a class of its own.
    pub fn plain(letters: usize) -> Self {
        Self::new((0..letters).map(|letter| vec![letter]).collect())
    }

    /// The classes.
    pub fn classes(&self) -> &[Vec<Letter>] {
        &self.classes
    }

    /// The place of the class that holds `letter`.
    pub fn class_of(&self, letter: Letter) -> usize {
        self.class_of[letter]
    }

    /// The letter that stands for each class.
    pub fn letters(&self) -> impl ExactSizeIterator<Item = Letter> + Clone {
        self.classes.iter().map(|class| class[0])
    }

    /// The letters of the class that holds `letter`.
    pub fn alike(&self, letter: Letter) -> &[Letter] {
        &self.classes[self.class_of[letter]]
    }
}

/// A deterministic machine whose states and steps show all that there is to see.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    /// The letters.
    pub alphabet: Alphabet,
    /// Where every run starts.
    pub initial: Node,
    /// What each node shows.
    pub looks: Vec<Look>,
    /// For each node, an edge for each class.
    pub edges: Vec<Edge>,
}

impl Automaton {
    /// The nodes, in order.
    pub fn nodes(&self) -> std::ops::Range<Node> {
        0..self.looks.len()
    }

    /// The place of a cell in [`Automaton::edges`].
    pub fn cell(&self, node: Node, letter: Letter) -> usize {
        node * self.alphabet.classes.len() + self.alphabet.class_of[letter]
    }

    /// What `letter` does at `node`.
    pub fn edge(&self, node: Node, letter: Letter) -> Edge {
        self.edges[self.cell(node, letter)]
    }

    /// The edges of `node`.
    pub fn row(&self, node: Node) -> &[Edge] {
        let width = self.alphabet.classes.len();
        &self.edges[node * width..][..width]
    }

    /// Whether `node` accepts nothing and has only this effect, whatever follows.
    pub fn is_dead(&self, node: Node, effect: Effect) -> bool {
        let stays = |edge: &Edge| (edge.effect, edge.next) == (effect, Some(node));
        self.looks[node] == Look::default() && self.row(node).iter().all(stays)
    }

    /// Whether no letter leads from `node` to another.
    pub fn is_sink(&self, node: Node) -> bool {
        let mut targets = self.row(node).iter().filter_map(|edge| edge.next);
        targets.all(|next| next == node)
    }

    /// Where `word` leads from `node`, unless the run ends.
    pub fn walk(&self, node: Node, word: &[Letter]) -> Option<Node> {
        word.iter()
            .try_fold(node, |node, &letter| self.edge(node, letter).next)
    }

    /// The cells that `word` takes from the start, until the run ends.
    pub fn path(&self, word: &[Letter]) -> impl Iterator<Item = (Node, Letter)> {
        word.iter().scan(Some(self.initial), |at, &letter| {
            let node = (*at)?;
            *at = self.edge(node, letter).next;
            Some((node, letter))
        })
    }

    /// What taking `edge` shows.
    pub fn sight(&self, edge: Edge) -> Sight {
        Sight {
            effect: edge.effect,
            look: edge.next.map(|next| self.looks[next]),
        }
    }

    /// What `node` shows, and then each step of `word` until the run ends.
    pub fn sights(&self, node: Node, word: &[Letter]) -> impl Iterator<Item = Sight> {
        let start = Sight {
            effect: Effect::QUIET,
            look: Some(self.looks[node]),
        };
        let steps = word.iter().scan(Some(node), |at, &letter| {
            let edge = self.edge((*at)?, letter);
            *at = edge.next;
            Some(self.sight(edge))
        });
        std::iter::once(start).chain(steps)
    }

    /// The first step of `word` at which `got` is not what this automaton expects.
    pub fn difference(&self, word: &[Letter], got: &[Sight], outputs: Allows) -> Option<usize> {
        let mut pairs = self.sights(self.initial, word).zip(got);
        pairs.position(|(expected, &got)| !expected.allows(got, outputs))
    }

    /// The same behaviour with the fewest nodes, numbered breadth first, and for each of them one
    /// of the nodes that it replaces. This is Moore's algorithm.
    pub fn minimal(&self) -> (Self, Vec<Node>) {
        let (mut blocks, mut count) = number(self.looks.iter());
        loop {
            let row = |node: Node| {
                let edges = self.row(node).iter();
                let edges = edges.map(|edge| (edge.effect, edge.next.map(|next| blocks[next])));
                (blocks[node], edges.collect::<Vec<_>>())
            };
            let (finer, more) = number(self.nodes().map(row));
            if more == count {
                break;
            }
            (blocks, count) = (finer, more);
        }
        let mut kept = vec![self.initial];
        let mut numbers = vec![None; count];
        numbers[blocks[self.initial]] = Some(0);
        let mut edges = Vec::new();
        while let Some(&node) = kept.get(edges.len() / self.alphabet.classes.len()) {
            for &edge in self.row(node) {
                let next = edge.next.map(|next| {
                    *numbers[blocks[next]].get_or_insert_with(|| {
                        kept.push(next);
                        kept.len() - 1
                    })
                });
                edges.push(Edge { next, ..edge });
            }
        }
        let minimal = Self {
            alphabet: self.alphabet.clone(),
            initial: 0,
            looks: kept.iter().map(|&node| self.looks[node]).collect(),
            edges,
        };
        (minimal, kept)
    }
}

/// A number for each key, the same for equal keys, and how many different ones there are.
fn number<K: Eq + Hash>(keys: impl Iterator<Item = K>) -> (Vec<usize>, usize) {
    let mut known = HashMap::new();
    let numbers = keys.map(|key| {
        let next = known.len();
        *known.entry(key).or_insert(next)
    });
    (numbers.collect(), known.len())
}
