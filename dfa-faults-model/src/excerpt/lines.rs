//! Numbered lines.

/// One line, without its indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line<'t> {
    /// Counted from 1.
    pub number: usize,
    /// What it says.
    pub text: &'t str,
}

/// The lines of a text, whichever of `\n`, `\r\n` and `\r` ends them.
#[derive(Clone, Debug)]
pub(super) struct Lines<'t> {
    pub(super) rest: &'t str,
    /// Of the line before.
    pub(super) number: usize,
}

impl<'t> Iterator for Lines<'t> {
    type Item = Line<'t>;

    fn next(&mut self) -> Option<Line<'t>> {
        if self.rest.is_empty() {
            return None;
        }
        let end = self.rest.find(['\n', '\r']).unwrap_or(self.rest.len());
        let (text, rest) = self.rest.split_at(end);
        self.rest = rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or("");
        self.number += 1;
        let number = self.number;
        Some(Line { number, text })
    }
}
