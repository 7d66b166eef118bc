//! The product of several product automata: can one word meet all of these goals?
//!
//! A node holds the state of the specification and that of each faulty machine, so there can be
//! exponentially many. The search is best-first, which finds a word quickly if there is one. To
//! prove that there is none it must visit every node, except those from which some goal is plainly
//! out of reach. Past a limit it gives up, and says so.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::problem::distances::Distances;
use crate::problem::goal::{Goal, Site};
use crate::problem::product::{Pair, Product};
use crate::problem::separation::Separation;
use crate::problem::view::View;
use crate::work::Work;
use crate::{Input, State, Word};

/// Stand for [`Pair::Detected`] and [`Pair::Lost`] in a node. No machine has these states.
const DETECTED: State = State::new(u16::MAX as usize);
const LOST: State = State::new(u16::MAX as usize - 1);

/// What a search found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Answer<T> {
    Found(T),
    /// There is provably no such word.
    Never,
    /// The search gave up.
    Unknown,
}

/// What a word is sought for.
#[derive(Clone, Copy, Default)]
pub(super) struct Query<'q> {
    /// Goals that it must meet.
    pub(super) meet: &'q [Goal],
    /// A goal that it must not meet.
    pub(super) miss: Option<Goal>,
    /// A word that comes close. The search also starts from each of its prefixes.
    pub(super) hint: &'q [Input],
    /// The work after which to give up. It bounds the memory too, at about two bytes a unit.
    pub(super) work_limit: usize,
}

/// How a node was reached.
#[derive(Clone, Copy)]
struct BackLink {
    parent: u32,
    input: Input,
    length: u32,
}

pub(super) struct Joint<'v> {
    pub(super) view: &'v View,
    pub(super) distances: Distances,
    separation: Separation,
    max_len: Option<usize>,
    /// The nodes, one after another.
    states: Vec<State>,
    links: Vec<BackLink>,
    seen: HashTable<u32>,
    hasher: DefaultHashBuilder,
    queue: BinaryHeap<(Reverse<u32>, u32)>,
}

impl<'v> Joint<'v> {
    /// With `max_len`, longer words do not exist.
    pub(super) fn new(view: &'v View, max_len: Option<usize>) -> Self {
        Self {
            view,
            distances: Distances::new(view),
            separation: Separation::new(view),
            max_len,
            states: Vec::new(),
            links: Vec::new(),
            seen: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            queue: BinaryHeap::new(),
        }
    }

    /// Whether one word reaches both sites, as it must to meet a goal of each.
    pub(super) fn share_a_path(&self, first: Site, second: Site) -> bool {
        let precedes = |x: Site, y: Site| {
            self.distances
                .reaches(x.ends(self.view).1, y.ends(self.view).0)
        };
        first == second || precedes(first, second) || precedes(second, first)
    }

    pub(super) fn find(&mut self, query: Query, work: &Work) -> Answer<Word> {
        let goals = query.meet.iter().chain(&query.miss);
        let products: Vec<_> = goals.map(|&goal| Product::new(self.view, goal)).collect();
        let width = 1 + products.len();
        let step_work = 12 + 6 * width;
        self.states.clear();
        self.links.clear();
        self.queue.clear();
        self.seen.clear();
        self.seen.shrink_to(256, |_| 0);

        let mut node = vec![self.view.initial()];
        node.extend(products.iter().map(|product| pack(product.start())));
        let mut next = node.clone();
        let mut link = BackLink {
            parent: 0,
            input: Input::new(0),
            length: 0,
        };
        for input in query.hint.iter().map(Some).chain([None]) {
            let parent = self.links.len() as u32;
            let Some(estimate) = self.estimate(&query, &node) else {
                break;
            };
            self.push(&node, link, estimate, true);
            let Some(&input) = input else { break };
            self.step(&products, &node, input, &mut next);
            node.copy_from_slice(&next);
            link = BackLink {
                parent,
                input,
                length: link.length + 1,
            };
        }

        let mut spent = 200 + 2 * step_work * self.links.len();
        let answer = loop {
            let Some((_, parent)) = self.queue.pop() else {
                break Answer::Never;
            };
            node.copy_from_slice(&self.states[parent as usize * width..][..width]);
            let accepts = |i: usize| products[i].accepts(unpack(node[0], node[1 + i]));
            if (0..products.len()).all(|i| accepts(i) == (i < query.meet.len())) {
                break Answer::Found(self.word(parent));
            }
            if spent > query.work_limit {
                break Answer::Unknown;
            }
            // The queue and the table slow down as they grow.
            let depth = self.links.len().ilog2() as usize;
            spent += depth * depth + (step_work + 2 * depth) * self.view.input_count();
            let length = self.links[parent as usize].length + 1;
            for input in self.view.inputs() {
                if self.view.is_unspecified(self.view.next(node[0], input)) {
                    continue;
                }
                self.step(&products, &node, input, &mut next);
                if let Some(estimate) = self.estimate(&query, &next) {
                    let link = BackLink {
                        parent,
                        input,
                        length,
                    };
                    self.push(&next, link, estimate, false);
                }
            }
        };
        work.spend(spent);
        answer
    }

    fn step(&self, products: &[Product], node: &[State], input: Input, next: &mut [State]) {
        next[0] = self.view.next(node[0], input);
        for ((product, &bad), next) in products.iter().zip(&node[1..]).zip(&mut next[1..]) {
            *next = pack(product.step(unpack(node[0], bad), input));
        }
    }

    /// A guess at how far `node` is from an answer, or `None` if it provably leads to none.
    fn estimate(&self, query: &Query, node: &[State]) -> Option<u32> {
        if query.miss.is_some() && node.last() == Some(&DETECTED) {
            return None;
        }
        let each = query.meet.iter().zip(&node[1..]);
        each.map(|(&goal, &bad)| self.steps_left(goal, node[0], bad))
            .sum()
    }

    fn steps_left(&self, goal: Goal, good: State, bad: State) -> Option<u32> {
        let apart = |p, q| Some(self.separation.distance(p, q)).filter(|&d| d != Separation::NEVER);
        let away = |q| Some(self.distances.between(bad, q)).filter(|&d| d != Distances::NEVER);
        let steps = match (bad, goal.site) {
            (DETECTED, _) => 0,
            (LOST, _) => return None,
            (_, Site::State(q)) => away(q)?,
            (_, Site::Start) => apart(good, bad)?,
            // Machines in states that no word separates can come apart only by the faulty cell.
            (_, Site::Cell(q, a)) => apart(good, bad).or_else(|| {
                let then = (goal.wrong).and_then(|wrong| apart(self.view.next(q, a), wrong));
                Some((away(q)? + 1).saturating_add(then.unwrap_or(0)))
            })?,
        };
        // A machine that looks wrong only for now may still be lost.
        Some(u32::from(steps) + u32::from(bad != DETECTED))
    }

    /// Queues a node unless it is known. A prefix of the hint is stored even then, because the
    /// next prefix names it as its parent.
    fn push(&mut self, node: &[State], link: BackLink, estimate: u32, is_hint: bool) {
        if self.max_len.is_some_and(|max| link.length as usize > max) {
            return;
        }
        let (states, hasher) = (&self.states, &self.hasher);
        let stored = |&i: &u32| &states[i as usize * node.len()..][..node.len()];
        let index = self.links.len() as u32;
        let hash = hasher.hash_one(node);
        let is_new = match self.seen.find_mut(hash, |i| stored(i) == node) {
            // Under a limit, a shorter way to a node may lead further.
            Some(known) => {
                let is_shorter = link.length < self.links[*known as usize].length;
                let reopens = is_shorter && self.max_len.is_some();
                if reopens {
                    *known = index;
                }
                reopens
            }
            None => {
                self.seen
                    .insert_unique(hash, index, |i| hasher.hash_one(stored(i)));
                true
            }
        };
        if is_new {
            let delay = if self.max_len.is_some() { 8 } else { 1 };
            let cost = 16 * estimate + delay * link.length.min(64);
            self.queue.push((Reverse(cost), index));
        }
        if is_new || is_hint {
            self.states.extend(node);
            self.links.push(link);
        }
    }

    fn word(&self, mut node: u32) -> Word {
        let mut word = Word::new();
        while node != 0 {
            let link = self.links[node as usize];
            word.push(link.input);
            node = link.parent;
        }
        word.reverse();
        word
    }
}

fn pack(pair: Pair) -> State {
    match pair {
        Pair::At(_, bad) => bad,
        Pair::Detected => DETECTED,
        Pair::Lost => LOST,
    }
}

fn unpack(good: State, bad: State) -> Pair {
    match bad {
        DETECTED => Pair::Detected,
        LOST => Pair::Lost,
        _ => Pair::At(good, bad),
    }
}
