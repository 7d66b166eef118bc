//! Machines large enough for the shortcuts that small ones never take, against plain simulation.

use dfa_faults_core::{Machine, Observe, State, Transition, Word, is_complete};

use crate::{options, words};

const STATES: usize = 520;
const INPUTS: usize = 4;

/// Whether the two tables give the same verdict after every input of every word.
fn agree(right: &[usize], wrong: &[usize], accepting: &[bool], words: &[Word]) -> bool {
    words.iter().all(|word| {
        let (mut p, mut q) = (0, 0);
        word.iter().all(|a| {
            (p, q) = (right[p * INPUTS + a.index()], wrong[q * INPUTS + a.index()]);
            accepting[p] == accepting[q]
        })
    })
}

#[test]
fn a_large_suite_detects_wrong_tables_and_fails_the_check_once_it_misses_one() {
    let mut rng = fastrand::Rng::with_seed(1);
    // The first input goes round all the states.
    let target = |cell: usize| match cell % INPUTS {
        0 => (cell / INPUTS + 1) % STATES,
        _ => rng.usize(..STATES),
    };
    let right: Vec<usize> = (0..STATES * INPUTS).map(target).collect();
    let accepting: Vec<bool> = (0..STATES).map(|_| rng.bool()).collect();
    let table = right.iter().map(|&q| Transition::to(State::new(q)));
    let machine = Machine::new(State::new(0), accepting.clone(), table.collect()).unwrap();
    let options = options(Observe::Steps, 0);
    let suite = words(&machine, &options);
    assert!(is_complete(&machine, &options, &suite));

    for round in 0..500 {
        let mut wrong = right.clone();
        for _ in 0..=round % 3 {
            let cell = rng.usize(..wrong.len());
            wrong[cell] = (right[cell] + rng.usize(1..STATES)) % STATES;
        }
        assert!(!agree(&right, &wrong, &accepting, &suite), "round {round}");
        if round < 10 {
            let misses = |word: &&Word| agree(&right, &wrong, &accepting, &[word.to_vec()]);
            let blind: Vec<Word> = suite.iter().filter(misses).cloned().collect();
            assert!(!is_complete(&machine, &options, &blind), "round {round}");
        }
    }
}
