//! Audits and learns simulated black boxes, and judges the results by plain simulation.

mod parsers;

use std::collections::{HashSet, VecDeque};

use dfa_faults_core::compare::{
    Alphabet, Deviation, Effect, Goal, Kind, Look, Sight, Specification,
};
use dfa_faults_core::learn::{Audit, BlackBox, Ending, Query, Stop, audit, infer};
use dfa_faults_core::{Effort, Exception, Input, Machine, Observe, Output, State, Transition};
use fastrand::Rng;

#[derive(Clone, Debug)]
struct Plain {
    initial: usize,
    accepting: Vec<bool>,
    /// The target and the output.
    cells: Vec<Vec<(usize, Option<usize>)>>,
}

impl Plain {
    fn random(rng: &mut Rng, states: usize, inputs: usize, has_outputs: bool) -> Self {
        let mut below = |end: usize| rng.u32(..end as u32) as usize;
        let accepting = (0..states).map(|_| !has_outputs && below(2) == 0).collect();
        let mut cell = || (below(states), has_outputs.then(|| below(3)));
        let cells = (0..states)
            .map(|_| (0..inputs).map(|_| cell()).collect())
            .collect();
        Self {
            initial: 0,
            accepting,
            cells,
        }
    }

    fn of(accepting: &[usize], rows: &[&[usize]]) -> Self {
        Self {
            initial: 0,
            accepting: (0..rows.len()).map(|q| accepting.contains(&q)).collect(),
            cells: rows
                .iter()
                .map(|row| row.iter().map(|&to| (to, None)).collect())
                .collect(),
        }
    }

    fn spec_with(&self, alphabet: Alphabet, open: &[(usize, usize)]) -> Specification {
        let mut table = Vec::new();
        for (q, row) in self.cells.iter().enumerate() {
            for (a, &(to, output)) in row.iter().enumerate() {
                let mut cell = Transition::to(State::new(to));
                cell.output = output.map(Output::new);
                let is_open = open.contains(&(q, a));
                table.push(if is_open {
                    Transition::exceptional(Exception::Unspecified)
                } else {
                    cell
                });
            }
        }
        let machine = Machine::new(State::new(0), self.accepting.clone(), table).unwrap();
        let observe = if machine.has_outputs() {
            Observe::Steps
        } else {
            Observe::Verdict
        };
        let inputs: Vec<_> = (0..machine.input_count())
            .map(|a| Some(Input::new(a)))
            .collect();
        Specification::of_table(&machine, observe, alphabet, &inputs)
    }

    fn spec(&self) -> Specification {
        self.spec_with(Alphabet::plain(self.cells[0].len()), &[])
    }

    fn end(&self, word: &[usize]) -> usize {
        word.iter().fold(self.initial, |q, &a| self.cells[q][a].0)
    }

    /// What the last step of `word` shows.
    fn sight(&self, word: &[usize]) -> Sight {
        let output = word
            .split_last()
            .and_then(|(&a, before)| self.cells[self.end(before)][a].1);
        sight(self.accepting[self.end(word)], output)
    }

    fn sights(&self, word: &[usize]) -> Vec<Sight> {
        let (mut q, mut sights) = (self.initial, vec![self.sight(&[])]);
        for &a in word {
            let output;
            (q, output) = self.cells[q][a];
            sights.push(sight(self.accepting[q], output));
        }
        sights
    }

    fn is_equivalent(&self, other: &Self) -> bool {
        let mut pairs = VecDeque::from([(self.initial, other.initial)]);
        let mut seen = HashSet::new();
        while let Some((p, q)) = pairs.pop_front() {
            let cells = self.cells[p].iter().zip(&other.cells[q]);
            if self.accepting[p] != other.accepting[q] || cells.clone().any(|(a, b)| a.1 != b.1) {
                return false;
            }
            pairs.extend(
                cells
                    .map(|(a, b)| (a.0, b.0))
                    .filter(|&pair| seen.insert(pair)),
            );
        }
        true
    }

    fn edited(&self, deviations: &[Deviation]) -> Option<Self> {
        let mut edited = self.clone();
        edited.accepting.push(false);
        edited
            .cells
            .push(vec![(self.cells.len(), None); self.cells[0].len()]);
        for Deviation {
            kind,
            node,
            letters,
            ..
        } in deviations
        {
            match *kind {
                Kind::Initial(Goal::Node(start)) => edited.initial = start,
                Kind::Look(look) => edited.accepting[*node] = look.accepted,
                Kind::Cell(Effect::Emit(output), Goal::Node(to)) => {
                    let cell = (to, output.map(Output::index));
                    letters.iter().for_each(|&a| edited.cells[*node][a] = cell);
                }
                _ => return None,
            }
        }
        Some(edited)
    }
}

fn sight(accepted: bool, output: Option<usize>) -> Sight {
    Sight {
        effect: Effect::Emit(output.map(Output::new)),
        look: Some(Look {
            accepted,
            ..Look::default()
        }),
    }
}

struct Code<F>(F);

impl<F: FnMut(&[usize]) -> Result<Vec<Sight>, Stop>> BlackBox for Code<F> {
    fn run(&mut self, queries: &[Query]) -> Result<Vec<Vec<Sight>>, Stop> {
        queries.iter().map(|query| (self.0)(&query.word)).collect()
    }
}

/// Code that gives a verdict on each prefix, with a state of any type.
fn acceptor<S: Clone>(start: S, step: impl Fn(&mut S, usize) -> bool) -> impl BlackBox {
    Code(move |word: &[usize]| {
        let mut state = start.clone();
        let steps = word.iter().map(|&a| sight(step(&mut state, a), None));
        Ok([sight(false, None)].into_iter().chain(steps).collect())
    })
}

fn audited(code: &mut dyn BlackBox, spec: &Specification) -> Audit {
    audit(code, spec, None, &|a, b| a == b, Effort::Low)
}

fn of_table(code: &Plain) -> impl BlackBox {
    Code(|word: &[usize]| Ok(code.sights(word)))
}

/// `#` is 0, a digit is 1, and anything else is 2. State 3 is a sink.
fn ticket() -> Plain {
    Plain::of(&[2], &[&[1, 3, 3], &[3, 2, 3], &[3, 2, 3], &[3, 3, 3]])
}

#[test]
fn three_wrong_cells_are_at_most_three_deviations_that_give_the_behaviour_of_the_code() {
    const CASES: usize = 200;
    let (mut rng, mut explained) = (Rng::with_seed(1), 0);
    for case in 0..CASES {
        let (states, inputs) = (rng.u32(8..=50) as usize, rng.u32(2..=6) as usize);
        let spec = Plain::random(&mut rng, states, inputs, case % 2 == 0);
        let (mut code, mut wrong) = (spec.clone(), HashSet::new());
        while wrong.len() < 3 {
            let [q, a, by] = [states, inputs, states - 1].map(|end| rng.u32(..end as u32) as usize);
            match &mut code.cells[q][a] {
                _ if !wrong.insert((q, a)) => {}
                (_, Some(output)) if by % 4 == 0 => *output = (*output + 1) % 3,
                (to, _) => *to = (*to + 1 + by) % states,
            }
        }
        let found = audited(&mut of_table(&code), &spec.spec()).deviations;
        for Deviation { word, .. } in &found {
            let is_different = match case % 2 {
                0 => spec.sights(word) != code.sights(word),
                _ => spec.sight(word) != code.sight(word),
            };
            assert!(is_different, "case {case}: {word:?}");
        }
        let gives_code = spec
            .edited(&found)
            .is_some_and(|edited| edited.is_equivalent(&code));
        explained += usize::from(found.len() <= 3 && gives_code);
        assert_eq!(audited(&mut of_table(&spec), &spec.spec()).deviations, []);
    }
    println!("{explained} of {CASES} explained");
    assert!(explained * 100 >= CASES * 95, "{explained} of {CASES}");
}

#[test]
fn a_counter_is_one_deviation_with_its_threshold_and_hides_no_other() {
    for limit in [3, 20, 256, 1_000] {
        let mut table = ticket();
        table.cells[1][0].0 = 2;
        let mut code = acceptor((0, 0), |(q, digits), a| {
            (*q, *digits) = (table.cells[*q][a].0, *digits + usize::from(a == 1));
            *q == 2 && *digits < limit
        });
        let found = audited(&mut code, &ticket().spec()).deviations;
        let [cell, count] = &found[..] else {
            panic!("{limit}: {found:?}")
        };
        assert_eq!(cell.kind, Kind::Cell(Effect::QUIET, Goal::Node(2)));
        assert_eq!(cell.word, [0, 0]);
        assert!(
            matches!(&count.kind, Kind::Count(count) if count.threshold == limit),
            "{count:?}"
        );
        assert_eq!(count.word, [vec![0], vec![1; limit]].concat());
    }
}

#[test]
fn a_limit_on_the_length_is_one_deviation_however_many_loops_meet_it() {
    let spec = Plain::random(&mut Rng::with_seed(3), 6, 3, false);
    let mut code = Code(|word: &[usize]| {
        let mut sights = spec.sights(word);
        sights
            .iter_mut()
            .skip(64)
            .for_each(|late| *late = sight(false, None));
        Ok(sights)
    });
    let found = audited(&mut code, &spec.spec()).deviations;
    assert!(
        matches!(
            found[..],
            [Deviation {
                kind: Kind::Count(_),
                ..
            }]
        ),
        "{found:?}"
    );
}

#[test]
fn a_state_that_the_specification_lacks_is_found_with_the_cell_that_enters_it() {
    let code = Plain::of(
        &[2],
        &[&[1, 3, 3], &[3, 2, 3], &[3, 2, 4], &[3, 3, 3], &[2, 3, 3]],
    );
    let found = audited(&mut of_table(&code), &ticket().spec()).deviations;
    let [only] = &found[..] else {
        panic!("{found:?}")
    };
    assert!(matches!(only.kind, Kind::Cell(_, Goal::New { .. })));
    assert_eq!((only.node, &only.word[..]), (2, &[0, 1, 2, 0][..]));
}

#[test]
fn letters_that_are_unlike_their_class_are_one_deviation() {
    let classes = vec![vec![0], (1..11).collect(), (11..256).collect()];
    let spec = ticket().spec_with(Alphabet::new(classes), &[]);
    let mut code = acceptor(0, |q, a| {
        let is_digit = (1..11).contains(&a) || (*q == 2 && [77, 200].contains(&a));
        *q = ticket().cells[*q][if is_digit { 1 } else { a.min(2) }].0;
        *q == 2
    });
    let found = audited(&mut code, &spec).deviations;
    let [only] = &found[..] else {
        panic!("{found:?}")
    };
    assert_eq!((only.node, &only.letters[..]), (2, &[77, 200][..]));
}

#[test]
fn an_unspecified_cell_may_do_anything_even_beside_a_wrong_one() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..20 {
        let table = Plain::random(&mut rng, 10, 4, true);
        let spec = table.spec_with(Alphabet::plain(4), &[(0, 0), (table.cells[0][1].0, 2)]);
        let mut code = table.clone();
        code.cells[0][0] = (7, Some(9));
        assert_eq!(audited(&mut of_table(&code), &spec).deviations, []);
        code.cells[0][3].0 = (code.cells[0][3].0 + 1) % 10;
        let found = audited(&mut of_table(&code), &spec).deviations;
        let cells: Vec<_> = found
            .iter()
            .map(|found| (found.node, &found.letters[..]))
            .collect();
        assert_eq!(cells, [(0, &[3][..])]);
    }
}

#[test]
fn code_that_hangs_or_varies_is_reported_and_the_audit_goes_on() {
    let mut table = ticket();
    table.cells[1][0].0 = 2;
    let (mut rng, mut hangs) = (Rng::with_seed(0), 0);
    let mut code = Code(|word: &[usize]| {
        table.cells[0][1].0 = if rng.bool() { 2 } else { 3 };
        if word.first() == Some(&2) {
            hangs += 1;
            return Err(Stop::Lost(word.to_vec(), 7));
        }
        Ok(table.sights(word))
    });
    let found = audited(&mut code, &ticket().spec()).deviations;
    let mut found: Vec<_> = found
        .into_iter()
        .map(|found| (found.word, found.kind))
        .collect();
    found.sort_by_key(|(word, _)| word.clone());
    let wrong = Kind::Cell(Effect::QUIET, Goal::Node(2));
    assert_eq!(
        found,
        [
            (vec![0, 0], wrong),
            (vec![1], Kind::Unstable),
            (vec![2], Kind::Lost(7))
        ]
    );
    assert!(hangs <= 3, "{hangs}");
}

#[test]
fn an_interrupted_audit_reports_what_it_has_found() {
    let (mut table, mut runs) = (ticket(), 0);
    table.cells[1][0].0 = 2;
    let mut code = Code(|word: &[usize]| {
        runs += 1;
        if runs == 500 {
            Err(Stop::Interrupted)
        } else {
            Ok(table.sights(word))
        }
    });
    let Audit {
        deviations,
        coverage,
    } = audited(&mut code, &ticket().spec());
    assert_eq!(
        (deviations.len(), coverage.ending),
        (1, Ending::Interrupted)
    );
}

#[test]
fn random_black_boxes_are_learned_exactly() {
    let mut rng = Rng::with_seed(2);
    for (states, inputs) in [(1, 1), (5, 2), (20, 2), (20, 7), (60, 3), (1_000, 10)] {
        for has_outputs in [false, true] {
            let code = Plain::random(&mut rng, states, inputs, has_outputs);
            let alphabet = Alphabet::plain(inputs);
            let learned = infer(&mut of_table(&code), alphabet, vec![], Effort::Normal).unwrap();
            let automaton = &learned.automaton;
            let cell = |node, a| match automaton.edge(node, a) {
                edge @ dfa_faults_core::compare::Edge {
                    effect: Effect::Emit(output),
                    ..
                } => (edge.next.unwrap(), output.map(Output::index)),
                edge => panic!("{edge:?}"),
            };
            let table = Plain {
                initial: automaton.initial,
                accepting: automaton.looks.iter().map(|look| look.accepted).collect(),
                cells: automaton
                    .nodes()
                    .map(|q| (0..inputs).map(|a| cell(q, a)).collect())
                    .collect(),
            };
            assert!(
                table.is_equivalent(&code),
                "{states} states, {inputs} inputs"
            );
            assert_eq!(learned.counters, []);
        }
    }
}

#[test]
fn inference_names_a_threshold_and_does_not_run_away() {
    let learn =
        |code: &mut dyn BlackBox| infer(code, Alphabet::plain(2), vec![], Effort::Low).unwrap();
    let below = |limit| {
        acceptor(0, move |zeros, a| {
            *zeros += if a == 0 { 1 } else { limit };
            *zeros < limit
        })
    };
    assert_eq!(learn(&mut below(20)).longest_chain(), Some((0, 0, 20)));
    let learned = learn(&mut below(100));
    assert_eq!(learned.automaton.looks.len(), 3);
    assert_eq!(learned.counters[0].count.threshold, 100);

    let mut brackets = acceptor(Some(0_u32), |depth, a| {
        *depth = depth.and_then(|depth| {
            if a == 0 {
                Some(depth + 1)
            } else {
                depth.checked_sub(1)
            }
        });
        *depth == Some(0)
    });
    let learned = learn(&mut brackets);
    assert!(learned.automaton.looks.len() < 100);
    assert!(!learned.counters.is_empty() || matches!(learned.coverage.ending, Ending::Overflow(_)));
}
