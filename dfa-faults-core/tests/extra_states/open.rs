//! The guarantee for machines with overlapping outputs, unspecified cells and panics, against
//! implementations that emit concrete values.

use dfa_faults_core::{
    Effort, Error, Machine, Observe, Options, Problem, Word, generate, is_complete,
};
use fastrand::Rng;
use proptest::prelude::*;

use crate::black_box::Bench;
use crate::guarantee::{assert_incomplete, assert_nothing_escapes, bare_options, whittle};
use crate::support::machines::{
    any_kinds, any_observe, any_open_machine, random_open, seeded, table,
};
use crate::support::naive;
use crate::{options, words};

/// Checks the generated suite, and what is left of it at the edge of what is judged complete.
#[track_caller]
fn assert_sound(machine: &Machine, options: &Options, seed: u64) {
    let words = words(machine, options);
    assert!(
        words
            .iter()
            .all(|word| naive::is_allowed(machine, options.observe, word))
    );
    assert_nothing_escapes(machine, options, &words);
    let words = whittle(machine, options, words, &mut Rng::with_seed(seed));
    assert_nothing_escapes(machine, options, &words);
}

/// Every machine of this shape over the given cells, with the first state accepting, or none.
fn all_tables(states: usize, inputs: usize, cells: &[&str]) -> Vec<Machine> {
    let choices = cells.len().pow((states * inputs) as u32);
    let with_cells = |choice: usize| {
        let cell = |i: usize| cells[choice / cells.len().pow(i as u32) % cells.len()];
        let row = |q: usize| {
            (0..inputs)
                .map(|a| cell(q * inputs + a))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let rows: Vec<String> = (0..states).map(row).collect();
        let rows: Vec<&str> = rows.iter().map(String::as_str).collect();
        [table(&rows, &[]), table(&rows, &[0])]
    };
    (0..choices).flat_map(with_cells).collect()
}

#[test]
fn no_values_escape_on_the_smallest_machines_with_overlapping_outputs() {
    let one_input = all_tables(3, 1, &["0A", "1A", "1B", "2B", "0C", "2C", "0_", "2_", "1"]);
    for (machine, extra) in one_input.iter().flat_map(|m| [(m, 0), (m, 1)]) {
        assert_sound(machine, &bare_options(Observe::Steps, extra), 1);
    }
    for machine in all_tables(2, 2, &["0A", "1B", "0C", "1_", "r"]) {
        assert_sound(&machine, &bare_options(Observe::Steps, 0), 1);
    }
}

#[test]
fn nothing_escapes_on_the_smallest_machines_with_exceptions() {
    let shapes = [
        all_tables(2, 2, &["0", "1", "x", "?", "!"]),
        all_tables(3, 1, &["0", "1", "2", "r", "?", "!"]),
    ];
    for (seed, machine) in (0..).zip(shapes.iter().flatten()) {
        for observe in [Observe::Verdict, Observe::Steps] {
            assert_sound(machine, &bare_options(observe, seed as usize / 2 % 2), seed);
        }
    }
}

#[test]
fn states_whose_outputs_merely_overlap_are_not_merged() {
    // Were they one state with two to spare, three inputs would do. But a value that matches only
    // `B` can come third, and again fourth.
    let machine = table(&["1A", "2A", "0B"], &[]);
    assert_incomplete(&machine, Observe::Steps, 0, "aaa");
    assert_sound(&machine, &bare_options(Observe::Steps, 0), 1);
}

#[test]
fn shrunk_suites_let_nothing_escape() {
    let machines = [
        table(&["1A 0_", "2C 0B", "0_ r"], &[]),
        table(&["1 ?", "2 !", "0 x"], &[0]),
        table(&["1 0", "? 2", "2 ?"], &[2]),
    ];
    for machine in &machines {
        for &observe in Observe::ALL {
            let mut options = bare_options(observe, 0);
            options.effort = Effort::Normal;
            assert_sound(machine, &options, 1);
        }
    }
}

#[test]
fn a_suite_made_as_if_overlapping_outputs_were_one_is_complete_where_no_states_merge() {
    let machine = table(&["1A 0A", "2_ 0C", "0C 3D", "r 1D"], &[]);
    let merged = table(&["1A 0A", "2A 0C", "0A 3D", "r 1D"], &[]);
    for extra in 0..3 {
        let mut options = options(Observe::Steps, extra);
        options.effort = Effort::Normal;
        assert!(is_complete(&machine, &options, &words(&merged, &options)));
    }
}

#[test]
fn a_suite_made_as_if_two_states_were_one_is_judged_by_whether_it_is_complete() {
    let merged = table(&["1A 1A", "1A 1A"], &[]);
    for extra in 0..2 {
        let options = bare_options(Observe::Steps, extra);
        let words = words(&merged, &options);
        // The second state allows more than the first in one machine, and less in the other.
        for (rows, complete) in [(["1A 1A", "1_ 1A"], true), (["1_ 1A", "1A 1A"], false)] {
            let machine = table(&rows, &[]);
            let escape = Bench::new(&machine, Observe::Steps).any_escape(2 + extra, &words);
            assert_eq!(escape.is_none(), complete);
            assert_eq!(is_complete(&machine, &options, &words), complete);
        }
    }
}

#[test]
fn a_refusal_says_that_states_cannot_be_told_apart() {
    let rows = [
        "1A 2B 3A 0B",
        "2B 3B 4A 0A",
        "3A 4A 0B 1B",
        "4B 0A 1A 2A",
        "0_ 1B 2B 3B",
    ];
    let error = generate(&table(&rows, &[]), &options(Observe::Steps, 1), &|_| {}).unwrap_err();
    let names_the_cause = |text: &str| text.contains("cannot be sure to tell apart");
    assert!(
        matches!(&error, Error::Unsupported(text) if names_the_cause(text)),
        "{error}"
    );
    assert!(generate(&table(&rows, &[]), &options(Observe::States, 1), &|_| {}).is_ok());
}

#[test]
fn random_implementations_of_larger_machines_are_detected() {
    let (mut rng, mut wrong) = (Rng::with_seed(1), 0);
    for seed in 0..60 {
        let machine = random_open(7, 2, seed);
        let problem = Problem::new(&machine, Observe::Steps, Default::default());
        let surplus = problem.compatible_states().len() + problem.unreachable_states().len();
        if machine.initial().index() > 0 || surplus > 3 {
            continue;
        }
        let words: Vec<Word> = words(&machine, &bare_options(Observe::Steps, 1));
        let bench = Bench::new(&machine, Observe::Steps);
        wrong += bench.assert_detects_mutants(&words, 300, 1, &mut rng);
    }
    assert!(wrong > 300, "only {wrong} were wrong");
}

#[test]
fn a_larger_machine_gets_a_suite_that_is_proved_or_is_refused_for_its_size() {
    let mut made = 0;
    for seed in 0..150 {
        let machine = random_open(6, 2, seed);
        for &observe in Observe::ALL {
            match generate(&machine, &bare_options(observe, 0), &|_| {}) {
                Ok(suite) => {
                    assert!(
                        suite
                            .words
                            .iter()
                            .all(|w| naive::is_allowed(&machine, observe, w))
                    );
                    made += 1;
                }
                Err(error) => assert!(matches!(error, Error::Unsupported(_)), "{error}"),
            }
        }
    }
    assert!(made > 400, "only {made} were made");
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_implementation_escapes_a_generated_suite_or_what_is_left_of_it(
        machine in any_open_machine(3, 2),
        observe in any_observe(),
        extra in 0..=2_usize,
        seed: u64,
    ) {
        let extra = extra.min(3 - machine.state_count());
        assert_sound(&machine, &bare_options(observe, extra), seed);
    }

    #[test]
    fn a_suite_detects_every_single_fault_too(
        machine in any_open_machine(3, 2),
        observe in any_observe(),
        kinds in any_kinds(),
    ) {
        let mut options = options(observe, 0);
        options.faults = kinds;
        let faults = Problem::new(&machine, observe, kinds).faults();
        let escapes = naive::escapes(&machine, observe, faults, &words(&machine, &options));
        prop_assert_eq!(escapes, []);
    }
}
