//! Suites for `extra_states`, against every implementation that they promise to detect.

mod black_box;
mod guarantee;
mod large;
mod open;
mod options;
#[path = "../support/mod.rs"]
mod support;

use dfa_faults_core::{
    Effort, Machine, Observe, Options, State, Target, Transition, Word, generate,
};

fn options(observe: Observe, extra: usize) -> Options {
    let mut options = Options::default();
    (options.observe, options.extra_states) = (observe, Some(extra));
    options.effort = Effort::Low;
    options
}

fn words(machine: &Machine, options: &Options) -> Vec<Word> {
    generate(machine, options, &|_| {}).unwrap().words
}

/// A machine from one row for each state, in which a digit is a target, `x` rejects and `r`
/// refuses. The first state is initial.
fn machine(rows: &[&str], accepting: &[usize]) -> Machine {
    let transition = |cell| match cell {
        b'x' => Transition::to(Target::Reject),
        b'r' => Transition::to(Target::Refuse),
        digit => Transition::to(State::new(usize::from(digit - b'0'))),
    };
    let table = rows.concat().bytes().map(transition).collect();
    let accepting = (0..rows.len()).map(|q| accepting.contains(&q));
    Machine::new(State::new(0), accepting.collect(), table).unwrap()
}

/// A DFA whose first input goes round all its states, and whose others lead anywhere.
fn ring(states: usize, inputs: usize, seed: u64) -> Machine {
    let mut rng = fastrand::Rng::with_seed(seed);
    let target = |cell: usize| match cell % inputs {
        0 => (cell / inputs + 1) % states,
        _ => rng.usize(..states),
    };
    let table = (0..states * inputs).map(target);
    let table = table.map(|q| Transition::to(State::new(q))).collect();
    let accepting = (0..states).map(|q| q == 0 || (q > 1 && rng.bool()));
    Machine::new(State::new(0), accepting.collect(), table).unwrap()
}
