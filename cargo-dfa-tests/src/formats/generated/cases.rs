//! The tests of a generated file: one for each word, or in a large suite for each state or so.

use std::collections::BTreeMap;
use std::fmt::Write;

use dfa_faults_core::{Observe, State, Word};
use dfa_faults_model::{Alphabet, Replay, RuleMutant};

use super::names::{parts, test_name};
use super::revision::Case;
use crate::named::{NamedMachine, Spec};
use crate::text::obscurity;

pub(super) const WIDTH: usize = 100;

/// Up to this many words, a test for each adds little to the time of a build.
const GROUP_ABOVE: usize = 500;

pub(super) fn are_grouped(spec: &Spec, cases: &[Case]) -> bool {
    cases.len() > spec.settings.group_above.unwrap_or(GROUP_ABOVE)
}

/// For each input of bytes or chars, the one that stands for it in a word.
pub(super) fn representatives(spec: &Spec) -> Vec<char> {
    let inputs = spec
        .inputs
        .iter()
        .filter(|_| spec.alphabet != Alphabet::Names);
    let values = inputs.map(|input| input.samples.iter().map(|sample| sample.value));
    let plainest = values.map(|values| values.min_by_key(|&value| obscurity(value)));
    plainest
        .map(|value| value.and_then(char::from_u32).unwrap_or_default())
        .collect()
}

/// `text` as a literal, all in ASCII.
pub(super) fn literal(alphabet: Alphabet, text: &str) -> String {
    let escape = |c: char| match alphabet {
        _ if c == '\'' => c.to_string(),
        Alphabet::Bytes => (c as u8).escape_ascii().to_string(),
        _ => c.escape_default().to_string(),
    };
    let prefix = if alphabet == Alphabet::Bytes { "b" } else { "" };
    format!(
        "{prefix}\"{}\"",
        text.chars().map(escape).collect::<String>()
    )
}

struct Writer<'w> {
    spec: &'w Spec,
    named: &'w NamedMachine,
    representatives: Vec<char>,
    has_verdicts: bool,
}

pub(super) fn render(spec: &Spec, named: &NamedMachine, cases: &[Case]) -> String {
    let writer = Writer {
        spec,
        named,
        representatives: representatives(spec),
        has_verdicts: named.options.observe == Observe::Verdict
            || spec.states.iter().any(|state| state.accepting),
    };
    let mut text = String::new();
    let mut add = |name: String, body: String| {
        let _ = write!(
            text,
            "\n#[test]\n#[rustfmt::skip]\nfn {name}() {{\n    {body};\n}}\n"
        );
    };
    if !are_grouped(spec, cases) {
        for case in cases {
            let literal = writer.literal(case, WIDTH - 16);
            add(
                test_name("", &writer.parts(case)),
                format!("{}({literal})", writer.call(&case.word)),
            );
        }
        return text;
    }
    // By the state's name and not its number, which a new state would shift.
    let mut groups = BTreeMap::<(usize, &str, &str), String>::new();
    for case in cases {
        let state = named.state(writer.last_state(&case.word));
        let lines = groups
            .entry((state.len(), state, writer.call(&case.word)))
            .or_default();
        let _ = writeln!(lines, "        {},", writer.literal(case, usize::MAX));
    }
    for ((_, state, call), lines) in groups {
        let parts = match state
            .strip_prefix('"')
            .and_then(|text| text.strip_suffix('"'))
        {
            Some("") => vec!["the start".to_owned()],
            Some(text) => parts(text),
            None => vec![state.to_owned()],
        };
        add(
            test_name(&format!("{call}_at"), &parts),
            format!("{call}_all(&[\n{lines}    ])"),
        );
    }
    text
}

impl Writer<'_> {
    fn call(&self, word: &Word) -> &'static str {
        match self.named.accepts(word) {
            _ if !self.has_verdicts => "follows",
            true => "accepts",
            false => "rejects",
        }
    }

    /// The state in which `word` ends, or leaves the machine.
    fn last_state(&self, word: &Word) -> State {
        let replay = Replay::new(self.spec, 0);
        let machine = RuleMutant::new(&replay, self.named.options.observe);
        let positions = word.iter().scan(machine.start(), |position, &input| {
            *position = machine.step(*position, input).next;
            position.state()
        });
        positions.last().map_or(self.spec.initial, |at| at.state)
    }

    fn text(&self, case: &Case) -> Option<String> {
        let chars = (case.word.iter()).map(|input| self.representatives[input.index()]);
        let has_text = self.spec.alphabet != Alphabet::Names;
        (case.text.clone()).or_else(|| has_text.then(|| chars.collect()))
    }

    fn parts(&self, case: &Case) -> Vec<String> {
        let names = case
            .word
            .iter()
            .map(|&input| self.named.input(input).token.clone());
        self.text(case)
            .map_or_else(|| names.collect(), |text| parts(&text))
    }

    /// A list of names is wrapped at `width`.
    fn literal(&self, case: &Case, width: usize) -> String {
        if let Some(text) = self.text(case) {
            return literal(self.spec.alphabet, &text);
        }
        let names = self.parts(case).into_iter();
        let escaped = names.map(|name| name.escape_debug().to_string().replace("\\'", "'"));
        format!("\"{}\"", wrap(escaped, width).join(" \\\n             "))
    }
}

/// Lines of words, each shorter than `width` unless one word is not.
pub(super) fn wrap(words: impl Iterator<Item = String>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words.filter(|word| !word.is_empty()) {
        match lines
            .last_mut()
            .filter(|line| line.len() + word.len() < width)
        {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word),
        }
    }
    lines
}
