//! What a complete suite promises, and what it leaves open.

use dfa_faults_core::{FaultKind, Observe, Output, Table, counters};
use dfa_faults_model::{Next, Replay};

use super::shell::Shell;
use crate::named::{NamedMachine, Origin, Spec};
use crate::text::{code, count, list};

pub(crate) fn print(named: &NamedMachine, shell: &Shell) {
    shell.status("Guarantee", promise(named));
    for gap in gaps(named, shell.list_limit()) {
        shell.status("Not covered", gap);
    }
}

/// Whether some input has several samples, so that a test replays its word.
pub(crate) fn replays(spec: &Spec) -> bool {
    spec.inputs.iter().any(|input| input.samples.len() > 1)
}

/// What a complete suite promises, as a clause such as "the tests detect any single wrong
/// transition that changes a verdict".
pub(crate) fn promise(named: &NamedMachine) -> String {
    let options = &named.options;
    let seen = match options.observe {
        Observe::Verdict => "the verdict on some word",
        Observe::Steps => "acceptance, an error or an output at some step",
        _ => "the state, acceptance, an error or an output at some step",
    };
    if let Some(extra) = options.extra_states {
        let unrolled = named
            .counters()
            .and_then(|spec| counters::unroll(spec).ok());
        let (declared, noun) = match unrolled {
            Some((_, configurations)) => (configurations.len(), "configuration"),
            None => (named.states.len(), "state"),
        };
        let states = count(declared.saturating_add(extra), noun);
        // A replay has one sample for each input, and an extra state may hide behind two.
        let proviso = match named.spec().is_some_and(replays) {
            true => ", if it treats the samples of one input alike",
            false => "",
        };
        return format!(
            "the tests detect every implementation with at most {states} ({declared} declared, \
             {extra} extra) that changes {seen}, however many of its transitions are wrong{proviso}"
        );
    }
    let faults = options.faults.iter().map(|kind| match kind {
        FaultKind::Transition if named.counters().is_some() => {
            "wrong rule (its target, guard or update)".to_owned()
        }
        FaultKind::Transition => "wrong transition".to_owned(),
        FaultKind::Missing => "missing transition".to_owned(),
        FaultKind::Initial => "wrong initial state".to_owned(),
        FaultKind::Accepting => "wrongly accepting or rejecting state".to_owned(),
        _ => format!("wrong {kind}"),
    });
    let mut faults: Vec<_> = faults.collect();
    let last = faults.pop().unwrap_or_default();
    let faults = if faults.is_empty() {
        last
    } else {
        format!("{} or {last}", faults.join(", "))
    };
    format!("the tests detect any single {faults} that changes {seen}")
}

/// Whether tests look at outputs, and one value may match two patterns.
pub(super) fn has_loose_outputs(named: &NamedMachine, spec: &Spec) -> bool {
    let allows_any = spec
        .rules
        .iter()
        .any(|rule| rule.output == Some(Output::ANY));
    named.options.observe != Observe::Verdict && (allows_any || !spec.overlaps.is_empty())
}

/// What a reader might take to be promised, but is not. A list in them names up to `limit` things.
pub(crate) fn gaps(named: &NamedMachine, limit: usize) -> Vec<String> {
    let Origin::Enum { spec, unnamed } = &named.origin else {
        return Vec::new();
    };
    let mut gaps = Vec::new();
    let sampled = spec.inputs.iter().filter(|input| input.has_unfed_values);
    let sampled: Vec<_> = sampled.map(|input| code(&input.name)).collect();
    if !sampled.is_empty() {
        let inputs = list(sampled, limit);
        gaps.push(format!(
            "any value of {inputs} that is not a sample, since no test feeds it"
        ));
    }
    if let Some(name) = &spec.open_type {
        let such_as = match unnamed.is_empty() {
            true => String::new(),
            false => format!(
                " (no input is named after {})",
                list(unnamed.iter().map(|name| code(name)), limit)
            ),
        };
        gaps.push(format!(
            "any variant or value of {} that belongs to no input, since no test feeds it{such_as}",
            code(name)
        ));
    }

    let options = &named.options;
    let wants = |kind| options.faults.contains(kind);
    let rules = || spec.rules.iter();
    let is_silent = |rule: &&dfa_faults_model::Rule<_>| {
        rule.output.is_none() && matches!(rule.next, Next::State(_) | Next::Stay)
    };
    let sees_outputs =
        options.observe != Observe::Verdict && rules().any(|rule| rule.output.is_some());
    let fixed = [
        (
            has_loose_outputs(named, spec),
            "a fault that only changes an output to one whose pattern may match the same value, as `_` does",
        ),
        (
            sees_outputs
                && (wants(FaultKind::Output) || options.extra_states.is_some())
                && rules().any(|rule| is_silent(&rule)),
            "an output that no rule names, from a rule without one, unless the code says `None` for no output",
        ),
        (
            sees_outputs && wants(FaultKind::Missing) && !Replay::new(&**spec, 0).has_errors(),
            "a missing transition that the code does not report as an error",
        ),
        (
            wants(FaultKind::Initial) && !spec.code_starts,
            "the code's own initial state, since without `new` the tests start in the declared one",
        ),
        (
            wants(FaultKind::Accepting)
                && !spec.code_accepts
                && spec.states.iter().any(|state| state.accepting),
            "the code's own idea of acceptance, since without `accepts` the tests go by the variant",
        ),
        (
            rules().any(|rule| rule.next == Next::Unspecified),
            "the cells that are `unspecified`, and a fault that shows only after one of them",
        ),
    ];
    gaps.extend(
        fixed
            .into_iter()
            .filter(|&(applies, _)| applies)
            .map(|(_, gap)| gap.to_owned()),
    );
    gaps
}
