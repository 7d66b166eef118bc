//! The label of an edge: `event, event [guard] / update, output`.

use crate::error::{Error, Result};
use crate::text::code;

const MAX_BYTES: usize = 64 << 10;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Label {
    pub(super) events: Vec<String>,
    /// `[else]` is none.
    pub(super) guard: Option<String>,
    /// Each as Rust would write it: `n += 1`.
    pub(super) updates: Vec<String>,
    pub(super) output: Option<String>,
}

impl Label {
    pub(super) fn parse(text: &str, line: usize) -> Result<Self> {
        let flawed = |flaw: &str| Error::at_line(line, format!("the label {} {flaw}", code(text)));
        if text.len() > MAX_BYTES {
            return Err(flawed("is past the limit of 64 KiB"));
        }
        // One mark on its own is an event, as in a diagram of a lexer.
        if text.chars().count() == 1 && !["ε", "ϵ"].contains(&text) {
            return Ok(Self {
                events: vec![text.to_owned()],
                ..Self::default()
            });
        }
        let end = marks(text).find(|&(_, c)| matches!(c, '[' | '/'));
        let (events, mut rest) = text.split_at(end.map_or(text.len(), |(at, _)| at));
        let mut label = Self::default();
        if let Some(inside) = rest.strip_prefix('[') {
            let end = marks(inside).find(|&(_, c)| c == ']');
            let (end, _) = end.ok_or_else(|| flawed("has a `[` that no `]` closes"))?;
            label.guard = guard(&inside[..end]);
            rest = inside[end + 1..].trim_start();
        }
        if !rest.is_empty() && !rest.starts_with('/') {
            return Err(flawed(
                "has text after its guard; write `event [guard] / output`",
            ));
        }
        if !["", "ε", "ϵ"].contains(&events.trim()) {
            label.events = split(events, &[',', '|']).map(String::from).collect();
        }
        if label.events.iter().any(String::is_empty) {
            return Err(flawed(
                "lists an empty event; write `','` or `'|'` for such a character",
            ));
        }
        let mut outputs = Vec::new();
        for action in split(rest.get(1..).unwrap_or(""), &[',', ';']) {
            match update(action) {
                Some(update) => label.updates.push(update),
                None => outputs.extend((!action.is_empty()).then_some(action)),
            }
        }
        label.output = (!outputs.is_empty()).then(|| outputs.join(", "));
        Ok(label)
    }

    /// The label of an edge that leaves a choice, where a guard needs no brackets.
    pub(super) fn parse_branch(text: &str, line: usize) -> Result<Self> {
        let end = marks(text).find(|&(_, c)| matches!(c, '[' | '/'));
        let (bare, rest) = text.split_at(end.map_or(text.len(), |(at, _)| at));
        let mut label = Self::parse(if rest == "/" { "" } else { rest }, line)?;
        match (bare.trim(), rest.starts_with('[')) {
            ("" | "if", _) => {}
            (bare, false) => label.guard = guard(bare),
            (event, true) => {
                let message = format!(
                    "a choice is left at once, so it cannot wait for {}; write the event on the \
                     edge that enters it",
                    code(event)
                );
                return Err(Error::at_line(line, message));
            }
        }
        Ok(label)
    }
}

fn guard(text: &str) -> Option<String> {
    let text = text.trim();
    let is_else = ["", "else", "otherwise"]
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word));
    (!is_else).then(|| text.strip_prefix("if ").unwrap_or(text).trim().to_owned())
}

/// `action`, if it changes a variable.
fn update(action: &str) -> Option<String> {
    let end = action.find(|c: char| !c.is_alphanumeric() && c != '_')?;
    let (name, rest) = (&action[..end], action[end..].trim_start());
    let (operator, value) = match rest {
        "++" => ("+=", "1"),
        "--" => ("-=", "1"),
        _ => match rest.split_once('=')? {
            ("" | ":", value) => ("=", value),
            ("+", value) => ("+=", value),
            ("-", value) => ("-=", value),
            _ => return None,
        },
    };
    (!name.is_empty()).then(|| format!("{name} {operator} {}", value.trim()))
}

fn split<'t>(text: &'t str, separators: &[char]) -> impl Iterator<Item = &'t str> {
    let ends = marks(text).filter(|(_, c)| separators.contains(c));
    let mut start = 0;
    let ends = ends.map(|(at, _)| at).chain([text.len()]);
    ends.map(move |end| text[std::mem::replace(&mut start, end + 1)..end].trim())
}

/// The chars of `text` that are outside parentheses, braces, strings and quoted chars.
fn marks(text: &str) -> impl Iterator<Item = (usize, char)> {
    // A bracket or a quote that nothing closes hides nothing.
    let last_closer = text.rfind([')', '}']).unwrap_or(0);
    let (mut depth, mut quoted_until) = (0_usize, 0);
    text.char_indices().filter(move |&(at, c)| {
        let rest = &text[at + c.len_utf8()..];
        let quoted = match c {
            _ if at < quoted_until => return false,
            '"' => rest.find('"'),
            '\'' => {
                let length = rest.ceil_char_boundary(1 + usize::from(rest.starts_with('\\')));
                rest[length..].starts_with('\'').then_some(length)
            }
            _ => None,
        };
        match (c, quoted) {
            (_, Some(length)) => quoted_until = at + length + 2,
            ('(' | '{', _) if at < last_closer => depth += 1,
            (')' | '}', _) => depth = depth.saturating_sub(1),
            _ => return depth == 0,
        }
        false
    })
}

/// Text as it is shown, on one line: without line breaks and tags of style, and with its entities.
pub(crate) fn plain(text: &str) -> String {
    const TAGS: [&str; 12] = [
        "br", "b", "i", "u", "em", "strong", "code", "small", "font", "color", "size", "span",
    ];
    let mut plain = String::new();
    for (i, part) in text.split('<').enumerate() {
        let tag = part
            .split_once('>')
            .filter(|_| i > 0)
            .and_then(|(tag, rest)| {
                let (name, attributes) = tag.split_once([' ', ':']).unwrap_or((tag, ""));
                let name = TAGS
                    .iter()
                    .find(|t| t.eq_ignore_ascii_case(name.trim_matches('/')))?;
                // Not the comparisons in `a <b && c> d`.
                (name.len() > 1 || attributes.is_empty()).then_some((*name, rest))
            });
        match tag {
            Some(("br", rest)) => plain.extend([" ", rest]),
            Some((_, rest)) => plain += rest,
            None => plain.extend([if i > 0 { "<" } else { "" }, part]),
        }
    }
    let plain = plain.replace("'\\n'", "'\\\0'").replace("\\n", " ");
    let plain = plain.replace('\0', "n").replace("**", "");
    let plain = html_escape::decode_html_entities(&plain);
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}
