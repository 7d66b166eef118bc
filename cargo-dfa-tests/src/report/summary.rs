//! What a user is told about a suite: its size, its guarantee, what it cannot see, what would help.

use std::collections::BTreeMap;

use dfa_faults_core::{
    Algorithm, Effort, FaultKind, Machine, Observe, Options, Problem, State, Suite, Target,
};

use super::shell::Shell;
use crate::error::Error;
use crate::named::{NamedMachine, Origin};
use crate::text::{code, count, list, printable};

/// From this many tests on, a `verdict` suite is worth a word about other observations.
const LARGE_SUITE: usize = 50;
/// Up to this many faults, a greedy pass under another observation costs next to nothing.
const CHEAP_FAULTS: u64 = 200_000;

pub(crate) fn print(named: &NamedMachine, suite: &Suite, shell: &Shell) {
    let problem = named.problem();
    let headline = headline(named, &problem, suite.words.len());
    shell.status("Generated", headline + &bound(&named.options, suite));
    print_kinds(named, &problem, &BTreeMap::new(), shell);
    shell.status("Guarantee", guarantee(named));
    if shell.is_verbose() {
        let lengths = suite.words.iter().map(Vec::len);
        let (all, longest) = (lengths.clone().sum::<usize>(), lengths.max().unwrap_or(0));
        let message = format!("{} in all, {longest} in the longest", count(all, "input"));
        shell.status("Words", message);
    }

    warn_of_undetectable(named, &problem, shell);
    let notes = [
        unproven(named, suite),
        overlong(named, suite),
        cost_of_redundant_states(named, &problem),
        fewer_tests(named, &problem, suite),
    ];
    notes
        .into_iter()
        .flatten()
        .for_each(|note| shell.note(note));
}

/// Counts the detected faults of each kind, if there are several kinds.
pub(crate) fn print_kinds(
    named: &NamedMachine,
    problem: &Problem,
    escaped: &BTreeMap<FaultKind, u64>,
    shell: &Shell,
) {
    let of_kind = |kind| {
        let census = problem.census_of(kind);
        let detected = census.detectable - escaped.get(&kind).unwrap_or(&0);
        format!("{kind} {detected} of {}", census.total())
    };
    let kinds: Vec<String> = named.options.faults.iter().map(of_kind).collect();
    if kinds.len() > 1 {
        shell.status("Faults", kinds.join(", "));
    }
}

/// `Door: 3 states, 4 inputs, 36 of 36 faults detected by 9 tests`, of a complete suite.
pub(crate) fn headline(named: &NamedMachine, problem: &Problem, tests: usize) -> String {
    let census = problem.census();
    format!(
        "{}: {}, {}, {} of {} detected by {}",
        printable(&named.name),
        count(named.states.len(), "state"),
        count(named.inputs.len(), "input"),
        census.detectable,
        count(census.total(), "fault"),
        count(tests, "test"),
    )
}

/// What the lower bound adds to the headline.
fn bound(options: &Options, suite: &Suite) -> String {
    // Only the bound of `exact` makes use of a length limit.
    let max_len = options
        .max_len
        .filter(|_| options.algorithm == Algorithm::Exact);
    let scope = |max_len| format!(" for words of at most {}", count(max_len, "input"));
    let scope = max_len.map(scope).unwrap_or_default();
    match suite.lower_bound {
        None => String::new(),
        Some(bound) if bound >= suite.words.len() => format!(", which is minimal{scope}"),
        Some(bound) => format!("; no complete suite{scope} has fewer than {bound}"),
    }
}

/// What a complete suite promises, as a clause such as "the tests detect any single wrong
/// transition that changes a verdict".
pub(crate) fn guarantee(named: &NamedMachine) -> String {
    let options = &named.options;
    let seen = match options.observe {
        Observe::Verdict => "the verdict on some word",
        Observe::Steps => "acceptance, an error or an output at some step",
        _ => "the state, acceptance, an error or an output at some step",
    };
    if let Some(extra) = options.extra_states {
        let declared = named.states.len();
        let states = count(declared.saturating_add(extra), "state");
        // A replay has one sample for each input, and an extra state may hide behind two.
        let proviso = match named.origin {
            Origin::Enum { replays: true, .. } => ", if it treats the samples of one input alike",
            _ => "",
        };
        return format!(
            "the tests detect every implementation with at most {states} ({declared} declared, \
             {extra} extra) that changes {seen}, however many of its transitions are wrong{proviso}"
        );
    }
    let faults = options.faults.iter().map(|kind| match kind {
        FaultKind::Transition => "wrong transition".to_owned(),
        FaultKind::Missing => "missing transition".to_owned(),
        FaultKind::Initial => "wrong initial state".to_owned(),
        FaultKind::Accepting => "wrongly accepting or rejecting state".to_owned(),
        _ => format!("wrong {kind}"),
    });
    let mut faults = faults.collect::<Vec<_>>().join(", ");
    if let Some(last) = faults.rfind(", ") {
        faults.replace_range(last..=last, " or");
    }
    format!("the tests detect any single {faults} that changes {seen}")
}

/// Names the states behind the undetectable faults, and the observation that would see more.
pub(crate) fn warn_of_undetectable(named: &NamedMachine, problem: &Problem, shell: &Shell) {
    let undetectable = problem.census().undetectable;
    if undetectable == 0 || shell.is_quiet() {
        return;
    }
    let limit = if shell.is_verbose() { usize::MAX } else { 6 };
    let mut lines = vec![format!(
        "{} of {} cannot be detected by any test",
        count(undetectable, "fault"),
        code(&named.name),
    )];
    lines.extend(causes(named, problem, limit));
    shell.warn(lines.join("\n  "));
    if let Some(help) = sharper_observation(named, problem) {
        shell.note(help);
    }
}

fn causes(named: &NamedMachine, problem: &Problem, limit: usize) -> Vec<String> {
    let (machine, options) = (&named.machine, &named.options);
    let names = |states: &[State]| list(states.iter().map(|&q| code(named.state(q))), limit);
    let mut causes = Vec::new();

    let unreachable = problem.unreachable_states();
    if !unreachable.is_empty() {
        causes.push(format!("no word reaches {}", names(&unreachable)));
    }
    let groups = problem.equivalent_states();
    for group in groups.iter().take(limit) {
        causes.push(format!(
            "{} are equivalent: no word tells them apart",
            names(group)
        ));
    }
    if groups.len() > limit {
        let more = count(groups.len() - limit, "more group");
        causes.push(format!("and {more} of equivalent states (`-v` lists all)"));
    }
    let dead = problem.dead_states();
    if !dead.is_empty() && (has_errors(machine) || options.faults.contains(FaultKind::Missing)) {
        causes.push(format!("no word tells {} from an error", names(&dead)));
    }
    if options.observe == Observe::Verdict && problem.census_of(FaultKind::Output).total() > 0 {
        causes.push("a verdict does not show outputs".to_owned());
    }
    causes
}

/// The error for a machine on which no test could fail.
pub(crate) fn nothing_detectable(named: &NamedMachine) -> Error {
    let problem = named.problem();
    let mut lines = vec![format!(
        "no fault of {} can be detected, so there is nothing to test",
        code(&named.name)
    )];
    let machine = &named.machine;
    if problem.census().total() == 0 {
        let all = ask(named.origin, "faults", "all");
        lines.push(format!("it has no fault of the kinds asked for; try {all}"));
    } else if named.options.observe == Observe::Verdict
        && !machine.states().any(|q| machine.is_accepting(q))
    {
        let mark = match named.origin {
            Origin::File => "`shape=doublecircle`",
            Origin::Enum { .. } => "`#[dfa(accept)]`",
        };
        lines.push(format!(
            "no state accepts, so every word is rejected; mark one with {mark}"
        ));
    } else {
        lines.extend(causes(named, &problem, 6));
    }
    lines.extend(sharper_observation(named, &problem));
    Error::usage(lines.join("\n  "))
}

/// The coarsest observation that leaves fewer faults undetectable, and the finest if it is better.
fn sharper_observation(named: &NamedMachine, problem: &Problem) -> Option<String> {
    let mut hidden = problem.census().undetectable;
    let mut offers = Vec::new();
    for observe in [Observe::Steps, Observe::States] {
        if observe <= named.options.observe || hidden == 0 {
            continue;
        }
        let census = Problem::new(&named.machine, observe, named.options.faults).census();
        if census.undetectable < hidden && census.detectable > 0 {
            hidden = census.undetectable;
            let how = ask_to_observe(named.origin, observe);
            offers.push(match hidden {
                0 => format!("with {how}, every fault is detectable"),
                _ => format!("with {how}, all but {hidden} are detectable"),
            });
        }
    }
    (!offers.is_empty()).then(|| offers.join("; "))
}

fn fewer_tests(named: &NamedMachine, problem: &Problem, suite: &Suite) -> Option<String> {
    if named.options.observe != Observe::Verdict || suite.words.len() < LARGE_SUITE {
        return None;
    }
    let how = ask_to_observe(named.origin, Observe::Steps);
    let advice = format!("a test that looks after every input detects more: with {how}");
    if problem.census().total() > CHEAP_FAULTS || named.options.extra_states.is_some() {
        return Some(format!("{advice}, far fewer tests usually do"));
    }
    let mut options = Options::default();
    (options.observe, options.effort) = (Observe::Steps, Effort::Low);
    (options.faults, options.max_len) = (named.options.faults, named.options.max_len);
    let quick = |options: &Options| {
        let words = dfa_faults_core::generate(&named.machine, options, &|_| {})
            .ok()?
            .words;
        (2 * words.len() <= suite.words.len()).then(|| count(words.len(), "test"))
    };
    if let Some(tests) = quick(&options) {
        return Some(format!("{advice}, about {tests} would do"));
    }
    options.observe = Observe::States;
    let (how, tests) = (
        ask_to_observe(named.origin, Observe::States),
        quick(&options)?,
    );
    Some(format!(
        "a test that looks at the state detects more: with {how}, about {tests} would do"
    ))
}

fn unproven(named: &NamedMachine, suite: &Suite) -> Option<String> {
    let bound = suite
        .lower_bound
        .filter(|&bound| bound < suite.words.len())?;
    (named.options.algorithm == Algorithm::Exact).then(|| {
        format!(
            "the minimum is not proven: `exact` ran out of its budget, and the smallest suite has \
             from {bound} to {} tests",
            suite.words.len()
        )
    })
}

fn overlong(named: &NamedMachine, suite: &Suite) -> Option<String> {
    let options = &named.options;
    let keeps_to_default = options.algorithm == Algorithm::Search
        && options.max_len.is_none()
        && options.extra_states.is_none();
    let longest = suite.words.iter().map(Vec::len).max()?;
    (keeps_to_default && longest > Options::DEFAULT_MAX_LEN).then(|| {
        format!(
            "some faults need a word of more than the usual {} inputs; the longest has {longest}",
            Options::DEFAULT_MAX_LEN
        )
    })
}

fn cost_of_redundant_states(named: &NamedMachine, problem: &Problem) -> Option<String> {
    let extra = named.options.extra_states?;
    let unreachable = problem.unreachable_states();
    let copies = |group: &Vec<State>| {
        let reachable = group.iter().filter(|q| !unreachable.contains(q));
        reachable.count().saturating_sub(1)
    };
    let groups = problem.equivalent_states();
    // Under `verdict`, a state that can never accept is a copy of the error.
    let copies_error = named.options.observe == Observe::Verdict
        && has_errors(&named.machine)
        && problem
            .dead_states()
            .iter()
            .any(|q| !unreachable.contains(q));
    let redundant =
        unreachable.len() + groups.iter().map(copies).sum::<usize>() + usize::from(copies_error);
    (redundant > 0).then(|| {
        format!(
            "the machine is not minimal ({} unreachable, or equivalent to another or to an error), \
             and the guarantee counts declared states: the suite is at least as large as for {} \
             on the minimal machine, and each multiplies it by about {}",
            count(redundant, "state"),
            count(extra.saturating_add(redundant), "extra state"),
            named.inputs.len(),
        )
    })
}

fn has_errors(machine: &Machine) -> bool {
    machine.leads_to(Target::Reject) || machine.leads_to(Target::Refuse)
}

fn ask_to_observe(origin: Origin, observe: Observe) -> String {
    let how = ask(origin, "observe", observe.name());
    let drivers = match observe {
        Observe::Steps => "`step` or `feed`",
        _ => "`step`, or `feed` with `state`",
    };
    match origin {
        Origin::Enum { finest, .. } if finest < observe => {
            format!("{how} and a driver that shows more ({drivers})")
        }
        _ => how,
    }
}

/// How the author of a machine sets an option.
fn ask(origin: Origin, key: &str, value: &str) -> String {
    match origin {
        Origin::File => format!("`--{key} {value}`"),
        Origin::Enum { .. } => format!("`#[dfa({key} = {value})]`"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_observing_states_asks_for_the_state() {
        let (finest, replays) = (Observe::Verdict, false);
        let advice = |observe| ask_to_observe(Origin::Enum { finest, replays }, observe);
        assert!(advice(Observe::Steps).ends_with("(`step` or `feed`)"));
        assert!(advice(Observe::States).ends_with("(`step`, or `feed` with `state`)"));
    }
}
