//! What a user is told about a suite: its size, its guarantee, what it cannot see, what would help.

use dfa_faults_core::{Algorithm, Effort, Observe, Options, Problem, State, Suite, Table};

use super::advice::ask_to_observe;
use super::shell::Shell;
use super::{guarantee, undetectable};
use crate::faults::{Census, Count, Faults};
use crate::named::NamedMachine;
use crate::text::{count, printable};

/// From this many tests on, a `verdict` suite is worth a word about other observations.
const LARGE_SUITE: usize = 50;
/// Up to this many faults, a greedy pass under another observation costs next to nothing.
const CHEAP_FAULTS: u64 = 200_000;

/// Describes a suite, which is complete for `faults`.
pub(crate) fn print(faults: &Faults, suite: &Suite, shell: &Shell) {
    let (named, census) = (faults.named, faults.census());
    let headline = headline(named, &census, suite.words.len());
    shell.status("Generated", headline + &bound(&named.options, suite));
    print_kinds(&census, shell);
    guarantee::print(named, shell);
    if shell.is_verbose() {
        let lengths = suite.words.iter().map(Vec::len);
        let (all, longest) = (lengths.clone().sum::<usize>(), lengths.max().unwrap_or(0));
        let message = format!("{} in all, {longest} in the longest", count(all, "input"));
        shell.status("Words", message);
    }

    undetectable::warn(faults, shell);
    let table = faults.table();
    let notes = [
        unproven(named, suite),
        table.and_then(|_| overlong(named, suite)),
        table.and_then(|problem| cost_of_redundant_states(named, problem)),
        table.and_then(|problem| fewer_tests(named, problem, suite)),
    ];
    notes
        .into_iter()
        .flatten()
        .for_each(|note| shell.note(note));
}

/// Counts the detected faults of each kind, if there are several kinds.
pub(crate) fn print_kinds(census: &Census, shell: &Shell) {
    let of_kind =
        |(kind, count): &(&str, Count)| format!("{kind} {} of {}", count.detected, count.total());
    let kinds: Vec<String> = census.kinds.iter().map(of_kind).collect();
    if kinds.len() > 1 {
        shell.status("Faults", kinds.join(", "));
    }
}

/// `Door: 3 states, 4 inputs, 36 of 36 faults detected by 9 tests`, of a complete suite.
pub(crate) fn headline(named: &NamedMachine, census: &Census, tests: usize) -> String {
    let census = census.sum();
    let variables = named
        .counters()
        .map(|spec| count(spec.variables.declared.len(), "variable") + ", ");
    format!(
        "{}: {}, {}, {}{} of {} detected by {}",
        printable(&named.name),
        count(named.states.len(), "state"),
        count(named.inputs.len(), "input"),
        variables.unwrap_or_default(),
        census.detected,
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

fn fewer_tests(named: &NamedMachine, problem: &Problem, suite: &Suite) -> Option<String> {
    if named.options.observe != Observe::Verdict || suite.words.len() < LARGE_SUITE {
        return None;
    }
    let how = ask_to_observe(named, Observe::Steps);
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
    let (how, tests) = (ask_to_observe(named, Observe::States), quick(&options)?);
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
        && named.machine.has_errors()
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
