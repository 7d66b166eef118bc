//! What becomes of each slip under a list of words.

use dfa_faults_model::{Replay, RuleMutant, Slip, Spec};
use rayon::prelude::*;

use super::finder::{self, NoWord};
use super::simulation::Run;
use crate::heap::Std;
use crate::machine::Word;
use crate::options::Options;

/// What becomes of one slip.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// One of the words detects it.
    Detected,
    /// None of them does, but this word would.
    Escapes(Word),
    /// No word does.
    Undetectable,
    /// No word was found that does, but the search had to give up.
    Undecided,
}

/// Every slip of the kinds that `options` ask for, and what becomes of it under `words`.
///
/// # Panics
///
/// If a word holds an input that the machine does not have. [`Spec::explore`] must have passed.
pub fn score(spec: &Spec<Std>, options: &Options, words: &[Word]) -> Vec<(Slip, Outcome)> {
    let replay = Replay::new(spec, 0);
    let rules = RuleMutant::new(&replay, options.observe);
    let runs: Vec<_> = words.iter().map(|word| Run::new(rules, word)).collect();
    let outcome = |slip| match runs.iter().any(|run| run.detects(slip)) {
        true => Outcome::Detected,
        false => match finder::thoroughly(rules, slip) {
            Ok(word) => Outcome::Escapes(word),
            Err(NoWord::Proved) => Outcome::Undetectable,
            Err(NoWord::Undecided) => Outcome::Undecided,
        },
    };
    let slips = replay.slips(options.observe, options.faults);
    slips
        .par_iter()
        .map(|&slip| (slip, outcome(slip)))
        .collect()
}
