//! The smallest suite and the lower bound, against brute force.

mod support;

use std::collections::BTreeSet;

use dfa_faults_core::{
    Algorithm, Effort, Error, Fault, Input, Machine, Observe, Options, Problem, State, Suite,
    Target, Transition, Word, generate,
};
use proptest::prelude::*;
use support::machines::{any_dfa, any_kinds, any_machine, any_observe, dfa, paper, seeded};
use support::naive;

/// `Low` leaves the most for the proof to do, because `search` then finds larger suites.
fn options(algorithm: Algorithm, observe: Observe) -> Options {
    let mut options = Options::default();
    (options.algorithm, options.observe) = (algorithm, observe);
    (options.effort, options.bound) = (Effort::Low, true);
    options
}

fn suite(machine: &Machine, options: &Options) -> Suite {
    generate(machine, options, &|_| {}).unwrap()
}

fn detectable(machine: &Machine, options: &Options) -> Vec<Fault> {
    let faults = Problem::new(machine, options.observe, options.faults).faults();
    naive::escapes(machine, options.observe, faults, &[])
}

/// A set of faults, one bit each.
type Mask = u128;

fn mask(bits: impl Iterator<Item = bool>) -> Mask {
    bits.fold(0, |mask, bit| mask.strict_mul(2) + Mask::from(bit))
}

/// The fewest of `masks` that together hold `faults` bits, if any do.
fn smallest_cover(masks: &BTreeSet<Mask>, faults: usize) -> Option<usize> {
    fn covers(masks: &[Mask], left: Mask, count: usize) -> bool {
        let holders = |bit: u32| masks.iter().filter(move |&&mask| mask >> bit & 1 == 1);
        let bits = (0..Mask::BITS).filter(|bit| left >> bit & 1 == 1);
        bits.min_by_key(|&bit| holders(bit).count())
            .is_none_or(|bit| {
                count > 0 && holders(bit).any(|m| covers(masks, left & !m, count - 1))
            })
    }
    let is_largest = |&m: &Mask| masks.iter().all(|&other| other == m || other & m != m);
    let largest: Vec<_> = masks.iter().copied().filter(is_largest).collect();
    (0..=faults).find(|&count| covers(&largest, (1 << faults) - 1, count))
}

/// The size of a smallest suite, from every word of up to `max_len` inputs.
fn minimum_within(machine: &Machine, options: &Options, max_len: usize) -> Option<usize> {
    let faults = detectable(machine, options);
    let (mut masks, mut words) = (BTreeSet::new(), vec![Word::new()]);
    while let Some(word) = words.pop() {
        let detects = |&fault| naive::detects(machine, options.observe, fault, &word);
        masks.insert(mask(faults.iter().map(detects)));
        if word.len() < max_len {
            let longer = machine.inputs().map(|a| [&word[..], &[a]].concat());
            words.extend(longer.filter(|word| naive::is_allowed(machine, options.observe, word)));
        }
    }
    smallest_cover(&masks, faults.len())
}

/// The size of a smallest suite under `verdict`, from every combination of states that the machine
/// and all its faulty versions can be in.
fn minimum(machine: &Machine) -> usize {
    let faults = detectable(machine, &Options::default());
    let step = |state: Option<State>, input: Input, fault: Option<Fault>| match fault {
        Some(Fault::Transition(q, a, wrong)) if (Some(q), a) == (state, input) => wrong.state(),
        _ => machine.transition(state?, input).target.state(),
    };
    let accepts = |state: &Option<State>| state.is_some_and(|q| machine.is_accepting(q));
    let (mut masks, mut seen) = (BTreeSet::new(), BTreeSet::new());
    let mut stack = vec![vec![Some(machine.initial()); 1 + faults.len()]];
    while let Some(states) = stack.pop() {
        if seen.insert(states.clone()) {
            masks.insert(mask(
                states[1..]
                    .iter()
                    .map(|q| accepts(q) != accepts(&states[0])),
            ));
            stack.extend(machine.inputs().map(|a| {
                let versions = [None].into_iter().chain(faults.iter().copied().map(Some));
                let runs = states.iter().zip(versions);
                runs.map(|(&q, fault)| step(q, a, fault)).collect()
            }));
        }
    }
    smallest_cover(&masks, faults.len()).unwrap()
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn exact_equals_brute_force(machine in any_dfa(3, 2)) {
        let suite = suite(&machine, &options(Algorithm::Exact, Observe::Verdict));
        let minimum = minimum(&machine);
        prop_assert_eq!((suite.words.len(), suite.lower_bound), (minimum, Some(minimum)));
    }

    #[test]
    fn the_bound_of_any_algorithm_never_exceeds_the_minimum(machine in any_dfa(3, 2)) {
        let minimum = minimum(&machine);
        for &algorithm in Algorithm::ALL {
            let bound = suite(&machine, &options(algorithm, Observe::Verdict)).lower_bound;
            prop_assert!(bound.unwrap() <= minimum);
        }
    }
}

proptest! {
    // Few machines this small need the branch and bound, so it takes many to try it well.
    #![proptest_config(seeded(9000))]

    #[test]
    fn exact_equals_brute_force_within_a_length(
        machine in any_machine(4, 2),
        observe in any_observe(),
        kinds in any_kinds(),
        max_len in 2..8_usize,
    ) {
        let mut options = options(Algorithm::Exact, observe);
        (options.faults, options.max_len) = (kinds, Some(max_len));
        match (generate(&machine, &options, &|_| {}), minimum_within(&machine, &options, max_len)) {
            (Ok(suite), Some(minimum)) => {
                prop_assert_eq!((suite.words.len(), suite.lower_bound), (minimum, Some(minimum)));
                let faults = detectable(&machine, &options).into_iter();
                prop_assert_eq!(naive::escapes(&machine, observe, faults, &suite.words), []);
                prop_assert!(suite.words.iter().all(|w| naive::is_allowed(&machine, observe, w)));
            }
            (Err(Error::TooShort { .. }), None) => {}
            outcomes => prop_assert!(false, "{:?}", outcomes),
        }
    }

    #[test]
    fn no_suite_of_short_words_beats_the_bound(
        machine in any_machine(4, 2),
        observe in any_observe(),
        kinds in any_kinds(),
    ) {
        let mut options = options(Algorithm::Search, observe);
        options.faults = kinds;
        let bound = suite(&machine, &options).lower_bound.unwrap();
        let minimum = minimum_within(&machine, &options, 8);
        prop_assert!(minimum.is_none_or(|minimum| bound <= minimum));
    }
}

fn words_and_bound(machine: &Machine, options: &Options) -> (usize, usize) {
    let suite = suite(machine, options);
    (suite.words.len(), suite.lower_bound.unwrap())
}

#[test]
fn the_example_of_the_paper_needs_six_words() {
    let exact = options(Algorithm::Exact, Observe::Verdict);
    assert_eq!(words_and_bound(&paper(), &exact), (6, 6));
    let heuristic = options(Algorithm::Paper, Observe::Verdict);
    assert_eq!(words_and_bound(&paper(), &heuristic), (14, 6));
}

#[test]
fn three_tomita_languages_need_two_words() {
    // No odd run of the first input after an odd run of the second.
    let third = dfa(&[[0, 1], [2, 0], [3, 4], [2, 1], [4, 4]], &[0, 1, 3]);
    // An even number of each input.
    let fifth = dfa(&[[1, 2], [0, 3], [3, 0], [2, 1]], &[0]);
    // a* b* a* b*
    let seventh = dfa(&[[0, 1], [2, 1], [2, 3], [4, 3], [4, 4]], &[0, 1, 2, 3]);
    for machine in [third, fifth, seventh] {
        let options = options(Algorithm::Exact, Observe::Verdict);
        assert_eq!(words_and_bound(&machine, &options), (2, 2));
    }
}

/// A counter of the second input, which the first multiplies by three.
fn counter(states: usize) -> Machine {
    let rows: Vec<_> = (0..states)
        .map(|q| [q * 3 % states, (q + 1) % states])
        .collect();
    dfa(&rows, &[0])
}

#[test]
fn exact_is_bound_by_a_length_only_when_one_is_given() {
    let (machine, mut options) = (counter(41), options(Algorithm::Exact, Observe::Steps));
    let suite = suite(&machine, &options);
    assert_eq!((suite.words.len(), suite.lower_bound), (1, Some(1)));
    assert!(suite.words[0].len() > Options::DEFAULT_MAX_LEN);

    // One word of this length cannot even take all 82 transitions.
    options.max_len = Some(Options::DEFAULT_MAX_LEN);
    assert!(words_and_bound(&machine, &options).0 > 1);
}

#[test]
fn when_its_budget_runs_out_exact_returns_a_complete_suite_and_a_smaller_bound() {
    let (machine, options) = (counter(41), options(Algorithm::Exact, Observe::Verdict));
    let suite = suite(&machine, &options);
    assert!((1..suite.words.len()).contains(&suite.lower_bound.unwrap()));
    let faults = detectable(&machine, &options).into_iter();
    assert_eq!(
        naive::escapes(&machine, Observe::Verdict, faults, &suite.words),
        []
    );
}

#[test]
fn the_bound_of_a_large_machine_counts_its_ways_to_reject() {
    // Each `reject` ends its word.
    let states = 400;
    let shift = |q: usize, bit: usize| State::new((2 * q + bit) % states).into();
    let row = |q| [shift(q, 0), shift(q, 1), Target::Reject].map(Transition::to);
    let table = (0..states).flat_map(row).collect();
    let accepting = (0..states).map(|q| q % 7 == 0).collect();
    let machine = Machine::new(State::new(0), accepting, table).unwrap();
    let (words, bound) = words_and_bound(&machine, &options(Algorithm::Search, Observe::Steps));
    assert!((states..=words).contains(&bound), "{bound} of {words}");
}

#[test]
fn exact_starts_afresh_whatever_the_old_words() {
    let (machine, mut options) = (counter(7), options(Algorithm::Exact, Observe::Steps));
    let afresh = suite(&machine, &options);
    options.old_words = (1..9).map(|length| vec![Input::new(1); length]).collect();
    assert_eq!(suite(&machine, &options), afresh);
}
