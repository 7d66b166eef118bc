//! "Find a path `p` which maximizes `|e(p) ∩ E|`."
//!
//! A path can take every edge inside a strongly connected component, and can never come back to
//! one that it has left. So the best path follows a longest path through the components, weighing
//! each component and each *bridge* between two of them by its edges in `E`. That is exact, and
//! linear in the number of edges.
//!
//! Inside a component the path goes again and again to the nearest edge of `E`, which is short
//! but not always shortest. Every tie is broken by an order of the edges that the caller gives.

use std::cmp::Reverse;

use super::automaton::{Automaton, Verdict, has_faults};
use crate::problem::goal::GoalSet;
use crate::problem::view::Cell;
use crate::{State, Word};

pub(super) struct PathFinder<'a> {
    automaton: &'a Automaton<'a>,
    /// The states of each component. Bridges lead from later components to earlier ones.
    components: Vec<Vec<State>>,
    component_of: Vec<usize>,
}

/// The best way to go on from a component.
#[derive(Clone, Copy)]
struct Continuation {
    covered: usize,
    /// Where to leave it, unless the path ends there.
    bridge: Option<Cell>,
}

impl<'a> PathFinder<'a> {
    pub(super) fn new(automaton: &'a Automaton<'a>) -> Self {
        let Automaton {
            view, distances, ..
        } = automaton;
        let reach_counts = distances.reach_counts();
        let mut states: Vec<_> = view.states().collect();
        states.sort_by_key(|q| reach_counts[q.index()]);

        let mut components: Vec<Vec<State>> = Vec::new();
        let mut component_of = vec![0; view.size()];
        for q in states {
            // A state that came earlier reaches no more states than `q` does.
            let home = components.iter().position(|c| distances.reaches(c[0], q));
            let home = home.unwrap_or_else(|| {
                components.push(Vec::new());
                components.len() - 1
            });
            components[home].push(q);
            component_of[q.index()] = home;
        }
        Self {
            automaton,
            components,
            component_of,
        }
    }

    /// `σ(p)` for a path that ends in `verdict` and covers the most edges that have `remaining`
    /// faults, unless it covers none. `order` holds every edge; an earlier one wins a tie.
    pub(super) fn best(
        &self,
        remaining: &GoalSet,
        verdict: Verdict,
        order: &[Cell],
    ) -> Option<Word> {
        let view = self.automaton.view;
        self.automaton.work.spend(8 * order.len());
        let mut inner = vec![Vec::new(); view.size()];
        let mut bridges = vec![Vec::new(); self.components.len()];
        for &(q, a) in order {
            if self.component(q) != self.component(view.next(q, a)) {
                bridges[self.component(q)].push((q, a));
            } else if has_faults(remaining, (q, a)) {
                inner[q.index()].push((q, a));
            }
        }

        let has_verdict = |&q: &State| self.automaton.verdict(q) == verdict;
        let mut continuations: Vec<Option<Continuation>> = Vec::new();
        for (states, bridges) in self.components.iter().zip(&bridges) {
            let inside: usize = states.iter().map(|q| inner[q.index()].len()).sum();
            let end = states.iter().any(has_verdict).then_some(Continuation {
                covered: inside,
                bridge: None,
            });
            let cross = |&(q, a): &Cell| {
                let beyond = continuations[self.component(view.next(q, a))]?.covered;
                Some(Continuation {
                    covered: inside + usize::from(has_faults(remaining, (q, a))) + beyond,
                    bridge: Some((q, a)),
                })
            };
            let choices = end.into_iter().chain(bridges.iter().filter_map(cross));
            continuations.push(choices.min_by_key(|continuation| Reverse(continuation.covered)));
        }

        let mut path = Path {
            automaton: self.automaton,
            word: Word::new(),
            end: view.initial(),
        };
        continuations[self.component(path.end)].filter(|continuation| continuation.covered > 0)?;
        inner.iter_mut().for_each(|edges| edges.reverse());
        loop {
            let component = self.component(path.end);
            let states = || self.components[component].iter().copied();
            while path
                .go_to(states().filter(|q| !inner[q.index()].is_empty()))
                .is_some()
            {
                path.take(inner[path.end.index()].pop()?);
            }
            let Some(bridge) = continuations[component]?.bridge else {
                path.go_to(states().filter(has_verdict))?;
                return Some(path.word);
            };
            path.go_to([bridge.0])?;
            path.take(bridge);
        }
    }

    fn component(&self, state: State) -> usize {
        self.component_of[state.index()]
    }
}

/// A path from the initial state, as it grows.
struct Path<'a> {
    automaton: &'a Automaton<'a>,
    word: Word,
    end: State,
}

impl Path<'_> {
    /// Goes to the nearest of `states`, if there is one.
    fn go_to(&mut self, states: impl IntoIterator<Item = State>) -> Option<()> {
        let Automaton {
            view, distances, ..
        } = self.automaton;
        let way = distances.word(view, self.end, states)?;
        self.end = view.walk(self.end, &way);
        self.word.extend(way);
        Some(())
    }

    fn take(&mut self, (q, a): Cell) {
        self.word.push(a);
        self.end = self.automaton.view.next(q, a);
    }
}
