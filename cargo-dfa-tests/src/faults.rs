//! The faults of a named machine, whichever engine works on it.
//!
//! A table has wrong cells, and a machine with variables has wrong rules. In either, a state's
//! `check` that does not hold is one more fault, which any word that comes by the state detects.

use std::collections::BTreeSet;

use dfa_faults_core::counters::{self, Outcome};
use dfa_faults_core::{Error, Problem, Progress, State, Suite, Word, generate_with_problem};
use dfa_faults_model::{Pruning, Replay, RuleMutant, Slip, Visited};

use crate::named::NamedMachine;

/// The name of the kind of fault that a `check` detects.
const CHECK: &str = "check";

/// One fault of any kind.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Defect {
    Slip(Slip),
    /// The `check` of this state does not hold.
    Check(State),
}

impl Defect {
    pub(crate) fn kind(self) -> &'static str {
        match self {
            Self::Slip(slip) => slip.kind().name(),
            Self::Check(_) => CHECK,
        }
    }
}

/// How many faults there are of each kind that was asked for.
pub(crate) struct Census {
    pub(crate) kinds: Vec<(&'static str, Count)>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Count {
    pub(crate) detected: u64,
    pub(crate) escaped: u64,
    pub(crate) undetectable: u64,
    /// Those for which the search found no word, and could not prove that there is none.
    pub(crate) undecided: u64,
}

impl Count {
    pub(crate) fn total(self) -> u64 {
        self.detected + self.escaped + self.undetectable + self.undecided
    }
}

impl Census {
    pub(crate) fn sum(&self) -> Count {
        let sum = |part: fn(&Count) -> u64| self.kinds.iter().map(|(_, count)| part(count)).sum();
        Count {
            detected: sum(|count| count.detected),
            escaped: sum(|count| count.escaped),
            undetectable: sum(|count| count.undetectable),
            undecided: sum(|count| count.undecided),
        }
    }

    /// Notes that a fault which was counted as detected is not.
    pub(crate) fn add_escape(&mut self, defect: Defect) {
        for (_, count) in self
            .kinds
            .iter_mut()
            .filter(|(kind, _)| *kind == defect.kind())
        {
            (count.detected, count.escaped) = (count.detected - 1, count.escaped + 1);
        }
    }
}

/// The faults that the options of a machine ask for, and a list of words to hold against them.
pub(crate) struct Faults<'m> {
    pub(crate) named: &'m NamedMachine,
    words: &'m [Word],
    /// For a machine without variables.
    table: Option<Problem<'m>>,
    /// For one with variables, in order.
    slips: Vec<(Slip, Outcome)>,
    /// Each state that has a `check`, and a word that leads there if any does.
    checks: Vec<(State, Option<Word>)>,
}

impl<'m> Faults<'m> {
    pub(crate) fn new(named: &'m NamedMachine, words: &'m [Word]) -> Self {
        Self::with_table(named, words, None)
    }

    /// The same, given the `table` that [`suite`] has left.
    pub(crate) fn with_table(
        named: &'m NamedMachine,
        words: &'m [Word],
        table: Option<Problem<'m>>,
    ) -> Self {
        let options = &named.options;
        let new_table = || Problem::new(&named.machine, options.observe, options.faults);
        let (table, mut slips) = match named.counters() {
            None => (Some(table.unwrap_or_else(new_table)), Vec::new()),
            Some(spec) => (None, counters::score(spec, options, words)),
        };
        slips.sort_by_key(|&(slip, _)| slip);
        Self {
            named,
            words,
            table,
            slips,
            checks: checks(named),
        }
    }

    pub(crate) fn table(&self) -> Option<&Problem<'m>> {
        self.table.as_ref()
    }

    pub(crate) fn slips(&self) -> &[(Slip, Outcome)] {
        &self.slips
    }

    /// The counts for a complete suite, in which every fault that can be is detected.
    pub(crate) fn census(&self) -> Census {
        let of_kind = |kind| {
            let census = self
                .table
                .as_ref()
                .map(|problem| problem.census_of(kind))
                .unwrap_or_default();
            let mut count = Count {
                detected: census.detectable,
                undetectable: census.undetectable,
                ..Count::default()
            };
            for (_, outcome) in self.slips.iter().filter(|(slip, _)| slip.kind() == kind) {
                *match outcome {
                    Outcome::Undetectable => &mut count.undetectable,
                    Outcome::Undecided => &mut count.undecided,
                    _ => &mut count.detected,
                } += 1;
            }
            (kind.name(), count)
        };
        let mut kinds: Vec<_> = self.named.options.faults.iter().map(of_kind).collect();
        if !self.checks.is_empty() {
            let detected = self
                .checks
                .iter()
                .filter(|(_, word)| word.is_some())
                .count() as u64;
            let undetectable = self.checks.len() as u64 - detected;
            kinds.push((
                CHECK,
                Count {
                    detected,
                    undetectable,
                    ..Count::default()
                },
            ));
        }
        Census { kinds }
    }

    /// The faults that some word would detect, but none of these does.
    pub(crate) fn escapes(&self) -> impl Iterator<Item = Defect> {
        let of_table = self
            .table
            .iter()
            .flat_map(|problem| problem.escapes(self.words))
            .map(Slip::Table);
        let of_rules = self
            .slips
            .iter()
            .filter(|(_, outcome)| matches!(outcome, Outcome::Escapes(_)));
        let slips = of_table
            .chain(of_rules.map(|&(slip, _)| slip))
            .map(Defect::Slip);
        let checks = unchecked(self.named, &self.checks, self.words).into_iter();
        slips.chain(checks.map(|(state, _)| Defect::Check(state)))
    }

    /// A short word that detects a fault which escapes. For a table it is a shortest one.
    pub(crate) fn word_for(&self, defect: Defect) -> Option<Word> {
        match (defect, &self.table) {
            (Defect::Check(state), _) => self.checks.iter().find(|(q, _)| *q == state)?.1.clone(),
            (Defect::Slip(slip), Some(problem)) => problem.shortest_word(slip.fault()?),
            (Defect::Slip(slip), None) => match &self.slips[self
                .slips
                .binary_search_by_key(&slip, |&(slip, _)| slip)
                .ok()?]
            {
                (_, Outcome::Escapes(word)) => Some(word.clone()),
                _ => None,
            },
        }
    }

    /// Whether the words are proved to give the guarantee for extra states, or none is asked for.
    pub(crate) fn covers_extra_states(&self) -> bool {
        let NamedMachine {
            machine, options, ..
        } = self.named;
        match self.named.counters() {
            _ if options.extra_states.is_none() => true,
            None => dfa_faults_core::is_complete(machine, options, self.words),
            Some(spec) => counters::is_complete(spec, options, self.words),
        }
    }
}

/// A verified suite for all the faults of a machine, and those of its table if it has no variables.
pub(crate) fn suite<'m>(
    named: &'m NamedMachine,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<(Suite, Option<Problem<'m>>), Error> {
    let (mut suite, table) = match named.counters() {
        None => {
            let (suite, table) = generate_with_problem(&named.machine, &named.options, progress)?;
            (suite, Some(table))
        }
        Some(spec) => (counters::generate(spec, &named.options, progress)?, None),
    };
    let checks = checks(named);
    while let Some((_, word)) = unchecked(named, &checks, &suite.words).pop() {
        suite.words.push(word.clone());
    }
    Ok((suite, table))
}

fn checks(named: &NamedMachine) -> Vec<(State, Option<Word>)> {
    let Some(spec) = named.spec() else {
        return Vec::new();
    };
    let replay = Replay::new(spec, 0);
    let rules = RuleMutant::new(&replay, named.options.observe);
    let way = |state| {
        let visited = &mut Visited::new(spec, Pruning::Exact, usize::MAX);
        rules
            .way(rules.start(), visited, |at| at.state == state)
            .map(|word| word.0)
    };
    let checked = spec
        .all_states()
        .filter(|&state| spec.variant(state).has_check);
    checked.map(|state| (state, way(state))).collect()
}

/// The checks that a word could run, but none of `words` does.
fn unchecked<'c>(
    named: &NamedMachine,
    checks: &'c [(State, Option<Word>)],
    words: &[Word],
) -> Vec<(State, &'c Word)> {
    let Some(spec) = named.spec().filter(|_| !checks.is_empty()) else {
        return Vec::new();
    };
    let replay = Replay::new(spec, 0);
    let rules = RuleMutant::new(&replay, named.options.observe);
    let later = words
        .iter()
        .flat_map(|word| rules.path(word))
        .filter_map(|(.., step)| step.next.state());
    let mut visited: BTreeSet<_> = later.map(|at| at.state).collect();
    visited.extend(words.first().map(|_| spec.initial));
    let open = checks.iter().filter(|(state, _)| !visited.contains(state));
    open.filter_map(|(state, word)| Some((*state, word.as_ref()?)))
        .collect()
}
