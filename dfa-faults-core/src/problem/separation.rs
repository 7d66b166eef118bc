//! How far each two states are from being told apart.
//!
//! A breadth-first search backwards over pairs of states, in `states² × inputs` steps.

use super::view::View;
use crate::{Input, State, Word};

pub(crate) struct Separation {
    size: usize,
    distances: Vec<u16>,
}

impl Separation {
    /// The distance of two states that no word separates.
    pub(crate) const NEVER: u16 = u16::MAX;
    /// The distance of two states that are at least this far from being separated. Only where the
    /// view is not transitive can a distance pass the number of states.
    pub(crate) const FAR: u16 = u16::MAX - 1;

    pub(crate) fn new(view: &View) -> Self {
        let size = view.size();
        let mut distances = vec![Self::NEVER; size * size];
        let running = || view.states().filter(|&q| !view.is_over(q));

        let (mut level, mut next_level) = (Vec::new(), Vec::new());
        let mut open = 0_usize;
        for p in running() {
            for q in running().take_while(|&q| q < p) {
                let shows = |a| view.are_apart(p, q, a);
                let (distance, pairs) = if view.label(p) != view.label(q) {
                    (0, &mut level)
                } else if view.is_stepwise() && view.inputs().any(shows) {
                    (1, &mut next_level)
                } else {
                    open += 1;
                    continue;
                };
                distances[p.index() * size + q.index()] = distance;
                distances[q.index() * size + p.index()] = distance;
                pairs.push((p, q));
            }
        }

        let mut sources = vec![Vec::new(); size * view.input_count()];
        let cell = |q: State, a: Input| q.index() * view.input_count() + a.index();
        for (q, a) in running().flat_map(|q| view.inputs().map(move |a| (q, a))) {
            sources[cell(view.next(q, a), a)].push(q);
        }
        let mut distance = 1;
        while !level.is_empty() || !next_level.is_empty() {
            for (p, q) in level.drain(..) {
                if open == 0 {
                    return Self { size, distances };
                }
                for a in view.inputs() {
                    for &p in &sources[cell(p, a)] {
                        for &q in &sources[cell(q, a)] {
                            if distances[p.index() * size + q.index()] == Self::NEVER {
                                distances[p.index() * size + q.index()] = distance;
                                distances[q.index() * size + p.index()] = distance;
                                next_level.push((p, q));
                                open -= 1;
                            }
                        }
                    }
                }
            }
            std::mem::swap(&mut level, &mut next_level);
            distance = Self::FAR.min(distance + 1);
        }
        Self { size, distances }
    }

    /// The length of a shortest word that separates `state` from each state.
    pub(crate) fn row(&self, state: State) -> &[u16] {
        &self.distances[state.index() * self.size..][..self.size]
    }

    pub(crate) fn distance(&self, p: State, q: State) -> u16 {
        self.row(p)[q.index()]
    }

    pub(crate) fn separates(&self, p: State, q: State) -> bool {
        self.distance(p, q) != Self::NEVER
    }

    /// The first input of [`Self::word`], if that has one.
    pub(crate) fn first_input(&self, view: &View, p: State, q: State) -> Option<Input> {
        let distance = Some(self.distance(p, q)).filter(|d| (1..Self::FAR).contains(d))?;
        let nears = |a| self.distance(view.next(p, a), view.next(q, a)) < distance;
        view.inputs().find(|&a| view.are_apart(p, q, a) || nears(a))
    }

    /// A shortest word that separates `p` from `q` in the specification, if they are nearer than
    /// [`Self::FAR`].
    pub(crate) fn word(&self, view: &View, mut p: State, mut q: State) -> Option<Word> {
        let mut word = Word::new();
        while self.distance(p, q) > 0 {
            let input = self.first_input(view, p, q)?;
            word.push(input);
            if view.are_apart(p, q, input) {
                break;
            }
            (p, q) = (view.next(p, input), view.next(q, input));
        }
        Some(word)
    }
}
