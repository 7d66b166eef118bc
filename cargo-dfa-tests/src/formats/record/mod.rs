//! Finds the records that the derive leaves in a test executable, and makes machines of them.

mod first;

use std::sync::Arc;

use cargo_metadata::semver::Version;
use dfa_faults_core::{Machine, Options, Table};
use dfa_faults_model::{Class, Replay, Settings, record};
use memchr::memmem;
use serde::Deserialize;

use crate::error::{Error, Result};
use crate::named::{InputName, NamedMachine, Origin, Spec};
use crate::text::printable;

/// The part of a record that every release writes alike.
#[derive(Deserialize)]
struct Envelope {
    format: u32,
    version: Version,
    tests: Option<bool>,
    server: Option<bool>,
}

/// What the derive has left in an executable beside a machine.
#[derive(Clone, Copy)]
pub(crate) struct Derived {
    /// Whether it is too old to run new tests.
    pub(crate) is_outdated: bool,
    /// Whether the machine is to have a generated file.
    pub(crate) has_tests: bool,
    /// Whether it is known to run words on this machine. An earlier derive does not say.
    pub(crate) has_server: bool,
}

/// The machines in an executable.
pub(crate) fn find_all(executable: &[u8]) -> Result<Vec<(Spec, Derived)>> {
    let mut specs = Vec::new();
    for start in memmem::find_iter(executable, record::MARK) {
        let rest = &executable[start + record::MARK.len() - 1..];
        let json = &rest[..memchr::memchr(0, rest).unwrap_or(rest.len())];
        // The mark alone is also in every program that searches for it.
        let Ok(envelope) = serde_json::from_slice::<Envelope>(json) else {
            continue;
        };
        envelope.check()?;
        let spec = match envelope.format {
            first::FORMAT => first::read(json),
            record::FORMAT => record::read(&executable[start..]),
            _ => None,
        };
        let derived = Derived {
            is_outdated: envelope.format == first::FORMAT,
            has_tests: envelope.tests.unwrap_or(true),
            has_server: envelope.server.unwrap_or(false),
        };
        specs.push((spec.ok_or_else(|| envelope.mismatch())?, derived));
    }
    Ok(specs)
}

/// The error for a job that needs a newer derive than a machine was built with.
pub(crate) fn outdated(spec: &Spec) -> Error {
    Error::usage(format!(
        "`{}` was built with dfa-faults 0.1.0, whose tests this command can check, but can neither \
         write nor run; update that dependency to {}, as with `cargo update dfa-faults`",
        printable(&spec.name),
        env!("CARGO_PKG_VERSION"),
    ))
}

/// The machine of a specification, with the options of its attributes.
pub(crate) fn machine(spec: &Arc<Spec>) -> Result<NamedMachine> {
    let in_context = |error: Error| error.context(printable(&spec.name));
    if spec.has_variables() {
        let explored = spec.explore(usize::MAX);
        let locate = |mistake: dfa_faults_model::Mistake<_>| {
            Error::usage(mistake.message(spec)).context(mistake.place(spec))
        };
        explored.map_err(locate).map_err(in_context)?;
    }
    let replay = Replay::new(&**spec, 0);
    let cells = spec
        .all_states()
        .flat_map(|q| spec.all_inputs().map(move |a| (q, a)));
    let table = cells.map(|(q, a)| replay.transition(q, a)).collect();
    let accepting = spec.states.iter().map(|state| state.accepting).collect();
    let machine =
        Machine::new(spec.initial, accepting, table).map_err(|error| in_context(error.into()))?;
    let input = |input: &Class<_>| InputName {
        token: input.name.to_string(),
        label: input.pattern.to_string(),
    };
    Ok(NamedMachine {
        name: spec.name.to_string(),
        machine: machine.with_overlaps(spec.overlaps.iter().copied()),
        states: spec
            .states
            .iter()
            .map(|state| state.name.to_string())
            .collect(),
        inputs: spec.inputs.iter().map(input).collect(),
        outputs: spec.outputs.iter().map(ToString::to_string).collect(),
        options: options(spec, spec.settings),
        origin: Origin::Enum {
            spec: spec.clone(),
            unnamed: Vec::new(),
        },
    })
}

/// The options of a machine that has these settings.
pub(crate) fn options(spec: &Spec, settings: Settings) -> Options {
    let mut options = Options::default();
    options.observe = spec.observe;
    options.algorithm = settings.algorithm.unwrap_or_default();
    options.faults = settings.faults.unwrap_or_default();
    (options.max_len, options.extra_states) = (settings.max_len, settings.extra_states);
    options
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
        let fits = series(&self.version) == series(&ours);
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
