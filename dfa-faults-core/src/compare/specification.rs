//! Applies an observation to a table, or to rules with variables.

use std::hash::Hash;

use dfa_faults_model::{Config, Mutant, Position, RuleMutant, Step};
use hashbrown::HashMap;

use super::automaton::{Alphabet, Automaton, Edge, Effect, Letter, Look, Node, Sight};
use crate::{Input, Machine, Observe, State, Std};

/// An automaton whose nodes are declared states, or their configurations.
#[derive(Clone, Debug)]
pub struct Specification {
    /// What can be seen of it.
    pub automaton: Automaton,
    /// The state of each node. Where only verdicts are seen, an error leads to a node that has none.
    pub states: Vec<Option<State>>,
    /// Whether every step is seen, and not only the end of a word.
    pub is_stepwise: bool,
}

/// For each class of an alphabet, the input that it is. A machine rejects what it has no input for.
type Inputs<'a> = &'a [Option<Input>];

impl Specification {
    /// A node for each state of `machine`, reachable or not, with the same number.
    pub fn of_table(
        machine: &Machine,
        observe: Observe,
        alphabet: Alphabet,
        inputs: Inputs,
    ) -> Self {
        let table = Mutant::new(machine, observe);
        let (mut automaton, positions) = explore(
            machine.states().map(Position::At).collect(),
            (alphabet, inputs),
            table.is_stepwise(),
            |position, input| table.step(position, input),
            |position| table.look(position),
        );
        automaton.initial = machine.initial().index();
        Self {
            automaton,
            states: positions.into_iter().map(Position::state).collect(),
            is_stepwise: table.is_stepwise(),
        }
    }

    /// A node for each configuration that a word reaches.
    pub fn of_rules(rules: RuleMutant<Std>, alphabet: Alphabet, inputs: Inputs) -> Self {
        let (automaton, positions) = explore(
            vec![rules.start()],
            (alphabet, inputs),
            rules.is_stepwise(),
            |position, input| rules.step(position, input),
            |position| rules.look(position),
        );
        let state = |position: Position<Config>| Some(position.state()?.state);
        Self {
            automaton,
            states: positions.into_iter().map(state).collect(),
            is_stepwise: rules.is_stepwise(),
        }
    }

    /// The node that stands for a rejected run, if there is one.
    pub fn sink(&self) -> Option<Node> {
        self.states.iter().position(Option::is_none)
    }

    /// What a step of a rejected run shows.
    pub(super) fn rejection(&self) -> Effect {
        match self.is_stepwise {
            true => Effect::Error,
            false => Effect::QUIET,
        }
    }

    /// Lets a rejected run go on with nothing but errors, which tells `reject` from `refuse`.
    pub fn go_on_after_errors(&mut self) {
        if self.sink().is_some() {
            return;
        }
        let automaton = &mut self.automaton;
        let row = automaton
            .alphabet
            .letters()
            .map(|_| Edge::ending(Effect::Error));
        automaton.edges.extend(row);
        for edge in &mut automaton.edges {
            if edge.effect == Effect::Error {
                edge.next.get_or_insert(self.states.len());
            }
        }
        automaton.looks.push(Look::default());
        self.states.push(None);
    }

    /// Whether a run goes on after some error.
    pub fn has_refusals(&self) -> bool {
        let mut edges = self.automaton.edges.iter();
        edges.any(|edge| edge.effect == Effect::Error && edge.next.is_some())
    }
}

/// What `rules` show on `word`, in which the classes of `alphabet` are their inputs.
pub(crate) fn sights_of_rules(
    rules: RuleMutant<Std>,
    alphabet: &Alphabet,
    word: &[Letter],
) -> impl Iterator<Item = Sight> {
    let sight = move |effect, position: Option<_>| Sight {
        effect,
        look: position.map(|position| look(rules.look(position))),
    };
    let steps = word.iter().scan(Some(rules.start()), move |at, &letter| {
        let step = rules.step((*at)?, Input::new(alphabet.class_of(letter)));
        let effect;
        (effect, *at) = seen(step, rules.is_stepwise());
        Some(sight(effect, *at))
    });
    std::iter::once(sight(Effect::QUIET, Some(rules.start()))).chain(steps)
}

fn explore<S: Copy + Eq + Hash>(
    mut positions: Vec<Position<S>>,
    (alphabet, inputs): (Alphabet, Inputs),
    is_stepwise: bool,
    step: impl Fn(Position<S>, Input) -> Step<S>,
    look_at: impl Fn(Position<S>) -> dfa_faults_model::Look,
) -> (Automaton, Vec<Position<S>>) {
    positions.extend((!is_stepwise).then_some(Position::Rejected));
    let mut nodes: HashMap<_, _> = positions.iter().copied().zip(0..).collect();
    let rejection = Step {
        fails: true,
        ..Step::quiet(Position::Rejected)
    };
    let mut edges = Vec::new();
    while let Some(&from) = positions.get(edges.len() / inputs.len()) {
        for input in inputs {
            let step = input.map_or(rejection, |input| step(from, input));
            let (effect, next) = seen(step, is_stepwise);
            let next = next.map(|next| {
                *nodes.entry(next).or_insert_with(|| {
                    positions.push(next);
                    positions.len() - 1
                })
            });
            edges.push(Edge { effect, next });
        }
    }
    let automaton = Automaton {
        alphabet,
        initial: 0,
        looks: positions.iter().map(|&at| look(look_at(at))).collect(),
        edges,
    };
    (automaton, positions)
}

/// What a step shows, and where the run goes on.
fn seen<S>(step: Step<S>, is_stepwise: bool) -> (Effect, Option<Position<S>>) {
    match step.next {
        Position::Unspecified => (Effect::Open, None),
        Position::Panicked => (Effect::Panic(0), None),
        next if !is_stepwise => (Effect::QUIET, Some(next)),
        Position::Rejected => (Effect::Error, None),
        next if step.fails => (Effect::Error, Some(next)),
        next => (Effect::Emit(step.output), Some(next)),
    }
}

fn look(look: dfa_faults_model::Look) -> Look {
    Look {
        accepted: look.accepted,
        state: look.state,
        output: look.output,
    }
}
