//! Suites for machines with variables, against a naive simulator.
#![allow(unreachable_pub)]

mod machines;
mod naive;

use dfa_faults_core::counters::{self, Outcome};
use dfa_faults_core::{Observe, Options};
use naive::Bench;

#[test]
fn every_wrong_rule_that_some_word_shows_is_detected() {
    let (mut machines, mut detected, mut undecided) = (0, 0, 0);
    for seed in 0..900 {
        let machine = machines::random(seed);
        let spec = machines::spec(&machine);
        if spec.explore(usize::MAX).is_err() {
            continue;
        }
        let mut options = Options::default();
        options.observe = Observe::ALL[seed as usize % 3];
        let words = counters::generate(&spec, &options, &|_| {}).unwrap().words;
        for code in machine.miswirings() {
            let bench = Bench {
                spec: &machine,
                code: &code,
                observe: options.observe,
            };
            let is_detected = words
                .iter()
                .any(|word| bench.fails(word.iter().map(|input| input.index())));
            assert!(
                is_detected || !bench.can_fail(),
                "seed {seed}: {code:?} escapes as {machine:?}"
            );
            detected += usize::from(is_detected);
        }
        for (slip, outcome) in counters::score(&spec, &options, &words) {
            assert!(
                !matches!(outcome, Outcome::Escapes(_)),
                "seed {seed}: {slip:?}"
            );
            undecided += usize::from(outcome == Outcome::Undecided);
        }
        machines += 1;
    }
    println!("{machines} machines, {detected} wrong rules detected, {undecided} undecided");
    assert!(
        machines >= 200 && detected >= 10_000,
        "{machines} {detected}"
    );
}

#[test]
fn the_same_machine_gets_the_same_suite_on_any_number_of_threads() {
    let specs = (0..40).map(|seed| machines::spec(&machines::random(seed)));
    for spec in specs.filter(|spec| spec.explore(usize::MAX).is_ok()) {
        let suite = |threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| counters::generate(&spec, &Options::default(), &|_| {}).unwrap())
        };
        assert_eq!(suite(1), suite(3));
    }
}
