use std::collections::BTreeSet;

use dfa_faults_model::Notation;
use proptest::prelude::*;
use proptest::sample::select;

use super::seeded;
use crate::error::Result;
use crate::formats::abnf::{self, Request};
use crate::formats::language::{Language, Next, Repetitions, Row, Unit};
use crate::formats::regex;
use crate::report::shell::Shell;

/// A few chars, as a regular expression and as ABNF.
const SETS: [(&str, &str, &str); 7] = [
    ("a", "a", "%x61"),
    ("b", "b", "%s\"b\""),
    ("aA", "[aA]", "\"a\""),
    ("ab", "[a-b]", "%d97-98"),
    ("bB", "[bB]", "%i\"B\""),
    ("01", "[01]", "bit"),
    ("é", "é", "%b11101001"),
];

#[derive(Clone, Debug)]
enum Tree {
    Set(usize),
    Rule(usize),
    Both(Box<Tree>, Box<Tree>),
    Either(Box<Tree>, Box<Tree>),
    Repeat(Box<Tree>, usize, Option<usize>),
}

impl Tree {
    fn regex(&self) -> String {
        match self {
            Self::Set(set) => SETS[*set].1.into(),
            Self::Rule(_) => unreachable!(),
            Self::Both(a, b) => a.regex() + &b.regex(),
            Self::Either(a, b) => format!("({}|{})", a.regex(), b.regex()),
            Self::Repeat(a, min, None) => format!("({}){{{min},}}", a.regex()),
            Self::Repeat(a, min, Some(max)) => format!("({}){{{min},{max}}}", a.regex()),
        }
    }

    fn abnf(&self) -> String {
        match self {
            Self::Set(set) => SETS[*set].2.into(),
            Self::Rule(rule) => format!("R-{rule}"),
            Self::Both(a, b) => format!("{} {}", a.abnf(), b.abnf()),
            Self::Either(a, b) => format!("({} ; or \"\r\n   / {})", a.abnf(), b.abnf()),
            Self::Repeat(a, 0, Some(1)) => format!("[{}]", a.abnf()),
            Self::Repeat(a, min, None) => format!("{min}*({})", a.abnf()),
            Self::Repeat(a, min, Some(max)) if min == max => format!("{min}({})", a.abnf()),
            Self::Repeat(a, min, Some(max)) => format!("{min}*{max}({})", a.abnf()),
        }
    }

    /// Where a match may end that begins at one of `starts`. `rules` says that for each rule.
    fn ends(&self, text: &[char], starts: &Places, rules: &[Vec<Places>]) -> Places {
        let ends = |tree: &Self, starts: &Places| tree.ends(text, starts, rules);
        match self {
            Self::Set(set) => {
                let fits = |&&at: &&usize| text.get(at).is_some_and(|&c| SETS[*set].0.contains(c));
                starts.iter().filter(fits).map(|at| at + 1).collect()
            }
            Self::Rule(rule) => starts
                .iter()
                .flat_map(|&at| rules[*rule][at].clone())
                .collect(),
            Self::Both(a, b) => ends(b, &ends(a, starts)),
            Self::Either(a, b) => &ends(a, starts) | &ends(b, starts),
            Self::Repeat(a, min, max) => {
                let mut all = (0..*min).fold(starts.clone(), |at, _| ends(a, &at));
                let mut new = all.clone();
                for _ in *min..max.unwrap_or(usize::MAX) {
                    new = &ends(a, &new) - &all;
                    if new.is_empty() {
                        break;
                    }
                    all.extend(&new);
                }
                all
            }
        }
    }
}

type Places = BTreeSet<usize>;

/// Whether the first of `rules` matches, by growing the matches of all until none grows.
fn naive(rules: &[Tree], text: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    let mut known = vec![vec![Places::new(); text.len() + 1]; rules.len()];
    loop {
        let row = |rule: &Tree| {
            (0..=text.len())
                .map(|at| rule.ends(&text, &[at].into(), &known))
                .collect()
        };
        let grown: Vec<Vec<Places>> = rules.iter().map(row).collect();
        if grown == known {
            return known[0][0].contains(&text.len());
        }
        known = grown;
    }
}

fn row(language: &Language, state: usize, counters: [u32; 2]) -> &Row {
    let state = &language.states[state];
    &state.rows[state.place(counters)]
}

/// `None` if it is unspecified.
fn verdict(language: &Language, text: &str) -> Option<bool> {
    let values: Vec<u32> = match language.alphabet.unit {
        Unit::Char => text.chars().map(u32::from).collect(),
        Unit::Byte => text.bytes().map(u32::from).collect(),
    };
    let (mut state, mut counters) = (0, [0; 2]);
    for value in values {
        let mut ranges = language.alphabet.ranges.iter();
        let (_, input) = ranges.find(|(range, _)| range.contains(&value)).unwrap();
        let cell = row(language, state, counters).cells[*input];
        counters = cell.apply(counters);
        state = match cell.next {
            Next::State(next) => next as usize,
            Next::Reject => return Some(false),
            Next::Unspecified => return None,
        };
    }
    Some(row(language, state, counters).accepts)
}

fn grammar(rules: &[Tree], depth: Option<usize>, repetitions: Repetitions) -> Result<Language> {
    let rule = |(number, rule): (usize, &Tree)| match rule {
        Tree::Either(a, b) => format!("r-{number} = {}\n  R-{number} =/ {}\n", a.abnf(), b.abnf()),
        _ => format!("   r-{number}\n = {}\r", rule.abnf()),
    };
    let text: String = rules.iter().enumerate().map(rule).collect();
    let request = Request {
        rule: Some("r-0"),
        depth,
        unit: Unit::Char,
        repetitions,
    };
    let excerpt = Notation::Abnf.excerpts(&text).next().unwrap();
    Ok(abnf::read(&excerpt, request, &Shell::silent())?.language)
}

fn trees(
    leaves: BoxedStrategy<Tree>,
    bounds: &'static [(usize, Option<usize>)],
) -> BoxedStrategy<Tree> {
    let tree = leaves.prop_recursive(4, 10, 2, move |inner| {
        (inner.clone(), inner, select(bounds), 0..5).prop_map(|(a, b, (min, max), shape)| {
            match shape {
                0 | 1 => Tree::Both(a.into(), b.into()),
                2 => Tree::Either(a.into(), b.into()),
                _ => Tree::Repeat(a.into(), min, max),
            }
        })
    });
    tree.boxed()
}

fn sets() -> BoxedStrategy<Tree> {
    (0..SETS.len()).prop_map(Tree::Set).boxed()
}

const SHORT: &[(usize, Option<usize>)] = &[
    (0, Some(1)),
    (0, None),
    (1, None),
    (2, None),
    (2, Some(2)),
    (1, Some(3)),
    (0, Some(0)),
];
const LONG: &[(usize, Option<usize>)] = &[
    (0, Some(1)),
    (0, None),
    (0, Some(17)),
    (1, Some(18)),
    (17, Some(17)),
    (3, Some(19)),
    (17, None),
];

fn all_texts(chars: &str, length: usize) -> Vec<String> {
    let mut texts = vec![String::new()];
    for _ in 0..length {
        let longer = texts
            .iter()
            .flat_map(|text| chars.chars().map(move |c| format!("{c}{text}")));
        texts = [String::new()].into_iter().chain(longer).collect();
    }
    texts
}

/// The beginnings of a text that `language` does not reject yet, and each with one more char.
fn long_texts(language: &Language, choices: &[usize]) -> Vec<String> {
    let (mut text, mut texts) = (String::new(), Vec::new());
    let (mut state, mut counters) = (0, [0; 2]);
    // Keeping to one choice for a while is what reaches the bounds.
    for choice in choices.iter().flat_map(|&choice| vec![choice; choice % 21]) {
        texts.extend("ab0é".chars().map(|c| format!("{text}{c}")));
        let cells = row(language, state, counters)
            .cells
            .iter()
            .zip(&language.alphabet.samples);
        let ways: Vec<_> = cells.filter(|(cell, _)| cell.state().is_some()).collect();
        let Some(&(cell, &value)) = ways.get(choice % ways.len().max(1)) else {
            break;
        };
        text.push(char::from_u32(value).unwrap());
        (state, counters) = (cell.state().unwrap(), cell.apply(counters));
    }
    texts.push(text);
    texts
}

fn whole(pattern: &str) -> ::regex::Regex {
    ::regex::Regex::new(&format!(r"\A(?:{pattern})\z")).unwrap()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn expressions_and_grammars_agree_with_the_regex_crate_and_a_naive_matcher(tree in trees(sets(), SHORT)) {
        let (pattern, rules) = (tree.regex(), [tree]);
        let read = |unit| regex::read(&pattern, Some(unit), Repetitions::Unrolled, &Shell::silent()).unwrap();
        let languages = [read(Unit::Char), read(Unit::Byte), grammar(&rules, None, Repetitions::Unrolled).unwrap()];
        prop_assert_eq!(&languages[0].names, &languages[2].names);
        let regex = whole(&pattern);
        for text in all_texts("abA0é", 3) {
            let expected = regex.is_match(&text);
            prop_assert_eq!(naive(&rules, &text), expected);
            for language in &languages {
                prop_assert_eq!(verdict(language, &text), Some(expected), "{:?}", text);
            }
        }
    }

    #[test]
    fn recursive_grammars_agree_with_a_naive_matcher(
        rules in prop::collection::vec(trees(prop_oneof![(0..2_usize).prop_map(Tree::Set), (0..2_usize).prop_map(Tree::Rule)].boxed(), &SHORT[..3]), 2),
        exits in [0..2_usize, 0..2_usize],
    ) {
        let with_exit = |(rule, set)| Tree::Either(Box::new(rule), Tree::Set(set).into());
        let rules: Vec<Tree> = rules.into_iter().zip(exits).map(with_exit).collect();
        let exact = grammar(&rules, None, Repetitions::Unrolled);
        let is_exact = exact.is_ok();
        let language = exact.or_else(|error| {
            assert!(error.to_string().contains("is recursive"), "{error}");
            grammar(&rules, Some(2), Repetitions::Unrolled)
        });
        let language = match language {
            Err(error) if error.to_string().contains("before it has read") => return Ok(()),
            language => language.unwrap(),
        };
        for text in all_texts("ab", 4) {
            match verdict(&language, &text) {
                Some(accepted) => prop_assert_eq!(accepted, naive(&rules, &text), "{:?}", text),
                None => prop_assert!(!is_exact),
            }
        }
    }
}

#[test]
fn counters_agree_with_the_regex_crate() {
    let mut runner = proptest::test_runner::TestRunner::new(seeded(150));
    let counted = std::cell::Cell::new(0);
    let long = || {
        trees(sets(), LONG).prop_filter("is small", |tree| tree.regex().matches('{').count() <= 2)
    };
    let cases = (long(), long(), prop::collection::vec(0..1000_usize, 8));
    let result = runner.run(&cases, |(a, b, choices)| {
        let pattern = format!("{}-?{}", a.regex(), b.regex());
        let language = match regex::read(&pattern, None, Repetitions::Counted, &Shell::silent()) {
            Err(error) if error.to_string().contains("past the limits") => return Ok(()),
            language => language.unwrap(),
        };
        counted.set(counted.get() + usize::from(language.states.iter().any(|q| q.rows.len() > 1)));
        let regex = whole(&pattern);
        for text in long_texts(&language, &choices) {
            prop_assert_eq!(
                verdict(&language, &text),
                Some(regex.is_match(&text)),
                "{:?}",
                text
            );
        }
        Ok(())
    });
    result.unwrap();
    assert!(counted.get() >= 50, "{}", counted.get());
}

#[test]
fn a_machine_is_minimal_and_each_state_is_named_by_a_shortest_text() {
    let names = |pattern| {
        regex::read(pattern, None, Repetitions::Unrolled, &Shell::silent())
            .unwrap()
            .names
    };
    assert_eq!(
        names("-?(0|[1-9][0-9]*)"),
        [r#""""#, r#""-""#, r#""0""#, r#""1""#]
    );
    assert_eq!(names("[ab]*a[ab]{5}").len(), 64);
    assert_eq!(names("(a|aa|aaa)*").len(), 1);
    assert_eq!(names("#9{20}\n")[22], r##""#" "9"*20 "\n""##);
    let long = names("(ab){50}");
    assert!(long[100].ends_with("abab\" (100 long)"), "{}", long[100]);
}
