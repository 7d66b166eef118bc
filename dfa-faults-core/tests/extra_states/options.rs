//! How `extra_states` goes with the other options, and its limit.

use std::sync::Mutex;

use dfa_faults_core::{
    Algorithm, Effort, Error, FaultKind, FaultKinds, Machine, Observe, Options, Word, generate,
    is_complete,
};
use proptest::prelude::*;

use crate::support::machines::{any_observe, any_plain_machine, paper, seeded, word};
use crate::{machine, options, ring, words};

fn refusal(machine: &Machine, options: &Options) -> String {
    match generate(machine, options, &|_| {}) {
        Err(Error::Unsupported(message)) => message,
        other => panic!("expected a refusal, got {other:?}"),
    }
}

fn inputs(words: &[Word]) -> usize {
    words.iter().map(Vec::len).sum()
}

#[test]
fn a_suite_past_the_limit_is_refused_with_its_estimate() {
    // The 5 states take 7 inputs to reach, so the paths have Σ 2ʲ × (5j + 7), for j up to 18.
    assert_eq!(
        refusal(&paper(), &options(Observe::Steps, 17)),
        "a suite for `extra_states = 17` would have about 49 million inputs or more, and the limit \
         is 10 million; lower `extra_states` (`--extra-states`); or leave `extra_states` out to \
         test for single faults"
    );
}

#[test]
fn any_number_of_extra_states_is_refused_or_judged_without_trying() {
    for machine in [paper(), machine(&["0"], &[0]), machine(&["0x", "1r"], &[0])] {
        for &observe in Observe::ALL {
            for extra in [100_000, usize::MAX - 1, usize::MAX] {
                let options = options(observe, extra);
                assert!(refusal(&machine, &options).contains("more than 1000 million inputs"));
                assert!(!is_complete(&machine, &options, &["", "a", "aa"].map(word)));
            }
        }
    }
}

#[test]
fn a_machine_whose_runs_all_end_allows_any_number_of_extra_states() {
    let machine = machine(&["1x", "xx"], &[1]);
    let suite = words(&machine, &options(Observe::Steps, usize::MAX));
    assert_eq!(suite, ["b", "aa", "ab"].map(word));
}

#[test]
fn a_refusal_names_the_states_that_count_as_extra() {
    let machine = machine(&["0123456789"; 10], &[]);
    let message = refusal(&machine, &options(Observe::Steps, 0));
    assert!(message.contains("they count as 9 more"), "{message}");
    assert!(!message.contains("lower"), "{message}");
    assert!(generate(&machine, &options(Observe::States, 0), &|_| {}).is_ok());
}

#[test]
fn other_algorithms_and_bounds_are_refused() {
    let mut options = options(Observe::Steps, 0);
    options.bound = true;
    assert!(refusal(&paper(), &options).contains("leave out either `--bound`"));
    options.bound = false;
    for &algorithm in Algorithm::ALL.iter().filter(|&&a| a != Algorithm::Search) {
        options.algorithm = algorithm;
        assert!(refusal(&paper(), &options).contains(&format!("`{algorithm}`")));
    }
}

#[test]
fn a_missing_transition_is_detected_though_its_sink_is_one_more_state() {
    // No other code of one state passes the empty word alone.
    let machine = machine(&["00"], &[0]);
    let mut options = options(Observe::Verdict, 0);
    assert_eq!(words(&machine, &options), [word("")]);
    options.faults = FaultKinds::from_iter([FaultKind::Missing]);
    assert_eq!(words(&machine, &options), ["", "a", "b"].map(word));
}

#[test]
fn words_keep_to_the_default_length_or_to_the_given_one() {
    let machine = ring(40, 6, 1);
    let mut options = options(Observe::Steps, 1);
    let longest = |options: &Options| words(&machine, options).last().unwrap().len();
    assert!((17..=Options::DEFAULT_MAX_LEN).contains(&longest(&options)));
    options.max_len = Some(16);
    assert!(longest(&options) <= 16);
}

#[test]
fn more_effort_gives_a_smaller_suite_and_always_the_same_one() {
    let machine = ring(7, 2, 1);
    let mut options = options(Observe::Steps, 1);
    let quick = words(&machine, &options);
    options.effort = Effort::Normal;
    let shrunk = words(&machine, &options);
    assert!(inputs(&shrunk) < inputs(&quick));
    assert_eq!(shrunk, words(&machine, &options));
}

#[test]
fn the_number_of_threads_does_not_change_the_suite() {
    for (machine, observe, extra) in [
        (paper(), Observe::Steps, 1),
        (ring(12, 3, 2), Observe::Verdict, 0),
        (ring(520, 4, 3), Observe::Steps, 0),
    ] {
        let mut options = options(observe, extra);
        options.effort = Effort::Normal;
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
            pool.build().unwrap().install(|| words(&machine, &options))
        });
        assert!(one == two && one == five, "{observe}");
    }
}

#[test]
fn the_example_of_the_paper_takes_no_more_inputs_than_the_spy_method() {
    // The sizes that FSMlib reaches.
    for (extra, spy) in [(0, 29), (1, 66)] {
        let mut options = options(Observe::Steps, extra);
        options.effort = Effort::Normal;
        assert!(inputs(&words(&paper(), &options)) <= spy);
    }
}

#[test]
fn progress_goes_forward_through_each_stage() {
    let mut options = options(Observe::Steps, 1);
    options.effort = Effort::Normal;
    let reports = Mutex::new(Vec::new());
    generate(&paper(), &options, &|p| reports.lock().unwrap().push(p)).unwrap();
    let reports = reports.into_inner().unwrap();
    let stages: Vec<_> = reports.chunk_by(|a, b| a.stage == b.stage).collect();
    assert!(
        stages
            .iter()
            .map(|s| s[0].stage)
            .eq(["Building", "Shrinking"])
    );
    for stage in stages {
        assert!(stage.is_sorted_by_key(|p| p.done));
        assert_eq!(stage.last().unwrap().done, stage[0].total);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_limit_that_is_too_low_is_answered_with_one_that_works(
        machine in any_plain_machine(5, 2),
        observe in any_observe(),
        extra in 0..=1_usize,
        max_len in 0..8_usize,
    ) {
        let mut options = options(observe, extra);
        options.max_len = Some(max_len);
        if let Err(Error::TooShort { needed, .. }) = generate(&machine, &options, &|_| {}) {
            prop_assert!(needed > max_len);
            options.max_len = Some(needed);
        }
        let words = words(&machine, &options);
        prop_assert!(words.iter().all(|word| Some(word.len()) <= options.max_len));
    }
}
