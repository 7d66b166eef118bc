//! The rules of a grammar, as they are written.
//!
//! A rule begins wherever a name is followed by `=`, so indentation means nothing.

use std::collections::{HashMap, HashSet};

use super::lexer::{Lexeme, Token};
use crate::error::{Error, Result};
use crate::text::code;

const MAX_NESTING: usize = 100;

#[derive(Debug)]
pub(super) enum Element<'t> {
    /// A name, a string, values or prose.
    Leaf(Lexeme<'t>),
    Concatenation(Vec<Self>),
    Alternation(Vec<Self>),
    Repetition(Box<Self>, u32, Option<u32>),
}

impl<'t> Element<'t> {
    /// Calls `visit` with each name that it uses.
    pub(super) fn for_each_name(&self, visit: &mut impl FnMut(&'t str)) {
        match self {
            Self::Leaf((Token::Name(name), ..)) => visit(name),
            Self::Leaf(_) => {}
            Self::Concatenation(parts) | Self::Alternation(parts) => {
                parts.iter().for_each(|part| part.for_each_name(visit));
            }
            Self::Repetition(body, ..) => body.for_each_name(visit),
        }
    }
}

#[derive(Debug)]
pub(super) struct Rule<'t> {
    pub(super) name: &'t str,
    /// Where it first stands on the left.
    pub(super) line: usize,
    /// The lines that define it with `=`, of which there should be one.
    pub(super) definitions: Vec<usize>,
    /// What stands after each `=` and `=/`.
    pub(super) alternatives: Vec<Element<'t>>,
}

#[derive(Debug, Default)]
pub(super) struct Rules<'t> {
    pub(super) list: Vec<Rule<'t>>,
    /// By name, in lower case.
    numbers: HashMap<String, usize>,
}

impl Rules<'_> {
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.numbers.get(&name.to_ascii_lowercase()).copied()
    }
}

pub(super) fn parse<'t>(tokens: &[Lexeme<'t>]) -> Result<Rules<'t>> {
    let mut parser = Parser { tokens, line: 1 };
    let (mut rules, mut seen) = (Rules::default(), HashSet::new());
    while !parser.tokens.is_empty() {
        let Some((name, extends, line)) = parser.head() else {
            return Err(parser.expected("a rule, as in `name = ...`"));
        };
        (parser.tokens, parser.line) = (&parser.tokens[2..], line);
        let key = name.to_ascii_lowercase();
        let number = *rules.numbers.entry(key).or_insert(rules.list.len());
        if number == rules.list.len() {
            rules.list.push(Rule {
                name,
                line,
                definitions: Vec::new(),
                alternatives: Vec::new(),
            });
        }
        let (start, body) = (parser.tokens, parser.alternation(0)?);
        // RFCs repeat the rules that they share.
        let spelled = start[..start.len() - parser.tokens.len()]
            .iter()
            .map(|token| token.1);
        if seen.insert((number, extends, spelled.collect::<Vec<&str>>())) {
            let rule = &mut rules.list[number];
            rule.definitions.extend((!extends).then_some(line));
            rule.alternatives.push(body);
        }
    }
    Ok(rules)
}

struct Parser<'p, 't> {
    tokens: &'p [Lexeme<'t>],
    /// Of the token before them.
    line: usize,
}

impl<'p, 't> Parser<'p, 't> {
    /// The name of the rule that begins here, whether it has `=/`, and its line.
    fn head(&self) -> Option<(&'t str, bool, usize)> {
        match *self.tokens {
            [
                (Token::Name(name), _, line),
                (Token::Equals { extends }, ..),
                ..,
            ] => Some((name, extends, line)),
            _ => None,
        }
    }

    /// The next token of the same rule.
    fn peek(&self) -> Option<&'p Lexeme<'t>> {
        self.tokens.first().filter(|_| self.head().is_none())
    }

    fn advance(&mut self) {
        (self.line, self.tokens) = (self.tokens[0].2, &self.tokens[1..]);
    }

    fn eat(&mut self, mark: char) -> bool {
        let is_next = matches!(self.peek(), Some((token, ..)) if *token == Token::Mark(mark));
        if is_next {
            self.advance();
        }
        is_next
    }

    fn expected(&self, what: &str) -> Error {
        match self.peek() {
            Some(&(_, found, line)) => Error::at_line(
                line,
                format!(
                    "expected {what}, and found {}; if this line is prose, put `;` in front of it",
                    code(found)
                ),
            ),
            None => Error::at_line(self.line, format!("expected {what}, but the rule ends")),
        }
    }

    fn alternation(&mut self, depth: usize) -> Result<Element<'t>> {
        if depth > MAX_NESTING {
            let message = format!("brackets are nested past the limit of {MAX_NESTING}");
            return Err(Error::at_line(self.line, message));
        }
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.eat('/') {
            let mut parts = vec![self.repetition(depth)?];
            let ends = |token: &Token| matches!(token, Token::Mark('/' | ')' | ']'));
            while self.peek().is_some_and(|(token, ..)| !ends(token)) {
                parts.push(self.repetition(depth)?);
            }
            alternatives.push(Element::Concatenation(parts));
        }
        Ok(Element::Alternation(alternatives))
    }

    fn repetition(&mut self, depth: usize) -> Result<Element<'t>> {
        let Some(&(Token::Repeat { min, max }, ..)) = self.peek() else {
            return self.element(depth);
        };
        self.advance();
        Ok(Element::Repetition(self.element(depth)?.into(), min, max))
    }

    fn element(&mut self, depth: usize) -> Result<Element<'t>> {
        for (opener, closer) in [('(', ')'), ('[', ']')] {
            if self.eat(opener) {
                let line = self.line;
                let inside = self.alternation(depth + 1)?;
                return match (self.eat(closer), opener) {
                    (true, '(') => Ok(inside),
                    (true, _) => Ok(Element::Repetition(inside.into(), 0, Some(1))),
                    (false, _) => {
                        Err(self.expected(&format!("`{closer}` for the `{opener}` on line {line}")))
                    }
                };
            }
        }
        match self.peek() {
            None | Some((Token::Mark(_) | Token::Equals { .. } | Token::Repeat { .. }, ..)) => {
                Err(self.expected("a name, a string, a value or a bracket"))
            }
            Some(leaf) => {
                self.advance();
                Ok(Element::Leaf(leaf.clone()))
            }
        }
    }
}
