//! The names of the letters that machines are compared on.

use std::collections::BTreeSet;

use dfa_faults_core::compare::{Alphabet, Letter};
use dfa_faults_model::Alphabet as Kind;

use crate::named::Spec;
use crate::text::{EMPTY_WORD, list, printable};

/// A round of several letters is written with a count if it comes more often than this.
const SPELLED_ROUNDS: usize = 6;

/// A list of patterns that is longer gives way to the names of the inputs.
const LONGEST_PATTERN: usize = 60;

#[derive(Clone)]
pub(crate) struct LetterName {
    /// The name of its input.
    pub(crate) input: String,
    /// A pattern for that input.
    pub(crate) pattern: String,
    /// The letter itself, as Rust spells it.
    pub(crate) text: String,
    /// The byte or char, if it is one.
    pub(crate) value: u32,
}

pub(crate) struct Letters<'a> {
    pub(crate) kind: Kind,
    pub(crate) names: Vec<LetterName>,
    /// The machine, if the letters are its samples in order.
    pub(crate) spec: Option<&'a Spec>,
}

impl<'a> Letters<'a> {
    /// A letter for each sample.
    pub(crate) fn of_samples(spec: &'a Spec) -> Self {
        let names = spec.letters().map(|(letter, sample)| {
            let input = &spec.inputs[letter.input.index()];
            LetterName {
                input: input.name.to_string(),
                pattern: input.pattern.to_string(),
                text: sample.text.to_string(),
                value: sample.value,
            }
        });
        Self {
            kind: spec.alphabet,
            names: names.collect(),
            spec: Some(spec),
        }
    }

    /// The letters of each input, which come one after another. The most readable stands for them.
    pub(crate) fn classes(&self) -> Alphabet {
        let all: Vec<Letter> = (0..self.names.len()).collect();
        let classes = all.chunk_by(|&a, &b| self.names[a].input == self.names[b].input);
        Alphabet::new(classes.map(|class| self.readable_first(class)).collect())
    }

    pub(crate) fn readable_first(&self, letters: &[Letter]) -> Vec<Letter> {
        let mut letters = letters.to_vec();
        letters.sort_by_key(|&letter| match char::from_u32(self.names[letter].value) {
            _ if self.kind == Kind::Names => 0,
            Some(c) if c.is_ascii_alphanumeric() => 0,
            Some(c) if c.is_ascii_graphic() => 1,
            Some(c) if c.is_ascii_whitespace() => 2,
            _ => 3,
        });
        letters
    }

    /// The chars of a word, if its letters are chars or bytes. A byte is the char of its number.
    pub(crate) fn text(&self, word: &[Letter]) -> Option<String> {
        let chars = word.iter().map(|&a| char::from_u32(self.names[a].value));
        chars
            .collect::<Option<_>>()
            .filter(|_| self.kind != Kind::Names)
    }

    pub(crate) fn word(&self, word: &[Letter]) -> String {
        if let Some(spec) = self.spec {
            let samples: Vec<_> = spec.letters().map(|(_, sample)| sample).collect();
            let word: Vec<_> = word.iter().map(|&letter| samples[letter]).collect();
            return printable(&spec.spell_word(&word).to_string());
        }
        let names: Vec<&str> = word.iter().map(|&a| &*self.names[a].text).collect();
        match self.text(word) {
            Some(text) => format!("{text:?}"),
            None if word.is_empty() => EMPTY_WORD.to_owned(),
            None => printable(&names.join(" ")),
        }
    }

    /// The same, with a long run of `round` written once.
    pub(crate) fn word_with_rounds(&self, word: &[Letter], round: &[Letter]) -> String {
        let run = round.repeat(SPELLED_ROUNDS + 1);
        let start = word.windows(run.len()).position(|part| part == run);
        let Some(start) = start.filter(|_| round.len() > 1) else {
            return self.word(word);
        };
        let rounds = word[start..].chunks(round.len());
        let rounds = rounds.take_while(|part| *part == round).count();
        let middle = match self.kind {
            Kind::Names => format!("({})*{rounds}", self.word(round)),
            _ => format!("{}*{rounds}", self.word(round)),
        };
        let part = |part: &[Letter]| (!part.is_empty()).then(|| self.word(part));
        let after = part(&word[start + rounds * round.len()..]);
        let parts = [part(&word[..start]), Some(middle), after];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    /// The names of the inputs that these letters belong to.
    pub(crate) fn inputs(&self, letters: &[Letter]) -> Vec<&str> {
        let mut inputs: Vec<&str> = letters.iter().map(|&a| &*self.names[a].input).collect();
        let mut seen = BTreeSet::new();
        inputs.retain(|&input| seen.insert(input));
        inputs
    }

    /// A pattern that matches just these letters.
    pub(crate) fn pattern(&self, letters: &[Letter]) -> String {
        let mut all: Vec<(bool, &LetterName)> = (0..)
            .zip(&self.names)
            .map(|(letter, name)| (letters.contains(&letter), name))
            .collect();
        let mut parts: Vec<String> = Vec::new();
        if self.kind == Kind::Names {
            for input in all.chunk_by(|(_, a), (_, b)| a.input == b.input) {
                let chosen = input.iter().filter(|(is_in, _)| *is_in);
                match chosen.clone().count() == input.len() {
                    true => parts.push(input[0].1.pattern.clone()),
                    false => parts.extend(chosen.map(|(_, name)| name.text.clone())),
                }
            }
        } else {
            all.sort_by_key(|(_, name)| name.value);
            for run in all.chunk_by(|a, b| a.0 == b.0).filter(|run| run[0].0) {
                let (first, last) = (&run[0].1.text, &run[run.len() - 1].1.text);
                parts.push(match first == last {
                    true => first.clone(),
                    false => format!("{first}..={last}"),
                });
            }
        }
        printable(&parts.join(" | "))
    }

    /// The pattern, or something shorter.
    pub(crate) fn label(&self, letters: &[Letter]) -> String {
        let pattern = self.pattern(letters);
        if pattern.len() <= LONGEST_PATTERN {
            return pattern;
        }
        let limit = if self.kind == Kind::Names { 3 } else { 4 };
        list(pattern.split(" | ").map(str::to_owned), limit)
    }
}
