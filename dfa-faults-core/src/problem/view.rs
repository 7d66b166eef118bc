//! A machine as a test sees it: the steps of `dfa-faults-model`, compiled to a table of integers.
//!
//! Each state and each transition has a [label](super::labels), so the algorithms know nothing of
//! errors, outputs or acceptance. After the declared states come those of a run that has left the
//! table: the *error state*, and then one for a panic and one for an unspecified cell, if the
//! machine has such cells. They have no faults and no way out.
//!
//! A run is *over* in such a state if tests learn nothing more from it: the specification's word
//! ends there, and a faulty machine that got there unnoticed is lost to the word. In any other the
//! run goes on as in a sink, as it does after an error under `verdict`.
//!
//! A transition's label includes that of the state it enters, so a stepwise comparison looks at
//! state labels only once, at the start.

use std::collections::VecDeque;

use dfa_faults_model::{Mutant, Position, Step};

use super::labels::{Column, Expected, Observation, Relation, number};
use crate::{Exception, Input, Machine, Observe, State, Word};

/// A state and an input, which name one transition.
pub(crate) type Cell = (State, Input);

/// A transition as it is seen. Only [`Expected`] can compare two labels, of the same input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(4))]
pub(crate) struct Edge {
    pub(crate) next: State,
    pub(crate) label: u16,
}

#[derive(Clone, Debug)]
pub(crate) struct View {
    inputs: usize,
    initial: State,
    stepwise: bool,
    /// What each state stands for.
    positions: Vec<Position>,
    /// The first state after the declared ones.
    error_state: State,
    /// The run is over in this state and in all later ones.
    first_over: State,
    /// The state after an unspecified cell, if there is any.
    unspecified: Option<State>,
    /// One for each state.
    labels: Vec<u16>,
    /// One column for each input, because a step reads one input from many states.
    edges: Vec<Edge>,
    /// [`Column::patterns`], in the order of the edges.
    patterns: Vec<u16>,
    relation: Relation,
    sinks: Vec<bool>,
    /// The last cell of a shortest word to each state, unless that is the initial one or has none.
    parents: Vec<Option<Cell>>,
}

impl View {
    pub(crate) fn new(machine: &Machine, observe: Observe) -> Self {
        let spec = Mutant::new(machine, observe);
        let mut positions: Vec<Position> = machine.states().map(Position::At).collect();
        positions.push(Position::Rejected);
        positions.extend(
            machine
                .has_exception(Exception::Panic)
                .then_some(Position::Panicked),
        );
        let unspecified = machine.has_exception(Exception::Unspecified).then(|| {
            positions.push(Position::Unspecified);
            State::new(positions.len() - 1)
        });
        let mut view = Self {
            inputs: machine.input_count(),
            initial: machine.initial(),
            stepwise: spec.is_stepwise(),
            error_state: State::new(machine.state_count()),
            first_over: State::new(positions.partition_point(|&at| !spec.is_over(at))),
            unspecified,
            labels: number(positions.iter().map(|&at| spec.look(at))),
            positions,
            edges: Vec::new(),
            patterns: Vec::new(),
            relation: Relation::default(),
            sinks: Vec::new(),
            parents: Vec::new(),
        };
        machine.inputs().for_each(|a| view.add_column(spec, a));
        let is_sink = |q| view.inputs().all(|a| view.next(q, a) == q);
        view.sinks = view.states().map(is_sink).collect();
        view.parents = view.shortest_path_tree();
        view
    }

    fn add_column(&mut self, spec: Mutant<Machine>, input: Input) {
        // No test takes a step once the run is over, so such steps all get the label of an error.
        let error = Step {
            fails: true,
            ..Step::quiet(Position::Rejected)
        };
        let compile = |&at: &Position| {
            let step = spec.step(at, input);
            let next = self.state_at(step.next);
            let seen = if spec.is_over(at) { error } else { step };
            (next, Observation::new(seen, self.label(next)))
        };
        let (targets, observations): (Vec<_>, Vec<_>) = self.positions.iter().map(compile).unzip();
        let column = match self.stepwise {
            true => Column::new(spec.table, &observations),
            false => Column::unobserved(self.size()),
        };
        let edges = targets.into_iter().zip(column.labels);
        self.edges
            .extend(edges.map(|(next, label)| Edge { next, label }));
        self.patterns.extend(column.patterns);
        self.relation.push(input, column.alike);
    }

    /// The state that stands for `position`, which must be one that the machine can come to.
    #[inline]
    pub(crate) fn state_at(&self, position: Position) -> State {
        match position {
            Position::At(state) => state,
            Position::Rejected => self.error_state,
            Position::Panicked => State::new(self.error_state.index() + 1),
            Position::Unspecified => State::new(self.size() - 1),
        }
    }

    fn shortest_path_tree(&self) -> Vec<Option<Cell>> {
        let (root, mut parents) = (self.initial, vec![None; self.size()]);
        let mut queue = VecDeque::from([root]);
        while let Some(q) = queue.pop_front() {
            for a in self.inputs() {
                let next = self.next(q, a);
                if next != root && !self.is_unspecified(next) && parents[next.index()].is_none() {
                    parents[next.index()] = Some((q, a));
                    queue.push_back(next);
                }
            }
        }
        parents
    }

    /// The number of states, those after the declared ones included.
    pub(crate) fn size(&self) -> usize {
        self.labels.len()
    }

    pub(crate) fn states(&self) -> impl DoubleEndedIterator<Item = State> + Clone + use<> {
        (0..self.size()).map(State::new)
    }

    pub(crate) fn input_count(&self) -> usize {
        self.inputs
    }

    pub(crate) fn inputs(&self) -> impl DoubleEndedIterator<Item = Input> + Clone + use<> {
        (0..self.inputs).map(Input::new)
    }

    pub(crate) fn initial(&self) -> State {
        self.initial
    }

    pub(crate) fn error_state(&self) -> State {
        self.error_state
    }

    /// The state after a panic, if the machine has any.
    pub(crate) fn panic_state(&self) -> Option<State> {
        let state = self.state_at(Position::Panicked);
        (self.positions.get(state.index()) == Some(&Position::Panicked)).then_some(state)
    }

    /// Whether a test looks after every input, and not only at the end of its word.
    pub(crate) fn is_stepwise(&self) -> bool {
        self.stepwise
    }

    /// Whether nothing more can be learnt from a run that has entered `state`.
    pub(crate) fn is_over(&self, state: State) -> bool {
        state >= self.first_over
    }

    /// How many states come before those in which the run is over.
    pub(crate) fn running_count(&self) -> usize {
        self.first_over.index()
    }

    /// Whether `state` is where unspecified cells lead. No word of a suite may go there.
    pub(crate) fn is_unspecified(&self, state: State) -> bool {
        self.unspecified == Some(state)
    }

    /// Whether "no word tells them apart" is an equivalence on states, that of [`Self::classes`].
    pub(crate) fn is_transitive(&self) -> bool {
        self.relation.is_equality() && self.unspecified.is_none()
    }

    /// Whether, on top of that, transitions have the same label only if tests expect the same.
    pub(crate) fn is_plain(&self) -> bool {
        let labels = self.edges.iter().map(|edge| &edge.label);
        self.is_transitive() && labels.eq(&self.patterns)
    }

    /// Whether no input leads out of `state`.
    pub(crate) fn is_sink(&self, state: State) -> bool {
        self.sinks[state.index()]
    }

    pub(crate) fn relation(&self) -> &Relation {
        &self.relation
    }

    /// What a test expects to see of `input` in `state`.
    #[inline]
    pub(crate) fn expected(&self, state: State, input: Input) -> Expected<'_> {
        self.relation
            .expecting(input, self.edge(state, input).label)
    }

    /// Whether a test is sure to tell what `input` does in `p` from what it does in `q`.
    #[inline]
    pub(crate) fn are_apart(&self, p: State, q: State, input: Input) -> bool {
        let (ours, theirs) = (self.edge(p, input).label, self.edge(q, input).label);
        ours != theirs && self.relation.expecting(input, ours).rules_out(theirs)
    }

    pub(crate) fn label(&self, state: State) -> u16 {
        self.labels[state.index()]
    }

    /// What `input` does in each state.
    pub(crate) fn column(&self, input: Input) -> &[Edge] {
        &self.edges[input.index() * self.size()..][..self.size()]
    }

    pub(crate) fn edge(&self, state: State, input: Input) -> Edge {
        self.edges[input.index() * self.size() + state.index()]
    }

    /// A number that transitions on `input` share if tests expect the same of them.
    pub(crate) fn pattern(&self, state: State, input: Input) -> u16 {
        self.patterns[input.index() * self.size() + state.index()]
    }

    pub(crate) fn next(&self, state: State, input: Input) -> State {
        self.edge(state, input).next
    }

    /// Where `word` leads from `state`.
    pub(crate) fn walk(&self, state: State, word: &[Input]) -> State {
        word.iter().fold(state, |q, &a| self.next(q, a))
    }

    /// The cells that `word` takes from the initial state, in order.
    pub(crate) fn cells(&self, word: &[Input]) -> impl Iterator<Item = Cell> {
        word.iter().scan(self.initial, |state, &a| {
            Some((std::mem::replace(state, self.next(*state, a)), a))
        })
    }

    pub(crate) fn is_reachable(&self, state: State) -> bool {
        state == self.initial || self.parents[state.index()].is_some()
    }

    /// A shortest word that leads to `state`, which must be reachable.
    pub(crate) fn access(&self, mut state: State) -> Word {
        let mut word = Word::new();
        while let Some((parent, input)) = self.parents[state.index()] {
            word.push(input);
            state = parent;
        }
        word.reverse();
        word
    }

    /// For each state, the other reachable states that one input leads to it, in order.
    pub(crate) fn predecessors(&self) -> Vec<Vec<State>> {
        let mut predecessors = vec![Vec::new(); self.size()];
        for q in self.states().filter(|&q| self.is_reachable(q)) {
            for next in self.inputs().map(|a| self.next(q, a)) {
                if next != q && predecessors[next.index()].last() != Some(&q) {
                    predecessors[next.index()].push(q);
                }
            }
        }
        predecessors
    }

    /// A number for each state, equal for those that have the same labels on every word. No word
    /// tells those apart.
    pub(crate) fn classes(&self) -> Vec<u16> {
        self.refine(|cell| self.edges[cell].label)
    }

    /// A number for each state, equal for those of which tests expect the same on every word.
    pub(crate) fn pattern_classes(&self) -> Vec<u16> {
        self.refine(|cell| self.patterns[cell])
    }

    /// Moore's partition refinement, where `key` gives a number for each index of an edge.
    fn refine(&self, key: impl Fn(usize) -> u16) -> Vec<u16> {
        let end = |q: State| self.is_over(q).then_some(q);
        let mut classes = number(self.states().map(|q| (self.label(q), end(q))));
        loop {
            let before = classes.clone();
            for a in self.inputs() {
                classes = number(self.states().zip(self.column(a)).map(|(q, edge)| {
                    // Rejecting shows no more than refusing does.
                    let rejects = end(edge.next) == Some(self.error_state);
                    let next = if rejects { q } else { edge.next };
                    let key = key(a.index() * self.size() + q.index());
                    (classes[q.index()], key, classes[next.index()])
                }));
            }
            if classes == before {
                return classes;
            }
        }
    }
}
