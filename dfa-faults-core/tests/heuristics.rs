//! The three heuristics of the paper, against the naive simulator.

mod support;

use dfa_faults_core::{
    Algorithm, Error, Fault, FaultKind, FaultKinds, Input, Machine, Observe, Options, Problem,
    State, Transition, Word, generate,
};
use proptest::prelude::*;
use proptest::sample::subsequence;
use support::machines::{any_plain_machine, dfa, paper, seeded, word};
use support::naive;

const HEURISTICS: [Algorithm; 3] = [Algorithm::Roman, Algorithm::Paths, Algorithm::Paper];

fn options(algorithm: Algorithm) -> Options {
    let mut options = Options::default();
    options.algorithm = algorithm;
    options
}

fn words(machine: &Machine, options: &Options) -> Result<Vec<Word>, Error> {
    Ok(generate(machine, options, &|_| {})?.words)
}

fn escapes(machine: &Machine, kinds: FaultKinds, words: &[Word]) -> Vec<Fault> {
    let faults = Problem::new(machine, Observe::Verdict, kinds).faults();
    naive::escapes(machine, Observe::Verdict, faults, words)
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn every_heuristic_is_complete(
        machine in any_plain_machine(8, 3),
        kinds in subsequence(vec![FaultKind::Transition, FaultKind::Missing], 1..=2),
    ) {
        for algorithm in HEURISTICS {
            let mut options = options(algorithm);
            options.faults = kinds.iter().copied().collect();
            let words = words(&machine, &options).unwrap();
            prop_assert_eq!(escapes(&machine, options.faults, &words), [], "{}", algorithm);
        }
    }
}

#[test]
fn the_example_takes_no_more_words_than_in_the_paper() {
    let count = |algorithm| words(&paper(), &options(algorithm)).unwrap().len();
    assert_eq!(HEURISTICS.map(count), [15, 15, 14]);
}

#[test]
fn the_fourteen_published_words_are_complete_and_the_seventeen_are_not() {
    let escaping = |text: &str| {
        let words: Vec<_> = text.split_whitespace().map(word).collect();
        escapes(&paper(), FaultKinds::default(), &words)
    };
    let fourteen = "babaa ba b aaaaabaa aaaaa aaaa aaababaa aaaba aaab aabbaa baaaa bbaaa bba bb";
    assert_eq!(escaping(fourteen), []);
    let seventeen = "ababaa aa bbaa baaa b baaaa babaa ba babaaa babbaa bab aaaaaaa aaaabaa aaaa \
                     aaabaaa aaabaa aaab";
    let a_b_3 = Fault::Transition(State::new(3), Input::new(1), State::new(2).into());
    assert_eq!(escaping(seventeen), [a_b_3]);
}

#[test]
fn a_positive_sinkhole_costs_no_more_than_a_negative_one() {
    let complement = dfa(&[[1, 4], [2, 1], [3, 1], [4, 4], [4, 4]], &[0, 1, 2, 4]);
    let options = options(Algorithm::Paper);
    assert_eq!(words(&complement, &options), words(&paper(), &options));
}

#[test]
fn an_option_that_a_heuristic_cannot_honour_is_named() {
    for algorithm in HEURISTICS {
        let message = |change: fn(&mut Options)| {
            let mut options = options(algorithm);
            change(&mut options);
            words(&paper(), &options).unwrap_err().to_string()
        };
        assert!(message(|o| o.observe = Observe::Steps).contains("not `steps`"));
        assert!(message(|o| o.faults = FaultKinds::all()).contains("not `initial`"));
        assert!(message(|o| o.max_len = Some(5)).contains("raise `max_len`"));
    }
}

#[test]
fn a_machine_too_large_for_a_heuristic_is_refused() {
    let ring = |states: usize, inputs: usize| {
        let target = |cell: usize| State::new((cell / inputs + cell % inputs + 1) % states);
        let table = (0..states * inputs).map(target).map(Transition::to);
        let accepting = (0..states).map(|q| q == 0).collect();
        Machine::new(State::new(0), accepting, table.collect()).unwrap()
    };
    // The first has too many faults, and the second has too many for its long path.
    for machine in [ring(1500, 1), ring(100, 100)] {
        for algorithm in HEURISTICS {
            let message = words(&machine, &options(algorithm))
                .unwrap_err()
                .to_string();
            assert!(message.contains("too large") && message.contains("`search`"));
        }
    }
}
