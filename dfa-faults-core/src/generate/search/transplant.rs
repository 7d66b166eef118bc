//! A step of local search that gives one cell the suffixes of another.
//!
//! All cells into one sink have the same wrong targets, which the same suffixes tell from the sink.
//! A smallest set of such suffixes is hard to find, as its words must all change at once. Once any
//! cell has one, the others can copy it.

use super::cover::{Cover, pick};
use crate::problem::view::Cell;

/// Replaces the suffixes of the words that enter a sink by `cell` with those of another cell into
/// that sink, which needs no more. Says whether it found such a cell.
pub(super) fn transplant(cover: &mut Cover, cell: Cell) -> bool {
    let view = cover.finder.view;
    let sink = view.next(cell.0, cell.1);
    if !view.is_sink(sink) || view.is_over(sink) {
        return false;
    }
    let entries = cover.entries_into(sink);
    let (own, others): (Vec<_>, Vec<_>) = entries.into_iter().partition(|(_, at)| at.cell == cell);
    let Some((_, donor)) = pick(&mut cover.finder.rng, &others) else {
        return false;
    };
    let donors: Vec<_> = others
        .iter()
        .filter(|(_, at)| at.cell == donor.cell)
        .collect();
    if donors.len() > own.len() {
        return false;
    }
    let joined = own.iter().zip(donors).map(|(&(slot, at), &(donor, from))| {
        let (prefix, suffix) = (cover.word(slot), cover.word(donor));
        (slot, [&prefix[..at.read], &suffix[from.read..]].concat())
    });
    let joined: Vec<_> = joined.collect();
    if (joined.iter()).any(|(_, word)| word.len() > cover.finder.max_len()) {
        return false;
    }
    for (slot, word) in joined {
        cover.remove(slot);
        cover.add(word);
    }
    true
}
