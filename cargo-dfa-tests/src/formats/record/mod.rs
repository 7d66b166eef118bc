//! The machine that a derive leaves in a test executable. The other side is `record.rs` in
//! `dfa-faults-macro`.

use std::collections::HashMap;

use cargo_metadata::semver::Version;
use dfa_faults_core::{
    Algorithm, FaultKind, Machine, Observe, Options, Output, State, Target, Transition,
};
use memchr::memmem;
use serde::Deserialize;

use crate::error::{Error, Result};
use crate::named::{InputName, NamedMachine, Origin};
use crate::text::printable;

const MARK: &[u8] = b"\0dfa-faults record {";
const FORMAT: u32 = 1;

/// The part of a record that every release writes alike.
#[derive(Deserialize)]
struct Envelope {
    format: u32,
    version: Version,
}

#[derive(Debug, Deserialize)]
pub(crate) struct Record {
    /// The enum's own name.
    pub(crate) ident: String,
    /// That, or the value of `name`.
    pub(crate) name: String,
    /// The name of its generated file, without `.rs`.
    pub(crate) stem: String,
    /// `file:line`.
    pub(crate) location: String,
    pub(crate) fingerprint: String,
    pub(crate) driver: Driver,
    observe: String,
    algorithm: Option<String>,
    max_len: Option<usize>,
    extra_states: Option<usize>,
    faults: Option<Vec<String>>,
    initial: usize,
    pub(crate) states: Vec<StateRecord>,
    pub(crate) inputs: Vec<InputRecord>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Driver {
    Step,
    Feed,
    Run,
}

#[derive(Debug, Deserialize)]
pub(crate) struct StateRecord {
    pub(crate) name: String,
    accepting: bool,
}

#[derive(Debug, Deserialize)]
pub(crate) struct InputRecord {
    pub(crate) name: String,
    /// The values that it stands for, if its name does not tell.
    pub(crate) meaning: Option<String>,
    pattern: String,
    samples: usize,
    /// One for each state.
    targets: Vec<TargetRecord>,
    outputs: Vec<Option<String>>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum TargetRecord {
    Reject,
    Refuse,
    #[serde(untagged)]
    State(usize),
}

impl Record {
    /// The records in an executable. It is read and never run, so neither a custom harness nor
    /// another target platform matters.
    pub(crate) fn find_all(executable: &[u8]) -> Result<Vec<Self>> {
        let mut records = Vec::new();
        for start in memmem::find_iter(executable, MARK) {
            let rest = &executable[start + MARK.len() - 1..];
            let json = &rest[..memchr::memchr(0, rest).unwrap_or(rest.len())];
            // The mark alone is also in every program that searches for it.
            let Ok(envelope) = serde_json::from_slice::<Envelope>(json) else {
                continue;
            };
            envelope.check()?;
            records.push(serde_json::from_slice(json).map_err(|_| envelope.mismatch())?);
        }
        Ok(records)
    }

    pub(crate) fn machine(&self) -> Result<NamedMachine> {
        self.build()
            .map_err(|error| error.context(printable(&self.name)))
    }

    fn build(&self) -> Result<NamedMachine> {
        let mut outputs = Vec::new();
        let mut numbers = HashMap::new();
        let mut table = Vec::new();
        for state in 0..self.states.len() {
            for input in &self.inputs {
                let cell = Transition::to(match input.targets.get(state) {
                    Some(&TargetRecord::State(next)) => Target::State(State::new(next)),
                    Some(TargetRecord::Reject) => Target::Reject,
                    Some(TargetRecord::Refuse) => Target::Refuse,
                    None => return Err(Error::failure("its record is cut short")),
                });
                let output = input
                    .outputs
                    .get(state)
                    .and_then(Option::as_ref)
                    .map(|text| {
                        *numbers.entry(text).or_insert_with(|| {
                            outputs.push(text.clone());
                            Output::new(outputs.len() - 1)
                        })
                    });
                table.push(output.map_or(cell, |output| cell.with_output(output)));
            }
        }
        let accepting = self.states.iter().map(|state| state.accepting).collect();
        let machine = Machine::new(State::new(self.initial), accepting, table)?;
        let input = |input: &InputRecord| InputName {
            token: input.name.clone(),
            label: input.pattern.clone(),
        };
        let shows_errors = machine.leads_to(Target::Reject) || machine.leads_to(Target::Refuse);
        let finest = match self.driver {
            Driver::Run if shows_errors || machine.has_outputs() => Observe::Verdict,
            Driver::Run => Observe::Steps,
            Driver::Step | Driver::Feed => Observe::States,
        };
        Ok(NamedMachine {
            name: self.name.clone(),
            machine,
            states: self.states.iter().map(|state| state.name.clone()).collect(),
            inputs: self.inputs.iter().map(input).collect(),
            outputs,
            options: self.options()?,
            origin: Origin::Enum {
                finest,
                replays: self.replays(),
            },
        })
    }

    /// Whether some input has several samples.
    pub(crate) fn replays(&self) -> bool {
        self.inputs.iter().any(|input| input.samples > 1)
    }

    pub(crate) fn options(&self) -> Result<Options> {
        fn known<T>(name: &str, from_name: fn(&str) -> Option<T>) -> Result<T> {
            from_name(name).ok_or_else(|| Error::usage(format!("this cargo-dfa-tests does not know `{name}`; update it with `cargo install cargo-dfa-tests`")))
        }
        let mut options = Options::default();
        options.observe = known(&self.observe, Observe::from_name)?;
        (options.max_len, options.extra_states) = (self.max_len, self.extra_states);
        if let Some(name) = &self.algorithm {
            options.algorithm = known(name, Algorithm::from_name)?;
        }
        if let Some(names) = &self.faults {
            options.faults = names
                .iter()
                .map(|name| known(name, FaultKind::from_name))
                .collect::<Result<_>>()?;
        }
        Ok(options)
    }
}

impl Envelope {
    /// Releases work together if cargo would call them compatible.
    fn check(&self) -> Result<()> {
        let series = |version: &Version| {
            (
                version.major,
                if version.major == 0 { version.minor } else { 0 },
            )
        };
        let ours = env!("CARGO_PKG_VERSION").parse().map_err(Error::failure)?;
        let fits = self.format == FORMAT && series(&self.version) == series(&ours);
        fits.then_some(()).ok_or_else(|| self.mismatch())
    }

    fn mismatch(&self) -> Error {
        let (ours, theirs) = (env!("CARGO_PKG_VERSION"), &self.version);
        Error::usage(format!(
            "cargo-dfa-tests {ours} cannot read the machines of dfa-faults {theirs}; run `cargo \
             install cargo-dfa-tests --version {theirs}`, or depend on `dfa-faults = \"{ours}\"`"
        ))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::Record;
    use crate::report::summary::guarantee;

    #[test]
    fn the_guarantee_for_extra_states_has_a_proviso_if_an_input_has_several_samples() {
        let has_proviso = |samples: usize| {
            let input = json!({
                "name": "0-9", "pattern": "", "samples": samples, "targets": [0], "outputs": [null],
            });
            let record = json!({
                "ident": "A", "name": "A", "stem": "a", "location": "", "fingerprint": "",
                "driver": "run", "observe": "verdict", "extra_states": 1, "initial": 0,
                "states": [{"name": "Only", "accepting": true}], "inputs": [input],
            });
            let record: Record = serde_json::from_value(record).unwrap();
            let named = record.machine().unwrap();
            guarantee(&named).ends_with("if it treats the samples of one input alike")
        };
        assert_eq!([1, 10].map(has_proviso), [false, true]);
    }
}
