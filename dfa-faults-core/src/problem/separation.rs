//! How far each two states are from being told apart.
//!
//! A breadth-first search over pairs of states, in `states² × inputs` steps. Like Beamer's
//! direction-optimising search, it looks forwards from the open pairs while levels are large, and
//! then goes backwards from the last level.

use std::hint::select_unpredictable;

use rayon::prelude::*;

use super::goal::Goal;
use super::view::View;
use crate::{Input, State, Word};

/// Fewer rows are not worth handing to another thread.
const ROWS_PER_THREAD: usize = 100;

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
        let running = &mut distances[..view.running_count() * size];
        let rows = running
            .par_chunks_exact_mut(size)
            .with_min_len(ROWS_PER_THREAD);
        rows.enumerate().for_each(|(p, row)| {
            at_a_glance(view, State::new(p), &mut row[..view.running_count()]);
        });
        let mut separation = Self { size, distances };

        // Looking forwards is the quicker way for as long as it settles a good share of the pairs.
        let mut distance = 1;
        let open = loop {
            let (settled, open) = separation.look_forwards(view, distance);
            // Where steps are observed, the pairs at distance 1 are settled already.
            let tells = distance > u16::from(view.is_stepwise());
            if open == 0 || tells && 4 * settled < open {
                break open;
            }
            distance += 1;
        };
        if open > 0 {
            separation.search_backwards(view, distance, open);
        }
        separation
    }

    /// The pairs of running states at this distance, each with its larger state first.
    fn pairs_at(&self, view: &View, distance: u16) -> Vec<(State, State)> {
        let mut pairs = Vec::new();
        for p in view.states().take(view.running_count()) {
            let row = view.states().zip(&self.row(p)[..p.index()]);
            pairs.extend(row.filter(|&(_, &d)| d == distance).map(|(q, _)| (p, q)));
        }
        pairs
    }

    fn set(&mut self, p: State, q: State, distance: u16) {
        self.distances[p.index() * self.size + q.index()] = distance;
        self.distances[q.index() * self.size + p.index()] = distance;
    }

    /// Gives `distance` to each open pair that some input leads to a nearer one. Returns how many
    /// those are, and how many stay open.
    fn look_forwards(&mut self, view: &View, distance: u16) -> (usize, usize) {
        let (mut settled, mut open) = (0, 0);
        for (p, q) in self.pairs_at(view, Self::NEVER) {
            let nears = |a| self.distance(view.next(p, a), view.next(q, a)) < distance;
            if view.inputs().any(nears) {
                self.set(p, q, distance);
                settled += 1;
            } else {
                open += 1;
            }
        }
        (settled, open)
    }

    /// Settles the `open` pairs, all of which are further apart than `distance`.
    fn search_backwards(&mut self, view: &View, mut distance: u16, mut open: usize) {
        let mut sources = vec![Vec::new(); self.size * view.input_count()];
        let cell = |q: State, a: Input| q.index() * view.input_count() + a.index();
        for q in view.states().take(view.running_count()) {
            (view.inputs()).for_each(|a| sources[cell(view.next(q, a), a)].push(q));
        }
        let (mut level, mut next_level) = (self.pairs_at(view, distance), Vec::new());
        while !level.is_empty() {
            distance = Self::FAR.min(distance + 1);
            for (p, q) in level.drain(..) {
                if open == 0 {
                    return;
                }
                for a in view.inputs() {
                    for &p in &sources[cell(p, a)] {
                        for &q in &sources[cell(q, a)] {
                            if self.distance(p, q) == Self::NEVER {
                                self.set(p, q, distance);
                                next_level.push((p, q));
                                open -= 1;
                            }
                        }
                    }
                }
            }
            std::mem::swap(&mut level, &mut next_level);
        }
    }

    /// The length of a shortest word that separates `state` from each state.
    pub(crate) fn row(&self, state: State) -> &[u16] {
        &self.distances[state.index() * self.size..][..self.size]
    }

    /// The greatest distance of two states that some word separates, or zero.
    pub(crate) fn longest(&self) -> u16 {
        let finite = |&distance: &u16| if distance == Self::NEVER { 0 } else { distance };
        self.distances.iter().map(finite).fold(0, u16::max)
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

    /// What shows `goal` once its site is reached, unless the faulty machine takes its cell again.
    pub(crate) fn suffix(&self, view: &View, goal: Goal) -> Option<Word> {
        let (_, right) = goal.site.ends(view);
        (goal.wrong).map_or(Some(Word::new()), |wrong| self.word(view, right, wrong))
    }
}

/// Fills in the distances from `p` to the states that look different at once, or on one input.
fn at_a_glance(view: &View, p: State, row: &mut [u16]) {
    for (distance, q) in row.iter_mut().zip(view.states()) {
        let differs = view.label(p) != view.label(q);
        *distance = select_unpredictable(differs, 0, Separation::NEVER);
    }
    for a in view.inputs().filter(|_| view.is_stepwise()) {
        let expected = view.expected(p, a);
        for (distance, edge) in row.iter_mut().zip(view.column(a)) {
            let shows = expected.rules_out(edge.label);
            // Of 0, 1 and `NEVER`, this keeps the least, and is quicker than `min`.
            *distance &= if shows { 1 } else { Separation::NEVER };
        }
    }
}
