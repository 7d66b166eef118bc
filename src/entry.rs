//! Runs one generated test.

use dfa_faults_model::{
    Input, Letter, List, Output, Position, Replay, RuleMutant, Spec, Table, Text, Trace, from_fn,
};

use crate::check::{Bench, Code, Word};
use crate::host::Host;
use crate::{diagnosis, long_runs};

/// What the derive hands over besides the machine.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    /// The code that must follow the machine.
    pub code: Code,
    /// The values of the named constants when the tests were written.
    pub constants: &'a str,
    /// What to say if the derive misjudged whether some sample matches some pattern.
    pub misjudged: Option<&'a str>,
}

const EDITED: &str = "so this test was edited; run `cargo dfa-tests` to write it again";

/// Checks that the code follows the machine on each word, once for each sample of its inputs. A
/// word `is_text`, or else a list of names. Without words, it checks that the code survives long
/// runs.
///
/// # Panics
///
/// If it does not, or if the machine's verdict is not `accepted`.
#[track_caller]
pub fn test<H: Host>(
    spec: &Spec<H>,
    subject: Subject,
    words: Option<&mut dyn Iterator<Item = &'static [u8]>>,
    is_text: bool,
    accepted: Option<bool>,
) {
    let (name, code) = (&spec.name, subject.code);
    assert!(
        *spec.constants_stamp() == *subject.constants,
        "tests/dfa/{}.rs is stale: a constant of `{name}` has changed since it was written; run \
         `cargo dfa-tests`",
        spec.stem
    );
    if let Some(advice) = subject.misjudged {
        panic!("{advice}");
    }
    let Some(words) = words else {
        if let Some(report) = long_runs::find_panic(spec, code) {
            panic!("{report}");
        }
        return;
    };
    // Only the first failure is diagnosed, since that takes many runs.
    let mut failures = List::<H, Text<H>>::default();
    for word in words {
        let letters = match core::str::from_utf8(word) {
            Ok(names) if !is_text => spec.read_word(names),
            _ => spec.read_text(word),
        };
        match letters {
            Ok(letters) => {
                failures.extend(failure(spec, code, &letters, accepted, failures.is_empty()))
            }
            Err(cause) => panic!("in `{name}` {cause}, {EDITED}"),
        }
    }
    match &failures[..] {
        [] => {}
        [report] => panic!("{report}"),
        [report, others @ ..] => panic!(
            "{}\nthese words of this test fail too:{}",
            report.trim_end(),
            from_fn(|f| others.iter().try_for_each(|word| write!(f, "\n  {word}"))),
        ),
    }
}

/// If the code fails on a word, a report that `explains` why, or else just the failing samples.
#[track_caller]
fn failure<H: Host>(
    spec: &Spec<H>,
    code: Code,
    letters: &[Letter],
    accepted: Option<bool>,
    explains: bool,
) -> Option<Text<H>> {
    let name = &spec.name;
    let open = letters.iter().filter(|letter| letter.sample.is_none());
    let turns = open.map(|letter| spec.inputs[letter.input.index()].samples.len());
    for turn in 0..turns.max().unwrap_or(1) {
        let mut replay = Replay::new(spec, turn);
        let word: Word<H> = letters
            .iter()
            .map(|&letter| replay.input_for(letter))
            .collect();
        let machine = RuleMutant::new(&replay, spec.observe);
        if turn == 0 {
            let end = machine.walk(machine.start(), &word);
            assert!(
                end != Position::Unspecified,
                "this word takes a cell of `{name}` that is `unspecified`; give the cell a rule, or \
                 drop the word"
            );
            assert!(
                accepted != Some(!machine.look(end).accepted),
                "`{name}` has the other verdict on this word, {EDITED}"
            );
        }
        let bench = Bench { code, machine };
        let trace = if explains {
            bench.test_aloud(&word)
        } else {
            bench.test(&word)
        };
        if let Some((first, second)) = overlap(machine, &word, &trace) {
            panic!(
                "one output of `{name}` matches both `{}` and `{}`, so tests cannot tell them \
                 apart; spell the same output the same way in every rule",
                spec.spell_output(first),
                spec.spell_output(second),
            );
        }
        if machine.difference(&word, &trace).is_some() || trace.failed_check.is_some() {
            return Some(match explains {
                true => diagnosis::explain(bench, &word, &trace),
                false => Text::of(replay.spell(&word)),
            });
        }
    }
    None
}

/// Two patterns for one input that matched one output, though the suite relies on telling them
/// apart.
fn overlap<H: Host>(
    machine: RuleMutant<H>,
    word: &[Input],
    trace: &Trace<H>,
) -> Option<(Output, Output)> {
    let (spec, replay) = (machine.spec(), machine.replay());
    (1..trace.steps.len()).find_map(|step| {
        let is_expected = |&output: &Output| {
            let mut rules = spec
                .all_states()
                .flat_map(|q| replay.rules(q, word[step - 1]));
            rules.any(|&rule| spec.rules[rule].output == Some(output))
        };
        let matched = trace.matched(step);
        let mut pairs =
            (1..matched.len()).flat_map(|b| (0..b).map(move |a| (matched[a], matched[b])));
        pairs.find(|(a, b)| {
            replay.tells_apart(Some(*a), Some(*b)) && is_expected(a) && is_expected(b)
        })
    })
}
