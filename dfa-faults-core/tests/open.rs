//! Machines that leave something open, by outputs that overlap or by unspecified cells, and
//! machines that panic. The property tests of the other files draw such machines too.

mod support;

use dfa_faults_core::{
    Algorithm, Effort, Error, Exception, Fault, FaultKind, FaultKinds, Input, Machine, Observe,
    Options, Output, Problem, State, Target, Transition, generate, is_complete,
};
use proptest::prelude::*;
use support::machines::{any_kinds, any_machine, any_observe, random_open, seeded, table, word};
use support::naive;

fn problem(machine: &Machine, observe: Observe) -> Problem<'_> {
    Problem::new(machine, observe, FaultKinds::default())
}

fn wrong_target(state: usize, input: usize, target: usize) -> Fault {
    Fault::Transition(
        State::new(state),
        Input::new(input),
        State::new(target).into(),
    )
}

fn pairs(pairs: &[(usize, usize)]) -> Vec<(State, State)> {
    pairs
        .iter()
        .map(|&(p, q)| (State::new(p), State::new(q)))
        .collect()
}

#[test]
fn an_output_that_overlaps_two_others_does_not_merge_them() {
    for middle in ["0_ 3", "0B 3"] {
        let machine = table(&["1D 2", "3A 3", "3C 3", middle], &[]);
        let problem = problem(&machine, Observe::Steps);
        assert_eq!(
            problem.shortest_word(wrong_target(0, 0, 2)),
            Some(word("aa"))
        );
        assert!(problem.equivalent_states().is_empty());
    }
}

#[test]
fn states_whose_outputs_overlap_are_compatible_and_not_equivalent() {
    let machine = table(&["0A", "1B", "2C", "3C"], &[]);
    let problem = problem(&machine, Observe::Steps);
    assert_eq!(
        problem.compatible_states(),
        pairs(&[(0, 1), (1, 2), (1, 3)])
    );
    assert_eq!(
        problem.equivalent_states(),
        [[State::new(2), State::new(3)]]
    );
}

#[test]
fn silence_is_told_from_every_output_but_any() {
    let machine = table(&["0", "1B", "2_"], &[]);
    let compatible = problem(&machine, Observe::Steps).compatible_states();
    assert_eq!(compatible, pairs(&[(0, 2), (1, 2)]));
}

#[test]
fn a_cell_that_allows_any_output_has_no_wrong_output() {
    let machine = table(&["0_ 0A 0"], &[]);
    let problem = Problem::new(
        &machine,
        Observe::Steps,
        FaultKinds::from_iter([FaultKind::Output]),
    );
    let wrong = [1, 2].map(|a| Fault::Output(State::new(0), Input::new(a)));
    assert!(problem.faults().eq(wrong));
    assert_eq!(problem.census().detectable, 2);
}

#[test]
fn a_fault_can_hide_though_its_two_targets_can_be_told_apart() {
    // Only `aa` tells 1 from 0, by `C` against `A`. The faulty machine never comes to emit `A`.
    let machine = table(&["1_", "2A", "2C"], &[]);
    let problem = problem(&machine, Observe::Steps);
    assert_eq!(problem.compatible_states(), []);
    assert_eq!(problem.shortest_word(wrong_target(0, 0, 0)), None);
    assert_eq!(problem.census().undetectable, 1);
}

#[test]
fn a_fault_can_show_though_its_two_targets_cannot_be_told_apart() {
    // 0 and 1 overlap at each step. The faulty machine emits `A` for ever, where `C` comes third.
    let machine = table(&["1A", "2B", "2C"], &[]);
    let problem = problem(&machine, Observe::Steps);
    assert_eq!(problem.compatible_states(), pairs(&[(0, 1), (1, 2)]));
    assert_eq!(
        problem.shortest_word(wrong_target(0, 0, 0)),
        Some(word("aaa"))
    );
}

#[test]
fn an_unspecified_cell_has_no_faults_and_is_not_a_rejection() {
    // Were `?` to reject, `ab` would tell 1 from 0.
    let machine = table(&["1 ?", "1 2", "? ?"], &[2]);
    for &observe in &[Observe::Verdict, Observe::Steps] {
        let problem = problem(&machine, observe);
        assert_eq!(problem.census().total(), 3 * 2);
        assert_eq!(problem.shortest_word(wrong_target(0, 0, 0)), None);
    }
    assert!(!machine.leads_to(Target::Reject));
}

#[test]
fn a_suite_with_a_word_that_takes_an_unspecified_cell_is_not_complete() {
    let (machine, options) = (table(&["1 ?", "0 1"], &[1]), Options::default());
    let mut words = generate(&machine, &options, &|_| {}).unwrap().words;
    assert!(is_complete(&machine, &options, &words));
    words.push(word("abab"));
    assert!(!is_complete(&machine, &options, &words));
    let exception = machine.exception_in(&word("abab"), options.observe);
    assert_eq!(exception, Some((3, Exception::Unspecified)));
}

#[test]
fn a_panic_is_one_more_target_and_differs_from_an_error() {
    let machine = table(&["0 x !"], &[]);
    let (q, [a, b, c]) = (State::new(0), [0, 1, 2].map(Input::new));
    let expected = [
        Fault::Transition(q, a, Target::Reject),
        Fault::Panics(q, a),
        Fault::Transition(q, b, q.into()),
        Fault::Panics(q, b),
        Fault::Transition(q, c, q.into()),
        Fault::Transition(q, c, Target::Reject),
    ];
    for &observe in Observe::ALL {
        let problem = problem(&machine, observe);
        assert_eq!(problem.escapes(&[]).collect::<Vec<_>>(), expected);
        assert_eq!(problem.shortest_word(expected[5]), Some(word("c")));
    }
}

#[test]
fn the_algorithms_of_the_paper_refuse_exceptions_by_name() {
    for (row, name) in [("0 ?", "`unspecified`"), ("0 !", "`panic`")] {
        for algorithm in [Algorithm::Paper, Algorithm::Paths, Algorithm::Roman] {
            let mut options = Options::default();
            options.algorithm = algorithm;
            let error = generate(&table(&[row], &[0]), &options, &|_| {}).unwrap_err();
            assert!(
                matches!(&error, Error::Unsupported(text) if text.contains(name)),
                "{error}"
            );
        }
    }
}

#[test]
fn an_exception_with_a_target_and_a_state_with_any_output_are_malformed() {
    let mut cell = Transition::exceptional(Exception::Panic);
    cell.target = State::new(0).into();
    let with_target = Machine::new(State::new(0), vec![true], vec![cell]);
    let with_any = table(&["0"], &[]).with_state_outputs(vec![Output::ANY]);
    assert!(matches!(
        (with_target, with_any),
        (Err(Error::Malformed(_)), Err(Error::Malformed(_)))
    ));
}

#[test]
fn two_states_that_take_over_65535_inputs_to_separate_are_not_called_compatible() {
    // Rings of 256 and 257 states, whose last states alone have outputs.
    let cell = |q: usize| match q {
        255 => (0, Output::new(0)),
        512 => (256, Output::new(1)),
        _ => (q + 1, Output::ANY),
    };
    let cells = (0..513)
        .map(cell)
        .map(|(next, output)| Transition::to(State::new(next)).with_output(output));
    let machine = Machine::new(State::new(0), vec![false; 513], cells.collect()).unwrap();
    let problem = Problem::new(
        &machine,
        Observe::Steps,
        FaultKinds::from_iter([FaultKind::Initial]),
    );
    let word = problem.shortest_word(Fault::Initial(State::new(256)));
    assert_eq!(word.unwrap().len(), 256 * 257);
    assert_eq!(problem.census().detectable, 257);
    assert!(
        problem
            .compatible_states()
            .iter()
            .all(|(p, q)| (p.index() < 256) == (q.index() < 256))
    );
}

#[test]
fn larger_machines_get_complete_suites_and_exact_counts() {
    for seed in 0..40 {
        let machine = random_open(14, 3, seed);
        for observe in [Observe::Verdict, Observe::Steps] {
            let mut options = Options::default();
            (options.observe, options.effort) = (observe, Effort::Low);
            let words = generate(&machine, &options, &|_| {}).unwrap().words;
            let problem = problem(&machine, observe);
            assert_eq!(
                naive::escapes(&machine, observe, problem.faults(), &words),
                []
            );
            let detectable = naive::escapes(&machine, observe, problem.faults(), &[]);
            assert_eq!(problem.census().detectable, detectable.len() as u64);
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn equivalent_and_compatible_states_are_those_that_a_naive_search_finds(
        machine in any_machine(6, 2),
        observe in any_observe(),
    ) {
        let problem = problem(&machine, observe);
        let (groups, compatible) = (problem.equivalent_states(), problem.compatible_states());
        for p in machine.states() {
            for q in machine.states().filter(|&q| p < q) {
                let [separable, differ] = naive::compare(&machine, observe, p, q);
                let grouped = groups.iter().any(|group| group.contains(&p) && group.contains(&q));
                prop_assert_eq!(grouped, !differ);
                prop_assert_eq!(compatible.contains(&(p, q)), differ && !separable);
            }
        }
    }

    #[test]
    fn each_kind_is_counted_as_a_naive_search_counts_it(
        machine in any_machine(5, 3),
        observe in any_observe(),
        kinds in any_kinds(),
    ) {
        let problem = Problem::new(&machine, observe, kinds);
        for &kind in FaultKind::ALL {
            let of_kind = || problem.faults().filter(|fault| fault.kind() == kind);
            let census = problem.census_of(kind);
            let detectable = naive::escapes(&machine, observe, of_kind(), &[]).len();
            prop_assert_eq!(census.detectable, detectable as u64);
            prop_assert_eq!(census.total(), of_kind().count() as u64);
        }
    }
}
