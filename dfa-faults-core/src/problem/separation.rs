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

    pub(crate) fn new(view: &View) -> Self {
        let size = view.size();
        let mut distances = vec![Self::NEVER; size * size];
        let running = || view.states().filter(|&q| !view.is_over(q));

        let (mut level, mut next_level) = (Vec::new(), Vec::new());
        let mut open = 0_usize;
        for p in running() {
            for q in running().take_while(|&q| q < p) {
                let shows = |a| view.edge(p, a).label != view.edge(q, a).label;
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
            distance += 1;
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

    /// A shortest word that separates `p` from `q` in the specification.
    pub(crate) fn word(&self, view: &View, mut p: State, mut q: State) -> Option<Word> {
        let mut word = Word::new();
        while let distance @ 1.. = self.distance(p, q) {
            let shows = |a| view.edge(p, a).label != view.edge(q, a).label;
            let nears = |a| self.distance(view.next(p, a), view.next(q, a)) < distance;
            let input = view
                .inputs()
                .find(|&a| distance != Self::NEVER && (shows(a) || nears(a)))?;
            word.push(input);
            if shows(input) {
                break;
            }
            (p, q) = (view.next(p, input), view.next(q, input));
        }
        Some(word)
    }
}
