//! Audits of code that is no small edit of its specification, as parsers seldom are.

use dfa_faults_core::compare::{Deviation, Kind, deviations};
use fastrand::Rng;

use crate::{Code, Plain, acceptor, audited, sight};

/// The deviations of a function of the whole word.
fn audit_of(spec: &Plain, accepts: impl Fn(&[usize]) -> bool) -> Vec<Deviation> {
    let mut code = Code(|word: &[usize]| {
        let ends = 0..=word.len();
        Ok(ends.map(|end| sight(accepts(&word[..end]), None)).collect())
    });
    audited(&mut code, &spec.spec()).deviations
}

fn words(found: &[Deviation]) -> Vec<&[usize]> {
    found.iter().map(|one| &one.word[..]).collect()
}

#[test]
fn code_that_rejects_the_plainest_words_is_still_learned() {
    // Either of two digits, and then a keyword that no random word would spell.
    const KEYWORD: [usize; 16] = [2, 3, 3, 2, 4, 2, 3, 4, 4, 2, 3, 2, 2, 4, 3, 4];
    let mut rows = vec![vec![18; 5]; 19];
    (rows[0][0], rows[0][1]) = (1, 1);
    for (place, letter) in KEYWORD.into_iter().enumerate() {
        rows[place + 1][letter] = place + 2;
    }
    let spec = Plain::of(&[17], &rows.iter().map(Vec::as_slice).collect::<Vec<_>>());
    let [zero, one] = [0, 1].map(|digit| [&[digit], &KEYWORD[..]].concat());
    let longer = [&one[..], &[0]].concat();
    let found = audit_of(&spec, |word| word == one || word == longer);
    assert_eq!(words(&found), [&zero, &longer]);
}

#[test]
fn a_limit_is_listed_even_if_the_plainest_word_for_it_is_wrong_anyway() {
    // A name must start with the letter 1. The code takes any start, but no more than 64.
    let spec = Plain::of(&[1], &[&[2, 1], &[1, 1], &[2, 2]]);
    let found = audit_of(&spec, |word| word.len() <= 64);
    let counts = found
        .iter()
        .filter(|one| matches!(one.kind, Kind::Count(_)));
    let lengths: Vec<_> = counts.map(|one| (one.word[0], one.word.len())).collect();
    assert_eq!(lengths, [(1, 65)]);
}

fn counts(found: &[Deviation]) -> Vec<&[usize]> {
    let is_count = |one: &&Deviation| matches!(one.kind, Kind::Count(_));
    found
        .iter()
        .filter(is_count)
        .map(|one| &one.word[..])
        .collect()
}

#[test]
fn a_limit_is_listed_even_if_the_code_lets_a_text_go_on_after_its_end() {
    // Between two quotes, which are 0, stands any number of 1. The code looks only at the ends.
    let spec = Plain::of(&[2], &[&[1, 3], &[2, 1], &[3, 3], &[3, 3]]);
    let found = audit_of(
        &spec,
        |word| matches!(word, [0, inside @ .., 0] if inside.len() < 63),
    );
    assert_eq!(counts(&found), [[&[0][..], &[1; 63], &[0]].concat()]);
}

#[test]
fn a_limit_is_listed_even_if_the_first_way_to_its_loop_is_wrong() {
    // The letter 1, then 2, then any number of 1. The code also lets the text start with 0.
    let spec = Plain::of(&[2], &[&[3, 1, 3], &[3, 3, 2], &[3, 2, 3], &[3, 3, 3]]);
    let is_short = |rest: &[usize]| rest.len() < 64 && rest.iter().all(|&letter| letter == 1);
    let found = audit_of(
        &spec,
        |word| matches!(word, [0 | 1, 2, rest @ ..] if is_short(rest)),
    );
    assert_eq!(counts(&found), [[&[1, 2][..], &[1; 64]].concat()]);
}

#[test]
fn a_count_that_the_specification_writes_out_is_not_taken_for_a_loop() {
    // Up to four times 0 and then 1, or 2 after fewer. The code also takes 2 after four.
    let rows: [&[usize]; 7] = [
        &[1, 5, 5],
        &[2, 5, 5],
        &[3, 5, 5],
        &[4, 5, 5],
        &[6, 5, 6],
        &[6, 6, 6],
        &[6, 6, 6],
    ];
    let spec = Plain::of(&[5], &rows);
    let mut code = acceptor(0, |length, letter| {
        let is_accepted = *length < 5 && letter > 0;
        *length += if letter == 0 { 1 } else { 5 };
        is_accepted
    });
    let audit = audited(&mut code, &spec.spec());
    let [only] = &audit.deviations[..] else {
        panic!("{audit:?}")
    };
    assert_eq!((only.node, &only.word[..]), (4, &[0, 0, 0, 0, 2][..]));
    assert_eq!(audit.coverage.states, 7);
}

#[test]
fn any_two_acceptors_have_deviations_just_if_they_differ_and_each_word_shows_one() {
    let (mut rng, mut different) = (Rng::with_seed(7), 0);
    for _ in 0..2_000 {
        let [a, b] = [(); 2].map(|()| {
            let states = rng.u32(1..=6) as usize;
            let mut table = Plain::random(&mut rng, states, 3, false);
            // A parser rejects most texts for good.
            table.accepting.push(false);
            table.cells.push(vec![(states, None); 3]);
            for cell in table.cells.iter_mut().flatten().filter(|_| rng.bool()) {
                cell.0 = states;
            }
            table
        });
        let found = deviations(&a.spec(), &b.spec().automaton.minimal().0, &|a, b| a == b);
        assert_eq!(found.is_empty(), a.is_equivalent(&b), "{a:?} {b:?}");
        for word in words(&found) {
            assert_ne!(a.sight(word), b.sight(word), "{a:?} {b:?}");
        }
        different += usize::from(!found.is_empty());
    }
    assert!((500..1_900).contains(&different), "{different}");
}
