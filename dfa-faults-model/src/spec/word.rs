//! Words as text: in generated tests, in `keep` and in reports.
//!
//! A word is a list of inputs with spaces between them. An input goes by its name or by one of its
//! samples, and bytes and chars also by text in quotes. `*17` after any of these repeats it.

use core::fmt::{self, Display};

use super::declared::{Alphabet, Class, Sample, Spec};
use crate::display::from_fn;
use crate::heap::Heap;
use crate::index::Input;
use crate::list::List;

/// The most inputs that a word may have.
pub const MAX_WORD: usize = 1_000_000;

/// A run of this many equal inputs is printed with a count.
const LONG_RUN: usize = 5;

/// One input of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Letter {
    /// The input.
    pub input: Input,
    /// The place of the sample that the word asks for. Without it, every sample has its turn.
    pub sample: Option<usize>,
}

/// Why a text is no word of a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BadWord<'t> {
    /// No input or sample is written like this.
    Unknown(&'t str),
    /// This char, or this byte, is no sample.
    Unsampled(char),
    /// It has more than [`MAX_WORD`] inputs.
    TooLong,
}

impl Display for BadWord<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown(name) => write!(f, "there is no input `{name}`"),
            Self::Unsampled(char) => write!(f, "{char:?} is no sample; add it to `inputs(...)`"),
            Self::TooLong => write!(f, "a word may have at most {MAX_WORD} inputs"),
        }
    }
}

impl<H: Heap> Spec<H> {
    /// Reads a word.
    ///
    /// # Errors
    ///
    /// If it names what the machine does not have, or is too long.
    pub fn read_word<'t>(&self, text: &'t str) -> Result<List<H, Letter>, BadWord<'t>> {
        let mut word = List::<H, Letter>::default();
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let (letters, after) = self.read_item(rest)?;
            let (count, after) = read_count(after).ok_or(BadWord::Unknown(token(rest)))?;
            if word
                .len()
                .saturating_add(letters.len().saturating_mul(count))
                > MAX_WORD
            {
                return Err(BadWord::TooLong);
            }
            word.extend(letters.iter().copied().cycle().take(letters.len() * count));
            rest = after.trim_start();
        }
        Ok(word)
    }

    /// Reads a word of bytes, or of chars in UTF-8, in which each stands for its whole input.
    ///
    /// # Errors
    ///
    /// If one is no sample.
    pub fn read_text(&self, text: &[u8]) -> Result<List<H, Letter>, BadWord<'static>> {
        let letter = |char: char| {
            let has = |input: &Class<H>| {
                let samples = &input.samples;
                samples
                    .binary_search_by_key(&u32::from(char), |sample| sample.value)
                    .is_ok()
            };
            let input = self
                .inputs
                .iter()
                .position(has)
                .ok_or(BadWord::Unsampled(char))?;
            let (input, sample) = (Input::new(input), None);
            Ok(Letter { input, sample })
        };
        match core::str::from_utf8(text) {
            Ok(text) if self.alphabet == Alphabet::Chars => text.chars().map(letter).collect(),
            _ => text.iter().copied().map(char::from).map(letter).collect(),
        }
    }

    /// Reads a name, a sample or a quoted text, and returns what follows it.
    fn read_item<'t>(&self, text: &'t str) -> Result<(List<H, Letter>, &'t str), BadWord<'t>> {
        let one = |(letter, rest)| (List::concat(&[&[letter]]), rest);
        let whole = token(text);
        // A name may itself end in `*17`, or be a quote.
        let uncounted = whole.rsplit_once('*').map(|(name, _)| name);
        let by_name = [whole].into_iter().chain(uncounted).find_map(|name| {
            let input = self.inputs.iter().position(|input| *input.name == *name)?;
            let (input, rest) = (Input::new(input), &text[name.len()..]);
            read_count(rest).map(|_| {
                (
                    Letter {
                        input,
                        sample: None,
                    },
                    rest,
                )
            })
        });
        let by_sample = || {
            self.letters().find_map(|(letter, sample)| {
                let rest = text.strip_prefix(&*sample.text)?;
                read_count(rest).map(|_| (letter, rest))
            })
        };
        let quoted = text.strip_prefix("b\"").or(text.strip_prefix('"'));
        match (by_name.or_else(by_sample), quoted) {
            (Some(found), _) => Ok(one(found)),
            (None, Some(rest)) if self.alphabet != Alphabet::Names => self.read_quoted(rest, whole),
            (None, _) => Err(BadWord::Unknown(whole)),
        }
    }

    fn read_quoted<'t>(
        &self,
        mut rest: &'t str,
        whole: &'t str,
    ) -> Result<(List<H, Letter>, &'t str), BadWord<'t>> {
        let mut letters = List::default();
        while !rest.starts_with('"') {
            let char;
            (char, rest) = read_char(rest).ok_or(BadWord::Unknown(whole))?;
            let found = self
                .letters()
                .find(|(_, sample)| sample.value == u32::from(char));
            letters.push(found.ok_or(BadWord::Unsampled(char))?.0);
        }
        Ok((letters, &rest[1..]))
    }

    /// Every sample, and the letter that asks for it.
    pub fn letters(&self) -> impl Iterator<Item = (Letter, &Sample<H>)> {
        self.all_inputs().flat_map(|input| {
            let samples = self.inputs[input.index()].samples.iter().enumerate();
            samples.map(move |(place, sample)| {
                let letter = Letter {
                    input,
                    sample: Some(place),
                };
                (letter, sample)
            })
        })
    }

    /// A word of samples as [`Spec::read_word`] reads it. Bytes and chars come out as literals,
    /// which can be pasted into a test.
    pub fn spell_word<'a>(&'a self, word: &'a [&'a Sample<H>]) -> impl Display + 'a {
        from_fn(move |f| {
            let (open, is_text) = match self.alphabet {
                Alphabet::Names if word.is_empty() => return f.write_str("ε (no input)"),
                Alphabet::Names => ("", false),
                Alphabet::Bytes => ("b\"", true),
                Alphabet::Chars => ("\"", true),
            };
            let close = if is_text { "\"" } else { "" };
            let write = |f: &mut fmt::Formatter, sample: &Sample<H>| match self.alphabet {
                Alphabet::Names => f.write_str(&sample.text),
                Alphabet::Bytes => (sample.value as u8).escape_ascii().fmt(f),
                Alphabet::Chars => char::from_u32(sample.value)
                    .unwrap_or('\u{fffd}')
                    .escape_debug()
                    .fmt(f),
            };
            let mut rest = word;
            loop {
                let (part, count) = next_part(rest, is_text);
                f.write_str(open)?;
                part.iter().try_for_each(|sample| write(f, sample))?;
                f.write_str(close)?;
                if count > 1 {
                    write!(f, "*{count}")?;
                }
                rest = &rest[part.len() * count..];
                if rest.is_empty() {
                    return Ok(());
                }
                f.write_str(" ")?;
            }
        })
    }
}

/// What a word starts with and how often: a long run of one sample, or else what comes before one.
fn next_part<'w, 's, H: Heap>(
    word: &'w [&'s Sample<H>],
    is_text: bool,
) -> (&'w [&'s Sample<H>], usize) {
    let long = if is_text { 2 * LONG_RUN } else { LONG_RUN };
    let mut runs = word.chunk_by(|a, b| a.value == b.value).peekable();
    match runs.peek() {
        Some(run) if run.len() >= long => (&word[..1], run.len()),
        Some(_) if !is_text => (&word[..1], 1),
        _ => {
            let length = runs
                .map(<[_]>::len)
                .take_while(|&length| length < long)
                .sum();
            (&word[..length], 1)
        }
    }
}

/// The start of `text`, up to white space.
fn token(text: &str) -> &str {
    text.split(char::is_whitespace).next().unwrap_or(text)
}

/// Reads what may follow an item: `*17`, or nothing.
fn read_count(text: &str) -> Option<(usize, &str)> {
    let (count, rest) = text.split_at(token(text).len());
    if count.is_empty() {
        return Some((1, rest));
    }
    let digits = count.strip_prefix('*')?;
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| (digits.parse().unwrap_or(usize::MAX), rest))
}

/// Reads a char of a string literal, which may be an escape.
fn read_char(text: &str) -> Option<(char, &str)> {
    let code = |digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
    let mut chars = text.chars();
    let char = match chars.next()? {
        '\\' => match chars.next()? {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            '0' => '\0',
            'x' => {
                let (digits, rest) = chars.as_str().split_at_checked(2)?;
                return Some((code(digits)?, rest));
            }
            'u' => {
                let (digits, rest) = chars.as_str().strip_prefix('{')?.split_once('}')?;
                return Some((code(digits)?, rest));
            }
            char @ ('\\' | '"' | '\'') => char,
            _ => return None,
        },
        char => char,
    };
    Some((char, chars.as_str()))
}
