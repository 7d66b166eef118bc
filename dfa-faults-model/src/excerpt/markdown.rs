//! Finds the fenced Mermaid diagrams of a Markdown page.
//!
//! The derive must find them too, and users compile no parser for that. So this knows of CommonMark
//! only what decides where a fence begins and ends, and it takes a fence at any indentation.

use super::lines::{Line, Lines};

/// A block of code.
pub(super) struct Block<'t> {
    /// From its first on.
    pub(super) lines: Lines<'t>,
    pub(super) length: usize,
    pub(super) quotes: usize,
}

/// The line that opens a block of code.
struct Fence<'t> {
    /// Its backticks or tildes.
    marks: &'t str,
    language: &'t str,
    quotes: usize,
    indentation: usize,
}

/// The next block that is fenced as `mermaid`. `heading` is the last heading so far.
pub(super) fn next_mermaid<'t>(lines: &mut Lines<'t>, heading: &mut &'t str) -> Option<Block<'t>> {
    let mut previous = "";
    loop {
        let line = lines.next()?.text;
        let text = line.trim();
        let is_underline = ['=', '-'].iter().any(|&c| text.chars().all(|t| t == c));
        if let Some(fence) = Fence::opened_by(line) {
            let block = Block {
                lines: lines.clone(),
                length: fence.skip(lines),
                quotes: fence.quotes,
            };
            if fence.language.eq_ignore_ascii_case("mermaid") {
                return Some(block);
            }
            previous = "";
            continue;
        } else if text.starts_with("<!--") && !text.contains("-->") {
            lines.find(|line| line.text.contains("-->"));
        } else if text.starts_with('#') && text.trim_start_matches('#').starts_with([' ', '\t']) {
            (*heading, previous) = (text.trim_matches('#'), "");
            continue;
        } else if is_underline && !text.is_empty() && !previous.is_empty() {
            *heading = previous;
        }
        previous = text;
    }
}

/// `line` without up to `limit` marks of a block quote, and how many it had.
pub(super) fn unquote(mut line: &str, limit: usize) -> (&str, usize) {
    let mut quotes = 0;
    while let Some(rest) = line
        .trim_start()
        .strip_prefix('>')
        .filter(|_| quotes < limit)
    {
        (line, quotes) = (rest, quotes + 1);
    }
    (line, quotes)
}

/// `text` without the mark of a list item, if it starts with one.
fn unlist(text: &str) -> Option<&str> {
    let after_number = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = match after_number.len() == text.len() {
        true => text.strip_prefix(['-', '*', '+']),
        false => after_number.strip_prefix(['.', ')']),
    };
    rest?.strip_prefix([' ', '\t'])
}

impl<'t> Fence<'t> {
    fn opened_by(line: &'t str) -> Option<Self> {
        let (mut inside, mut quotes) = unquote(line, usize::MAX);
        let mut text = inside.trim_start();
        while let Some(item) = unlist(text) {
            let (item, more) = unquote(item, usize::MAX);
            inside = if more > 0 { item } else { inside };
            (text, quotes) = (item.trim_start(), quotes + more);
        }
        let mark = text.chars().next().filter(|c| matches!(c, '`' | '~'))?;
        let info = text.trim_start_matches(mark);
        let marks = &text[..text.len() - info.len()];
        let mut words = info.split([' ', '\t', '{', '}']);
        (marks.len() >= 3 && !(mark == '`' && info.contains('`'))).then(|| Self {
            marks,
            language: words.find(|word| !word.is_empty()).unwrap_or(""),
            quotes,
            indentation: inside.len() - text.len(),
        })
    }

    /// Goes past the end of the block, and says how many lines are in it.
    fn skip(&self, lines: &mut Lines<'t>) -> usize {
        let mut length = 0;
        while let Some(Line { text, .. }) = lines.clone().next() {
            let (inside, quotes) = unquote(text, self.quotes);
            if quotes < self.quotes {
                break;
            }
            lines.next();
            let marks = inside.trim();
            let indentation = inside.len() - inside.trim_start().len();
            if marks.starts_with(self.marks)
                && marks.trim_start_matches(&self.marks[..1]).is_empty()
                && indentation < self.indentation + 4
            {
                break;
            }
            length += 1;
        }
        length
    }
}
