//! The behaviour that a black box must show, and how many states it may hide.
//!
//! A test cannot see unreachable states or tell equivalent ones apart, so the proof works on the
//! machine without them. The code may still have as many states as were declared, so each state
//! that is dropped here becomes one more extra state. States are merged only if tests expect the
//! same of them. Those that are merely compatible stay apart, and [`cliques`](super::cliques)
//! counts what they cost.

use super::cliques::Cliques;
use crate::problem::labels::{Expected, Relation, number};
use crate::problem::separation::Separation;
use crate::problem::view::{Cell, Edge};
use crate::{Input, Problem, State, Table};

/// Where a transition leads that ends the test: a `reject` or a panic that is seen when it
/// happens. An unspecified cell leads there too, but no test takes it.
pub(super) const OVER: State = State::new(usize::MAX);

/// The reachable states, equivalent ones merged, numbered breadth first from the initial one.
pub(super) struct Quotient {
    inputs: usize,
    stepwise: bool,
    members: Vec<State>,
    classes: Vec<u16>,
    labels: Vec<u16>,
    /// For each label, the states that have it, in order. Empty unless every two are separable.
    by_label: Vec<Vec<State>>,
    /// One column for each input, because a step reads one input from many states.
    edges: Vec<Edge>,
    /// For each cell, whether a test may take it.
    specified: Vec<bool>,
    relation: Relation,
    /// Which states can be told apart, unless `classes` says that.
    cliques: Option<Cliques>,
    distances: Vec<usize>,
    cover: Vec<Cell>,
    sources: Vec<Vec<Cell>>,
    error_state: Option<State>,
    panic_state: Option<State>,
    surplus: usize,
    depth: usize,
}

impl Quotient {
    pub(super) fn new(problem: &Problem, extra: usize) -> Self {
        let (machine, view) = (problem.machine(), problem.view());
        let blocks = blocks(problem);
        let block = |q: State| usize::from(blocks[q.index()]);

        // Under `verdict`, code that can fail has a sink besides its states. That sink needs no
        // tests, so it stands for the dead states, unless the empty word already leads to one.
        let has_sink = !view.is_stepwise() && machine.has_errors();
        let has_error_state = has_sink && block(view.initial()) != block(view.error_state());

        let (mut members, mut distances) = (vec![view.initial()], vec![0]);
        let mut numbers = vec![None; view.size()];
        numbers[block(view.initial())] = Some(State::new(0));
        let mut add_sink = |sink: State| {
            members.push(sink);
            distances.push(0);
            *numbers[block(sink)].insert(State::new(members.len() - 1))
        };
        let error_state = has_error_state.then(|| add_sink(view.error_state()));
        // Likewise, code that can panic has a sink for that.
        let panic_state = view
            .panic_state()
            .filter(|&q| !view.is_over(q))
            .map(add_sink);
        let (mut edges, mut specified, mut cover) = (Vec::new(), Vec::new(), Vec::new());
        let mut source = 0;
        while let Some(&member) = members.get(source) {
            for a in view.inputs() {
                let Edge { next, label } = view.edge(member, a);
                specified.push(!view.is_unspecified(next));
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
        let cliques = (!view.is_plain()).then(|| {
            let separation = Separation::new(view);
            let distance = |p: usize, q: usize| separation.distance(members[p], members[q]);
            Cliques::new(members.len(), |p, q| distance(p, q) < Separation::FAR)
        });
        let (distinct, largest) = match &cliques {
            Some(cliques) => (cliques.largest(), 1),
            // One state of the code can stand for every state of a class, so a path may take as
            // many steps as the class has states for each extra state that it uses.
            None => (
                sizes.iter().filter(|&&size| size > 0).count(),
                sizes.into_iter().max().unwrap_or(1),
            ),
        };
        let sinks = usize::from(has_sink) + usize::from(panic_state.is_some());
        let surplus = machine.state_count() + sinks - distinct;
        let mut sources = vec![Vec::new(); members.len()];
        for (q, row) in edges.chunks(view.input_count()).enumerate() {
            for (a, edge) in view.inputs().zip(row) {
                if edge.next != OVER && edge.next.index() != q {
                    sources[edge.next.index()].push((State::new(q), a));
                }
            }
        }
        let column = |a: Input| edges.iter().skip(a.index()).step_by(view.input_count());
        let edges = view.inputs().flat_map(column).copied().collect();
        let labels: Vec<u16> = members.iter().map(|&q| view.label(q)).collect();
        let mut by_label = Vec::new();
        if distinct == members.len() {
            for (q, label) in labels.iter().copied().map(usize::from).enumerate() {
                by_label.resize(by_label.len().max(label + 1), Vec::new());
                by_label[label].push(State::new(q));
            }
        }
        Self {
            inputs: view.input_count(),
            stepwise: view.is_stepwise(),
            labels,
            by_label,
            members,
            classes,
            edges,
            specified,
            relation: view.relation().clone(),
            cliques,
            distances,
            cover,
            sources,
            error_state,
            panic_state,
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

    /// The states that words must visit: all but the [known sinks](Self::known_sinks).
    pub(super) fn tested_states(&self) -> impl DoubleEndedIterator<Item = State> + use<> {
        let sinks = [self.error_state, self.panic_state];
        self.states().filter(move |&q| !sinks.contains(&Some(q)))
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

    /// Whether every two states are [separable](Self::are_separable).
    pub(super) fn is_reduced(&self) -> bool {
        !self.by_label.is_empty()
    }

    /// The states before `state` and after it that have its label, if every two are separable.
    pub(super) fn others_with_label_of(&self, state: State) -> Option<[&[State]; 2]> {
        let label = *self.labels.get(state.index())?;
        let states = self.by_label.get(usize::from(label))?;
        let own = states.partition_point(|&q| q < state);
        Some([&states[..own], &states[own + 1..]])
    }

    #[inline]
    pub(super) fn edge(&self, state: State, input: Input) -> Edge {
        self.edges[input.index() * self.size() + state.index()]
    }

    /// What `input` does in each state.
    #[inline]
    pub(super) fn column(&self, input: Input) -> &[Edge] {
        &self.edges[input.index() * self.size()..][..self.size()]
    }

    /// Whether a test may take `cell`.
    pub(super) fn is_specified(&self, cell: Cell) -> bool {
        self.specified[self.index(cell)]
    }

    /// What a test expects to see of `input` in `state`.
    #[inline]
    pub(super) fn expected(&self, state: State, input: Input) -> Expected<'_> {
        self.relation
            .expecting(input, self.edge(state, input).label)
    }

    /// Whether some word is sure to tell `p` from `q`. Two different states fail this if one
    /// rejects where the other refuses, if they are compatible, or if one is [`OVER`].
    #[inline]
    pub(super) fn are_separable(&self, p: State, q: State) -> bool {
        self.separable_from(p)(q)
    }

    /// [`Self::are_separable`] for one state and many others.
    #[inline]
    pub(super) fn separable_from(&self, p: State) -> impl Fn(State) -> bool {
        let (classes, cliques) = (self.classes.as_slice(), self.cliques.as_ref());
        let class = move |q: State| classes[q.index().min(classes.len() - 1)];
        let own = class(p);
        move |q| {
            let differ = (p != OVER) & (q != OVER) & (class(q) != own);
            cliques.map_or(differ, |cliques| differ && cliques.are_separable(p, q))
        }
    }

    /// The cells of the first shortest word to each tested state. Stored suites are judged by
    /// this choice, so it must never change.
    pub(super) fn state_cover(&self) -> &[Cell] {
        &self.cover
    }

    /// The cells that lead to `state` from other states.
    pub(super) fn sources(&self, state: State) -> &[Cell] {
        &self.sources[state.index()]
    }

    /// The length of a shortest word to a tested state.
    pub(super) fn distance(&self, state: State) -> usize {
        self.distances[state.index()]
    }

    /// The states of code that has failed or panicked under `verdict`. It is known to stay there.
    pub(super) fn known_sinks(&self) -> impl Iterator<Item = State> + use<> {
        self.error_state.into_iter().chain(self.panic_state)
    }

    /// Whether `state` is the known sink of a panic. Words end there, as they do at [`OVER`], but
    /// only the end of a word shows it.
    pub(super) fn is_panic(&self, state: State) -> bool {
        self.panic_state == Some(state)
    }

    /// How many declared states no test can count.
    pub(super) fn surplus(&self) -> usize {
        self.surplus
    }

    /// How many inputs after a transition the code can spend in extra states, meeting no pair of
    /// its own state and the machine's twice. It can spend more among compatible states.
    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    /// Whether [`Self::depth`] holds for every path.
    pub(super) fn has_one_depth(&self) -> bool {
        self.cliques.as_ref().is_none_or(Cliques::is_complete)
    }

    /// Whether the code has too few states to pass the states of `path`, which follows a
    /// transition, with no pair of its own state and the machine's twice or in the basis.
    pub(super) fn exhausts_states(&self, path: &[State]) -> bool {
        let exceeds = |cliques: &Cliques| cliques.further_states(path) > self.depth;
        path.len() > self.depth && self.cliques.as_ref().is_none_or(exceeds)
    }
}

/// A number for each state of the view, equal for equivalent states that also allow the same
/// words: a word may go on after `refuse` but not after `reject`, though the two look alike.
fn blocks(problem: &Problem) -> Vec<u16> {
    let view = problem.view();
    let mut blocks = problem.pattern_classes();
    loop {
        let before = blocks.clone();
        for a in view.inputs() {
            let key = |q| [q, view.next(q, a)].map(|q: State| blocks[q.index()]);
            blocks = number(view.states().map(key));
        }
        if blocks == before {
            return blocks;
        }
    }
}
