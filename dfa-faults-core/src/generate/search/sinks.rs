//! Where words enter sinks. A word can enter only one, and only once.

use crate::Input;
use crate::problem::goal::{GoalSet, Site};
use crate::problem::view::{Cell, View};

/// The place at which a word enters a sink.
#[derive(Clone, Copy)]
pub(super) struct SinkEntry {
    pub(super) cell: Cell,
    /// How many inputs it has read by then.
    pub(super) read: usize,
}

impl SinkEntry {
    pub(super) fn of(view: &View, word: &[Input]) -> Option<Self> {
        let mut places = view.cells(word).zip(1..);
        let (cell, read) = places.find(|&((q, a), _)| view.is_sink(view.next(q, a)))?;
        Some(Self { cell, read })
    }
}

/// Whether `site` is a cell by which a word enters a sink.
pub(super) fn enters_sink(view: &View, site: Site) -> bool {
    matches!(site, Site::Cell(q, a) if !view.is_sink(q) && view.is_sink(view.next(q, a)))
}

/// Whether `site` is a *bare entry*: a cell into a sink, whose one goal is to be taken.
pub(super) fn is_bare_entry(view: &View, goals: &GoalSet, site: Site) -> bool {
    goals.count_at(site) == 1 && goals.wrong_count_at(site) == 0 && enters_sink(view, site)
}
