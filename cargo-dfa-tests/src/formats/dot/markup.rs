//! The two kinds of label, plain and HTML, reduced to the text that they show.

use super::graph::Value;

/// A character of a label. One that was escaped is never a separator, a bracket or a blank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Glyph {
    Bare(char),
    Escaped(char),
    /// The end of a line.
    Break,
    /// The end of a cell of a table.
    Cell,
    /// The end of a row of a table.
    Row,
}

impl Glyph {
    pub(super) fn char(self) -> char {
        match self {
            Self::Bare(c) | Self::Escaped(c) => c,
            Self::Break | Self::Cell | Self::Row => ' ',
        }
    }

    fn is_blank(self) -> bool {
        !matches!(self, Self::Escaped(_)) && self.char().is_whitespace()
    }
}

pub(super) fn glyphs(value: &Value) -> Vec<Glyph> {
    let mut glyphs = Vec::with_capacity(value.text.len());
    let mut chars = value.text.chars();
    while let Some(c) = chars.next() {
        let rest = chars.as_str();
        let glyph = match c {
            '&' if let Some((c, rest)) = entity(rest) => {
                chars = rest.chars();
                match c {
                    '\u{a0}' if value.is_html => Glyph::Bare(' '),
                    _ if c.is_alphabetic() && !c.is_ascii() => Glyph::Bare(c),
                    _ => Glyph::Escaped(c),
                }
            }
            '<' if value.is_html => {
                let brackets = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];
                let known = brackets
                    .into_iter()
                    .find(|(open, _)| rest.starts_with(open));
                let (open, close) = known.unwrap_or(("", ">"));
                let (tag, rest) = rest[open.len()..].split_once(close).unwrap_or((rest, ""));
                chars = rest.chars();
                if open == "![CDATA[" {
                    glyphs.extend(tag.chars().filter(|&c| c >= ' ').map(Glyph::Bare));
                }
                if known.is_some() {
                    continue;
                }
                let name = tag.split_whitespace().next().unwrap_or("");
                match name.trim_end_matches('/').to_ascii_lowercase().as_str() {
                    "br" => Glyph::Break,
                    "/td" => Glyph::Cell,
                    "/tr" => Glyph::Row,
                    _ => continue,
                }
            }
            // Graphviz keeps every space of an HTML label, and drops its tabs and line ends.
            _ if value.is_html && c < ' ' => continue,
            '\u{a0}' if value.is_html => Glyph::Bare(' '),
            '\\' if value.is_html => {
                chars = rest.strip_prefix('\\').unwrap_or(rest).chars();
                Glyph::Bare('\\')
            }
            '\\' => match chars.next() {
                Some('n' | 'l' | 'r') => Glyph::Break,
                // Graphviz would drop this backslash, but `\t` or `\d` is meant as it stands.
                Some(c) if c.is_ascii_alphanumeric() => {
                    glyphs.push(Glyph::Escaped('\\'));
                    Glyph::Bare(c)
                }
                c => Glyph::Escaped(c.unwrap_or('\\')),
            },
            '\n' => Glyph::Break,
            _ => Glyph::Bare(c),
        };
        glyphs.push(glyph);
    }
    glyphs
}

/// The character of the entity whose `&` came before `text`, and what follows it.
fn entity(text: &str) -> Option<(char, &str)> {
    let end = text.bytes().take(12).position(|byte| byte == b';')?;
    let c = match text[..end].strip_prefix('#') {
        Some(number) => {
            let (digits, radix) = number
                .strip_prefix(['x', 'X'])
                .map_or((number, 10), |hex| (hex, 16));
            let code = u32::from_str_radix(digits, radix).ok();
            char::from_u32(code.filter(|_| !digits.starts_with('+'))?)?
        }
        None => {
            let entity = format!("&{}", &text[..=end]);
            html_escape::decode_html_entities(&entity).parse().ok()?
        }
    };
    Some((c, &text[end + 1..]))
}

pub(super) fn trim(mut glyphs: &[Glyph]) -> &[Glyph] {
    while let [first, rest @ ..] = glyphs
        && first.is_blank()
    {
        glyphs = rest;
    }
    while let [rest @ .., last] = glyphs
        && last.is_blank()
    {
        glyphs = rest;
    }
    glyphs
}

/// The parts between `separator`s that are not blank.
pub(super) fn parts(glyphs: &[Glyph], separator: Glyph) -> Vec<&[Glyph]> {
    let parts = glyphs.split(|&glyph| glyph == separator).map(trim);
    parts.filter(|part| !part.is_empty()).collect()
}

pub(super) fn text(glyphs: &[Glyph]) -> String {
    trim(glyphs).iter().map(|glyph| glyph.char()).collect()
}
