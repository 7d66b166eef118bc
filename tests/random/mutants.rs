//! Right code for a specification, and the faults of `docs/guarantees.md` in it.

use crate::machine::{Driver, Errors, Kind, Observe, Silence, Target};
use crate::oracle::{Cell, Code, Evidence, Oracle, Row};
use crate::outputs::{Output, Value, Values};
use crate::rng::Rng;

#[derive(Clone, Copy, Debug)]
enum Edit {
    Cell(usize, usize, Cell),
    Initial(usize),
    Accepting(usize),
}

/// What the summary counts as one fault. A wrong output has an edit for each of a few values.
struct Fault {
    kind: Kind,
    edits: Vec<Edit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Family {
    Right,
    OneFault,
    UnnamedOutputForNone,
    OneFaultOnOneSample,
    TwoFaults,
    ExtraState,
}

pub(crate) struct Mutant {
    pub(crate) family: Family,
    pub(crate) description: String,
    pub(crate) code: Code,
    /// Whether the guarantee says that a test fails.
    pub(crate) must_fail: bool,
}

pub(crate) struct Mutants {
    /// The right code comes first.
    pub(crate) all: Vec<Mutant>,
    /// How many faults of the kinds asked for must be detected.
    pub(crate) detectable: usize,
    /// Whether the summary must count just those, and no more.
    pub(crate) is_count_exact: bool,
}

/// How many mutants with two faults a machine gets, and how many with an extra state.
const COMPOUND: usize = 6;

pub(crate) fn mutants(oracle: &Oracle, rng: &mut Rng) -> Mutants {
    let machine = &oracle.machine;
    let right = right_code(oracle, rng);
    let faults = faults(oracle, &right, rng);
    let is_sure = |code: &Code| oracle.differs(code, Evidence::PatternsUntilReject);
    let is_asked = |fault: &&Fault| machine.kinds.contains(&fault.kind);
    let is_detectable = |fault: &&Fault| {
        let mut edits = fault.edits.iter();
        edits.any(|&edit| is_sure(&edited(&right, edit)))
    };

    let mut all = Vec::new();
    let mut add = |family, description, code, must_fail| {
        all.push(Mutant {
            family,
            description,
            code,
            must_fail,
        })
    };
    add(Family::Right, "no fault".into(), right.clone(), false);
    let mut possible = Vec::new();
    for fault in &faults {
        for &edit in fault
            .edits
            .iter()
            .filter(|&&edit| is_possible(oracle, edit))
        {
            possible.push(edit);
            if !is_asked(&fault) && machine.extra_states.is_none() {
                continue;
            }
            let code = edited(&right, edit);
            let must_fail = is_sure(&code);
            let family = match edit {
                Edit::Cell(state, input, cell)
                    if fault.kind == Kind::Output
                        && right.rows[state].cells[input].output.is_none()
                        && !machine.names(cell.output) =>
                {
                    Family::UnnamedOutputForNone
                }
                _ => Family::OneFault,
            };
            add(family, format!("{edit:?}"), code, must_fail);
            let Edit::Cell(state, input, cell) = edit else {
                continue;
            };
            if let letters @ [first, .., last] = &oracle.inputs[input][..] {
                let any = rng.pick(letters);
                let letter = rng.pick(&[*first, *last, any]);
                let mut code = right.clone();
                code.singled_out = Some((letter, input));
                for (index, row) in code.rows.iter_mut().enumerate() {
                    row.cells.push(if index == state {
                        cell
                    } else {
                        row.cells[input]
                    });
                }
                let description = format!("{edit:?} on {}", machine.letters[letter].text);
                add(Family::OneFaultOnOneSample, description, code, must_fail);
            }
        }
    }

    // A sink is a state too, unless the machine has errors.
    let is_covered = |code: &Code, extra: usize| {
        let sink = machine.states.len();
        let mut cells = code.rows[..sink]
            .iter()
            .chain(&code.rows[sink + 1..])
            .flat_map(|row| &row.cells);
        let has_sink = !machine.has_errors() && cells.any(|cell| cell.fails || cell.next == sink);
        machine.extra_states >= Some(extra + usize::from(has_sink))
            && oracle.differs(code, Evidence::Patterns)
    };
    for _ in 0..COMPOUND {
        let edits = [rng.pick(&possible), rng.pick(&possible)];
        let code = edited(&edited(&right, edits[0]), edits[1]);
        let must_fail = is_covered(&code, 0);
        add(Family::TwoFaults, format!("{edits:?}"), code, must_fail);

        if let Some((description, code)) = with_extra_state(&right, rng.pick(&possible), rng) {
            let must_fail = is_covered(&code, 1);
            add(Family::ExtraState, description, code, must_fail);
        }
    }

    Mutants {
        all,
        detectable: faults.iter().filter(is_asked).filter(is_detectable).count(),
        is_count_exact: !machine.has_opaque_guard()
            && faults
                .iter()
                .filter(is_asked)
                .all(|fault| !fault.edits.is_empty()),
    }
}

fn edited(code: &Code, edit: Edit) -> Code {
    let mut code = code.clone();
    match edit {
        Edit::Cell(state, input, cell) => code.rows[state].cells[input] = cell,
        Edit::Initial(state) => code.initial = state,
        Edit::Accepting(state) => code.rows[state].accepts ^= true,
    }
    code
}

/// Copies a state, makes the edit in the copy, and leads one cell there in place of the original.
fn with_extra_state(right: &Code, edit: Edit, rng: &mut Rng) -> Option<(String, Code)> {
    let (Edit::Cell(state, ..) | Edit::Accepting(state)) = edit else {
        return None;
    };
    let mut entries = Vec::new();
    for (from, row) in right.rows.iter().enumerate() {
        let enters = |&input: &usize| row.cells[input].next == state && !row.cells[input].fails;
        entries.extend(
            (0..row.cells.len())
                .filter(enters)
                .map(|input| (from, input)),
        );
    }
    let (from, input) = (!entries.is_empty()).then(|| rng.pick(&entries))?;
    let mut code = right.clone();
    code.rows[from].cells[input].next = code.rows.len();
    code.rows.push(edited(right, edit).rows.swap_remove(state));
    let description =
        format!("input {input} leads from S{from} to a copy of S{state} with {edit:?}");
    Some((description, code))
}

/// Whether code with this driver can have the fault.
fn is_possible(oracle: &Oracle, edit: Edit) -> bool {
    match edit {
        Edit::Accepting(_) => oracle.machine.asks_acceptance,
        // `step` returns no state with an error.
        Edit::Cell(.., cell) if cell.fails && !cell.is_final => {
            oracle.machine.driver != Driver::Step
        }
        _ => true,
    }
}

/// Emits one of the values that the rule allows. After a `reject` the code is in any state.
fn right_code(oracle: &Oracle, rng: &mut Rng) -> Code {
    let machine = &oracle.machine;
    let sink = machine.states.len();
    let mut rows = Vec::new();
    for (state, row) in oracle.expected.iter().enumerate() {
        let cells = row.iter().map(|expected| match expected.target {
            Target::State(next) => Cell {
                next,
                fails: false,
                is_final: false,
                output: pick_value(expected.allows, rng).unwrap(),
                might_emit: expected.might_allow,
            },
            Target::Refuse => Cell {
                is_final: false,
                ..error(oracle, state)
            },
            // A `step` that fails is taken to have kept its state.
            _ if machine.driver == Driver::Step => error(oracle, state),
            _ => error(oracle, rng.below(sink)),
        });
        rows.push(Row {
            variant: state,
            accepts: machine.states[state].accepts,
            cells: cells.collect(),
        });
    }
    rows.push(Row {
        variant: 0,
        accepts: false,
        cells: vec![error(oracle, sink); oracle.inputs.len()],
    });
    Code {
        initial: machine.initial,
        rows,
        singled_out: None,
    }
}

fn pick_value(values: Values, rng: &mut Rng) -> Option<Value> {
    let values: Vec<_> = values.iter().collect();
    (!values.is_empty()).then(|| rng.pick(&values))
}

/// A cell that rejects, and leaves the code in `state` if it can report that.
fn error(oracle: &Oracle, state: usize) -> Cell {
    let machine = &oracle.machine;
    let fails = machine.errors != Errors::Unreported;
    Cell {
        next: if fails { state } else { machine.states.len() },
        fails,
        is_final: true,
        output: (machine.silence == Silence::Unnamed).then_some(0),
        might_emit: Values::ALL,
    }
}

/// Every single fault of every kind.
fn faults(oracle: &Oracle, right: &Code, rng: &mut Rng) -> Vec<Fault> {
    let machine = &oracle.machine;
    let states = 0..machine.states.len();
    let mut faults = Vec::new();
    let mut add = |kind, edits| faults.push(Fault { kind, edits });
    for (state, row) in oracle.expected.iter().enumerate() {
        add(Kind::Accepting, vec![Edit::Accepting(state)]);
        if state != machine.initial {
            add(Kind::Initial, vec![Edit::Initial(state)]);
        }
        for (input, expected) in row.iter().enumerate() {
            let cell = right.rows[state].cells[input];
            let edit = |cell| Edit::Cell(state, input, cell);
            for next in states
                .clone()
                .filter(|&next| expected.target != Target::State(next))
            {
                let (fails, is_final) = (false, false);
                add(
                    Kind::Transition,
                    vec![edit(Cell {
                        next,
                        fails,
                        is_final,
                        ..cell
                    })],
                );
                let is_stepwise = machine.observe != Observe::Verdict;
                if expected.target == Target::Refuse && is_stepwise && next != state {
                    add(Kind::Transition, vec![edit(Cell { next, ..cell })]);
                }
            }
            if !matches!(expected.target, Target::State(_)) {
                continue;
            }
            if machine.kinds.contains(&Kind::Missing) {
                add(Kind::Missing, vec![edit(error(oracle, state))]);
            } else if machine.has_errors() {
                add(Kind::Transition, vec![edit(error(oracle, state))]);
            }
            if machine.has_outputs()
                && machine.cell(state, oracle.inputs[input][0]).1 != Output::Wildcard
            {
                let emit = |output| {
                    let might_emit = Values::just(output);
                    edit(Cell {
                        output,
                        might_emit,
                        ..cell
                    })
                };
                let wrong = wrong_values(oracle, expected.allows, rng);
                add(Kind::Output, wrong.into_iter().map(emit).collect());
            }
        }
    }
    faults
}

/// Of the values that a rule forbids: one that another rule names, one that none names, and `None`.
fn wrong_values(oracle: &Oracle, allowed: Values, rng: &mut Rng) -> Vec<Value> {
    let machine = &oracle.machine;
    let values = machine.values();
    let sort = |value: Value| value.map(|_| machine.names(value));
    let of_sort = |wanted| {
        let is_wrong = |value| values.has(value) && !allowed.has(value);
        pick_value(
            Values::such_that(|value| is_wrong(value) && sort(value) == wanted),
            rng,
        )
    };
    [Some(true), Some(false), None]
        .into_iter()
        .filter_map(of_sort)
        .collect()
}
