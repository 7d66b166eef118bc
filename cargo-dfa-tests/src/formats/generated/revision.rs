//! The words of a file that replaces an older one, chosen so that the difference is easy to review.
//!
//! The search keeps the old words that are still useful. Here they also keep their spelling, and
//! some that are no longer needed stay too, so that one change never rewrites a whole file.

use std::collections::{BTreeSet, HashSet};

use dfa_faults_core::Word;

use crate::named::NamedMachine;

/// A file loses at most one in this many words at a time.
const LOSS: usize = 5;

/// A file with no more words than this is read at a glance, and keeps none that it does not need.
const SHORT: usize = 10;

/// A word as a file has it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Case {
    pub(crate) word: Word,
    /// The bytes or chars that an older file chose for it. Any of a class can stand for that class.
    pub(super) text: Option<String>,
}

/// The words of a new file, and where they come from.
pub(crate) struct Revision {
    /// Shortest first.
    pub(super) cases: Vec<Case>,
    /// How many the old file had too.
    pub(crate) kept: usize,
    /// How many of those the suite does not need.
    pub(crate) spare: usize,
}

impl Revision {
    /// The complete suite `words`, in place of a file with the cases `old`, shortest first.
    pub(crate) fn new(old: &[Case], words: &[Word], named: &NamedMachine) -> Self {
        let mut missing: HashSet<&Word> = words.iter().collect();
        let (mut cases, others): (BTreeSet<Case>, BTreeSet<Case>) =
            (old.iter().cloned()).partition(|case| missing.remove(&case.word));
        let needed = cases.len();

        let least = match old.len() {
            ..=SHORT => 0,
            count => count - count / LOSS,
        };
        let fits = |word: &Word| named.options.max_len.is_none_or(|most| word.len() <= most);
        let usable = |case: &&Case| {
            others.contains(case) && fits(&case.word) && !named.is_unspecified(&case.word)
        };
        let spare = old.iter().filter(usable).take(least.saturating_sub(needed));
        cases.extend(spare.cloned());
        let kept = cases.len();

        cases.extend(missing.into_iter().map(|word| Case {
            word: word.clone(),
            text: None,
        }));
        let mut cases = Vec::from_iter(cases);
        cases.sort_by_key(|case| case.word.len());
        Self {
            cases,
            kept,
            spare: kept - needed,
        }
    }

    /// How many words the file has.
    pub(crate) fn len(&self) -> usize {
        self.cases.len()
    }
}
