//! Lists of words: a word a line with spaces between its inputs, or the JSON of `suite`.

use std::collections::HashMap;
use std::path::Path;

use dfa_faults_core::{Input, Observe, Word};
use serde::Deserialize;
use serde_json::value::RawValue;
use unicode_normalization::UnicodeNormalization;

use super::encoding;
use super::json::JSON_FORMAT;
use crate::error::{Error, Result};
use crate::named::NamedMachine;
use crate::report::shell::Shell;
use crate::text::{code, nearest};

const MAX_MIB: usize = 256;
const EMPTY_WORD: &str = "ε";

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
}

/// `name` as one token: itself, or a JSON string if it could be read as anything else.
pub(crate) fn token(name: &str) -> String {
    let splits = |c: char| c.is_whitespace() || c.is_control() || c == '\u{feff}';
    let is_plain = !["", EMPTY_WORD].contains(&name)
        && !name.starts_with(['"', '{', '#'])
        && !name.contains(splits);
    if is_plain { name.into() } else { quote(name) }
}

fn quote(name: &str) -> String {
    serde_json::Value::from(name).to_string()
}

/// The words of a file, and what JSON says about them.
#[derive(Default)]
pub(crate) struct WordList {
    pub(crate) words: Vec<Word>,
    /// The observation that they were made for.
    pub(crate) observe: Option<Observe>,
    /// The indices of those whose `accepted` is not what the machine says.
    pub(crate) misjudged: Vec<usize>,
}

#[derive(Deserialize)]
struct JsonSuite<'j> {
    format: Option<u64>,
    observe: Option<String>,
    #[serde(borrow)]
    words: Vec<JsonWord<'j>>,
}

#[derive(Deserialize)]
struct JsonWord<'j> {
    /// Left as text until its turn, so that an error can give its line and a list stays small.
    #[serde(borrow)]
    letters: &'j RawValue,
    accepted: Option<bool>,
}

/// Reads the words of one machine.
pub(crate) struct Reader<'m> {
    named: &'m NamedMachine,
    inputs: HashMap<&'m str, Input>,
}

impl<'m> Reader<'m> {
    pub(crate) fn new(named: &'m NamedMachine) -> Self {
        let tokens = named.inputs.iter().map(|name| name.token.as_str());
        let inputs = tokens.zip(named.machine.inputs()).collect();
        Self { named, inputs }
    }

    pub(crate) fn file(&self, path: &Path, shell: &Shell) -> Result<WordList> {
        let list =
            encoding::read(path, MAX_MIB, shell).and_then(|text| match self.is_json(&text) {
                true => self.json(&text),
                false => self.lines(&text),
            });
        list.map_err(|error| error.context(encoding::name(path)))
    }

    fn is_json(&self, text: &str) -> bool {
        let first = text.split_whitespace().next().unwrap_or("");
        let is_input = self.inputs.contains_key(first);
        text.trim_start().starts_with('{')
            && (!is_input || serde_json::from_str::<JsonSuite>(text).is_ok())
    }

    fn lines(&self, text: &str) -> Result<WordList> {
        let mut list = WordList::default();
        for (line, number) in text.lines().zip(1..) {
            let word = self.line(line);
            list.words
                .extend(word.map_err(|error| Error::at_line(number, error))?);
        }
        Ok(list)
    }

    /// The word on a line, unless the line is blank or a comment.
    pub(crate) fn line(&self, line: &str) -> Result<Option<Word>> {
        let mut word = None;
        let mut rest = line.trim();
        while let Some(token) = rest.split_whitespace().next() {
            let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<String>();
            let (input, length) = match token.chars().next() {
                Some('"') if let Some(Ok(name)) = strings.next() => {
                    (Some(self.input(&name)?), strings.byte_offset())
                }
                Some('#') if !self.inputs.contains_key(token) => break,
                _ if token == EMPTY_WORD => (None, token.len()),
                _ => (Some(self.input(token)?), token.len()),
            };
            word.get_or_insert_with(Word::new).extend(input);
            rest = rest[length..].trim_start();
        }
        Ok(word)
    }

    fn json(&self, text: &str) -> Result<WordList> {
        let suite: JsonSuite = serde_json::from_str(text)
            .map_err(|error| Error::usage(error).context("not the JSON that `suite` prints"))?;
        if let Some(format) = suite.format.filter(|&format| format != JSON_FORMAT) {
            return Err(Error::usage(format!(
                "the JSON has format {format}, and this version reads format {JSON_FORMAT}; \
                 update cargo-dfa-tests"
            )));
        }
        let mut list = WordList {
            observe: suite.observe.as_deref().and_then(Observe::from_name),
            ..WordList::default()
        };
        let observe = list.observe.unwrap_or(self.named.options.observe);
        for JsonWord { letters, accepted } in suite.words {
            let word = self.letters(letters.get()).map_err(|error| {
                let offset = letters.get().as_ptr().addr() - text.as_ptr().addr();
                Error::at_line(1 + text[..offset].matches('\n').count(), error)
            })?;
            if accepted == Some(!self.named.machine.accepts(&word, observe)) {
                list.misjudged.push(list.words.len());
            }
            list.words.push(word);
        }
        Ok(list)
    }

    fn letters(&self, json: &str) -> Result<Word> {
        let letters: Vec<String> = serde_json::from_str(json)
            .map_err(|_| Error::usage("`letters` must be an array of strings"))?;
        letters.iter().map(|name| self.input(name)).collect()
    }

    fn input(&self, name: &str) -> Result<Input> {
        // An accent may be a character of its own in one file and not in the other.
        let respelt = |name: String| self.inputs.get(&*name).copied();
        let input = self.inputs.get(name).copied();
        let input = input.or_else(|| respelt(name.nfc().collect()));
        let input = input.or_else(|| respelt(name.nfd().collect()));
        input.ok_or_else(|| self.unknown(name))
    }

    fn unknown(&self, name: &str) -> Error {
        let tokens = self.named.inputs.iter().map(|name| name.token.as_str());
        let nearest = token(nearest(name, tokens).unwrap_or_default());
        let is_known = |part: &str| self.inputs.contains_key(part);
        let is_run_together = name
            .trim_end_matches([',', ';'])
            .split([',', ';'])
            .all(is_known)
            || name.chars().all(|c| is_known(c.encode_utf8(&mut [0; 4])));
        let hint = if is_run_together {
            " (separate inputs with spaces)"
        } else {
            ""
        };
        let (name, nearest) = (code(name), code(&nearest));
        Error::usage(format!(
            "unknown input {name}; the nearest is {nearest}{hint}"
        ))
    }
}
