//! The fault model and the simulation, against the naive simulator and the paper's figures.

mod support;

use dfa_faults_core::{
    Error, Fault, FaultKind, FaultKinds, Input, Machine, Observe, Output, Problem, State, Target,
    Transition, Word,
};
use proptest::collection::vec;
use proptest::prelude::*;
use support::machines::{any_kinds, any_machine, any_observe, dfa, paper, seeded, word};
use support::naive;

fn words(text: &str) -> Vec<Word> {
    text.split_whitespace().map(word).collect()
}

fn verdict(machine: &Machine) -> Problem<'_> {
    Problem::new(machine, Observe::Verdict, FaultKinds::default())
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn the_faults_that_escape_are_those_that_naive_simulation_misses(
        machine in any_machine(6, 3),
        observe in any_observe(),
        kinds in any_kinds(),
        words in vec(vec(0..6_usize, 0..14), 0..5),
    ) {
        let input = |&a: &usize| Input::new(a % machine.input_count());
        let words: Vec<Word> = words.iter().map(|word| word.iter().map(input).collect()).collect();
        let problem = Problem::new(&machine, observe, kinds);
        let expected = naive::escapes(&machine, observe, problem.faults(), &words);
        prop_assert_eq!(problem.escapes(&words).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn shortest_words_and_counts_match_a_naive_search(
        machine in any_machine(6, 3),
        observe in any_observe(),
        kinds in any_kinds(),
    ) {
        let problem = Problem::new(&machine, observe, kinds);
        let mut detectable = 0;
        for fault in problem.faults() {
            let word = problem.shortest_word(fault);
            prop_assert_eq!(word.as_ref().map(Vec::len), naive::shortest(&machine, observe, fault));
            if let Some(word) = word {
                prop_assert!(naive::detects(&machine, observe, fault, &word));
                detectable += 1;
            }
        }
        prop_assert_eq!(problem.census().detectable, detectable);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_word_that_takes_over_a_hundred_cells_is_simulated_exactly(
        rows in vec(proptest::array::uniform6(0..30_usize), 30),
        observe in any_observe(),
        kinds in any_kinds(),
        word in vec((0..6_usize).prop_map(Input::new), 300),
    ) {
        let machine = dfa(&rows, &[1, 2, 3]);
        let problem = Problem::new(&machine, observe, kinds);
        let is_missed = |&fault: &Fault| !naive::detects(&machine, observe, fault, &word);
        let expected: Vec<_> = problem.escapes(&[]).filter(is_missed).collect();
        prop_assert_eq!(problem.escapes(&[word]).collect::<Vec<_>>(), expected);
    }
}

/// A few inputs, each group of which is repeated up to `times` times.
fn repeating_word(times: usize) -> impl Strategy<Value = Vec<usize>> {
    let part = (prop::collection::vec(0..6_usize, 1..8), 1..times);
    let parts = prop::collection::vec(part.prop_map(|(period, times)| period.repeat(times)), 1..5);
    parts.prop_map(|parts| parts.concat())
}

/// Counts in a ring or up to its limit, counts down, and is reset. One cell in ten goes anywhere.
fn any_counter() -> impl Strategy<Value = Machine> {
    (20..45_usize, any::<bool>(), any::<u64>()).prop_map(|(states, wraps, seed)| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let row = |q: usize| {
            let up = if wraps {
                (q + 1) % states
            } else {
                (q + 1).min(states - 1)
            };
            let row = [up, up, up, q, q.saturating_sub(1), 0];
            row.map(|next| {
                if rng.u8(..10) == 0 {
                    rng.usize(..states)
                } else {
                    next
                }
            })
        };
        dfa(
            &(0..states).map(row).collect::<Vec<_>>(),
            &[states - 1, states / 3],
        )
    })
}

fn assert_same_escapes(
    machine: &Machine,
    observe: Observe,
    kinds: FaultKinds,
    words: &[Vec<usize>],
) {
    let input = |&a: &usize| Input::new(a % machine.input_count());
    let words: Vec<Word> = words
        .iter()
        .map(|word| word.iter().map(input).collect())
        .collect();
    let problem = Problem::new(machine, observe, kinds);
    let is_missed = |&fault: &Fault| {
        !words
            .iter()
            .any(|word| naive::detects(machine, observe, fault, word))
    };
    let expected: Vec<_> = problem.escapes(&[]).filter(is_missed).collect();
    assert_eq!(problem.escapes(&words).collect::<Vec<_>>(), expected);
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn words_that_repeat_themselves_detect_what_a_naive_simulator_says(
        machine in any_machine(7, 3),
        observe in any_observe(),
        kinds in any_kinds(),
        word in repeating_word(70),
    ) {
        assert_same_escapes(&machine, observe, kinds, &[word]);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn words_that_count_far_detect_what_a_naive_simulator_says(
        machine in any_counter(),
        observe in any_observe(),
        words in prop::collection::vec(repeating_word(60), 1..3),
    ) {
        assert_same_escapes(&machine, observe, FaultKinds::default(), &words);
    }
}

#[test]
fn the_papers_example_has_forty_faults() {
    let census = verdict(&paper()).census();
    assert_eq!((census.detectable, census.undetectable), (40, 0));
}

#[test]
fn the_papers_fourteen_words_are_complete() {
    let suite =
        words("babaa ba b aaaaabaa aaaaa aaaa aaababaa aaaba aaab aabbaa baaaa bbaaa bba bb");
    assert_eq!(verdict(&paper()).escapes(&suite).count(), 0);
}

#[test]
fn the_papers_seventeen_words_miss_one_fault() {
    let suite = words(
        "ababaa aa bbaa baaa b baaaa babaa ba babaaa babbaa bab \
         aaaaaaa aaaabaa aaaa aaabaaa aaabaa aaab",
    );
    let a_on_b_to_3 = Fault::Transition(State::new(3), Input::new(1), State::new(2).into());
    assert_eq!(
        verdict(&paper()).escapes(&suite).collect::<Vec<_>>(),
        [a_on_b_to_3]
    );
}

#[test]
fn each_kind_of_fault_is_counted_once() {
    // Two states, and three inputs that lead on with an output, refuse and reject.
    let row = |next| {
        let on = Transition::to(State::new(next)).with_output(Output::new(next));
        [
            on,
            Transition::to(Target::Refuse),
            Transition::to(Target::Reject),
        ]
    };
    let machine =
        Machine::new(State::new(0), vec![true, false], [row(1), row(0)].concat()).unwrap();
    let totals = |observe, kinds| {
        let problem = Problem::new(&machine, observe, kinds);
        FaultKind::ALL
            .iter()
            .map(|&kind| problem.census_of(kind).total())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        totals(Observe::Verdict, FaultKinds::default()),
        [12, 0, 0, 0, 0]
    );
    assert_eq!(
        totals(Observe::Steps, FaultKinds::default()),
        [14, 0, 0, 0, 0]
    );
    assert_eq!(totals(Observe::Steps, FaultKinds::all()), [12, 2, 1, 2, 2]);
}

#[test]
fn the_states_that_hide_faults_are_named() {
    let machine = dfa(&[[1, 2], [3, 3], [3, 3], [3, 3], [0, 0]], &[1, 2]);
    let problem = verdict(&machine);
    assert_eq!(
        problem.equivalent_states(),
        [[State::new(1), State::new(2)]]
    );
    assert_eq!(problem.unreachable_states(), [State::new(4)]);
    assert_eq!(problem.dead_states(), [State::new(3)]);
    assert_eq!(problem.census().undetectable, 8 + 2);
}

#[test]
fn a_table_that_is_not_whole_or_is_too_large_is_an_error() {
    let build = |states, targets: &[usize]| {
        let table = targets.iter().map(|&q| Transition::to(State::new(q)));
        Machine::new(State::new(0), vec![true; states], table.collect())
    };
    for (states, targets) in [
        (0, &[][..]),
        (1, &[]),
        (2, &[0, 0, 0]),
        (1, &[1]),
        (1, &[1 << 16]),
    ] {
        assert!(matches!(build(states, targets), Err(Error::Malformed(_))));
    }
    assert!(Machine::check_size(2_000, 50).is_ok());
    for (states, inputs) in [
        (2_000, 51),
        (5_001, 1),
        (1, 10_001),
        (usize::MAX, usize::MAX),
    ] {
        assert!(matches!(
            Machine::check_size(states, inputs),
            Err(Error::TooLarge { .. })
        ));
    }
}

#[test]
fn a_cell_that_should_be_silent_can_have_a_wrong_output() {
    let (only, beep, hush) = (State::new(0), Input::new(0), Input::new(1));
    let table = vec![
        Transition::to(only).with_output(Output::new(0)),
        Transition::to(only),
    ];
    let machine = Machine::new(only, vec![true], table).unwrap();
    let problem = Problem::new(
        &machine,
        Observe::Steps,
        FaultKinds::from_iter([FaultKind::Output]),
    );
    let escapes: Vec<_> = problem.escapes(&[vec![beep]]).collect();
    assert_eq!(escapes, [Fault::Output(only, hush)]);
}
