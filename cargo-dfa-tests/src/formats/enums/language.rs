//! An enum for the texts that a regular expression or a grammar matches from start to end.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::source::{Attribute, Rule, Source, Variant};
use crate::formats::language::{Alphabet, Language, Next, Unit};

/// `origin` says what the language is of, and `place` where in that a state is. Its repetitions
/// must be unrolled.
pub(crate) fn source(
    language: &Language,
    origin: &str,
    place: impl Fn(usize) -> String,
    name: String,
) -> Source {
    let mut rejects = false;
    let mut variants = Vec::new();
    for (state, text) in language.names.iter().enumerate() {
        let (rules, falls_through) = rules(language, state);
        rejects |= falls_through;
        let accepts = language.states[state].rows[0].accepts;
        variants.push(Variant {
            name: format!("S{state}"),
            comment: (state > 0).then(|| format!("After {text}{}", place(state))),
            attribute: Attribute::of_state(state == 0, accepts, rules),
        });
    }
    let (input, text) = if language.alphabet.unit == Unit::Byte {
        ("u8", "&[u8]")
    } else {
        ("char", "&str")
    };
    Source {
        doc: format!("Accepts the whole matches of {origin}"),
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
    }
}

/// The rules of a state, and whether they leave inputs to the enum's `_ => reject`.
fn rules(language: &Language, state: usize) -> (Vec<Rule>, bool) {
    let alphabet = &language.alphabet;
    let target = |&(_, input): &(_, usize)| language.states[state].rows[0].cells[input].next;
    let mut targets = BTreeMap::<Next, Vec<RangeInclusive<u32>>>::new();
    for run in alphabet.ranges.chunk_by(|a, b| target(a) == target(b)) {
        let range = *run[0].0.start()..=*run[run.len() - 1].0.end();
        targets.entry(target(&run[0])).or_default().push(range);
    }
    // `_` takes whichever saves more ranges: `reject`, as for `[a-z]`, or the target of the last
    // of all characters, as for `[^"]`.
    let last = alphabet.ranges.last().map_or(Next::Reject, target);
    let ranges = |target| targets.get(&target).map_or(0, Vec::len);
    let rest = if ranges(last) > ranges(Next::Reject) {
        last
    } else {
        Next::Reject
    };
    targets.remove(&rest);

    let name = |target| match target {
        Next::State(next) if next as usize == state => "stay".to_owned(),
        Next::State(next) => format!("S{next}"),
        Next::Reject => "reject".to_owned(),
        Next::Unspecified => "unspecified".to_owned(),
    };
    let rule = |(target, ranges): (Next, Vec<_>)| Rule {
        patterns: ranges
            .iter()
            .map(|range| pattern(alphabet, range))
            .collect(),
        target: name(target),
    };
    let mut rules: Vec<Rule> = targets.into_iter().map(rule).collect();
    rules.extend((rest != Next::Reject).then(|| Rule::otherwise(&name(rest))));
    (rules, rest == Next::Reject)
}

fn pattern(alphabet: &Alphabet, range: &RangeInclusive<u32>) -> String {
    let prefix = if alphabet.unit == Unit::Byte { "b" } else { "" };
    let [first, last] =
        [*range.start(), *range.end()].map(|value| match alphabet.unit.escape(value) {
            quote if quote == "\\\"" => format!("{prefix}'\"'"),
            text => format!("{prefix}'{text}'"),
        });
    match range.end() - range.start() {
        0 => first,
        1 => format!("{first} | {last}"),
        _ => format!("{first}..={last}"),
    }
}
