//! What each notation leaves to the human reader.

use super::notation::Notation;

/// Takes the comments out of lines, which must come in order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Comments {
    notation: Notation,
    /// What is open at the end of a line of DOT.
    open: Open,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Open {
    Nothing,
    Comment,
    String,
    /// This many `<`.
    Html(usize),
}

impl Comments {
    pub(super) fn new(notation: Notation) -> Self {
        let open = Open::Nothing;
        Self { notation, open }
    }

    /// What is left of a trimmed line. Only ABNF loses a comment that shares its line.
    pub(super) fn strip<'t>(&mut self, line: &'t str) -> &'t str {
        let is_comment = match self.notation {
            Notation::Abnf => return abnf(line),
            Notation::Dot => !self.has_dot(line),
            Notation::Markdown | Notation::Mermaid => {
                line.starts_with("%%") && !line.starts_with("%%{")
            }
            Notation::PlantUml => line.starts_with('\'') && !line.contains("'/"),
        };
        if is_comment { "" } else { line }
    }

    /// Whether any of `line` is outside a comment.
    fn has_dot(&mut self, line: &str) -> bool {
        let mut has_dot = false;
        let mut bytes = line.bytes().peekable();
        while let Some(byte) = bytes.next() {
            let before = self.open;
            self.open = match (before, byte) {
                (Open::Nothing, b'#') => break,
                (Open::Nothing, b'/') if bytes.peek() == Some(&b'/') => break,
                (Open::Nothing, b'/') if bytes.next_if_eq(&b'*').is_some() => Open::Comment,
                (Open::Comment, b'*') if bytes.next_if_eq(&b'/').is_some() => Open::Nothing,
                (Open::Nothing, b'"') => Open::String,
                (Open::String, b'\\') => bytes.next().map_or(before, |_| Open::String),
                (Open::String, b'"') | (Open::Html(1), b'>') => Open::Nothing,
                (Open::Nothing, b'<') => Open::Html(1),
                (Open::Html(depth), b'<') => Open::Html(depth + 1),
                (Open::Html(depth), b'>') => Open::Html(depth - 1),
                _ => before,
            };
            has_dot |= ![before, self.open].contains(&Open::Comment) && byte != b' ';
        }
        has_dot
    }
}

/// A line of ABNF without its comment, or nothing if it is the header or footer of an RFC's page.
fn abnf(line: &str) -> &str {
    let mut closer = None;
    let starts_comment = |c: char| {
        closer = match (closer, c) {
            (None, '"') => Some('"'),
            (None, '<') => Some('>'),
            _ => closer.filter(|&closer| closer != c),
        };
        c == ';' && closer.is_none()
    };
    let line = line[..line.find(starts_comment).unwrap_or(line.len())].trim_end();

    // A number with no element after it is never ABNF, so no rule can be mistaken for these.
    let is_number = |word: &str| !word.is_empty() && word.bytes().all(|b| b.is_ascii_digit());
    let page = line.strip_suffix(']').and_then(|l| l.rsplit_once("[Page "));
    let is_footer = page.is_some_and(|(_, page)| is_number(page.trim()));
    let mut words = line.split_whitespace();
    let is_header = match words.next() {
        Some("RFC") => words.next().is_some_and(is_number),
        Some("Internet-Draft") => words.next_back().is_some_and(is_number),
        _ => false,
    };
    let is_furniture = (is_footer || is_header) && !line.contains('=');
    if is_furniture { "" } else { line }
}
