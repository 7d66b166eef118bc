//! Suites that detect every wrong implementation with a bounded number of states.
//!
//! The code is taken to be any deterministic machine with at most `extra` states more than were
//! declared. Where the specification has errors, the code may also fail on any cell without
//! spending a state: under `verdict` that rejects the word, and otherwise it goes on in any of its
//! states. Where the specification has panics, the code may likewise panic on any cell. Its outputs
//! are values, and it is wrong if one of them does not match its pattern, on a word that takes no
//! unspecified cell.
//!
//! The method belongs to the family of SPY (Simão, Petrenko and Yevtushenko) and SPYH (Soucha and
//! Bogdanov): once two words are proved to reach the same state of the code, a test after either
//! counts for both. The guarantee rests on these modules alone: [`quotient`], [`cliques`],
//! [`observations`] (with [`graph`], [`entry`], [`apartness`] and [`common`]), [`proof`] and
//! [`check`]. The others choose words that satisfy them.
//!
//! A suite has about `states × inputs^(extra + 1)` tests, and each costs a step for each state to
//! make or to check. The weakness is that the proof is only sufficient: a complete suite that was
//! made in another way may fail it. Where outputs overlap, [`exhaustive`] tries too.

mod apartness;
mod builder;
mod check;
mod cliques;
mod common;
mod distances;
mod draft;
mod entry;
mod exhaustive;
mod graph;
mod observations;
mod optimise;
mod proof;
mod quotient;
mod separator;
mod size;
mod split;
mod word_ends;

use self::builder::{Built, Task};
pub(crate) use self::check::Hints;
use self::distances::Distances;
use self::quotient::Quotient;
use self::size::Estimate;
use crate::problem::product::Product;
use crate::problem::separation::Separation;
use crate::progress::Observer;
use crate::simulate::{self, Simulator};
use crate::{Algorithm, Error, FaultKind, Options, Problem, Word};

/// Words that pass [`is_complete`], and that also meet every goal of `problem`.
pub(crate) fn words(
    problem: &Problem,
    extra: usize,
    options: &Options,
    progress: Observer,
) -> Result<Built, Error> {
    check_options(options)?;
    let quotient = &Quotient::new(problem, extra);
    let estimate = Estimate::new(quotient, extra)?;
    let separation = &Separation::new(problem.view());
    let distances = &Distances::new(quotient, separation);

    // Too low a limit is raised until it works, so that the error can name one that does.
    let mut max_len = options.max_len;
    loop {
        let task = Task {
            quotient,
            view: problem.view(),
            separation,
            distances,
            max_len,
        };
        let Built { mut words, hints } =
            optimise::words(task, estimate.clone(), options.effort, progress)?;
        if options.faults.contains(FaultKind::Missing) || !problem.view().is_plain() {
            meet_goals(problem, &mut words)?;
        }
        if quotient.is_stepwise() {
            drop_prefixes(&mut words);
        }
        let longest = words.iter().map(Vec::len).max().unwrap_or(0);
        match (options.max_len, max_len) {
            (_, Some(limit)) if limit < longest => max_len = Some(longest),
            (Some(max_len), Some(needed)) if max_len < needed => {
                return Err(Error::TooShort { max_len, needed });
            }
            _ => return Ok(Built { words, hints }),
        }
    }
}

/// Whether `words` are proved to detect every wrong implementation with up to `extra` more states.
/// Their order does not matter. Nor do the `hints`, except for the time.
pub(crate) fn is_complete(problem: &Problem, extra: usize, words: &[Word], hints: &Hints) -> bool {
    check::is_complete(&Quotient::new(problem, extra), words, hints)
        || (!problem.view().is_plain() && exhaustive::is_complete(problem, extra, words))
}

fn check_options(options: &Options) -> Result<(), Error> {
    if options.algorithm != Algorithm::default() {
        return Err(Error::Unsupported(format!(
            "the algorithm `{}` detects single faults only; leave out either `algorithm` \
             (`--algorithm`) or `extra_states` (`--extra-states`)",
            options.algorithm
        )));
    }
    if options.bound {
        return Err(Error::Unsupported(
            "a lower bound is known for single faults only; leave out either `--bound` or \
             `extra_states` (`--extra-states`)"
                .into(),
        ));
    }
    Ok(())
}

/// Adds a word for each single fault that is left. Only those that take one more state can be,
/// such as a missing transition in a machine that has no sink.
fn meet_goals(problem: &Problem, words: &mut Vec<Word>) -> Result<(), Error> {
    let view = problem.view();
    let missed = simulate::missed(view, problem.goals(), words);
    let (mut pending, mut simulator) = (missed.clone(), Simulator::new(view));
    for goal in missed.iter() {
        if pending.contains(goal) {
            let word = Product::new(view, goal).shortest_word();
            let word = word.ok_or(Error::Incomplete)?;
            simulator.drop_met(&word, &mut pending);
            words.push(word);
        }
    }
    Ok(())
}

fn drop_prefixes(words: &mut Vec<Word>) {
    words.sort_by(|a, b| b.cmp(a));
    words.dedup_by(|shorter, longer| longer.starts_with(shorter));
}
