//! Machines to test on: the paper's example, and seeded random ones.

use dfa_faults_core::{
    Exception, FaultKind, FaultKinds, Input, Machine, Observe, Output, State, Target, Transition,
    Word,
};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;

/// A DFA from its table. The first state is initial.
pub fn dfa<const INPUTS: usize>(rows: &[[usize; INPUTS]], accepting: &[usize]) -> Machine {
    let table = rows
        .iter()
        .flatten()
        .map(|&q| Transition::to(State::new(q)));
    let accepting = (0..rows.len()).map(|q| accepting.contains(&q));
    Machine::new(State::new(0), accepting.collect(), table.collect()).unwrap()
}

/// The paper's example, whose states are 1, 2, 3, A and X.
pub fn paper() -> Machine {
    dfa(&[[1, 4], [2, 1], [3, 1], [4, 4], [4, 4]], &[3])
}

/// A word in which `a` is the first input, `b` the second, and so on.
pub fn word(letters: &str) -> Word {
    letters
        .bytes()
        .map(|b| Input::new((b - b'a').into()))
        .collect()
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn any_observe() -> impl Strategy<Value = Observe> {
    select(Observe::ALL)
}

pub fn any_kinds() -> impl Strategy<Value = FaultKinds> {
    let some = subsequence(FaultKind::ALL, 1..=FaultKind::ALL.len());
    prop_oneof![
        Just(FaultKinds::default()),
        some.prop_map(FaultKinds::from_iter)
    ]
}

/// DFAs, minimal or not, with or without sinks, unreachable states and `reject`, in which none,
/// some or all of the states accept.
pub fn any_dfa(states: usize, inputs: usize) -> impl Strategy<Value = Machine> {
    (1..=states, 1..=inputs, any::<u64>()).prop_map(|(n, k, seed)| random(n, k, seed, false))
}

/// The same, and also machines with `refuse` and with outputs.
pub fn any_plain_machine(states: usize, inputs: usize) -> impl Strategy<Value = Machine> {
    (1..=states, 1..=inputs, any::<u64>()).prop_map(|(n, k, seed)| random(n, k, seed, true))
}

/// Machines with overlapping outputs, `_`, unspecified cells or panics, or several of these.
pub fn any_open_machine(states: usize, inputs: usize) -> impl Strategy<Value = Machine> {
    (1..=states, 1..=inputs, any::<u64>()).prop_map(|(n, k, seed)| random_open(n, k, seed))
}

pub fn any_machine(states: usize, inputs: usize) -> impl Strategy<Value = Machine> {
    prop_oneof![
        any_plain_machine(states, inputs),
        any_open_machine(states, inputs)
    ]
}

pub fn random_open(states: usize, inputs: usize, seed: u64) -> Machine {
    let plain = random(states, inputs, seed, true);
    let mut rng = fastrand::Rng::with_seed(!seed);
    let [any, emit, unspecified, panic] =
        [[0, 25], [0, 90], [0, 20], [0, 15]].map(|percents| percents[rng.usize(..2)]);
    let mut table = Vec::new();
    for (q, a) in plain
        .states()
        .flat_map(|q| plain.inputs().map(move |a| (q, a)))
    {
        let cell = plain.transition(q, a);
        table.push(if rng.u8(..100) < unspecified {
            Transition::exceptional(Exception::Unspecified)
        } else if rng.u8(..100) < panic {
            Transition::exceptional(Exception::Panic)
        } else if cell.is_error() {
            cell
        } else if rng.u8(..100) < any {
            cell.with_output(Output::ANY)
        } else if rng.u8(..100) < emit {
            cell.with_output(Output::new(rng.usize(..3)))
        } else {
            cell
        });
    }
    let accepting = plain.states().map(|q| plain.is_accepting(q)).collect();
    let overlaps = [(0, 1), (2, 1), (0, 2)].into_iter().take(rng.usize(..=3));
    let machine = Machine::new(plain.initial(), accepting, table).unwrap();
    let machine = machine.with_overlaps(overlaps.map(|(a, b)| (Output::new(a), Output::new(b))));
    match plain.states().map(|q| plain.state_output(q)).collect() {
        Some(outputs) => machine.with_state_outputs(outputs).unwrap(),
        None => machine,
    }
}

/// A machine from one row for each state, the first of which is initial. Spaces part the cells. A
/// digit is a target, which may be followed by an output: `_`, or a capital letter, where `B`
/// overlaps `A` and `C`. `x` rejects, `r` refuses, `!` panics and `?` is unspecified.
pub fn table(rows: &[&str], accepting: &[usize]) -> Machine {
    let output = |letter: u8| Output::new((letter - b'A').into());
    let to = |digit: u8| Transition::to(State::new((digit - b'0').into()));
    let transition = |cell: &str| match *cell.as_bytes() {
        [b'x'] => Transition::to(Target::Reject),
        [b'r'] => Transition::to(Target::Refuse),
        [b'!'] => Transition::exceptional(Exception::Panic),
        [b'?'] => Transition::exceptional(Exception::Unspecified),
        [digit] => to(digit),
        [digit, b'_'] => to(digit).with_output(Output::ANY),
        [digit, letter] => to(digit).with_output(output(letter)),
        _ => panic!("`{cell}` is not a cell"),
    };
    let cells = rows.iter().flat_map(|row| row.split(' ')).map(transition);
    let accepting = (0..rows.len()).map(|q| accepting.contains(&q));
    let machine = Machine::new(State::new(0), accepting.collect(), cells.collect()).unwrap();
    machine.with_overlaps([b'A', b'C'].map(|letter| (output(b'B'), output(letter))))
}

fn random(states: usize, inputs: usize, seed: u64, rich: bool) -> Machine {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut one_of = |percents: &[u8]| percents[rng.usize(..percents.len())];
    let accept = one_of(&[0, 20, 20, 50, 50, 50, 80, 100]);
    let (sink, reject) = (one_of(&[0, 0, 30]), one_of(&[0, 0, 25]));
    let [refuse, mealy, moore] = [[0, 30], [0, 70], [0, 30]].map(|p| one_of(&p) * u8::from(rich));

    let last = State::new(states - 1);
    let mut table = Vec::new();
    for cell in 0..states * inputs {
        let transition = if sink > 0 && (cell / inputs == last.index() || rng.u8(..100) < sink) {
            Transition::to(last)
        } else if rng.u8(..100) < reject {
            Transition::to(Target::Reject)
        } else if rng.u8(..100) < refuse {
            Transition::to(Target::Refuse)
        } else if rng.u8(..100) < mealy {
            Transition::to(State::new(rng.usize(..states))).with_output(Output::new(rng.usize(..2)))
        } else {
            Transition::to(State::new(rng.usize(..states)))
        };
        table.push(transition);
    }
    let accepting = (0..states).map(|_| rng.u8(..100) < accept).collect();
    let initial = State::new(rng.usize(..states.div_ceil(2)));
    let machine = Machine::new(initial, accepting, table).unwrap();
    if rng.u8(..100) >= moore {
        return machine;
    }
    let outputs = (0..states).map(|_| Output::new(rng.usize(..2)));
    machine.with_state_outputs(outputs.collect()).unwrap()
}
