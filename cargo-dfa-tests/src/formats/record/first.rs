//! The record of dfa-faults 0.1.0, which is JSON.
//!
//! A project may hold on to that release while its CI installs the latest command. The record says
//! enough to check and to show a machine, though not to write tests that this release would run.

use dfa_faults_core::{Algorithm, FaultKind, Observe, Output, State};
use dfa_faults_model::{
    Alphabet, Class, Driver, List, Next, Rule, Sample, Settings, Text, Variant,
};
use serde::Deserialize;

use crate::named::Spec;

pub(super) const FORMAT: u32 = 1;

#[derive(Deserialize)]
struct Record {
    ident: String,
    name: String,
    stem: String,
    location: String,
    fingerprint: String,
    driver: String,
    observe: String,
    algorithm: Option<String>,
    max_len: Option<usize>,
    extra_states: Option<usize>,
    faults: Option<Vec<String>>,
    initial: usize,
    states: Vec<StateRecord>,
    inputs: Vec<InputRecord>,
}

#[derive(Deserialize)]
struct StateRecord {
    name: String,
    accepting: bool,
}

#[derive(Deserialize)]
struct InputRecord {
    name: String,
    meaning: Option<String>,
    pattern: String,
    samples: usize,
    /// One for each state.
    targets: Vec<TargetRecord>,
    outputs: Vec<Option<String>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum TargetRecord {
    Reject,
    Refuse,
    #[serde(untagged)]
    State(usize),
}

/// The machine, unless the record has lost a part of it. It has where output patterns overlap, and
/// the fingerprint then differs.
pub(super) fn read(json: &[u8]) -> Option<Spec> {
    let record: Record = serde_json::from_slice(json).ok()?;
    let at = Text::of(&record.location);
    let (mut rules, mut table, mut outputs) = (List::default(), List::default(), Vec::new());
    for state in 0..record.states.len() {
        let mut row = List::default();
        for input in &record.inputs {
            let output = input.outputs.get(state)?.as_deref().map(|text| match text {
                "_" => Output::ANY,
                _ => Output::new(
                    outputs
                        .iter()
                        .position(|&known| known == text)
                        .unwrap_or_else(|| {
                            outputs.push(text);
                            outputs.len() - 1
                        }),
                ),
            });
            let next = match *input.targets.get(state)? {
                TargetRecord::State(next) => Next::State(State::new(next)),
                TargetRecord::Reject => Next::Reject,
                TargetRecord::Refuse => Next::Refuse,
            };
            row.push(List(vec![rules.len()]));
            rules.push(Rule {
                guard: None,
                updates: List::default(),
                next,
                output,
                at: at.clone(),
            });
        }
        table.push(row);
    }
    let state = |state: &StateRecord| Variant {
        name: Text::of(&state.name),
        accepting: state.accepting,
        accept_if: None,
        has_check: false,
        at: at.clone(),
    };
    let input = |(column, input): (usize, &InputRecord)| Class {
        name: Text::of(&input.name),
        meaning: input.meaning.as_ref().map(Text::of),
        pattern: Text::of(&input.pattern),
        samples: (0..input.samples)
            .map(|_| Sample {
                value: column as u32,
                column,
                text: Text::of(&input.name),
            })
            .collect(),
        has_unfed_values: false,
    };
    let kinds = |names: &Vec<String>| {
        names
            .iter()
            .filter_map(|name| FaultKind::from_name(name))
            .collect()
    };
    let spec = Spec {
        ident: Text::of(&record.ident),
        name: Text::of(&record.name),
        stem: Text::of(&record.stem),
        driver: match &*record.driver {
            "step" => Driver::Step,
            "feed" => Driver::Feed,
            _ => Driver::Run,
        },
        code_starts: true,
        code_accepts: true,
        observe: Observe::from_name(&record.observe)?,
        settings: Settings {
            algorithm: record.algorithm.as_deref().and_then(Algorithm::from_name),
            max_len: record.max_len,
            faults: record.faults.as_ref().map(kinds),
            extra_states: record.extra_states,
            ..Settings::default()
        },
        alphabet: Alphabet::Names,
        open_type: None,
        initial: State::new(record.initial),
        states: record.states.iter().map(state).collect(),
        inputs: record.inputs.iter().enumerate().map(input).collect(),
        rules,
        table,
        is_whole: true,
        outputs: outputs.into_iter().map(Text::of).collect(),
        overlaps: List::default(),
        variables: Default::default(),
        source: None,
        at,
    };
    (format!("{:016x}", spec.fingerprint()) == record.fingerprint).then_some(spec)
}
