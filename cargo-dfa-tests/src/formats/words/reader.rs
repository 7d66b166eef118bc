//! Reads words, in time and memory that grow with the file and its repeats.

use std::collections::HashMap;
use std::iter::repeat_n;
use std::path::Path;

use dfa_faults_core::{Input, Observe, Word};
use indexmap::IndexSet;
use serde_json::value::RawValue;
use unicode_normalization::UnicodeNormalization;

use super::json::{JsonSuite, JsonWord, for_each_string};
use crate::error::{Error, Result};
use crate::formats::encoding;
use crate::formats::json::JSON_FORMAT;
use crate::named::NamedMachine;
use crate::report::shell::Shell;
use crate::text::{EMPTY_WORD, token};
use crate::text::{code, nearest};

const MAX_MIB: usize = 256;
/// As many inputs as the largest file could hold without repeats.
const MAX_INPUTS: usize = (MAX_MIB << 20) / "a ".len();
/// Different words. However short it is, each takes about 100 bytes.
const MAX_WORDS: usize = 5_000_000;

/// The words of a file, and what JSON says about them.
#[derive(Default)]
pub(crate) struct WordList {
    /// Each word once, in the order of the file.
    pub(crate) words: Vec<Word>,
    /// How many words the file has, equal or not.
    pub(crate) count: usize,
    /// The observation that they were made for.
    pub(crate) observe: Option<Observe>,
    /// The indices in `words` of those whose `accepted` is not what the machine says.
    pub(crate) misjudged: Vec<usize>,
}

/// The words read so far.
#[derive(Default)]
struct Words {
    different: IndexSet<Word>,
    count: usize,
    inputs: usize,
}

impl Words {
    /// Returns the index of `word` among the different words.
    fn add(&mut self, mut word: Word) -> Result<usize> {
        self.count += 1;
        self.inputs += word.len();
        word.shrink_to_fit();
        match self.different.insert_full(word) {
            (MAX_WORDS, _) => Err(Error::usage(format!(
                "the list is past the limit of {MAX_WORDS} different words"
            ))),
            (index, _) => Ok(index),
        }
    }

    fn into_list(self) -> WordList {
        WordList {
            words: self.different.into_iter().collect(),
            count: self.count,
            ..WordList::default()
        }
    }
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
        let text = text.trim_start();
        text.starts_with('{')
            && (self.bare(first_token(text)).is_none()
                || serde_json::from_str::<JsonSuite>(text).is_ok())
    }

    fn lines(&self, text: &str) -> Result<WordList> {
        let mut words = Words::default();
        for (line, number) in text.lines().zip(1..) {
            let at_line = |error: Error| Error::at_line(number, error);
            if let Some(word) = self
                .word(line, MAX_INPUTS - words.inputs)
                .map_err(at_line)?
            {
                words.add(word).map_err(at_line)?;
            }
        }
        Ok(words.into_list())
    }

    /// The word on a line, unless the line is blank or a comment.
    pub(crate) fn line(&self, line: &str) -> Result<Option<Word>> {
        self.word(line, MAX_INPUTS)
    }

    /// As [`Reader::line`], for a word of at most `room` inputs.
    fn word(&self, line: &str, room: usize) -> Result<Option<Word>> {
        let mut word: Option<Word> = None;
        let mut rest = line.trim();
        while !rest.is_empty() {
            let (input, times, after) = match quoted(rest) {
                Some((name, after)) => {
                    let (times, after) = self.repeat(after).unwrap_or((1, after));
                    (Some(self.input(&name)?), times, after)
                }
                None => {
                    let token = first_token(rest);
                    match self.bare(token) {
                        Some((input, times)) => (input, times, &rest[token.len()..]),
                        None if token.starts_with('#') => break,
                        None => return Err(self.unknown_token(token)),
                    }
                }
            };
            let word = word.get_or_insert_default();
            if let Some(input) = input {
                if times > room - word.len() {
                    return Err(Error::usage(format!(
                        "{} goes past the limit of {MAX_INPUTS} inputs in all; use smaller counts",
                        code(&rest[..rest.len() - after.len()])
                    )));
                }
                word.extend(repeat_n(input, times));
            }
            rest = after.trim_start();
        }
        Ok(word)
    }

    /// The count of a `*17` that follows a closing quote, and the rest of the line.
    fn repeat<'t>(&self, text: &'t str) -> Option<(usize, &'t str)> {
        let token = text.starts_with('*').then(|| first_token(text))?;
        let (name, times) = split_repeat(token)?;
        (name.is_empty() && self.find(token).is_none()).then(|| (times, &text[token.len()..]))
    }

    /// The input that a token without quotes names, or none for `ε`, and how often it comes.
    fn bare(&self, token: &str) -> Option<(Option<Input>, usize)> {
        let once = |name: &str| match name {
            EMPTY_WORD => Some(None),
            _ => self.find(name).map(Some),
        };
        let repeated = || split_repeat(token).and_then(|(name, times)| Some((once(name)?, times)));
        once(token).map(|input| (input, 1)).or_else(repeated)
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
        let made_for = suite.observe.as_deref().and_then(Observe::from_name);
        let observe = made_for.unwrap_or(self.named.options.observe);
        let (mut words, mut misjudged) = (Words::default(), Vec::new());
        for JsonWord { letters, accepted } in suite.words {
            let at_line = |error: Error| {
                let offset = letters.get().as_ptr().addr() - text.as_ptr().addr();
                Error::at_line(1 + text[..offset].matches('\n').count(), error)
            };
            let word = self.letters(letters).map_err(at_line)?;
            let is_misjudged = accepted == Some(!self.named.accepts_under(&word, observe));
            let index = words.add(word).map_err(at_line)?;
            misjudged.extend(is_misjudged.then_some(index));
        }
        Ok(WordList {
            observe: made_for,
            misjudged,
            ..words.into_list()
        })
    }

    fn letters(&self, array: &RawValue) -> Result<Word> {
        let (mut word, mut unknown) = (Word::new(), None);
        let read = for_each_string(array, |name| match self.find(name) {
            Some(input) => word.push(input),
            None => _ = unknown.get_or_insert_with(|| self.unknown(name)),
        });
        read.map_err(|_| Error::usage("`letters` must be an array of strings"))?;
        unknown.map_or(Ok(word), Err)
    }

    fn input(&self, name: &str) -> Result<Input> {
        self.find(name).ok_or_else(|| self.unknown(name))
    }

    fn find(&self, name: &str) -> Option<Input> {
        // An accent may be a character of its own in one file and not in the other.
        let respelt = |name: String| self.inputs.get(&*name).copied();
        let input = self.inputs.get(name).copied();
        let input = input.or_else(|| respelt(name.nfc().collect()));
        input.or_else(|| respelt(name.nfd().collect()))
    }

    fn unknown_token(&self, text: &str) -> Error {
        match (split_repeat(text), text.rsplit_once('*')) {
            (_, Some((name, _))) if name.is_empty() || self.find(name).is_some() => {
                let example = self.named.inputs.first().map_or("", |input| &input.token);
                let example = token(if name.is_empty() { example } else { name });
                Error::usage(format!(
                    "unknown input {}; to repeat an input, write it as in {}",
                    code(text),
                    code(&format!("{example}*17")),
                ))
            }
            (Some((name, _)), _) => self.unknown(name),
            (None, _) => self.unknown(text),
        }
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

/// The text up to the first blank.
fn first_token(text: &str) -> &str {
    &text[..text.find(char::is_whitespace).unwrap_or(text.len())]
}

/// The JSON string that `text` starts with, and what follows it.
fn quoted(text: &str) -> Option<(String, &str)> {
    text.strip_prefix('"')?;
    let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
    let name = strings.next()?.ok()?;
    Some((name, &text[strings.byte_offset()..]))
}

/// `Tick*17` as `Tick` and 17. A count too large to hold is past every limit.
fn split_repeat(token: &str) -> Option<(&str, usize)> {
    let (name, digits) = token.rsplit_once('*')?;
    let is_count = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_count.then(|| (name, digits.parse().unwrap_or(usize::MAX)))
}
