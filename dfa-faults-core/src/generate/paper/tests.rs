//! The steps of the paper's worked example, which no suite shows from outside.

use super::automaton::{Automaton, Verdict, has_faults};
use super::improved::Improved;
use super::pairs::{Patterns, StatePair};
use super::paths::{Choices, Plain};
use crate::{Algorithm, Effort, FaultKinds, Input, Machine, Observe, Problem};
use crate::{State, Transition, Word};

const STATES: &str = "123AX";
const TABLE: [&str; 5] = ["2X", "32", "A2", "XX", "XX"];

fn state(name: char) -> State {
    State::new(STATES.find(name).unwrap())
}

/// The set of one or two states that these letters name.
fn pair(names: &str) -> StatePair {
    let mut states = names.chars().map(state);
    let first = states.next().unwrap();
    StatePair::new(first, states.next().unwrap_or(first))
}

fn spell(word: &Word, inputs: &str) -> String {
    word.iter()
        .map(|a| &inputs[a.index()..=a.index()])
        .collect()
}

fn with_machine(machine: &Machine, check: impl FnOnce(&Automaton)) {
    let problem = Problem::new(machine, Observe::Verdict, FaultKinds::default());
    check(&Automaton::new(&problem, Algorithm::Paper, &|_| {}).unwrap());
}

/// Runs `check` on the example, with its inputs in the order `ab` or `ba`.
fn with_example(inputs: &str, check: impl FnOnce(&Automaton)) {
    let cell = |row: &str, input: u8| row.chars().nth((input - b'a').into()).unwrap();
    let targets = TABLE
        .iter()
        .flat_map(|row| inputs.bytes().map(move |input| cell(row, input)));
    let table = targets.map(|name| Transition::to(state(name))).collect();
    let accepting = STATES.chars().map(|name| name == 'A').collect();
    with_machine(&Machine::new(state('1'), accepting, table).unwrap(), check);
}

/// Each pair of the paper's figure, and where `a` and `b` lead from it.
const FIGURE: [[&str; 3]; 10] = [
    ["12", "23", "2X"],
    ["13", "2A", "2X"],
    ["1A", "2X", "X"],
    ["1X", "2X", "X"],
    ["23", "3A", "2"],
    ["2A", "3X", "2X"],
    ["2X", "3X", "2X"],
    ["3A", "AX", "2X"],
    ["3X", "AX", "2X"],
    ["AX", "X", "X"],
];

#[test]
fn the_pair_automaton_matches_the_figure() {
    with_example("ab", |automaton| {
        for [from, on_a, on_b] in FIGURE {
            let next = [0, 1].map(|a| pair(from).next(automaton.view, Input::new(a)));
            assert_eq!(next, [pair(on_a), pair(on_b)], "from {from}");
        }
    });
}

#[test]
fn only_two_pairs_synchronise_to_an_accepting_state() {
    with_example("ab", |automaton| {
        let patterns = Patterns::new(automaton, Verdict::Accept);
        let word = |&[from, ..]: &[&str; 3]| {
            Some(format!(
                "{from} {}",
                spell(&patterns.word(pair(from))?, "ab")
            ))
        };
        let words: Vec<_> = FIGURE.iter().filter_map(word).collect();
        assert_eq!(words, ["12 ab", "23 b"]);
    });
}

#[test]
fn the_sink_phase_gives_the_nine_words_of_the_paper() {
    with_example("ab", |automaton| {
        let mut remaining = automaton.problem.goals().clone();
        let tests = Improved::new(automaton, Effort::Normal).sink_tests(&mut remaining);
        let words: Vec<_> = tests.unwrap().iter().map(|w| spell(w, "ab")).collect();
        let mut expected = [
            "babaa", "ba", "b", "aaaaabaa", "aaaaa", "aaaa", "aaababaa", "aaaba", "aaab",
        ];
        expected.sort_unstable();
        assert_eq!(words, expected);
    });
}

#[test]
fn the_first_path_avoids_masking_whichever_input_comes_first() {
    for (inputs, plain) in [("ab", "aabbaa"), ("ba", "ababaa")] {
        with_example(inputs, |automaton| {
            let mut remaining = automaton.problem.goals().clone();
            let improved = Improved::new(automaton, Effort::Normal);
            improved.sink_tests(&mut remaining).unwrap();
            let path = |choices: &dyn Choices| {
                spell(&choices.path(&remaining, Verdict::Accept).unwrap(), inputs)
            };
            assert_eq!(path(&Plain::new(automaton)), plain);
            assert_eq!(path(&improved), "aabbaa");
        });
    }
}

#[test]
fn no_path_covers_more_edges_than_the_one_found() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        // Edges seldom lead back, so that there are several components.
        let target = |cell: usize| State::new(rng.usize((cell / 2).saturating_sub(1)..5));
        let table = (0..10).map(target).map(Transition::to).collect();
        let accepting = (0..5).map(|_| rng.bool()).collect();
        let machine = Machine::new(State::new(0), accepting, table).unwrap();
        with_machine(&machine, |automaton| {
            let (view, faults) = (automaton.view, automaton.problem.goals());
            let bit = |(q, a): (State, Input)| {
                u32::from(has_faults(faults, (q, a))) << (2 * q.index() + a.index())
            };
            // Every state that a path can end in, with every set of edges that it can cover.
            let mut ends = std::collections::BTreeSet::new();
            let mut stack = vec![(view.initial(), 0)];
            while let Some((q, edges)) = stack.pop() {
                if ends.insert((q, edges)) {
                    stack.extend(
                        view.inputs()
                            .map(|a| (view.next(q, a), edges | bit((q, a)))),
                    );
                }
            }
            for verdict in [Verdict::Accept, Verdict::Reject] {
                let fitting = ends
                    .iter()
                    .filter(|end| automaton.verdict(end.0) == verdict);
                let most = fitting.map(|end| end.1.count_ones()).max().unwrap_or(0);
                let found = Plain::new(automaton).path(faults, verdict).map(|path| {
                    assert_eq!(automaton.verdict(view.walk(view.initial(), &path)), verdict);
                    let edges = automaton.edges_of(&path).into_iter();
                    edges.fold(0, |set, edge| set | bit(edge)).count_ones()
                });
                assert_eq!(found, (most > 0).then_some(most));
            }
        });
    }
}
