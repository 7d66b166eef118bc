//! The default algorithm: complete by the naive simulator, small, and the same every time.

mod support;

use dfa_faults_core::{
    Algorithm, Effort, Error, Exception, Machine, Observe, Options, Problem, State, Target,
    Transition, Word, generate,
};
use proptest::prelude::*;
use support::machines::{any_kinds, any_machine, any_observe, dfa, paper, seeded};
use support::naive;

fn suite(machine: &Machine, options: &Options) -> Result<Vec<Word>, Error> {
    generate(machine, options, &|_| {}).map(|suite| suite.words)
}

fn options(observe: Observe, effort: Effort) -> Options {
    let mut options = Options::default();
    (options.observe, options.effort) = (observe, effort);
    options
}

fn assert_complete(machine: &Machine, options: &Options, words: &[Word]) {
    let faults = Problem::new(machine, options.observe, options.faults).faults();
    assert_eq!(naive::escapes(machine, options.observe, faults, words), []);
    assert!(
        words
            .iter()
            .all(|word| naive::is_allowed(machine, options.observe, word))
    );
}

fn random_dfa<const INPUTS: usize>(states: usize) -> Machine {
    let mut rng = fastrand::Rng::with_seed(7);
    let row = |_| std::array::from_fn::<_, INPUTS, _>(|_| rng.u32(..states as u32) as usize);
    let rows: Vec<_> = (0..states).map(row).collect();
    dfa(&rows, &(0..states).step_by(2).collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn one_greedy_pass_is_complete(
        machine in any_machine(8, 4),
        observe in any_observe(),
        kinds in any_kinds(),
    ) {
        let mut options = options(observe, Effort::Low);
        options.faults = kinds;
        assert_complete(&machine, &options, &suite(&machine, &options).unwrap());
    }

    #[test]
    fn old_words_stay_as_long_as_each_detects_a_further_fault(
        machine in any_machine(6, 3),
        observe in any_observe(),
        kinds in any_kinds(),
        old in prop::collection::vec(prop::collection::vec(0..6_usize, 0..6), 0..8),
    ) {
        let mut options = options(observe, Effort::Low);
        options.faults = kinds;
        let input = |&a: &usize| dfa_faults_core::Input::new(a % machine.input_count());
        let cut = |mut word: Word| {
            let end = machine.exception_in(&word, observe).map(|(index, _)| index + 1);
            word.truncate(end.unwrap_or(usize::MAX));
            word
        };
        options.old_words = old.iter().map(|word| cut(word.iter().map(input).collect())).collect();
        let words = suite(&machine, &options).unwrap();
        assert_complete(&machine, &options, &words);

        let mut left: Vec<_> = Problem::new(&machine, observe, kinds).faults().collect();
        for word in options.old_words.iter().filter(|word| naive::is_allowed(&machine, observe, word)) {
            let before = left.len();
            left.retain(|&fault| !naive::detects(&machine, observe, fault, word));
            prop_assert!(left.len() == before || words.contains(word));
        }
    }

    #[test]
    fn a_length_limit_is_kept_or_the_least_that_works_is_named(
        machine in any_machine(7, 2),
        observe in any_observe(),
        kinds in any_kinds(),
        max_len in 0..7_usize,
    ) {
        let mut options = options(observe, Effort::Low);
        (options.faults, options.max_len) = (kinds, Some(max_len));
        let faults = Problem::new(&machine, observe, kinds).faults();
        let least = faults.filter_map(|fault| naive::shortest(&machine, observe, fault)).max();
        match suite(&machine, &options) {
            Ok(words) => {
                prop_assert!(words.iter().all(|word| word.len() <= max_len));
                assert_complete(&machine, &options, &words);
            }
            Err(Error::TooShort { needed, .. }) => prop_assert_eq!(Some(needed), least),
            Err(other) => panic!("{other}"),
        }
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn local_search_stays_complete_and_never_adds_words(
        machine in any_machine(5, 3),
        observe in any_observe(),
        kinds in any_kinds(),
        max_len in proptest::option::of(10..20_usize),
    ) {
        let [low, normal] = [Effort::Low, Effort::Normal].map(|effort| {
            let mut options = options(observe, effort);
            (options.faults, options.max_len) = (kinds, max_len);
            let words = suite(&machine, &options).unwrap();
            assert_complete(&machine, &options, &words);
            words.len()
        });
        prop_assert!(normal <= low);
    }
}

#[test]
fn the_papers_example_takes_its_minimum_of_six_words() {
    assert_eq!(suite(&paper(), &Options::default()).unwrap().len(), 6);
}

#[test]
fn sampled_sites_and_many_inputs_still_give_complete_suites() {
    for machine in [random_dfa::<2>(140), random_dfa::<37>(9)] {
        for &observe in Observe::ALL {
            let options = options(observe, Effort::Low);
            let words = suite(&machine, &options).unwrap();
            assert!(
                words
                    .iter()
                    .all(|word| word.len() <= Options::DEFAULT_MAX_LEN)
            );
            assert_complete(&machine, &options, &words);
        }
    }
}

#[test]
fn a_deep_machine_gets_the_long_words_it_needs() {
    let rows: Vec<_> = (1..=80).map(|next| [next % 80]).collect();
    let machine = dfa(&rows, &[79]);
    let options = Options::default();
    let words = suite(&machine, &options).unwrap();
    assert!(
        words
            .iter()
            .any(|word| word.len() > Options::DEFAULT_MAX_LEN)
    );
    assert_complete(&machine, &options, &words);
}

#[test]
fn the_number_of_threads_does_not_change_the_suite() {
    // The large machines take enough words for two finders to share the first pass.
    for (machine, effort) in [
        (random_dfa::<3>(9), Effort::Normal),
        (random_dfa::<8>(250), Effort::Low),
        (with_sink(60), Effort::Normal),
    ] {
        let [one, four] = [1, 4].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
            let options = options(Observe::Verdict, effort);
            pool.build().unwrap().install(|| suite(&machine, &options))
        });
        assert_eq!(one.unwrap(), four.unwrap());
    }
}

/// A random DFA in which one cell in three leads to the last state, a sink.
fn with_sink(states: usize) -> Machine {
    let (mut rng, sink) = (fastrand::Rng::with_seed(7), states - 1);
    let mut target = || {
        if rng.u8(..3) == 0 {
            sink
        } else {
            rng.usize(..sink)
        }
    };
    let mut rows: Vec<[usize; 6]> = (0..sink)
        .map(|_| std::array::from_fn(|_| target()))
        .collect();
    rows.push([sink; 6]);
    dfa(&rows, &(0..sink).step_by(2).collect::<Vec<_>>())
}

#[test]
fn two_finders_that_divide_the_cells_into_a_sink_leave_none_out() {
    let (machine, options) = (with_sink(60), options(Observe::Verdict, Effort::Low));
    assert_complete(&machine, &options, &suite(&machine, &options).unwrap());
}

#[test]
fn a_counter_takes_about_one_word_for_each_state() {
    let rows: Vec<_> = (0..70).map(|q| [(q + 1).min(69), q, 0]).collect();
    let (machine, options) = (dfa(&rows, &[69]), options(Observe::Verdict, Effort::Low));
    let words = suite(&machine, &options).unwrap();
    assert!(words.len() <= 80, "{} words", words.len());
    assert_complete(&machine, &options, &words);
}

/// A walk between walls, which accepts in the corner opposite its start.
fn grid(side: usize) -> Machine {
    let row = |q: usize| {
        let (x, y, last) = (q % side, q / side, side - 1);
        let moves = [
            (x, last.min(y + 1)),
            (last.min(x + 1), y),
            (x, y.max(1) - 1),
            (x.max(1) - 1, y),
        ];
        moves.map(|(x, y)| y * side + x)
    };
    dfa(
        &(0..side * side).map(row).collect::<Vec<_>>(),
        &[side * side - 1],
    )
}

/// Text that contains `keyword`, in which each digit is an input.
fn matcher(keyword: &str) -> Machine {
    let next = |matched: usize, input: usize| {
        let text = format!("{}{input}", &keyword[..matched]);
        let is_matched = |&len: &usize| matched == keyword.len() || text.ends_with(&keyword[..len]);
        (0..=keyword.len()).rfind(is_matched).unwrap()
    };
    let row = |matched| std::array::from_fn::<_, 3, _>(|input| next(matched, input));
    dfa(
        &(0..=keyword.len()).map(row).collect::<Vec<_>>(),
        &[keyword.len()],
    )
}

#[test]
fn with_a_long_limit_it_needs_no_more_words_than_the_paper() {
    for machine in [grid(10), matcher("012210021101200212201102")] {
        let mut options = Options::default();
        options.max_len = Some(4096);
        let words = suite(&machine, &options).unwrap();
        assert_complete(&machine, &options, &words);
        options.algorithm = Algorithm::Paper;
        assert!(words.len() <= suite(&machine, &options).unwrap().len());
    }
}

#[test]
fn a_deep_machine_gets_a_few_long_words_rather_than_one_for_each_state() {
    let rows: Vec<_> = (0..120).map(|q| [q, (q + 1) % 120]).collect();
    for observe in [Observe::Steps, Observe::States] {
        let words = suite(&dfa(&rows, &[119]), &options(observe, Effort::Low)).unwrap();
        assert!(words.len() <= 12, "{} words", words.len());
    }
}

/// A combination lock: one input leads on from each state, and the other two lead back to the start.
fn lock(states: usize) -> Machine {
    let mut rng = fastrand::Rng::with_seed(7);
    let row = |next: usize| {
        let mut row = [0; 3];
        row[rng.u32(..3) as usize] = next % states;
        row
    };
    dfa(&(1..=states).map(row).collect::<Vec<_>>(), &[states - 1])
}

#[test]
fn a_long_lock_takes_a_word_for_each_cell_at_most_rather_than_for_each_fault() {
    let machine = lock(45);
    for observe in [Observe::Verdict, Observe::Steps] {
        let options = options(observe, Effort::Low);
        let words = suite(&machine, &options).unwrap();
        assert!(words.len() <= 45 * 3, "{} words", words.len());
        assert_complete(&machine, &options, &words);
    }
}

#[test]
fn a_long_limit_lets_a_word_go_on_to_a_distant_cell() {
    let mut options = options(Observe::States, Effort::Low);
    options.max_len = Some(3000);
    let words = suite(&lock(300), &options).unwrap();
    // Each of the 601 cells that lead back needs a visit of its own: 90,600 inputs, or 31 words.
    assert!((31..=40).contains(&words.len()), "{} words", words.len());
}

/// A random machine of 16 states and 100 inputs. Three cells in four reject, panic or refuse.
fn mostly_failing() -> Machine {
    let mut rng = fastrand::Rng::with_seed(7);
    let transition = |cell: usize| match (cell % 100, rng.u8(..20)) {
        (0, _) => Transition::to(State::new((cell / 100 + 1) % 16)),
        (_, 0..5) => Transition::to(State::new(rng.u32(..16) as usize)),
        (_, 5) => Transition::exceptional(Exception::Panic),
        (_, 6) => Transition::to(Target::Refuse),
        _ => Transition::to(Target::Reject),
    };
    let table = (0..16 * 100).map(transition).collect();
    Machine::new(State::new(0), (0..16).map(|q| q % 2 == 0).collect(), table).unwrap()
}

#[test]
fn where_most_cells_end_the_run_each_takes_one_word_and_little_else_does() {
    let machine = mostly_failing();
    let cells = (machine.states()).flat_map(|q| machine.inputs().map(move |a| (q, a)));
    let ends_run = |cell: &Transition| cell.target == Target::Reject || cell.exception.is_some();
    let ends = cells
        .map(|(q, a)| machine.transition(q, a))
        .filter(ends_run)
        .count();
    assert!(ends > 1_000);
    for max_len in [None, Some(8)] {
        let mut options = options(Observe::Steps, Effort::Low);
        options.max_len = max_len;
        let words = suite(&machine, &options).unwrap();
        assert_complete(&machine, &options, &words);
        assert!(
            (ends..ends * 21 / 20).contains(&words.len()),
            "{} words",
            words.len()
        );
    }
}

#[test]
fn the_one_pass_for_millions_of_faults_detects_a_sample_on_any_number_of_threads() {
    for (machine, observe) in [
        (random_dfa::<10>(660), Observe::Steps),
        (with_sink(620), Observe::Verdict),
    ] {
        let options = options(observe, Effort::Normal);
        let [one, four] = [1, 4].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
            pool.build()
                .unwrap()
                .install(|| suite(&machine, &options).unwrap())
        });
        assert_eq!(one, four);

        let problem = Problem::new(&machine, observe, options.faults);
        assert!(problem.census().detectable > 2_000_000);
        let sample = problem.faults().step_by(30_011);
        assert_eq!(naive::escapes(&machine, observe, sample, &one), []);
    }
}
