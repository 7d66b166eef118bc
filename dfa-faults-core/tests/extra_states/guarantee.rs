//! No wrong implementation passes a suite that is generated, or that is judged complete.

use dfa_faults_core::{
    Effort, FaultKinds, Input, Machine, Observe, Options, Problem, Word, is_complete,
};
use fastrand::Rng;
use proptest::prelude::*;

use crate::black_box::Bench;
use crate::support::machines::{any_kinds, any_observe, any_plain_machine, paper, seeded, word};
use crate::support::naive;
use crate::{machine, options, ring, words};

#[track_caller]
pub(crate) fn assert_nothing_escapes(machine: &Machine, options: &Options, words: &[Word]) {
    let states = machine.state_count() + options.extra_states.unwrap();
    if let Some(code) = Bench::new(machine, options.observe).any_escape(states, words) {
        panic!("{code:?} passes {words:?}\nfor {machine:?}\nunder {options:?}");
    }
}

/// `words`, with one of them dropped, cut short, lengthened or changed.
fn mutate(machine: &Machine, mut words: Vec<Word>, rng: &mut Rng) -> Vec<Word> {
    let (which, input) = (rng.usize(..words.len()), rng.usize(..machine.input_count()));
    let (word, input) = (&mut words[which], Input::new(input));
    let place = rng.usize(..=word.len());
    match rng.u8(..5) {
        0 => word.truncate(place),
        1 => word.insert(place, input),
        2 => word.push(input),
        3 => drop(word.pop()),
        _ => drop(words.swap_remove(which)),
    }
    words
}

/// Takes `words` to the edge of what is judged complete, where a flaw in the proof would show.
pub(crate) fn whittle(
    machine: &Machine,
    options: &Options,
    mut words: Vec<Word>,
    rng: &mut Rng,
) -> Vec<Word> {
    for _ in 0..60 {
        let mutated = mutate(machine, words.clone(), rng);
        if is_complete(machine, options, &mutated) {
            words = mutated;
        }
    }
    words
}

/// Options under which only the proof decides, since hardly any single fault is asked for.
pub(crate) fn bare_options(observe: Observe, extra: usize) -> Options {
    let mut options = options(observe, extra);
    options.faults = FaultKinds::from_iter([]);
    options
}

/// Every machine of this shape over the given cells, with every choice of accepting states.
fn all_machines(states: usize, inputs: usize, cells: &[&str]) -> Vec<Machine> {
    let mut tables = vec![String::new()];
    for _ in 0..states * inputs {
        let longer = |table: &String| cells.iter().map(|c| format!("{table}{c}")).collect();
        tables = tables.iter().flat_map::<Vec<_>, _>(longer).collect();
    }
    let with_acceptance = |table: String| {
        (0..1 << states).map(move |set: usize| {
            let rows: Vec<_> = (0..states)
                .map(|q| &table[q * inputs..][..inputs])
                .collect();
            let accepting: Vec<_> = (0..states).filter(|q| set >> q & 1 == 1).collect();
            machine(&rows, &accepting)
        })
    };
    tables.into_iter().flat_map(with_acceptance).collect()
}

#[test]
fn no_implementation_escapes_on_any_of_the_smallest_machines() {
    let shapes = [
        all_machines(1, 1, &["0", "x", "r"]),
        all_machines(1, 3, &["0", "x", "r"]),
        all_machines(2, 2, &["0", "1", "x", "r"]),
        all_machines(3, 1, &["0", "1", "2", "x", "r"]),
    ];
    for machine in shapes.iter().flatten() {
        for (&observe, extra) in Observe::ALL.iter().flat_map(|o| [(o, 0), (o, 1)]) {
            let options = bare_options(observe, extra);
            assert_nothing_escapes(machine, &options, &words(machine, &options));
        }
    }
}

#[test]
fn no_implementation_escapes_a_shrunk_suite() {
    let machines = [
        paper(),
        ring(4, 2, 1),
        machine(&["10", "20", "30", "33"], &[3]),
        machine(&["1rx", "r2x", "x0r"], &[0]),
    ];
    for machine in &machines {
        for (&observe, extra) in Observe::ALL.iter().flat_map(|o| [(o, 0), (o, 1)]) {
            let mut options = bare_options(observe, extra);
            options.effort = Effort::Normal;
            assert_nothing_escapes(machine, &options, &words(machine, &options));
        }
    }
}

/// Checks that `suite` lets wrong code through, and that it is judged so.
#[track_caller]
pub(crate) fn assert_incomplete(machine: &Machine, observe: Observe, extra: usize, suite: &str) {
    let suite: Vec<Word> = suite.split(',').map(word).collect();
    let states = machine.state_count() + extra;
    assert!(
        Bench::new(machine, observe)
            .any_escape(states, &suite)
            .is_some()
    );
    assert!(!is_complete(machine, &bare_options(observe, extra), &suite));
}

#[test]
fn two_words_converge_only_if_what_follows_one_is_apart_from_what_follows_the_other() {
    let machine = machine(&["10", "21", "12"], &[0, 1]);
    let suite = ",a,b,aa,ab,ba,bb,aab,abb,baa,aaba,aabb,bbaa,aaaba,aabaa,babba";
    assert_incomplete(&machine, Observe::Verdict, 1, suite);
}

#[test]
fn states_that_differ_only_in_rejecting_or_refusing_need_longer_paths() {
    let machine = machine(&["x2", "x0", "r1"], &[]);
    let suite = "bbaa,babba,aabaab,bbbbab,baaaabb,babaabb,baabbbbb";
    assert_incomplete(&machine, Observe::Steps, 0, suite);
    let options = bare_options(Observe::Steps, 0);
    assert_nothing_escapes(&machine, &options, &words(&machine, &options));
}

#[test]
fn suites_that_users_have_stored_stay_complete() {
    let verdict = ",a,b,aa,ba,bb,aaa,baa,bba,aaaa,aaab,abaa,baaa,aaaaa,aabaa,baaaa,bbaaa,aaabaaa,\
                   aaabbaa,aaaaabaa";
    let steps = "baaaa,bbaaa,abaaabaaa,aaaaabaaaa,aabaabbaaa,aabbaabaaaa,abbaaaaaaaabbaaa";
    for (observe, extra, suite) in [(Observe::Verdict, 0, verdict), (Observe::Steps, 1, steps)] {
        let suite: Vec<Word> = suite.split(',').map(word).collect();
        assert_nothing_escapes(&paper(), &options(observe, extra), &suite);
        assert!(is_complete(&paper(), &options(observe, extra), &suite));
    }
}

#[test]
fn one_state_more_than_promised_can_escape() {
    let machine = paper();
    for observe in [Observe::Verdict, Observe::Steps] {
        for extra in 0..2 {
            let words = words(&machine, &options(observe, extra));
            let bench = Bench::new(&machine, observe);
            assert!(bench.any_escape(5 + extra + 1, &words).is_some());
            assert!(!is_complete(&machine, &options(observe, extra + 1), &words));
        }
    }
}

#[test]
fn a_suite_for_the_merged_machine_is_not_complete_for_the_declared_one() {
    let merged = machine(&["10", "01"], &[0]);
    let doubled = machine(&["10", "21", "12"], &[0, 2]);
    let unreachable = machine(&["10", "01", "22"], &[0]);
    for declared in [doubled, unreachable] {
        let judged = bare_options(Observe::Steps, 0);
        let suite = |extra| words(&merged, &options(Observe::Steps, extra));
        assert!(!is_complete(&declared, &judged, &suite(0)));
        assert!(is_complete(&declared, &judged, &suite(1)));
    }
}

#[test]
fn a_word_does_not_test_its_prefixes_under_verdict() {
    let machine = machine(&["1", "0"], &[1]);
    let [verdict, steps] = [Observe::Verdict, Observe::Steps].map(|o| bare_options(o, 1));
    let all = ["", "a", "aa", "aaa", "aaaa"].map(word);
    assert!(is_complete(&machine, &verdict, &all));
    assert!(is_complete(&machine, &steps, &all[4..]));
    assert!(!is_complete(&machine, &verdict, &all[4..]));
    assert!(!is_complete(&machine, &steps, &[]));
}

#[test]
fn a_suite_of_the_w_method_is_complete_whatever_its_state_cover() {
    // One `a` counts up modulo 3 and one `b` counts down.
    let machine = machine(&["12", "20", "01"], &[0]);
    for cover in [["", "a", "b"], ["", "a", "aa"], ["", "b", "bb"]] {
        for (extra, middles) in [(0, 3), (1, 7)] {
            let mut suite = Vec::new();
            for access in cover {
                for middle in &["", "a", "b", "aa", "ab", "ba", "bb"][..middles] {
                    suite.extend(["", "a"].map(|end| word(&format!("{access}{middle}{end}"))));
                }
            }
            for &observe in Observe::ALL {
                let options = options(observe, extra);
                assert!(
                    is_complete(&machine, &options, &suite),
                    "{cover:?} {options:?}"
                );
            }
        }
    }
}

#[test]
fn random_implementations_with_cloned_states_and_several_faults_are_detected() {
    let mut rng = Rng::with_seed(1);
    let mut wrong = 0;
    for (seed, (states, inputs, extra)) in (0..).zip([(30, 4, 0), (20, 3, 1), (8, 2, 3)]) {
        let errors = machine(
            &[
                "1rx2", "r34x", "5x0r", "xr61", "27xr", "x3r0", "7r2x", "r0x5",
            ],
            &[0, 6],
        );
        for machine in [ring(states, inputs, seed), errors] {
            for &observe in Observe::ALL {
                let words = words(&machine, &bare_options(observe, extra));
                let bench = Bench::new(&machine, observe);
                wrong += bench.assert_detects_mutants(&words, 1000, extra, &mut rng);
            }
        }
    }
    assert!(wrong > 9000, "only {wrong} were wrong");
}

#[test]
fn random_words_are_judged_complete_only_if_nothing_escapes() {
    let mut rng = Rng::with_seed(1);
    let machines = all_machines(2, 2, &["0", "1", "x", "r"]);
    let mut judged = [0; 2];
    for case in 0..3000 {
        let machine = match case % 2 {
            0 => machines[rng.usize(..machines.len())].clone(),
            _ => ring(3, 2, case),
        };
        let options = bare_options(Observe::ALL[rng.usize(..3)], rng.usize(..2));
        let count = rng.usize(..80);
        let random_word = |_| {
            (0..rng.usize(..8))
                .map(|_| Input::new(rng.usize(..2)))
                .collect()
        };
        let words: Vec<Word> = (0..count).map(random_word).collect();
        let complete = is_complete(&machine, &options, &words);
        if complete {
            let words = whittle(&machine, &options, words, &mut rng);
            assert_nothing_escapes(&machine, &options, &words);
        }
        judged[usize::from(complete)] += 1;
    }
    assert!(judged.iter().all(|&count| count > 500), "{judged:?}");
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_implementation_escapes_a_generated_suite_or_what_is_left_of_it(
        machine in any_plain_machine(4, 2),
        observe in any_observe(),
        extra in 0..=2_usize,
        seed: u64,
    ) {
        // Five states would allow too many right implementations of a machine that needs fewer.
        let problem = Problem::new(&machine, observe, FaultKinds::default());
        let is_minimal =
            problem.equivalent_states().is_empty() && problem.unreachable_states().is_empty();
        let room = 4 + usize::from(is_minimal && extra == 1) - machine.state_count();
        let options = bare_options(observe, extra.min(room));
        let words = words(&machine, &options);
        assert_nothing_escapes(&machine, &options, &words);
        let words = whittle(&machine, &options, words, &mut Rng::with_seed(seed));
        assert_nothing_escapes(&machine, &options, &words);
    }

    #[test]
    fn a_suite_detects_every_single_fault_too(
        machine in any_plain_machine(4, 3),
        observe in any_observe(),
        kinds in any_kinds(),
    ) {
        let mut options = options(observe, 0);
        options.faults = kinds;
        let faults = Problem::new(&machine, observe, kinds).faults();
        let escapes = naive::escapes(&machine, observe, faults, &words(&machine, &options));
        prop_assert_eq!(escapes, []);
    }

    #[test]
    fn a_suite_stays_complete_in_any_order_and_with_more_words(
        machine in any_plain_machine(5, 2),
        observe in any_observe(),
        extra in 0..=1_usize,
        seed: u64,
    ) {
        let (options, mut rng) = (options(observe, extra), Rng::with_seed(seed));
        let mut words = words(&machine, &options);
        for _ in 0..3 {
            rng.shuffle(&mut words);
            prop_assert!(is_complete(&machine, &options, &words));
            let input = |_| Input::new(rng.usize(..machine.input_count()));
            words.push((0..9).map(input).collect());
        }
    }
}
