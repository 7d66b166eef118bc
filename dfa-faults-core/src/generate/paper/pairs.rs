//! The pair automaton `P[2](A)`, whose states are the sets of one or two states, and the
//! synchronising words that it yields.
//!
//! Finding the most states that one word synchronises is NP-hard, so "find" is greedy: start from
//! one state, and merge into it, again and again, the state that takes the fewest inputs.

use std::collections::VecDeque;

use super::automaton::{Automaton, Verdict};
use crate::problem::view::View;
use crate::{Input, State, Word};

/// A set of one or two states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StatePair(State, State);

impl StatePair {
    pub(super) fn new(p: State, q: State) -> Self {
        Self(p.min(q), p.max(q))
    }

    /// The transition function of the pair automaton.
    pub(super) fn next(self, view: &View, input: Input) -> Self {
        Self::new(view.next(self.0, input), view.next(self.1, input))
    }

    pub(super) fn is_single(self) -> bool {
        self.0 == self.1
    }

    pub(super) fn contains(self, state: State) -> bool {
        self.0 == state || self.1 == state
    }

    fn index(self) -> usize {
        self.1.index() * (self.1.index() + 1) / 2 + self.0.index()
    }
}

/// The paper's synchronisation patterns: for each pair, a shortest word that merges it into a
/// state from which one verdict can be reached.
pub(super) struct Patterns<'a> {
    automaton: &'a Automaton<'a>,
    verdict: Verdict,
    /// For each pair that has such a word, its length and its first input.
    starts: Vec<Option<(usize, Input)>>,
}

impl<'a> Patterns<'a> {
    /// A breadth-first search of the pair automaton, backwards from the single states.
    pub(super) fn new(automaton: &'a Automaton<'a>, verdict: Verdict) -> Self {
        let view = automaton.view;
        let cell = |q: State, a: Input| q.index() * view.input_count() + a.index();
        let mut sources = vec![Vec::new(); view.size() * view.input_count()];
        for (q, a) in automaton.edges() {
            sources[cell(view.next(q, a), a)].push(q);
        }

        let mut starts = vec![None; view.size() * (view.size() + 1) / 2];
        let mut queue = VecDeque::new();
        for q in view.states().filter(|&q| automaton.can_reach(q, verdict)) {
            starts[StatePair(q, q).index()] = Some((0, Input::new(0)));
            queue.push_back((StatePair(q, q), 0));
        }
        while let Some((StatePair(p, q), length)) = queue.pop_front() {
            for a in view.inputs() {
                for &p in &sources[cell(p, a)] {
                    for &q in &sources[cell(q, a)] {
                        let pair = StatePair::new(p, q);
                        if starts[pair.index()].is_none() {
                            starts[pair.index()] = Some((length + 1, a));
                            queue.push_back((pair, length + 1));
                        }
                    }
                }
            }
        }
        Self {
            automaton,
            verdict,
            starts,
        }
    }

    /// The length of the pair's word, if it has one.
    pub(super) fn length(&self, pair: StatePair) -> Option<usize> {
        Some(self.starts[pair.index()]?.0)
    }

    pub(super) fn word(&self, mut pair: StatePair) -> Option<Word> {
        let mut word = Word::new();
        while let (1.., input) = self.starts[pair.index()]? {
            word.push(input);
            pair = pair.next(self.automaton.view, input);
        }
        Some(word)
    }

    /// A word that merges many of `others` into `lead`, and never the state `apart`, if given.
    pub(super) fn merge(
        &self,
        mut lead: State,
        mut others: Vec<State>,
        mut apart: Option<State>,
    ) -> Word {
        let Automaton {
            view,
            problem,
            work,
            ..
        } = self.automaton;
        let mut word = Word::new();
        while !work.is_spent() {
            let length = |&q: &State| self.length(StatePair::new(lead, q));
            others.retain(|q| length(q).is_some_and(|length| length > 0));
            others.sort_unstable_by_key(|q| (length(q), *q));
            others.dedup();

            let keeps_apart = |step: &Word| {
                work.spend(8 * step.len());
                let class = |q| problem.class(view.walk(q, step));
                apart.is_none_or(|apart| class(apart) != class(lead))
            };
            let mut steps = (others.iter()).filter_map(|&q| self.word(StatePair::new(lead, q)));
            let Some(step) = steps.find(keeps_apart) else {
                break;
            };
            work.spend(others.len() * (32 + step.len()));
            for q in others.iter_mut().chain([&mut lead]).chain(&mut apart) {
                *q = view.walk(*q, &step);
            }
            word.extend(step);
        }
        word
    }

    /// The words `l₁, …, lₘ` of a partition of `states` into sets that synchronise to the verdict.
    /// A state that a word leads to the verdict joins its set, even if it ends in another state.
    /// States that cannot reach the verdict are left out.
    pub(super) fn partition(&self, states: impl Iterator<Item = State>) -> Vec<Word> {
        let automaton = self.automaton;
        let view = automaton.view;
        let has_verdict = |q| automaton.verdict(q) == self.verdict;
        let mut left: Vec<_> = states
            .filter(|&q| automaton.can_reach(q, self.verdict))
            .collect();
        let mut words = Vec::new();
        while let Some(&lead) = left.first() {
            let mut word = self.merge(lead, left.clone(), None);
            let ends = view.states().filter(|&q| has_verdict(q));
            let finish = automaton.distances.word(view, view.walk(lead, &word), ends);
            word.extend(finish.expect("patterns lead only to states that reach the verdict"));
            automaton.work.spend(left.len() * word.len());
            left.retain(|&q| !has_verdict(view.walk(q, &word)));
            words.push(word);
        }
        words
    }
}
