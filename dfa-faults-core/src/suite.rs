//! From a machine and options to a verified suite.

use crate::generate::extra_states::{self, Hints};
use crate::generate::{exact, paper, search};
use crate::{
    Algorithm, Error, Exception, Machine, Observe, Options, Problem, Progress, Word, bound,
};

/// Words that detect every detectable fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suite {
    /// The words, shortest first, each once.
    pub words: Vec<Word>,
    /// No complete suite has fewer words. Present with [`Options::bound`] or [`Algorithm::Exact`].
    pub lower_bound: Option<usize>,
}

impl Suite {
    /// Puts the words in order, and holds them to the limit on length.
    pub(crate) fn sort(&mut self, options: &Options) -> Result<(), Error> {
        self.words.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        self.words.dedup();

        let needed = self.words.last().map_or(0, Vec::len);
        if let Some(max_len) = options.max_len.filter(|&max_len| max_len < needed) {
            return Err(Error::TooShort { max_len, needed });
        }
        Ok(())
    }
}

/// Makes a suite, and verifies that it is complete. The same machine and options always give the
/// same suite. It is empty if no fault is detectable.
///
/// # Errors
///
/// If the options cannot be honoured for this machine.
pub fn generate(
    machine: &Machine,
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Suite, Error> {
    generate_with_problem(machine, options, progress).map(|(suite, _)| suite)
}

/// [`generate`], for a caller that also needs the [`Problem`], which is slow to make again.
///
/// # Errors
///
/// If the options cannot be honoured for this machine.
pub fn generate_with_problem<'m>(
    machine: &'m Machine,
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<(Suite, Problem<'m>), Error> {
    let problem = Problem::new(machine, options.observe, options.faults);
    let unbounded = |words| Suite {
        words,
        lower_bound: None,
    };
    let mut hints = Hints::default();
    let mut suite = match (options.extra_states, options.algorithm) {
        (Some(extra), _) => {
            let built = extra_states::words(&problem, extra, options, progress)?;
            hints = built.hints;
            unbounded(built.words)
        }
        (None, Algorithm::Search) => unbounded(search::words(&problem, options, progress)),
        (None, Algorithm::Exact) => {
            let (words, bound) = exact::words(&problem, options, progress)?;
            Suite {
                words,
                lower_bound: Some(bound),
            }
        }
        (None, _) => unbounded(paper::words(&problem, options, progress)?),
    };
    end_at_panics(machine, options.observe, &mut suite.words);
    suite.sort(options)?;
    if !verify(&problem, options, &suite.words, &hints) {
        return Err(Error::Incomplete);
    }
    if options.bound && suite.lower_bound.is_none() {
        suite.lower_bound = Some(bound::lower_bound(
            &problem,
            &suite.words,
            options,
            progress,
        ));
    }
    Ok((suite, problem))
}

/// A word that ends at its panic detects all that a longer one does.
fn end_at_panics(machine: &Machine, observe: Observe, words: &mut [Word]) {
    if !machine.has_exception(Exception::Panic) {
        return;
    }
    for word in words {
        if let Some((index, Exception::Panic)) = machine.exception_in(word, observe) {
            word.truncate(index + 1);
        }
    }
}

/// Whether `words` give the guarantee that `options` ask for, however they were chosen. They do not
/// if one of them takes an unspecified cell, since right code could fail that test.
///
/// With [`Options::extra_states`] this is a sufficient test: it passes every suite that
/// [`generate`] makes, and no suite that is incomplete.
///
/// # Panics
///
/// If a word holds an input that the machine does not have.
pub fn is_complete(machine: &Machine, options: &Options, words: &[Word]) -> bool {
    let problem = Problem::new(machine, options.observe, options.faults);
    verify(&problem, options, words, &Hints::default())
}

fn verify(problem: &Problem, options: &Options, words: &[Word], hints: &Hints) -> bool {
    let view = problem.view();
    let is_specified = |word: &Word| !view.is_unspecified(view.walk(view.initial(), word));
    let is_partial = problem.machine().has_exception(Exception::Unspecified);
    let detects_faults = || problem.escapes(words).next().is_none();
    let covers = |extra| {
        let is_proved = || extra_states::is_complete(problem, extra, words, hints);
        rayon::join(is_proved, detects_faults) == (true, true)
    };
    (!is_partial || words.iter().all(is_specified))
        && options.extra_states.map_or_else(detects_faults, covers)
}
