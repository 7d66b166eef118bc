//! How large a suite is.

use crate::Word;

/// Fewer words are better, and then fewer inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Size {
    pub(super) words: usize,
    pub(super) inputs: usize,
}

impl Size {
    /// In a suite of so few words, every word does a large share of the work.
    pub(super) const FEW_WORDS: usize = 7;

    pub(super) fn of(words: &[Word]) -> Self {
        Self {
            words: words.len(),
            inputs: words.iter().map(Vec::len).sum(),
        }
    }
}
