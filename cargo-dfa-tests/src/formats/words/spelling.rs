//! Writes words.

use dfa_faults_core::Input;

use crate::named::NamedMachine;
use crate::text::{EMPTY_WORD, quote, token};

/// From this many on, a report writes equal inputs in a row as a repeat.
const MIN_REPEAT: usize = 5;

/// How the inputs of one machine are written.
pub(crate) struct Spelling {
    letters: Vec<String>,
    separator: &'static str,
    empty: &'static str,
}

impl Spelling {
    /// For a line of text.
    pub(crate) fn text(named: &NamedMachine) -> Self {
        Self {
            letters: named.inputs.iter().map(|name| token(&name.token)).collect(),
            separator: " ",
            empty: EMPTY_WORD,
        }
    }

    /// For the inside of a JSON array.
    pub(crate) fn json(named: &NamedMachine) -> Self {
        Self {
            letters: named.inputs.iter().map(|name| quote(&name.token)).collect(),
            separator: ", ",
            empty: "",
        }
    }

    pub(crate) fn of(&self, word: &[Input]) -> String {
        if word.is_empty() {
            return self.empty.to_owned();
        }
        let letters: Vec<&str> = word.iter().map(|a| &*self.letters[a.index()]).collect();
        letters.join(self.separator)
    }

    /// A line of text for people, with long runs written as `Tick*17`. It reads back as `word`.
    pub(crate) fn with_repeats(&self, word: &[Input]) -> String {
        let run = |run: &[Input]| {
            let (letter, repeat) = (&self.letters[run[0].index()], format!("*{}", run.len()));
            // The name of an input wins over a repeat that looks like it.
            let is_taken = || self.letters.iter().any(|other| other.ends_with(&repeat));
            match run.len() < MIN_REPEAT || is_taken() {
                true => self.of(run),
                false => format!("{letter}{repeat}"),
            }
        };
        let runs: Vec<String> = word.chunk_by(Input::eq).map(run).collect();
        match runs.is_empty() {
            true => self.of(word),
            false => runs.join(self.separator),
        }
    }
}
