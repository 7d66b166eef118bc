//! The file that `from` names, as far as the derive looks at it.

use std::fs;

use dfa_faults_model::Notation;

use crate::attr::stored::Place;
use crate::model;

pub(super) struct File {
    /// Its path, from where the compiler's paths start.
    path: String,
    /// The grammar or diagram in it, without prose or layout, unless it cannot be read.
    pub(super) content: Option<String>,
    /// The number of each line of that.
    lines: Vec<usize>,
}

impl File {
    pub(super) fn read(path: &str, notation: Notation, title: Option<&str>) -> Self {
        let path = model::package().join(path);
        let text = fs::read(&path).ok().map(decode);
        let (mut content, mut lines) = (String::new(), Vec::new());
        let excerpts = notation.excerpts(text.as_deref().unwrap_or_default());
        for excerpt in excerpts.filter(|excerpt| title.is_none_or(|title| excerpt.is_called(title)))
        {
            for line in excerpt.lines() {
                lines.push(line.number);
                add_line(&mut content, line.text, notation);
            }
            content.push('\n');
        }
        let root = std::env::current_dir().unwrap_or_default();
        Self {
            path: path
                .strip_prefix(root)
                .unwrap_or(&path)
                .display()
                .to_string(),
            content: text.map(|text| if lines.is_empty() { text } else { content }),
            lines,
        }
    }

    /// `file:line`, and in a grammar the rule.
    pub(super) fn cite(&self, place: &Place) -> String {
        let line = place
            .line
            .and_then(|line| self.lines.get(line))
            .unwrap_or(&1);
        match &place.rules {
            Some(rules) => format!("{}:{line}, in {rules}", self.path),
            None => format!("{}:{line}", self.path),
        }
    }
}

/// Outside strings, how many blanks there are means nothing. In DOT a string may span lines.
fn add_line(content: &mut String, line: &str, notation: Notation) {
    let keeps_blanks = notation == Notation::Dot || line.contains('<') && line.contains('"');
    let mut is_quoted = false;
    for c in line.chars() {
        is_quoted ^= c == '"';
        match c.is_whitespace() && !is_quoted && !keeps_blanks {
            true if content.ends_with(' ') => {}
            true => content.push(' '),
            false => content.push(c),
        }
    }
    content.push('\n');
}

/// Of any encoding but UTF-8 the ASCII is enough, as long as a change elsewhere is a change too.
fn decode(bytes: Vec<u8>) -> String {
    let marks: [&[u8]; 2] = [b"\xff\xfe", b"\xfe\xff"];
    let text = String::from_utf8(bytes).unwrap_or_else(|error| {
        let bytes = error.as_bytes();
        let unmarked = marks.iter().find_map(|mark| bytes.strip_prefix(*mark));
        unmarked
            .unwrap_or(bytes)
            .iter()
            .copied()
            .map(char::from)
            .collect()
    });
    text.replace('\0', "")
}
