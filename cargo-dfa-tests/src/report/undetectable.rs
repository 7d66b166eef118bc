//! The faults that no test detects, and why.

use dfa_faults_core::counters::Outcome;
use dfa_faults_core::{FaultKind, Observe, Problem, State, Table};

use super::advice::{ask, ask_to_observe};
use super::defect::describe;
use super::guarantee;
use super::shell::Shell;
use crate::error::Error;
use crate::faults::{Defect, Faults};
use crate::named::Origin;
use crate::text::{code, count, list};

/// Names the states behind the undetectable faults, and the observation that would see more.
pub(crate) fn warn(faults: &Faults, shell: &Shell) {
    if shell.is_quiet() {
        return;
    }
    let (named, census, limit) = (faults.named, faults.census().sum(), shell.list_limit());
    let paragraph = |number: u64, what: &str, lines: Vec<String>| {
        let head = format!("{} of {} {what}", count(number, "fault"), code(&named.name));
        shell.warn([vec![head], lines].concat().join("\n  "));
    };
    if census.undetectable > 0 {
        let is_sure = named
            .spec()
            .is_none_or(|spec| !guarantee::has_loose_outputs(named, spec));
        let what = if is_sure {
            "cannot be detected by any test"
        } else {
            "are not sure to be detected by any test"
        };
        paragraph(census.undetectable, what, causes(faults, limit));
        if let Some(help) = sharper_observation(faults) {
            shell.note(help);
        }
    }
    if census.undecided > 0 {
        let what = "may escape: no word was found for them, and none was proved not to exist";
        paragraph(
            census.undecided,
            what,
            slips(faults, &Outcome::Undecided, limit),
        );
    }
}

/// The first few slips with this outcome, one a line.
fn slips(faults: &Faults, outcome: &Outcome, limit: usize) -> Vec<String> {
    let slips = faults.slips().iter().filter(|(_, other)| other == outcome);
    let mut lines: Vec<_> = slips
        .map(|&(slip, _)| describe(faults.named, Defect::Slip(slip)))
        .collect();
    if lines.len() > limit {
        let more = lines.split_off(limit).len();
        lines.push(format!("and {more} more (`-v` lists all)"));
    }
    lines
}

fn causes(faults: &Faults, limit: usize) -> Vec<String> {
    let (named, Some(problem)) = (faults.named, faults.table()) else {
        return slips(faults, &Outcome::Undetectable, limit);
    };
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
    let pairs = problem.compatible_states();
    for &(p, q) in pairs.iter().take(limit) {
        causes.push(format!(
            "tests cannot be sure to tell apart {}: the rules allow both to do the same",
            names(&[p, q])
        ));
    }
    if pairs.len() > limit {
        causes.push(format!(
            "and {} of such states (`-v` lists all)",
            count(pairs.len() - limit, "more pair")
        ));
    }
    let dead = problem.dead_states();
    if !dead.is_empty() && (machine.has_errors() || options.faults.contains(FaultKind::Missing)) {
        causes.push(format!("no word tells {} from an error", names(&dead)));
    }
    if options.observe == Observe::Verdict && problem.census_of(FaultKind::Output).total() > 0 {
        causes.push("a verdict does not show outputs".to_owned());
    }
    if causes.is_empty() {
        causes.push("the rules allow all that the faulty code does".to_owned());
    }
    causes
}

/// The error for a machine on which no test could fail.
pub(crate) fn nothing_detectable(faults: &Faults) -> Error {
    let named = faults.named;
    let mut lines = vec![format!(
        "no fault of {} can be detected, so there is nothing to test",
        code(&named.name)
    )];
    let machine = &named.machine;
    if faults.census().sum().total() == 0 {
        let all = ask(named, "faults", "all");
        lines.push(format!("it has no fault of the kinds asked for; try {all}"));
    } else if named.options.observe == Observe::Verdict
        && !machine.states().any(|q| machine.is_accepting(q))
    {
        let mark = match &named.origin {
            Origin::File | Origin::Grammar(_) => "`shape=doublecircle` in DOT, or `--> [*]`",
            Origin::Enum { .. } => "`#[dfa(accept)]`",
        };
        lines.push(format!(
            "no state accepts, so every word is rejected; mark one with {mark}"
        ));
    } else {
        lines.extend(causes(faults, 6));
    }
    lines.extend(sharper_observation(faults));
    Error::usage(lines.join("\n  "))
}

/// The coarsest observation that leaves fewer faults undetectable, and the finest if it is better.
fn sharper_observation(faults: &Faults) -> Option<String> {
    let (named, problem) = (faults.named, faults.table()?);
    let mut hidden = problem.census().undetectable;
    let mut offers = Vec::new();
    for observe in [Observe::Steps, Observe::States] {
        if observe <= named.options.observe || hidden == 0 {
            continue;
        }
        let census = Problem::new(&named.machine, observe, named.options.faults).census();
        if census.undetectable < hidden && census.detectable > 0 {
            hidden = census.undetectable;
            let how = ask_to_observe(named, observe);
            offers.push(match hidden {
                0 => format!("with {how}, every fault is detectable"),
                _ => format!("with {how}, all but {hidden} are detectable"),
            });
        }
    }
    (!offers.is_empty()).then(|| offers.join("; "))
}
