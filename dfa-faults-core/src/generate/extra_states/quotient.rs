//! The behaviour that a black box must show, and how many states it may hide.
//!
//! A test cannot see unreachable states or tell equivalent ones apart, so the proof works on the
//! machine without them. The code may still have as many states as were declared, so each state
//! that is dropped here becomes one more extra state.

use std::collections::HashMap;

use crate::problem::view::{Cell, Edge};
use crate::{Input, Problem, State, Target};

/// Where a transition leads that ends the test: a `reject` that is seen when it happens.
pub(super) const OVER: State = State::new(usize::MAX);

/// The reachable states, equivalent ones merged, numbered breadth first from the initial one.
pub(super) struct Quotient {
    inputs: usize,
    stepwise: bool,
    members: Vec<State>,
    classes: Vec<u16>,
    labels: Vec<u16>,
    edges: Vec<Edge>,
    distances: Vec<usize>,
    cover: Vec<Cell>,
    error_state: Option<State>,
    surplus: usize,
    depth: usize,
}

impl Quotient {
    pub(super) fn new(problem: &Problem, extra: usize) -> Self {
        let (machine, view) = (problem.machine(), problem.view());
        let blocks = blocks(problem);
        let block = |q: State| blocks[q.index()];

        // Under `verdict`, code that can fail has a sink besides its states. That sink needs no
        // tests, so it stands for the dead states, unless the empty word already leads to one.
        let has_sink = !view.is_stepwise()
            && (machine.leads_to(Target::Reject) || machine.leads_to(Target::Refuse));
        let has_error_state = has_sink && block(view.initial()) != block(view.error_state());

        let (mut members, mut distances) = (vec![view.initial()], vec![0]);
        let mut numbers = vec![None; view.size()];
        numbers[block(view.initial())] = Some(State::new(0));
        let error_state = has_error_state.then(|| {
            members.push(view.error_state());
            distances.push(0);
            *numbers[block(view.error_state())].insert(State::new(1))
        });
        let (mut edges, mut cover) = (Vec::new(), Vec::new());
        let mut source = 0;
        while let Some(&member) = members.get(source) {
            for a in view.inputs() {
                let Edge { next, label } = view.edge(member, a);
                let next = if view.is_over(next) {
                    OVER
                } else {
                    *numbers[block(next)].get_or_insert_with(|| {
                        members.push(next);
                        distances.push(distances[source] + 1);
                        cover.push((State::new(source), a));
                        State::new(members.len() - 1)
                    })
                };
                edges.push(Edge { next, label });
            }
            source += 1;
        }

        let classes: Vec<u16> = members.iter().map(|&q| problem.class(q)).collect();
        let mut sizes = vec![0_usize; view.size()];
        classes.iter().for_each(|&c| sizes[usize::from(c)] += 1);
        let distinct = sizes.iter().filter(|&&size| size > 0).count();
        let surplus = machine.state_count() + usize::from(has_sink) - distinct;
        // One state of the code can stand for every state of a class, so a path may take as many
        // steps as the class has states for each extra state that it uses.
        let largest = sizes.into_iter().max().unwrap_or(1);
        Self {
            inputs: view.input_count(),
            stepwise: view.is_stepwise(),
            labels: members.iter().map(|&q| view.label(q)).collect(),
            members,
            classes,
            edges,
            distances,
            cover,
            error_state,
            surplus,
            depth: extra.saturating_add(surplus).saturating_mul(largest),
        }
    }

    pub(super) fn size(&self) -> usize {
        self.members.len()
    }

    pub(super) fn states(&self) -> impl DoubleEndedIterator<Item = State> + Clone + use<> {
        (0..self.size()).map(State::new)
    }

    /// The states that words must visit: all but the [error state](Self::error_state).
    pub(super) fn tested_states(&self) -> impl DoubleEndedIterator<Item = State> + use<> {
        let error_state = self.error_state;
        self.states().filter(move |&q| Some(q) != error_state)
    }

    pub(super) fn input_count(&self) -> usize {
        self.inputs
    }

    pub(super) fn inputs(&self) -> impl Iterator<Item = Input> + Clone + use<> {
        (0..self.inputs).map(Input::new)
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> {
        self.states()
            .flat_map(|q| self.inputs().map(move |a| (q, a)))
    }

    /// The position of `cell` in [`Self::cells`].
    pub(super) fn index(&self, (state, input): Cell) -> usize {
        state.index() * self.inputs + input.index()
    }

    pub(super) fn is_stepwise(&self) -> bool {
        self.stepwise
    }

    /// A state of the view that `state` stands for.
    pub(super) fn member(&self, state: State) -> State {
        self.members[state.index()]
    }

    pub(super) fn label(&self, state: State) -> u16 {
        self.labels[state.index()]
    }

    pub(super) fn edge(&self, state: State, input: Input) -> Edge {
        self.edges[self.index((state, input))]
    }

    /// Whether some word tells `p` from `q`. Two different states fail this only if one rejects
    /// where the other refuses, or if one is [`OVER`].
    pub(super) fn are_separable(&self, p: State, q: State) -> bool {
        p != OVER && q != OVER && self.classes[p.index()] != self.classes[q.index()]
    }

    /// The cells of the first shortest word to each tested state. Stored suites are judged by
    /// this choice, so it must never change.
    pub(super) fn state_cover(&self) -> &[Cell] {
        &self.cover
    }

    /// The length of a shortest word to a tested state.
    pub(super) fn distance(&self, state: State) -> usize {
        self.distances[state.index()]
    }

    /// The state of code that has failed, if that is known to reject every word from then on.
    pub(super) fn error_state(&self) -> Option<State> {
        self.error_state
    }

    /// How many declared states no test can count.
    pub(super) fn surplus(&self) -> usize {
        self.surplus
    }

    /// How many inputs after a transition the code can spend in extra states, meeting no pair of
    /// its own state and the machine's twice.
    pub(super) fn depth(&self) -> usize {
        self.depth
    }
}

/// A number for each state of the view, equal for equivalent states that also allow the same
/// words: a word may go on after `refuse` but not after `reject`, though the two look alike.
fn blocks(problem: &Problem) -> Vec<usize> {
    let view = problem.view();
    let mut blocks: Vec<usize> = view.states().map(|q| problem.class(q).into()).collect();
    loop {
        let before = blocks.clone();
        for a in view.inputs() {
            let mut numbers = HashMap::new();
            let split = view.states().map(|q| {
                let (key, fresh) = (
                    [q, view.next(q, a)].map(|q| blocks[q.index()]),
                    numbers.len(),
                );
                *numbers.entry(key).or_insert(fresh)
            });
            blocks = split.collect();
        }
        if blocks == before {
            return blocks;
        }
    }
}
