//! Labels for what a test sees of the transitions on one input, and which labels it tells apart.
//!
//! "May look the same" is not transitive where outputs overlap or a cell is unspecified. Mostly it
//! is, and then transitions that may look the same get one label, so that comparing them is
//! comparing two integers.

use std::hash::Hash;

use dfa_faults_model::{Position, Step, Table};
use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use crate::Input;

/// What a test that looks at every step sees of one transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Observation {
    /// The step, with nothing in it that names a state.
    step: Step,
    /// The label of the state that it enters, unless it fails or ends the run.
    enters: Option<u16>,
}

impl Observation {
    /// `enters` is the label of the state that `step` leads to.
    pub(super) fn new(step: Step, enters: u16) -> Self {
        let next = match step.next {
            Position::At(_) => Position::Rejected,
            other => other,
        };
        Self {
            step: Step { next, ..step },
            enters: (!step.fails && !step.ends_run()).then_some(enters),
        }
    }
}

/// The labels of one column.
pub(super) struct Column {
    /// For each transition, a number that it shares with those of which tests expect the same.
    pub(super) patterns: Vec<u16>,
    /// For each transition, a number that it shares with those told apart from the same others.
    pub(super) labels: Vec<u16>,
    /// For each label, those that it is not told from. Empty if that is always itself alone.
    pub(super) alike: Vec<FixedBitSet>,
}

impl Column {
    /// A column of `size` transitions, none of which a test looks at.
    pub(super) fn unobserved(size: usize) -> Self {
        Self {
            patterns: vec![0; size],
            labels: vec![0; size],
            alike: Vec::new(),
        }
    }

    pub(super) fn new(table: &impl Table, observations: &[Observation]) -> Self {
        let patterns = number(observations.iter());
        let mut distinct = Vec::new();
        for (&observation, &pattern) in observations.iter().zip(&patterns) {
            if usize::from(pattern) == distinct.len() {
                distinct.push(observation);
            }
        }
        let alike_patterns = alike_patterns(table, &distinct);
        let merged = number(alike_patterns.iter());
        let label = |pattern: &u16| merged[usize::from(*pattern)];

        let mut rows = alike_patterns.iter().zip(&merged);
        let mut alike = Vec::new();
        if rows.any(|(row, &own)| row.iter().any(|other| label(other) != own)) {
            for (row, &own) in alike_patterns.iter().zip(&merged) {
                if usize::from(own) == alike.len() {
                    alike.push(row.iter().map(|other| usize::from(label(other))).collect());
                }
            }
        }
        Self {
            labels: patterns.iter().map(label).collect(),
            patterns,
            alike,
        }
    }
}

/// For each of `distinct`, the indices of those that a test may fail to tell it from, in order.
fn alike_patterns(table: &impl Table, distinct: &[Observation]) -> Vec<Vec<u16>> {
    let all = || (0..distinct.len() as u16).zip(distinct);
    // States of different labels are told apart, so most pairs need no look.
    let mut entering = HashMap::<Option<u16>, Vec<u16>>::new();
    for (index, observation) in all() {
        entering.entry(observation.enters).or_default().push(index);
    }
    let row = |own: &Observation| {
        let mut others: Vec<u16> = match own.enters {
            None => all().map(|(index, _)| index).collect(),
            label => {
                let groups = [label, None].map(|key| entering.get(&key));
                groups.into_iter().flatten().flatten().copied().collect()
            }
        };
        others.retain(|&i| !(own.step).is_apart_from(&distinct[usize::from(i)].step, table));
        others.sort_unstable();
        others
    };
    distinct.iter().map(row).collect()
}

/// Which labels a test tells apart, on each input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Relation {
    /// [`Column::alike`] for each input, up to the last for which that is not empty.
    alike: Vec<Vec<FixedBitSet>>,
}

impl Relation {
    /// Takes the columns in the order of their inputs.
    pub(super) fn push(&mut self, input: Input, alike: Vec<FixedBitSet>) {
        if !alike.is_empty() {
            self.alike.resize(input.index(), Vec::new());
            self.alike.push(alike);
        }
    }

    /// Whether every two different labels are told apart.
    pub(super) fn is_equality(&self) -> bool {
        self.alike.is_empty()
    }

    #[inline]
    pub(crate) fn expecting(&self, input: Input, label: u16) -> Expected<'_> {
        let column = self.alike.get(input.index());
        let alike = column.and_then(|column| column.get(usize::from(label)));
        Expected { label, alike }
    }
}

/// The label that a test expects of one transition.
#[derive(Clone, Copy)]
pub(crate) struct Expected<'r> {
    label: u16,
    alike: Option<&'r FixedBitSet>,
}

impl Expected<'_> {
    /// Whether the test is sure to fail on a transition of the same input that has `label`.
    #[inline]
    pub(crate) fn rules_out(self, label: u16) -> bool {
        match self.alike {
            None => label != self.label,
            Some(alike) => !alike.contains(label.into()),
        }
    }
}

/// Gives equal values equal numbers, in order of first appearance.
pub(crate) fn number<T: Eq + Hash>(values: impl Iterator<Item = T>) -> Vec<u16> {
    let mut numbers = HashMap::new();
    let number_of = |value| {
        let fresh = numbers.len() as u16;
        *numbers.entry(value).or_insert(fresh)
    };
    values.map(number_of).collect()
}
