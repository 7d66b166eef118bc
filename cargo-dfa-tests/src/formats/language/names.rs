//! Names each state by the shortest text that reaches it.

use std::collections::{HashMap, HashSet};

use dfa_faults_core::Machine;

use super::alphabet::{Alphabet, Unit};
use super::budget::{Budget, too_large};
use super::table::{StateRows, Values};
use crate::error::Result;

/// From this length on, a run of one char is written once, with its count.
const SHORTEST_RUN: usize = 8;
/// How many chars or runs a name shows at each end of a long text.
const SHOWN: usize = 20;

/// A state with the values of the counters, and how the search came to it.
#[derive(Clone, Copy)]
struct Visit {
    state: usize,
    values: Values,
    parent: usize,
    /// The last char.
    value: u32,
}

/// What some text reaches.
pub(super) struct Reached {
    /// Breadth first, each with its name.
    pub(super) states: Vec<(usize, String)>,
    /// Each as its state and its place there.
    pub(super) rows: HashSet<(usize, usize)>,
    /// The greatest value of each counter.
    pub(super) limits: Values,
}

pub(super) fn reachable(
    alphabet: &Alphabet,
    states: &[StateRows],
    budget: &mut Budget,
) -> Result<Reached> {
    let start = Visit {
        state: 0,
        values: Values::default(),
        parent: 0,
        value: 0,
    };
    let mut visits = vec![start];
    let mut seen = HashSet::from([(start.state, start.values)]);
    let mut named = Vec::new();
    let mut is_named = vec![false; states.len()];
    let mut uses = HashMap::<String, usize>::new();
    let (mut rows, mut limits) = (HashSet::new(), Values::default());
    let mut parent = 0;
    while let Some(&Visit { state, values, .. }) = visits.get(parent) {
        if !std::mem::replace(&mut is_named[state], true) {
            let text = text(&visits, parent);
            budget.spend(2 * text.len())?;
            let name = name(alphabet.unit, &text);
            let uses = uses.entry(name.clone()).or_default();
            *uses += 1;
            named.push(match *uses {
                1 => (state, name),
                number => (state, format!("{name} #{number}")),
            });
            if named.len() > Machine::MAX_STATES {
                return Err(too_large());
            }
        }
        budget.spend(2 * Budget::ALLOCATION + 4 * alphabet.samples.len())?;
        let row = states[state].place(values);
        rows.insert((state, row));
        limits = std::array::from_fn(|v| limits[v].max(values[v]));
        for (cell, &value) in states[state].rows[row].cells.iter().zip(&alphabet.samples) {
            let Some(state) = cell.state() else { continue };
            let mut values = cell.apply(values);
            for (value, is_live) in values.iter_mut().zip(states[state].is_live) {
                *value *= u32::from(is_live);
            }
            if seen.insert((state, values)) {
                visits.push(Visit {
                    state,
                    values,
                    parent,
                    value,
                });
            }
        }
        parent += 1;
    }
    Ok(Reached {
        states: named,
        rows,
        limits,
    })
}

fn text(visits: &[Visit], mut visit: usize) -> Vec<u32> {
    let mut text = Vec::new();
    while visit != 0 {
        text.push(visits[visit].value);
        visit = visits[visit].parent;
    }
    text.reverse();
    text
}

/// `"1.0"`, `"#" "9"*20`, or the two ends of a long text with `…` between them.
fn name(unit: Unit, text: &[u32]) -> String {
    let runs = text.chunk_by(|a, b| a == b);
    let runs = runs.flat_map(|run| {
        run.chunks(if run.len() < SHORTEST_RUN {
            1
        } else {
            run.len()
        })
    });
    let runs: Vec<&[u32]> = runs.collect();
    let spell = |runs: &[&[u32]]| {
        let escape = |run: &&[u32]| unit.escape(run[0]).replace("\\'", "'");
        let part = |runs: &[&[u32]]| match runs[0].len() {
            1 => format!("\"{}\"", runs.iter().map(escape).collect::<String>()),
            count => format!("\"{}\"*{count}", escape(&runs[0])),
        };
        let parts = runs.chunk_by(|a, b| a.len() == 1 && b.len() == 1);
        parts.map(part).collect::<Vec<_>>().join(" ")
    };
    match runs.len() {
        0 => "\"\"".to_owned(),
        count if count <= 3 * SHOWN => spell(&runs),
        count => {
            let [start, end] = [&runs[..SHOWN], &runs[count - SHOWN..]].map(spell);
            format!("{start}…{end} ({} long)", text.len())
        }
    }
}
