//! The heuristics of Polański and Lipka, *Detecting a single fault in a deterministic finite
//! automaton*.
//!
//! | Module | In the paper |
//! |---|---|
//! | [`roman`] | Algorithm 1 |
//! | [`paths`] | Algorithm 2 |
//! | [`improved`] | Algorithm 3 |
//! | [`path`] | "find a path `p`" |
//! | [`pairs`] | The pair automaton and its synchronising words |
//!
//! Comments quote its pseudocode, with `δ` for its `δ_M`. Its edge `(r, a)` is a cell of the table.
//!
//! The paper assumes a minimal automaton. Here the faults of an edge are the *detectable* ones
//! alone, and its set `E` of edges to do is kept as the set of their faults, so unreachable and
//! equivalent states need no special case. The error state that `reject` leads to is a negative
//! sinkhole whose loops have no faults.

mod automaton;
mod improved;
mod pairs;
mod path;
mod paths;
mod roman;
#[cfg(test)]
mod tests;

use crate::progress::Observer;
use crate::{Algorithm, Error, Exception, FaultKind, Machine, Observe, Options, Problem, Word};
use automaton::Automaton;

pub(crate) fn words(
    problem: &Problem,
    options: &Options,
    progress: Observer,
) -> Result<Vec<Word>, Error> {
    check(problem.machine(), options)?;
    let automaton = Automaton::new(problem, options.algorithm, progress)?;
    let tests = match options.algorithm {
        Algorithm::Roman => roman::generate(&automaton)?,
        Algorithm::Paths => paths::generate(&automaton)?,
        _ => improved::generate(&automaton, options.effort)?,
    };
    Ok(tests.into_iter().collect())
}

/// The paper knows verdicts and wrong targets. A missing transition is a wrong target too: the
/// error state.
fn check(machine: &Machine, options: &Options) -> Result<(), Error> {
    let Options {
        algorithm, observe, ..
    } = options;
    if *observe != Observe::Verdict {
        return Err(Error::Unsupported(format!(
            "the `{algorithm}` algorithm observes only `verdict`, not `{observe}`; choose the \
             `search` or `exact` algorithm, or observe `verdict`"
        )));
    }
    for (exception, name) in [
        (Exception::Unspecified, "unspecified"),
        (Exception::Panic, "panic"),
    ] {
        if machine.has_exception(exception) {
            return Err(Error::Unsupported(format!(
                "the `{algorithm}` algorithm knows no cells that are `{name}`; choose the `search` \
                 or `exact` algorithm"
            )));
        }
    }
    let is_foreign = |kind: &_| !matches!(kind, FaultKind::Transition | FaultKind::Missing);
    match options.faults.iter().find(is_foreign) {
        Some(kind) => Err(Error::Unsupported(format!(
            "the `{algorithm}` algorithm detects only `transition` and `missing` faults, not \
             `{kind}`; choose the `search` or `exact` algorithm, or leave `{kind}` out"
        ))),
        None => Ok(()),
    }
}
