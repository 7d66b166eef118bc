//! The tokens of ABNF.

use dfa_faults_model::Line;

use crate::error::{Error, Result};
use crate::text::code;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'t> {
    Name(&'t str),
    /// `=`, or if it `extends` a rule, `=/`.
    Equals {
        extends: bool,
    },
    /// One of `/()[]`.
    Mark(char),
    /// `2`, `*` or `1*4`.
    Repeat {
        min: u32,
        max: Option<u32>,
    },
    /// `"text"`, `%i"text"` or `%s"text"`.
    Text {
        text: &'t str,
        keeps_case: bool,
    },
    /// `%x41`, `%x30-39` or `%x0D.0A`: the first and last value that each char may have.
    Values(Vec<(u32, u32)>),
    /// `<text>`.
    Prose,
}

/// A token, as it is spelled, and its line.
pub(super) type Lexeme<'t> = (Token<'t>, &'t str, usize);

pub(super) fn tokens<'t>(lines: impl Iterator<Item = Line<'t>>) -> Result<Vec<Lexeme<'t>>> {
    let mut tokens = Vec::new();
    let mut lines = lines;
    while let Some(line) = lines.next() {
        let mut rest = line.text;
        while !rest.is_empty() {
            // RFCs wrap prose, though their own grammar does not allow it.
            if rest.starts_with('<') && !rest.contains('>') {
                let ends = lines.find_map(|line| line.text.split_once('>'));
                let unclosed = || Error::at_line(line.number, "this `<` is never closed by `>`");
                tokens.push((Token::Prose, rest, line.number));
                rest = ends.ok_or_else(unclosed)?.1.trim_start();
                continue;
            }
            let (token, length) = token(rest).map_err(|flaw| Error::at_line(line.number, flaw))?;
            tokens.push((token, &rest[..length], line.number));
            rest = rest[length..].trim_start();
        }
    }
    Ok(tokens)
}

/// A token and its length, or what is wrong.
type Lexed<'t> = std::result::Result<(Token<'t>, usize), String>;

fn span(text: &str, holds: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !holds(c)).unwrap_or(text.len())]
}

fn token(text: &str) -> Lexed<'_> {
    let start = text.as_bytes();
    let flaw = match start {
        [b'=', b'/', ..] => return Ok((Token::Equals { extends: true }, 2)),
        [b'=', ..] => return Ok((Token::Equals { extends: false }, 1)),
        [mark @ (b'/' | b'(' | b')' | b'[' | b']'), ..] => {
            return Ok((Token::Mark((*mark).into()), 1));
        }
        [b'a'..=b'z' | b'A'..=b'Z', ..] => {
            let name = span(text, |c| c.is_ascii_alphanumeric() || "-_".contains(c));
            return Ok((Token::Name(name), name.len()));
        }
        [b'<', ..] => return Ok((Token::Prose, span(text, |c| c != '>').len() + 1)),
        [b'0'..=b'9' | b'*', ..] => return repeat(text),
        [b'"', ..] => return quoted(text, 0, false),
        [b'%', b'i' | b'I', b'"', ..] => return quoted(text, 2, false),
        [b'%', b's' | b'S', b'"', ..] => return quoted(text, 2, true),
        [b'%', b'b' | b'B', ..] => return values(text, 2),
        [b'%', b'd' | b'D', ..] => return values(text, 10),
        [b'%', b'x' | b'X', ..] => return values(text, 16),
        [b'%', ..] => "write `%x`, `%d` or `%b` before a number, and `%s` or `%i` before a string",
        [b'|', ..] => "write `/` between alternatives",
        [b'#', ..] => {
            "write HTTP's list `1#item` out, as `item *( OWS \",\" OWS item )` for a sender"
        }
        [b':', b':' | b'=', ..] => "write `=` after the name of a rule",
        _ if text.starts_with(['\'', '‘', '’', '“', '”']) => {
            "write a string in straight `\"`"
        }
        _ => "if this line is prose, put `;` in front of it",
    };
    let first = &text[..text.ceil_char_boundary(1)];
    Err(format!("{} is not ABNF; {flaw}", code(first)))
}

fn number(digits: &str, radix: u32) -> std::result::Result<u32, String> {
    match u32::from_str_radix(digits, radix) {
        Ok(number) => Ok(number),
        Err(_) if !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix)) => {
            Err(format!("the number {} is too large", code(digits)))
        }
        Err(_) => Err(format!("{} is not a number in base {radix}", code(digits))),
    }
}

fn repeat(text: &str) -> Lexed<'_> {
    let spelled = span(text, |c| c.is_ascii_digit() || c == '*');
    let bound = |digits: &str| (!digits.is_empty()).then(|| number(digits, 10)).transpose();
    let (min, max) = spelled.split_once('*').unwrap_or((spelled, spelled));
    let (min, max) = (bound(min)?.unwrap_or(0), bound(max)?);
    if max.is_some_and(|max| max < min) {
        return Err(format!("{} has its greater bound first", code(spelled)));
    }
    Ok((Token::Repeat { min, max }, spelled.len()))
}

fn quoted(text: &str, prefix: usize, keeps_case: bool) -> Lexed<'_> {
    let Some((text, _)) = text[prefix + 1..].split_once('"') else {
        return Err("this string is not closed on its line; write `%x22` for a quote".into());
    };
    match text.chars().find(|c| !matches!(c, ' '..='~')) {
        None => Ok((Token::Text { text, keeps_case }, prefix + text.len() + 2)),
        Some(c) => Err(format!(
            "a string may hold only printable ASCII; write `%x{:02X}` for {}",
            u32::from(c),
            code(&c.to_string())
        )),
    }
}

fn values(text: &str, radix: u32) -> Lexed<'_> {
    let spelled = span(&text[2..], |c| {
        c.is_ascii_alphanumeric() || ".-".contains(c)
    });
    let values = match spelled.split_once('-') {
        Some((first, last)) => vec![(number(first, radix)?, number(last, radix)?)],
        None => {
            let value = |digits| number(digits, radix).map(|value| (value, value));
            let values = spelled.split('.').map(value);
            values.collect::<std::result::Result<_, _>>()?
        }
    };
    let length = 2 + spelled.len();
    if values.iter().any(|(first, last)| first > last) {
        return Err(format!(
            "{} has its greater bound first",
            code(&text[..length])
        ));
    }
    Ok((Token::Values(values), length))
}
