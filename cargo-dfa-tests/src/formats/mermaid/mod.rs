//! Reads a Mermaid state diagram, as Mermaid 11 draws it.
//!
//! Names are global, and a state stands in the last composite state that mentions it.

use dfa_faults_model::{Excerpt, Line};

use super::diagram::{Drawing, Edge, End, concurrent, plain};
use crate::error::{Error, Result};
use crate::text::code;

/// Statements that are only about looks, and take the rest of their line.
const STYLES: [&str; 6] = ["classDef", "class", "style", "click", "scale", "direction"];
/// What is left of `-->` after a word processor, or is typed in its place.
const ARROWS: [char; 6] = ['>', '→', '⟶', '⇒', '⟹', '➔'];

pub(super) fn parse(excerpt: &Excerpt) -> Result<Drawing> {
    let mut parser = Parser {
        lines: excerpt.lines(),
        rest: "",
        line: 1,
        drawing: Drawing::default(),
    };
    parser.header()?;
    while parser.has_more() {
        parser.statement()?;
    }
    parser.drawing.finish()
}

struct Parser<'t, L> {
    lines: L,
    /// Of the current line.
    rest: &'t str,
    line: usize,
    drawing: Drawing,
}

impl<'t, L: Iterator<Item = Line<'t>>> Parser<'t, L> {
    fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::at_line(self.line, message)
    }

    /// Goes past blanks and comments, on later lines too.
    fn has_more(&mut self) -> bool {
        loop {
            self.rest = self
                .rest
                .trim_start_matches(|c: char| c.is_whitespace() || c == ';');
            let is_comment = self.rest.starts_with("%%") && !self.rest.starts_with("%%{");
            if !self.rest.is_empty() && !is_comment && !self.rest.starts_with('#') {
                return true;
            }
            let Some(line) = self.lines.next() else {
                return false;
            };
            (self.rest, self.line) = (line.text, line.number);
        }
    }

    fn eat(&mut self, mark: &str) -> bool {
        let rest = self.rest.trim_start().strip_prefix(mark);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    /// Takes `word` in any case, if one of `followers` comes next. A space stands for any blank.
    fn keyword(&mut self, word: &str, followers: &str) -> bool {
        let Some((start, rest)) = self.rest.trim_start().split_at_checked(word.len()) else {
            return false;
        };
        let next = rest.chars().next().filter(|c| !c.is_whitespace());
        // Before an arrow it is the name of a state.
        let is_keyword = start.eq_ignore_ascii_case(word)
            && followers.contains(next.unwrap_or(' '))
            && !rest.trim_start().starts_with("-->");
        if is_keyword {
            self.rest = rest.trim_start();
        }
        is_keyword
    }

    /// Goes past `closer`, on whichever line it stands.
    fn skip_past(&mut self, closer: &str) -> Result<()> {
        let mut rest = [self.rest].into_iter().map(|text| (text, self.line));
        let mut later = self.lines.by_ref().map(|line| (line.text, line.number));
        let after = |(text, line): (&'t str, usize)| Some((text.split_once(closer)?.1, line));
        let found = rest.find_map(after).or_else(|| later.find_map(after));
        (self.rest, self.line) = found.ok_or_else(|| self.unclosed(closer))?;
        Ok(())
    }

    fn skip_line(&mut self) -> Result<()> {
        self.rest = "";
        Ok(())
    }

    fn unclosed(&self, closer: &str) -> Error {
        self.error(format!("what begins here is never closed by `{closer}`"))
    }

    fn header(&mut self) -> Result<()> {
        while self.has_more() {
            if self.rest == "---" {
                let end = self.lines.find(|line| line.text == "---");
                self.rest = end.map(|_| "").ok_or_else(|| self.unclosed("---"))?;
            } else if self.eat("%%{") {
                self.skip_past("}%%")?;
            } else if self.keyword("stateDiagram-v2", " ;") || self.keyword("stateDiagram", " ;") {
                return Ok(());
            } else {
                return Err(self.error(format!(
                    "expected `stateDiagram-v2`, and found {}; only a state diagram is read",
                    code(self.rest)
                )));
            }
        }
        Err(Error::usage(
            "it has no diagram; begin one with `stateDiagram-v2`",
        ))
    }

    fn statement(&mut self) -> Result<()> {
        if self.eat("%%{") {
            self.skip_past("}%%")
        } else if self.eat("}") {
            self.drawing.close(self.line)
        } else if self.rest.starts_with("--") && !self.rest.starts_with("-->") {
            Err(concurrent("`--`", self.line))
        } else if self.keyword("accDescr", " :{") || self.keyword("accTitle", " :") {
            match self.eat("{") {
                true => self.skip_past("}"),
                false => self.skip_line(),
            }
        } else if self.keyword("hide empty description", " ") {
            Ok(())
        } else if STYLES.iter().any(|word| self.keyword(word, " ")) {
            self.skip_line()
        } else if self.keyword("note", " ") {
            self.note()
        } else if self.keyword("state", " ") {
            self.state()
        } else {
            self.edge_or_description()
        }
    }

    fn note(&mut self) -> Result<()> {
        let is_one_line = self.rest.starts_with('"') || self.rest.contains(':');
        self.rest = "";
        let ends = |line: &Line| {
            line.text
                .get(..8)
                .is_some_and(|s| s.eq_ignore_ascii_case("end note"))
        };
        match is_one_line || self.lines.any(|line| ends(&line)) {
            true => Ok(()),
            false => Err(self.unclosed("end note")),
        }
    }

    /// What follows `state`.
    fn state(&mut self) -> Result<()> {
        let mut alias = None;
        if self.eat("\"") {
            let (text, rest) = self
                .rest
                .split_once('"')
                .ok_or_else(|| self.unclosed("\""))?;
            (alias, self.rest) = (Some(shown(text)), rest);
            if !self.keyword("as", " ") {
                return Err(self.error("expected `state \"description\" as name`"));
            }
        }
        let id = self.name(&['<', '['])?;
        let mut is_choice = false;
        for (opener, closer) in [("<<", ">>"), ("[[", "]]")] {
            if self.eat(opener) {
                let (kind, rest) = self.rest.split_once(closer).unwrap_or((self.rest, ""));
                match &*kind.to_lowercase() {
                    "choice" => (is_choice, self.rest) = (true, rest),
                    "fork" | "join" => return Err(concurrent(&format!("a {kind}"), self.line)),
                    _ => return Err(self.error(format!("Mermaid has no {} state", code(kind)))),
                }
            }
        }
        let description = self.label();
        let opens = self.has_more() && self.eat("{");
        // Mermaid draws nothing for a bare `state name`.
        if opens || is_choice || alias.is_some() || description.is_some() {
            let node = self.mention(id)?;
            let state = &mut self.drawing.nodes[node];
            state.is_choice |= is_choice;
            state.alias = state.alias.take().or(alias).or(description);
            if opens {
                self.drawing.open(node, self.line)?;
            }
        }
        Ok(())
    }

    /// A name and its line, without the class after it.
    fn name(&mut self, stops: &[char]) -> Result<(&'t str, usize)> {
        let rest = self.rest.trim_start();
        let ends = |&(at, c): &(usize, char)| {
            c.is_whitespace()
                || ":-{};".contains(c)
                || stops.contains(&c)
                || rest[at..].starts_with("%%")
        };
        let end = rest
            .char_indices()
            .find(ends)
            .map_or(rest.len(), |(at, _)| at);
        let (name, after) = rest.split_at(end);
        if name.is_empty() && after.is_empty() {
            return Err(self.error("expected the name of a state, but the line ends"));
        }
        if name.is_empty()
            || name.starts_with('"')
            || (after.starts_with('-') && !after.starts_with("--"))
        {
            return Err(self.error(format!(
                "cannot read {}; an arrow is `-->`, and a name with `-` or spaces needs \
                 `state \"long name\" as name`",
                code(rest)
            )));
        }
        self.rest = after;
        if self.eat(":::") {
            let is_class = |c: char| c.is_alphanumeric() || c == '_';
            self.rest = self.rest.trim_start().trim_start_matches(is_class);
        }
        Ok((name, self.line))
    }

    /// The node of this name, which now stands in the current composite state if there is one.
    fn mention(&mut self, (id, line): (&str, usize)) -> Result<usize> {
        let (node, scope) = (self.drawing.node(id, line)?, self.drawing.scope());
        if self.drawing.is_open(node) {
            return Ok(node);
        }
        let parent = &mut self.drawing.nodes[node].parent;
        let before = std::mem::replace(parent, scope.or(*parent));
        if before.is_some() && scope.is_some() && before != scope {
            let doubt = "a state is named inside two composite states, and is read where Mermaid \
                         draws it: in the last; write an edge between them outside both";
            self.drawing.doubts.push((line, doubt));
        }
        Ok(node)
    }

    fn end(&mut self) -> Result<End> {
        match self.name(&[])? {
            ("[*]", _) => Ok(End::Terminal(self.drawing.scope())),
            ("[H]" | "[H*]", _) => Err(self.error("Mermaid has no history state")),
            name => Ok(End::Node(self.mention(name)?)),
        }
    }

    /// The rest of the line, if it starts with `:`.
    fn label(&mut self) -> Option<String> {
        if !self.eat(":") {
            return None;
        }
        let text = std::mem::take(&mut self.rest);
        Some(shown(text.split_once("%%").map_or(text, |(text, _)| text)))
    }

    fn edge_or_description(&mut self) -> Result<()> {
        let (from, line) = (self.end()?, self.line);
        if !self.eat("-->") {
            if matches!(from, End::Node(node) if self.drawing.nodes[node].id.contains(ARROWS)) {
                let doubt = "this is read as Mermaid draws it, as states and not as an edge; an \
                             arrow is `-->`, with two plain hyphens";
                self.drawing.doubts.push((line, doubt));
            }
            if let (End::Node(node), Some(text)) = (from, self.label()) {
                self.drawing.describe(node, text, line);
            }
            return Ok(());
        }
        let to = self.end()?;
        let label = self.label().unwrap_or_default();
        let label = label.trim_end_matches([';', ' ']).to_owned();
        self.drawing.edges.push(Edge {
            from,
            to,
            label,
            line,
        });
        Ok(())
    }
}

/// Mermaid writes an entity as `#lt;` or `#59;`.
fn shown(text: &str) -> String {
    let mut html = String::new();
    for (i, part) in text.split('#').enumerate() {
        let name = part.split_once(';').map(|(name, _)| name);
        html +=
            match name.filter(|name| !name.is_empty() && name.chars().all(char::is_alphanumeric)) {
                _ if i == 0 => "",
                Some(_) if html.ends_with('&') => "#",
                Some(name) if name.bytes().all(|b| b.is_ascii_digit()) => "&#",
                Some(_) => "&",
                None => "#",
            };
        html += part;
    }
    plain(&html)
}
