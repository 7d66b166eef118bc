//! An enum for the texts that a regular expression matches from start to end.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use dfa_faults_core::{Input, State, Target};

use super::source::{Attribute, Rule, Source, Variant};
use crate::error::Result;
use crate::formats::regex::{Alphabet, Language};
use crate::report::shell::Shell;

const PERL_CLASSES: [&str; 6] = [r"\d", r"\w", r"\s", r"\D", r"\W", r"\S"];

pub(crate) fn source(pattern: &str, name: String, shell: &Shell) -> Result<Source> {
    let language = Language::new(pattern)?;
    let alphabet = &language.alphabet;
    // Each of them cuts the characters beyond ASCII into a dozen ranges or more.
    let beyond_ascii = alphabet
        .ranges
        .iter()
        .filter(|(range, _)| *range.start() > 0x7f);
    if beyond_ascii.count() >= 12 && PERL_CLASSES.iter().any(|class| pattern.contains(class)) {
        shell.note(
            r"`\d`, `\w` and `\s` match beyond ASCII; if your code does not, write `(?-u:\d)` or `[0-9]`",
        );
    }

    let mut rejects = false;
    let mut variants = Vec::new();
    for (state, example) in language.machine.states().zip(examples(&language)) {
        let (rules, falls_through) = rules(&language, state);
        rejects |= falls_through;
        let accepts = language.machine.is_accepting(state);
        variants.push(Variant {
            name: format!("S{}", state.index()),
            comment: (!example.is_empty()).then(|| format!("After \"{example}\"")),
            attribute: Attribute::of_state(state.index() == 0, accepts, rules),
        });
    }
    let (input, text) = if alphabet.is_bytes {
        ("u8", "&[u8]")
    } else {
        ("char", "&str")
    };
    Ok(Source {
        doc: format!("Accepts the whole matches of the regular expression {pattern}"),
        types: String::new(),
        attribute: Attribute {
            keys: vec![format!("input = {input}"), format!("run = {name}::accepts")],
            rules: rejects
                .then(|| Rule::otherwise("reject"))
                .into_iter()
                .collect(),
        },
        variants,
        driver: format!(
            "impl {name} {{
    /// The code under test.
    pub fn accepts(text: {text}) -> bool {{
        todo!(\"call your validator on {{text:?}}\")
    }}
}}
"
        ),
        name,
    })
}

/// The rules of a state, and whether they leave inputs to the enum's `_ => reject`.
fn rules(language: &Language, state: State) -> (Vec<Rule>, bool) {
    let alphabet = &language.alphabet;
    let target = |&(_, input): &(_, Input)| language.machine.transition(state, input).target;
    let mut targets = BTreeMap::<Target, Vec<RangeInclusive<u32>>>::new();
    for run in alphabet.ranges.chunk_by(|a, b| target(a) == target(b)) {
        let range = *run[0].0.start()..=*run[run.len() - 1].0.end();
        targets.entry(target(&run[0])).or_default().push(range);
    }
    // `_` takes whichever saves more ranges: `reject`, as for `[a-z]`, or the target of the last
    // of all characters, as for `[^"]`.
    let last = alphabet.ranges.last().map_or(Target::Reject, target);
    let ranges = |target| targets.get(&target).map_or(0, Vec::len);
    let rest = if ranges(last) > ranges(Target::Reject) {
        last
    } else {
        Target::Reject
    };
    targets.remove(&rest);

    let name = |target| match target {
        Target::State(next) if next == state => "stay".to_owned(),
        Target::State(next) => format!("S{}", next.index()),
        Target::Reject | Target::Refuse => "reject".to_owned(),
    };
    let rule = |(target, ranges): (Target, Vec<_>)| Rule {
        patterns: ranges
            .iter()
            .map(|range| pattern(alphabet, range))
            .collect(),
        target: name(target),
    };
    let mut rules: Vec<Rule> = targets.into_iter().map(rule).collect();
    rules.extend(rest.state().map(|_| Rule::otherwise(&name(rest))));
    (rules, rest == Target::Reject)
}

fn pattern(alphabet: &Alphabet, range: &RangeInclusive<u32>) -> String {
    let prefix = if alphabet.is_bytes { "b" } else { "" };
    let [first, last] = [*range.start(), *range.end()].map(|value| match escape(alphabet, value) {
        quote if quote == "\\\"" => format!("{prefix}'\"'"),
        text => format!("{prefix}'{text}'"),
    });
    match range.end() - range.start() {
        0 => first,
        1 => format!("{first} | {last}"),
        _ => format!("{first}..={last}"),
    }
}

/// A byte or a character as it stands in a Rust literal.
fn escape(alphabet: &Alphabet, value: u32) -> String {
    match char::from_u32(value).filter(|_| !alphabet.is_bytes) {
        Some(c) => c.escape_default().to_string(),
        None => (value as u8).escape_ascii().to_string(),
    }
}

/// For each state, the end of a shortest text that leads to it. States are numbered breadth first.
fn examples(language: &Language) -> Vec<String> {
    const SHOWN: usize = 40;
    let (machine, alphabet) = (&language.machine, &language.alphabet);
    let samples: Vec<String> = machine
        .inputs()
        .map(|a| escape(alphabet, alphabet.sample(a)))
        .collect();
    let mut examples = vec![None; machine.state_count()];
    examples[0] = Some(Vec::new());
    for state in machine.states() {
        let before = examples[state.index()].clone().unwrap_or_default();
        for a in machine.inputs() {
            if let Some(next) = machine.transition(state, a).target.state() {
                examples[next.index()].get_or_insert_with(|| match before.len() {
                    0..SHOWN => [&before[..], &[&*samples[a.index()]]].concat(),
                    _ => [&["…"], &before[2..], &[&*samples[a.index()]]].concat(),
                });
            }
        }
    }
    examples
        .into_iter()
        .map(|parts| parts.unwrap_or_default().concat())
        .collect()
}
