//! Reads a PlantUML state diagram. A state stands in the composite state that first mentions it.

mod statements;

use std::collections::{HashMap, HashSet};

use dfa_faults_model::Excerpt;

use super::diagram::{Drawing, Edge, End, concurrent, plain};
use crate::error::{Error, Result};
use crate::text::code;
use statements::{keyword, statements};

pub(super) fn parse(excerpt: &Excerpt) -> Result<Drawing> {
    let mut parser = Parser::default();
    for (text, line) in statements(excerpt)? {
        parser.line = line;
        parser.statement(&text)?;
    }
    parser.drawing.finish()
}

#[derive(Default)]
struct Parser {
    drawing: Drawing,
    line: usize,
    /// The names of notes, which arrows may tie to states.
    notes: HashSet<String>,
    /// The names that `<<start>>` and `<<end>>` give to a `[*]`.
    terminals: HashMap<String, End>,
}

/// An arrow, as far as it matters.
struct Arrow {
    points_left: bool,
    is_hidden: bool,
}

impl Parser {
    fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::at_line(self.line, message)
    }

    fn unreadable(&self, text: &str) -> Error {
        self.error(format!(
            "cannot read {} as part of a state diagram; an edge is `a --> b : event`",
            code(text)
        ))
    }

    fn statement(&mut self, text: &str) -> Result<()> {
        if text == "}" || statements::closes(text, "state") {
            return self.drawing.close(self.line);
        }
        if text.len() > 1 && ['-', '|'].iter().any(|&c| text.chars().all(|t| t == c)) {
            return Err(concurrent(&code(text), self.line));
        }
        if let Some(rest) = keyword(text, "note") {
            let name = rest.rsplit_once("as ").and_then(|(_, rest)| name(rest));
            self.notes.extend(name.map(|(name, _)| name.to_owned()));
            return Ok(());
        }
        if let Some(rest) = keyword(text, "state") {
            return self.state(rest);
        }
        let (first, rest) = name(text).ok_or_else(|| self.unreadable(text))?;
        let (kind, rest) = decorations(rest);
        if let Some(description) = rest.strip_prefix(':') {
            if let End::Node(node) = self.end(first, kind)? {
                self.drawing.describe(node, shown(description), self.line);
            }
            return Ok(());
        }
        let (arrow, rest) = arrow(rest).ok_or_else(|| self.unreadable(text))?;
        let (second, rest) = name(rest).ok_or_else(|| self.unreadable(text))?;
        if self.notes.contains(first) || self.notes.contains(second) {
            return Ok(());
        }
        let (second_kind, rest) = decorations(rest);
        let label = rest.strip_prefix(':').or(rest.is_empty().then_some(""));
        let (label, arrow) = label.zip(arrow).ok_or_else(|| self.unreadable(text))?;
        let mut ends = [self.end(first, kind)?, self.end(second, second_kind)?];
        ends.rotate_left(arrow.points_left.into());
        let ([from, to], label, line) = (ends, shown(label), self.line);
        let edge = Edge {
            from,
            to,
            label,
            line,
        };
        self.drawing
            .edges
            .extend((!arrow.is_hidden).then_some(edge));
        Ok(())
    }

    /// What follows `state`.
    fn state(&mut self, text: &str) -> Result<()> {
        let (mut id, mut rest) = name(text).ok_or_else(|| self.unreadable(text))?;
        let mut alias = None;
        if let Some(after) = keyword(rest, "as") {
            let (other, more) = name(after).ok_or_else(|| self.unreadable(text))?;
            let is_second = after.starts_with('"');
            alias = Some(shown(if is_second { other } else { id }));
            (id, rest) = (if is_second { id } else { other }, more);
        }
        let (kind, rest) = decorations(rest);
        let End::Node(node) = self.end(id, kind)? else {
            return Ok(());
        };
        self.drawing.nodes[node].alias = alias.or(self.drawing.nodes[node].alias.take());
        match rest.strip_prefix(':') {
            Some(description) => self.drawing.describe(node, shown(description), self.line),
            None if rest == "{" || rest == "begin" => self.drawing.open(node, self.line)?,
            None if rest.chars().all(|c| "{ }".contains(c)) => {}
            None => return Err(self.unreadable(text)),
        }
        Ok(())
    }

    /// What `name` stands for, given the stereotype after it.
    fn end(&mut self, name: &str, kind: &str) -> Result<End> {
        let terminal = End::Terminal(self.drawing.scope());
        let kind = kind.to_lowercase();
        if name.ends_with("[H]") || name.ends_with("[H*]") || kind.starts_with("history") {
            return Err(self.error(
                "a history state is not read; draw a state for each one that it may remember",
            ));
        }
        match &*kind {
            _ if name.starts_with("==") => return Err(concurrent("a bar", self.line)),
            "fork" | "join" => return Err(concurrent(&format!("a {kind}"), self.line)),
            "start" | "end" => _ = self.terminals.insert(name.to_owned(), terminal),
            _ if name == "[*]" => return Ok(terminal),
            _ => {}
        }
        if let Some(&terminal) = self.terminals.get(name) {
            return Ok(terminal);
        }
        let node = match name.rsplit_once('.') {
            Some((outer, inner)) if let Some(outer) = self.drawing.find(outer) => {
                let inner = self.drawing.find(inner);
                let inner = inner.filter(|&node| self.drawing.nodes[node].parent == Some(outer));
                inner.ok_or_else(|| {
                    self.error(format!(
                        "declare {} within the braces of its state",
                        code(name)
                    ))
                })?
            }
            _ => self.drawing.node(name, self.line)?,
        };
        // Like a choice, a point on the border of a state is left as soon as it is reached.
        let points = ["choice", "entrypoint", "exitpoint", "inputpin", "outputpin"];
        self.drawing.nodes[node].is_choice |= points.contains(&&*kind);
        Ok(End::Node(node))
    }
}

/// The name at the start of `text`, without its quotes, and what follows it.
fn name(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let (name, rest) = match text.strip_prefix('"') {
        Some(quoted) => quoted.split_once('"')?,
        None => {
            let is_name = |c: char| {
                c.is_alphanumeric() || "_=".contains(c) || !(c.is_ascii() || c.is_whitespace())
            };
            let ends = |&(at, c): &(usize, char)| {
                !(is_name(c) || c == '.' && text[at + 1..].starts_with(is_name))
            };
            let end = text
                .char_indices()
                .find(ends)
                .map_or(text.len(), |(at, _)| at);
            let mark = ["[*]", "[H]", "[H*]"]
                .into_iter()
                .find(|m| text[end..].starts_with(m));
            text.split_at(end + mark.map_or(0, str::len))
        }
    };
    (!name.is_empty()).then(|| (name, rest.trim_start()))
}

/// The stereotype among the colours, tags and links at the start of `text`, and what follows.
fn decorations(mut text: &str) -> (&str, &str) {
    let mut kind = "";
    loop {
        let between = |opener, closer| text.strip_prefix(opener)?.split_once(closer);
        text = match (between("<<", ">>"), between("[[", "]]")) {
            (Some((stereotype, rest)), _) => {
                kind = stereotype.trim();
                rest
            }
            (_, Some((_, rest))) => rest,
            // A colour may have colons inside, as in `#pink;line:red`.
            _ if text.starts_with(['#', '$']) => {
                let word = text.split([' ', '\t', '{']).next().unwrap_or(text);
                &text[word.strip_suffix(':').unwrap_or(word).len()..]
            }
            _ => return (kind, text),
        }
        .trim_start();
    }
}

/// The line at the start of `text`, if it has one head as an arrow, and what follows it.
fn arrow(text: &str) -> Option<(Option<Arrow>, &str)> {
    let (points_left, text) = match text.strip_prefix('<') {
        Some(text) => (true, text),
        None => (false, text.strip_prefix('x').unwrap_or(text)),
    };
    let mut rest = text
        .strip_prefix(['-', '.'])?
        .trim_start_matches(['-', '.']);
    let mut is_hidden = false;
    loop {
        let word = rest
            .split(|c: char| !c.is_ascii_alphabetic())
            .next()
            .unwrap_or("");
        let is_direction = ["left", "right", "up", "down"]
            .iter()
            .any(|d| d.starts_with(&word.to_lowercase()));
        let style = rest.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        rest = match style.filter(|&(style, _)| !["*", "H", "H*"].contains(&style)) {
            Some((style, rest)) => {
                is_hidden |= style.contains("hidden");
                rest
            }
            None if !word.is_empty()
                && is_direction
                && rest[word.len()..].starts_with(['-', '[', '>']) =>
            {
                &rest[word.len()..]
            }
            None => break,
        };
    }
    let rest = rest.trim_start_matches(['-', '.']);
    let head = rest.strip_prefix(">o ").or(rest.strip_prefix('>'));
    let arrow = Arrow {
        points_left,
        is_hidden,
    };
    Some((
        (head.is_some() != points_left).then_some(arrow),
        head.unwrap_or(rest),
    ))
}

/// `\l` and `\r` break a line too.
fn shown(text: &str) -> String {
    let parts: Vec<String> = text
        .split('\'')
        .map(|part| match part {
            "\\r" => part.to_owned(),
            _ => part.replace("\\l", " ").replace("\\r", " "),
        })
        .collect();
    plain(&parts.join("'"))
}
