//! Holds what a failure says against what the code really does.

use crate::machine::Target;
use crate::oracle::{Code, Oracle};

const CLAIMS: [&str; 4] = [
    "wrong transition: ",
    "wrong output: ",
    "wrong acceptance: ",
    "wrong initial state: ",
];

fn is_claim(line: &str) -> bool {
    CLAIMS.iter().any(|start| line.starts_with(start))
}

pub(crate) fn names_a_fault(report: &str) -> bool {
    report.lines().map(str::trim).any(is_claim)
}

/// Whether the report names a fault without saying first that the code only behaves so.
pub(crate) fn states_a_fact(report: &str) -> bool {
    let lines = report.lines().map(str::trim);
    lines
        .take_while(|line| !line.contains("behaves as if"))
        .any(is_claim)
}

/// Whether all that the report names is so, in some state that the driver shows by that name.
pub(crate) fn is_true(report: &str, oracle: &Oracle, code: &Code) -> bool {
    let mut claims = report.lines().map(str::trim).filter(|line| is_claim(line));
    claims
        .all(|claim| holds(claim, oracle, code).unwrap_or_else(|| panic!("cannot read `{claim}`")))
}

/// The number of the state that a text starts with.
fn state(text: &str) -> Option<usize> {
    text.strip_prefix('S')?.get(..1)?.parse().ok()
}

fn holds(claim: &str, oracle: &Oracle, code: &Code) -> Option<bool> {
    let machine = &oracle.machine;
    let (kind, rest) = claim.split_once(": ")?;
    let got = rest.split_once(", got ").map(|(_, got)| got);
    let shown = |state: usize| code.rows[state].variant;
    if kind == "wrong initial state" {
        return Some(code.initial != machine.initial && state(got?)? == shown(code.initial));
    }

    let from = state(rest)?;
    let sink = machine.states.len();
    let rows = code.rows.iter().enumerate();
    let mut rows =
        rows.filter_map(|(index, row)| (index != sink && row.variant == from).then_some(row));
    if kind == "wrong acceptance" {
        return Some(rows.any(|row| row.accepts != machine.states[from].accepts));
    }

    let (text, _) = rest.split_once(" --")?.1.split_once("--> ")?;
    let letter = machine
        .letters
        .iter()
        .position(|letter| letter.text == text)?;
    let input = oracle
        .inputs
        .iter()
        .position(|input| input.contains(&letter))?;
    let is_singled_out = code.singled_out == Some((letter, input));
    let column = if is_singled_out {
        oracle.inputs.len()
    } else {
        input
    };
    let expected = oracle.expected[from][input];
    let mut cells = rows.map(|row| row.cells[column]);
    if kind == "wrong output" {
        return Some(cells.any(|cell| !cell.fails && !expected.allows.has(cell.output)));
    }
    Some(match state(got?) {
        None => matches!(expected.target, Target::State(_)) && cells.any(|cell| cell.fails),
        Some(to) if got?.contains("after the error") => {
            let moves = cells.any(|cell| cell.fails && shown(cell.next) == to);
            expected.target == Target::Refuse && to != from && moves
        }
        Some(to) => {
            let leads_there = cells.any(|cell| !cell.fails && shown(cell.next) == to);
            expected.target != Target::State(to) && leads_there
        }
    })
}
