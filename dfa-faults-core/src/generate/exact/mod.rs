//! The smallest suite.
//!
//! `search` gives a suite, and [`bound::prove`] raises a bound until the two meet or it finds a
//! smaller suite of exactly that many words. If its budget runs out first, the suite of `search`
//! is returned with the bound reached. Before that, [`chain`] tries the one case in which long
//! words make the answer plain.

mod chain;

use super::search;
use crate::progress::Observer;
use crate::work::Work;
use crate::{Effort, Error, Options, Problem, Word, bound};

/// The smallest suite found, and a lower bound on the number of words.
pub(crate) fn words(
    problem: &Problem,
    options: &Options,
    progress: Observer,
) -> Result<(Vec<Word>, usize), Error> {
    let mut known = search::cover(problem, problem.goals(), options, progress);
    // `search` passes the limit only if every complete suite does.
    let needed = known.iter().map(Vec::len).max().unwrap_or(0);
    if let Some(max_len) = options.max_len.filter(|&max_len| max_len < needed) {
        return Err(Error::TooShort { max_len, needed });
    }
    let budget = match options.effort {
        Effort::Low => 300_000_000,
        Effort::High => 45_000_000_000,
        _ => 3_000_000_000,
    };
    if options.max_len.is_none()
        && let Some(word) = chain::one_word(problem, &known, &Work::new(budget / 2))
    {
        known = vec![word];
    }
    let proof = bound::prove(problem, &known, options.max_len, budget, progress);
    Ok((proof.smaller.unwrap_or(known), proof.bound))
}
