//! From a machine with variables to a verified suite.

use dfa_faults_model::{Algorithm, Position, Replay, RuleMutant, Spec};

use super::{greedy, unroll};
use crate::error::Error;
use crate::heap::Std;
use crate::machine::{Machine, Word};
use crate::options::Options;
use crate::progress::Progress;
use crate::suite::{self, Suite};

/// Makes a suite that detects every slip for which a word can be found, and verifies that.
///
/// [`Options::extra_states`] and the paper's algorithms work on the unrolled table, and words are
/// then added for the slips that are left.
///
/// # Errors
///
/// If the options cannot be honoured for this machine. [`Spec::explore`] must have passed.
pub fn generate(
    spec: &Spec<Std>,
    options: &Options,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Suite, Error> {
    if options.bound || options.algorithm == Algorithm::Exact {
        return Err(Error::Unsupported(
            "no lower bound is known for a machine with variables; leave out `--bound` and `exact`"
                .into(),
        ));
    }
    let mut words = Vec::new();
    if options.extra_states.is_some() || options.algorithm != Algorithm::Search {
        let (machine, options) = unrolled(spec, options)?;
        words = suite::generate(&machine, &options, progress)?.words;
    }
    let for_table = words.clone();

    let replay = Replay::new(spec, 0);
    let rules = RuleMutant::new(&replay, options.observe);
    let is_specified = |word: &Word| rules.walk(rules.start(), word) != Position::Unspecified;
    let fits = |word: &&Word| options.max_len.is_none_or(|max_len| word.len() <= max_len);
    let old = options
        .old_words
        .iter()
        .filter(|word| fits(word) && is_specified(word));
    words.extend(old.filter(|_| for_table.is_empty()).cloned());
    let given = words.len();
    let slips = greedy::cover(rules, options, &mut words, progress);
    // The first words are the first to be dropped, and old ones should be the last.
    words.rotate_left(given - for_table.len());
    let is_complete = greedy::prune(rules, &slips, &mut words);
    words.extend(for_table);
    if !is_complete || !words.iter().all(is_specified) {
        return Err(Error::Incomplete);
    }
    let mut suite = Suite {
        words,
        lower_bound: None,
    };
    suite.sort(options).map(|()| suite)
}

/// Whether `words` give the guarantee of [`Options::extra_states`] on the unrolled table, or none
/// is asked for. [`score`](super::score()) says whether they detect every slip.
pub fn is_complete(spec: &Spec<Std>, options: &Options, words: &[Word]) -> bool {
    let covers = |(machine, options)| suite::is_complete(&machine, &options, words);
    options.extra_states.is_none() || unrolled(spec, options).is_ok_and(covers)
}

fn unrolled(spec: &Spec<Std>, options: &Options) -> Result<(Machine, Options), Error> {
    let advise = |error| {
        Error::Unsupported(format!(
            "`extra_states` and `algorithm` work on a table with a state for each configuration, \
             so leave them out here: {error}"
        ))
    };
    let (machine, observe) = unroll::observed(spec, options.observe).map_err(advise)?;
    Ok((
        machine,
        Options {
            observe,
            ..options.clone()
        },
    ))
}
