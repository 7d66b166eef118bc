//! The rows of a state as rules with guards.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use indexmap::{IndexMap, IndexSet};

use super::table::{Cell, Next, Row, StateRows, VARIABLES};

type Bounds = [RangeInclusive<u32>; VARIABLES.len()];

/// Holds if the counters are within one of these bounds. Without any, it always holds.
#[derive(Debug, Default)]
pub(crate) struct Guard(Vec<Bounds>);

/// `variable >= value`, or else `variable < value`.
pub(super) struct Bound {
    pub(super) variable: usize,
    pub(super) is_lower: bool,
    pub(super) value: u32,
}

/// The first rule for an input whose guard holds is taken. If none is, the text is rejected.
#[derive(Debug)]
pub(crate) struct Rule {
    pub(crate) inputs: Vec<usize>,
    pub(crate) guard: Guard,
    pub(crate) cell: Cell,
}

impl Guard {
    /// For rows that are in order.
    fn of<'r>(rows: impl Iterator<Item = &'r Row>) -> Self {
        let mut all: Vec<Bounds> = rows.map(|row| row.bounds.clone()).collect();
        for (variable, other) in [(1, 0), (0, 1)] {
            all.dedup_by(|next, last| {
                let touches = last[variable].end().checked_add(1) == Some(*next[variable].start());
                let joins = touches && last[other] == next[other];
                if joins {
                    last[variable] = *last[variable].start()..=*next[variable].end();
                }
                joins
            });
        }
        Self(all)
    }

    /// It holds if all the bounds in one of these do.
    pub(super) fn disjuncts(&self) -> impl Iterator<Item = impl Iterator<Item = Bound>> {
        let ends = |(variable, range): (usize, &RangeInclusive<u32>)| {
            let ends = [(true, *range.start()), (false, range.end().wrapping_add(1))];
            let ends = ends.into_iter().filter(|&(_, value)| value > 0);
            ends.map(move |(is_lower, value)| Bound {
                variable,
                is_lower,
                value,
            })
        };
        self.0
            .iter()
            .map(move |bounds| bounds.iter().enumerate().flat_map(ends))
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Display for Guard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comparison = |bound: Bound| {
            let operator = if bound.is_lower { ">=" } else { "<" };
            format!("{} {operator} {}", VARIABLES[bound.variable], bound.value)
        };
        let disjuncts = self
            .disjuncts()
            .map(|all| Vec::from_iter(all.map(comparison)).join(" && "));
        f.write_str(&Vec::from_iter(disjuncts).join(" || "))
    }
}

impl StateRows {
    /// When a text that ends here is accepted, unless it never is.
    pub(crate) fn acceptance(&self) -> Option<Guard> {
        let guard = Guard::of(self.rows.iter().filter(|row| row.accepts));
        match self.rows.iter().all(|row| row.accepts) {
            true => Some(Guard::default()),
            false => Some(guard).filter(|guard| !guard.is_empty()),
        }
    }

    /// Inputs that behave alike share their rules, as they would in code.
    pub(crate) fn to_rules(&self) -> Vec<Rule> {
        let mut groups = IndexMap::<Vec<Cell>, Vec<usize>>::new();
        for input in 0..self.rows[0].cells.len() {
            let column = self.rows.iter().map(|row| row.cells[input]);
            groups.entry(column.collect()).or_default().push(input);
        }
        let mut rules = Vec::new();
        for (column, inputs) in groups {
            let mut cells: IndexSet<Cell> = column.iter().copied().collect();
            let may_reject = cells.shift_remove(&Cell::to(Next::Reject));
            let unguarded = cells.last().copied().filter(|_| !may_reject);
            for cell in cells {
                let rows = self.rows.iter().filter(|row| row.cells[inputs[0]] == cell);
                let guard = Guard::of(rows.filter(|_| Some(cell) != unguarded));
                let inputs = inputs.clone();
                rules.push(Rule {
                    inputs,
                    guard,
                    cell,
                });
            }
        }
        rules
    }

    pub(crate) fn may_reject(&self) -> bool {
        self.cells().any(|cell| cell.next == Next::Reject)
    }
}
