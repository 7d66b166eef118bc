//! What the code was seen to do, whether or not it shows its state.

use dfa_faults_core::{Machine, Observe, Options, Output, State};
use dfa_faults_model::{Alphabet, Next};
use indexmap::{IndexMap, IndexSet};

use crate::error::Result;
use crate::named::{InputName, NamedMachine, Origin, Spec};
use crate::report::deviations::Letters;

pub(super) struct Observed {
    pub(super) states: Vec<ObservedState>,
    pub(super) initial: State,
    pub(super) output_type: String,
    /// Whether some output has no `Debug`.
    pub(super) has_unprintable_outputs: bool,
}

pub(super) struct ObservedState {
    pub(super) name: String,
    pub(super) accepts: bool,
    /// One for each sample, or none at all if no word reaches the state.
    pub(super) actions: Vec<Action>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Action {
    pub(super) next: Next,
    /// Its `Debug` text.
    pub(super) output: Option<String>,
}

impl Observed {
    /// The table, in which named inputs keep their names. Bytes and chars that do the same are one.
    pub(super) fn machine(&self, spec: &Spec) -> Result<NamedMachine> {
        let letters = Letters::of_samples(spec);
        let mut inputs = IndexMap::<_, Vec<usize>>::new();
        for (letter, name) in letters.names.iter().enumerate() {
            let column: Vec<_> = self.states.iter().map(|q| q.actions.get(letter)).collect();
            let own = (spec.alphabet == Alphabet::Names).then_some(&name.input);
            inputs.entry((own, column)).or_default().push(letter);
        }
        let name = |class: &Vec<usize>| {
            let (input, pattern) = (&letters.names[class[0]].input, letters.pattern(class));
            let whole = letters.names.iter().filter(|name| name.input == *input);
            let is_whole = letters.inputs(class).len() == 1 && whole.count() == class.len();
            InputName::from(if is_whole { input.clone() } else { pattern })
        };

        let mut outputs = IndexSet::new();
        let mut table = Vec::new();
        for (state, index) in self.states.iter().zip(0..) {
            for class in inputs.values() {
                let action = state.actions.get(class[0]);
                let next = action.map_or(Next::Reject, |action| action.next);
                let mut transition = next.transition(State::new(index));
                let text = action.and_then(|action| action.output.as_deref());
                let text = text.map(|text| text.trim_matches('"').to_owned());
                transition.output = text.map(|text| Output::new(outputs.insert_full(text).0));
                table.push(transition);
            }
        }
        let accepting = self.states.iter().map(|state| state.accepts).collect();
        let mut options = Options::default();
        options.observe = Observe::Steps;
        Ok(NamedMachine {
            name: spec.name.to_string(),
            machine: Machine::new(self.initial, accepting, table)?,
            states: self.states.iter().map(|state| state.name.clone()).collect(),
            inputs: inputs.values().map(name).collect(),
            outputs: outputs.into_iter().collect(),
            options,
            origin: Origin::File,
        })
    }
}
