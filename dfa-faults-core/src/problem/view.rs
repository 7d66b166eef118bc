//! A machine as a test sees it.
//!
//! Every observation comes down to an integer label on each state and each transition, so the
//! algorithms know nothing of errors, outputs or acceptance. One more state, the *error state*, follows
//! the declared ones. It has no faults of its own, and plays one of two parts:
//!
//! - Where errors cannot be seen as they happen, it is an ordinary rejecting sink.
//! - Where they can, the run is *over* there. The specification's word ends, and a faulty machine
//!   that got there unnoticed (it rejected where the specification refused) is lost to this word,
//!   since nothing is known of what code does after rejecting.
//!
//! A transition's label includes that of the state it enters, so a stepwise comparison looks at
//! state labels only once, at the start.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use crate::{Input, Machine, Observe, State, Target, Word};

/// A state and an input, which name one transition.
pub(crate) type Cell = (State, Input);

/// A transition as it is seen. Labels are comparable only between transitions on the same input.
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
    shows_errors: bool,
    /// One for each state, the error state last.
    labels: Vec<u16>,
    /// One column for each input, because a step reads one input from many states.
    edges: Vec<Edge>,
    sinks: Vec<bool>,
    /// Rooted in the initial state.
    parents: Tree,
}

/// The last step of a shortest word from some state to each other state that has one.
type Tree = Vec<Option<(State, Input)>>;

impl View {
    pub(crate) fn new(machine: &Machine, observe: Observe) -> Self {
        let error_state = State::new(machine.state_count());
        let stepwise = observe != Observe::Verdict;
        let has_errors = machine.leads_to(Target::Reject) || machine.leads_to(Target::Refuse);
        let shows_errors =
            stepwise && (has_errors || machine.has_outputs() || observe == Observe::States);

        let looks = machine.states().map(|q| {
            let output = machine.state_output(q).filter(|_| stepwise);
            let name = (observe == Observe::States).then_some(q);
            (machine.is_accepting(q), output, name)
        });
        let labels = number(looks.chain([(false, None, None)]));

        let mut edges = Vec::with_capacity(labels.len() * machine.input_count());
        for a in machine.inputs() {
            let cells = machine.states().map(|q| {
                let cell = machine.transition(q, a);
                let next = match cell.target {
                    Target::State(next) => next,
                    Target::Refuse if stepwise => q,
                    Target::Refuse | Target::Reject => error_state,
                };
                (next, cell.output, cell.target.state().is_none())
            });
            let cells = cells.chain([(error_state, None, true)]);
            let seen = number(cells.clone().map(|(next, output, fails)| {
                (stepwise && !(fails && shows_errors)).then_some((output, labels[next.index()]))
            }));
            edges.extend(
                cells
                    .zip(seen)
                    .map(|((next, ..), label)| Edge { next, label }),
            );
        }

        let mut view = Self {
            inputs: machine.input_count(),
            initial: machine.initial(),
            stepwise,
            shows_errors,
            labels,
            edges,
            sinks: Vec::new(),
            parents: Vec::new(),
        };
        let is_sink = |q| view.inputs().all(|a| view.next(q, a) == q);
        view.sinks = view.states().map(is_sink).collect();
        view.parents = view.shortest_path_tree(view.initial);
        view
    }

    fn shortest_path_tree(&self, root: State) -> Tree {
        let mut parents = vec![None; self.size()];
        let mut queue = VecDeque::from([root]);
        while let Some(q) = queue.pop_front() {
            for a in self.inputs() {
                let next = self.next(q, a);
                if next != root && parents[next.index()].is_none() {
                    parents[next.index()] = Some((q, a));
                    queue.push_back(next);
                }
            }
        }
        parents
    }

    /// The number of states, the error state included.
    pub(crate) fn size(&self) -> usize {
        self.labels.len()
    }

    /// The states, the error state last.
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
        State::new(self.size() - 1)
    }

    /// Whether a test looks after every input, and not only at the end of its word.
    pub(crate) fn is_stepwise(&self) -> bool {
        self.stepwise
    }

    /// Whether nothing more can be learnt from a run that has entered `state`.
    pub(crate) fn is_over(&self, state: State) -> bool {
        self.shows_errors && state == self.error_state()
    }

    /// Whether no input leads out of `state`.
    pub(crate) fn is_sink(&self, state: State) -> bool {
        self.sinks[state.index()]
    }

    /// Whether the transition reports an error that a test sees at once.
    pub(crate) fn fails(&self, state: State, input: Input) -> bool {
        self.shows_errors
            && self.edge(state, input).label == self.edge(self.error_state(), input).label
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

    pub(crate) fn next(&self, state: State, input: Input) -> State {
        self.edge(state, input).next
    }

    /// Where `word` leads from `state`.
    pub(crate) fn walk(&self, state: State, word: &[Input]) -> State {
        word.iter().fold(state, |q, &a| self.next(q, a))
    }

    pub(crate) fn is_reachable(&self, state: State) -> bool {
        state == self.initial || self.parents[state.index()].is_some()
    }

    /// A shortest word that leads to `state`, which must be reachable.
    pub(crate) fn access(&self, state: State) -> Word {
        descend(&self.parents, state)
    }

    /// A shortest word that leads from `from` to `to`.
    pub(crate) fn way(&self, from: State, to: State) -> Option<Word> {
        let word = descend(&self.shortest_path_tree(from), to);
        (from == to || !word.is_empty()).then_some(word)
    }

    /// A number for each state, equal exactly for those that no word tells apart (Moore's
    /// partition refinement).
    pub(crate) fn classes(&self) -> Vec<u16> {
        let over = self.states().map(|q| (self.label(q), self.is_over(q)));
        let mut classes = number(over);
        loop {
            let before = classes.clone();
            for a in self.inputs() {
                classes = number(self.states().zip(self.column(a)).map(|(q, edge)| {
                    // Rejecting shows no more than refusing does.
                    let next = if self.is_over(edge.next) {
                        q
                    } else {
                        edge.next
                    };
                    (classes[q.index()], edge.label, classes[next.index()])
                }));
            }
            if classes == before {
                return classes;
            }
        }
    }
}

/// The word from the root of `tree` to `state`.
fn descend(tree: &Tree, mut state: State) -> Word {
    let mut word = Word::new();
    while let Some((parent, input)) = tree[state.index()] {
        word.push(input);
        state = parent;
    }
    word.reverse();
    word
}

/// Gives equal values equal numbers, in order of first appearance.
fn number<T: Eq + Hash>(values: impl Iterator<Item = T>) -> Vec<u16> {
    let mut numbers = HashMap::new();
    let number_of = |value| {
        let fresh = numbers.len() as u16;
        *numbers.entry(value).or_insert(fresh)
    };
    values.map(number_of).collect()
}
