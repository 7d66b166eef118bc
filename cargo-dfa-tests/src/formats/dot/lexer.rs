//! Splits DOT into tokens.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::text::code;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'s> {
    /// A keyword, a bare name or a number.
    Bare(&'s str),
    /// What stands between quotes. Only `\"` and a line continuation are resolved.
    Quoted(Cow<'s, str>),
    /// What stands between `<` and `>`.
    Html(&'s str),
    /// `->`, `--` or a mark of punctuation.
    Mark(&'s str),
    End,
}

impl Token<'_> {
    pub(super) fn describe(&self) -> String {
        match self {
            Self::Bare(text) | Self::Mark(text) => code(text),
            Self::Quoted(text) => code(&format!("\"{text}\"")),
            Self::Html(text) => code(&format!("<{text}>")),
            Self::End => "the end of the file".into(),
        }
    }
}

pub(super) struct Lexer<'s> {
    rest: &'s str,
    line: usize,
}

impl<'s> Lexer<'s> {
    pub(super) fn new(source: &'s str) -> Self {
        Self {
            rest: source,
            line: 1,
        }
    }

    /// The next token, and the line it starts on.
    pub(super) fn next(&mut self) -> Result<(Token<'s>, usize)> {
        self.skip_blanks()?;
        let line = self.line;
        let token = match self.rest.as_bytes() {
            [] => Token::End,
            [b'"', ..] => self.quoted()?,
            [b'<', ..] => self.html()?,
            [b'-', b'>' | b'-', ..] => Token::Mark(self.take(2)),
            [b'-', b'0'..=b'9' | b'.', ..] => Token::Bare(self.take(1 + bare(&self.rest[1..]))),
            [0x80..=0xff, ..] if self.rest.starts_with(['“', '”', '„']) => {
                return Err(self.error("DOT has no curly quotes; write `\"`"));
            }
            _ => match bare(self.rest) {
                0 => Token::Mark(self.take(1)),
                length => Token::Bare(self.take(length)),
            },
        };
        Ok((token, line))
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let length = comment.find("*/");
                self.take(4 + length.ok_or_else(|| self.error("this `/*` is never closed"))?);
            } else {
                return Ok(());
            }
        }
    }

    fn quoted(&mut self) -> Result<Token<'s>> {
        let mut text = Cow::Borrowed("");
        let (mut start, mut end) = (1, 1);
        loop {
            match self.rest.as_bytes()[end..] {
                [] => return Err(self.error("this `\"` is never closed")),
                [b'"', ..] => break,
                [b'\\', escaped @ (b'"' | b'\n'), ..] => {
                    text += &self.rest[start..end];
                    start = end + if escaped == b'"' { 1 } else { 2 };
                    end += 2;
                }
                [b'\\', _, ..] => end += 2,
                _ => end += 1,
            }
        }
        text += &self.rest[start..end];
        self.take(end + 1);
        Ok(Token::Quoted(text))
    }

    fn html(&mut self) -> Result<Token<'s>> {
        let mut depth = 0;
        let end = self.rest.bytes().position(|byte| {
            depth += i64::from(byte == b'<') - i64::from(byte == b'>');
            depth == 0
        });
        let end = end.ok_or_else(|| self.error("this `<` is never closed"))?;
        Ok(Token::Html(&self.take(end + 1)[1..end]))
    }

    fn take(&mut self, length: usize) -> &'s str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        taken
    }

    fn error(&self, message: &str) -> Error {
        Error::at_line(self.line, message)
    }
}

/// The length of the bare name or number at the start of `text`.
fn bare(text: &str) -> usize {
    let belongs = |c: char| {
        c.is_ascii_alphanumeric() || c == '_' || c == '.' || !(c.is_ascii() || c.is_whitespace())
    };
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}
