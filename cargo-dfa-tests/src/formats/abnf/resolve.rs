//! Makes one expression of a rule and of those that it uses. Any others may be as wrong as they like.

use std::collections::HashMap;

use super::core_rules;
use super::lexer::{Lexeme, Token};
use super::parser::{Element, Rules};
use super::recursion::Recursion;
use crate::error::{Error, Result};
use crate::formats::language::{Budget, Expr, Kind, Unit};
use crate::text::{code, nearest};

/// How deeply rules may use each other.
const MAX_RULE_NESTING: usize = 100;
/// How deeply the parts of the whole expression may be nested.
const MAX_HEIGHT: usize = 1_000;
/// The prose that leaves a text untested, however it goes on.
const UNSPECIFIED: &str = "<unspecified>";

pub(super) struct Resolver<'r, 't> {
    rules: &'r Rules<'t>,
    unit: Unit,
    depth: Option<usize>,
    budget: &'r mut Budget,
    /// The rules that are being resolved, outermost first.
    stack: Vec<usize>,
    /// How many calls for an element have not returned.
    nesting: usize,
    /// For a rule on the stack, the ways by which it came back to itself, and the line of each use.
    cycles: HashMap<usize, Vec<(Vec<usize>, usize)>>,
    resolved: HashMap<usize, Expr>,
    /// The rules that `depth` has cut short.
    pub(super) unrolled: Vec<usize>,
}

impl<'r, 't> Resolver<'r, 't> {
    pub(super) fn new(
        rules: &'r Rules<'t>,
        unit: Unit,
        depth: Option<usize>,
        budget: &'r mut Budget,
    ) -> Self {
        Self {
            rules,
            unit,
            depth,
            budget,
            stack: Vec::new(),
            nesting: 0,
            cycles: HashMap::new(),
            resolved: HashMap::new(),
            unrolled: Vec::new(),
        }
    }

    /// The rule of this number, which is used on `line`.
    pub(super) fn rule(&mut self, number: usize, line: usize) -> Result<Expr> {
        if let Some(expr) = self.resolved.get(&number) {
            return Ok(expr.clone());
        }
        if let Some(start) = self.stack.iter().position(|&open| open == number) {
            self.budget
                .spend(Budget::ALLOCATION + 2 * self.stack.len())?;
            let cycle = (self.stack[start..].to_vec(), line);
            self.cycles.entry(number).or_default().push(cycle);
            return Ok(Expr::new(Kind::Variable(number)));
        }
        if self.stack.len() == MAX_RULE_NESTING {
            let message = format!("rules are nested past the limit of {MAX_RULE_NESTING}");
            return Err(Error::at_line(line, message));
        }
        self.stack.push(number);
        let mut body = self.body(number)?;
        self.stack.pop();
        if let Some(cycles) = self.cycles.remove(&number) {
            body = self.without_recursion(number, &body, &cycles)?;
        }
        let expr = checked(body.in_rule(number), line)?;
        if !expr.has_variables() {
            self.resolved.insert(number, expr.clone());
        }
        Ok(expr)
    }

    fn body(&mut self, number: usize) -> Result<Expr> {
        let rule = &self.rules.list[number];
        let name = code(rule.name);
        let core = core_rules::find(rule.name);
        let mut alternatives = match (&rule.definitions[..], core) {
            (&[first, second, ..], _) => {
                let message = format!(
                    "{name} is already defined on line {first}; write `=/` to add alternatives"
                );
                return Err(Error::at_line(second, message));
            }
            ([], None) => {
                let message = format!("`=/` adds to {name}, which no `=` defines");
                return Err(Error::at_line(rule.line, message));
            }
            // RFCs cite the core rules in this way: `DIGIT = <DIGIT, see RFC 5234>`.
            (_, Some(core)) if matches!(&rule.alternatives[..], [only] if is_prose(only)) => {
                return Ok(core);
            }
            ([], Some(core)) => vec![core],
            ([_], _) => Vec::new(),
        };
        for alternative in &rule.alternatives {
            alternatives.push(self.element(alternative)?);
        }
        Ok(Expr::choice(alternatives))
    }

    fn without_recursion(
        &mut self,
        rule: usize,
        body: &Expr,
        cycles: &[(Vec<usize>, usize)],
    ) -> Result<Expr> {
        let budget = &mut *self.budget;
        let mut recursion = Recursion { rule, budget };
        let line = self.rules.list[rule].line;
        let body = checked(recursion.without_ends(body)?, line)?;
        if !recursion.remains(&body)? {
            return Ok(body);
        }
        let Some(depth) = self.depth else {
            return Err(self.recursive(rule, cycles));
        };
        self.unrolled
            .extend((!self.unrolled.contains(&rule)).then_some(rule));
        let mut inner = checked(recursion.too_deep(&body)?, line)?;
        for _ in 0..depth {
            inner = checked(recursion.replace(&body, &inner.in_rule(rule))?, line)?;
        }
        Ok(inner)
    }

    /// Shows the longest of `cycles`, since a short one is likely to be a mere list.
    fn recursive(&self, rule: usize, cycles: &[(Vec<usize>, usize)]) -> Error {
        let longest = cycles.iter().max_by_key(|(cycle, _)| cycle.len());
        let (cycle, line) = longest.map_or((&[][..], 0), |(cycle, line)| (cycle, *line));
        let name = |&rule: &usize| self.rules.list[rule].name;
        let names: Vec<&str> = cycle.iter().chain([&rule]).map(name).collect();
        let message = format!(
            "{} is recursive ({}), and a finite machine cannot follow its nesting; say how many \
             levels to test, with `depth = 3` in the attribute or `--depth 3`",
            code(name(&rule)),
            names.join(" -> "),
        );
        Error::at_line(line, message)
    }

    fn element(&mut self, element: &Element) -> Result<Expr> {
        self.budget.spend(2 * Budget::ALLOCATION)?;
        self.nesting += 1;
        let mut all = |parts: &[Element]| -> Result<Vec<Expr>> {
            parts.iter().map(|part| self.element(part)).collect()
        };
        let expr = match *element {
            Element::Concatenation(ref parts) => Expr::sequence(all(parts)?),
            Element::Alternation(ref parts) => Expr::choice(all(parts)?),
            // RFC 3986 writes `0<pchar>` for the empty text.
            Element::Repetition(_, _, Some(0)) => Expr::empty(),
            Element::Repetition(ref body, min, max) => self.element(body)?.repeat(min, max),
            Element::Leaf((_, _, line)) if self.nesting > MAX_HEIGHT => return Err(too_high(line)),
            Element::Leaf(ref leaf) => self.leaf(leaf)?,
        };
        self.nesting -= 1;
        Ok(expr)
    }

    fn leaf(&mut self, &(ref token, spelled, line): &Lexeme) -> Result<Expr> {
        self.budget.spend(Budget::ALLOCATION * spelled.len())?;
        let flaw = match *token {
            Token::Name(name) => match (self.rules.find(name), core_rules::find(name)) {
                (Some(number), _) => return self.rule(number, line),
                (None, Some(core)) => return Ok(core),
                (None, None) => {
                    let names = self.rules.list.iter().map(|rule| rule.name);
                    let nearest = nearest(name, names.chain(core_rules::NAMES));
                    format!(
                        "is not defined; add its rule, or put `;` in front of prose (the nearest \
                         name is {})",
                        code(nearest.unwrap_or_default())
                    )
                }
            },
            Token::Text { text, keeps_case } => {
                let cases = |c: char| match keeps_case {
                    true => [c, c],
                    false => [c.to_ascii_lowercase(), c.to_ascii_uppercase()],
                };
                let sets = text.chars().map(|c| Expr::set(cases(c).map(|c| (c, c))));
                return Ok(Expr::sequence(sets));
            }
            Token::Values(ref ranges) => {
                let sets = ranges.iter().map(|&range| self.range(range));
                match (sets.collect::<Option<Vec<Expr>>>(), self.unit) {
                    (Some(sets), _) => return Ok(Expr::sequence(sets)),
                    (None, Unit::Byte) => "is more than a byte; write `input = char`".to_owned(),
                    (None, Unit::Char) => "is not a Unicode char".to_owned(),
                }
            }
            _ if spelled == UNSPECIFIED => return Ok(Expr::new(Kind::Unspecified)),
            _ => format!(
                "is prose, which only a person can read; write it out as ABNF, or leave the rest \
                 of the text untested with {}",
                code(UNSPECIFIED)
            ),
        };
        Err(Error::at_line(line, format!("{} {flaw}", code(spelled))))
    }

    /// A range may run over values that are no chars, as long as it has a char.
    fn range(&self, (first, last): (u32, u32)) -> Option<Expr> {
        if self.unit == Unit::Byte && last > Unit::Byte.max() {
            return None;
        }
        let sides = [
            (first, last.min(0xd7ff)),
            (first.max(0xe000), last.min(self.unit.max())),
        ];
        let sides = sides.into_iter().filter(|(first, last)| first <= last);
        let sides = sides.filter_map(|(a, z)| char::from_u32(a).zip(char::from_u32(z)));
        Some(Expr::set(sides)).filter(|set| !set.is_nothing())
    }
}

fn is_prose(element: &Element) -> bool {
    match element {
        Element::Alternation(parts) | Element::Concatenation(parts) => parts.iter().all(is_prose),
        Element::Leaf((token, ..)) => *token == Token::Prose,
        Element::Repetition(..) => false,
    }
}

fn checked(expr: Expr, line: usize) -> Result<Expr> {
    match expr.height() > MAX_HEIGHT {
        true => Err(too_high(line)),
        false => Ok(expr),
    }
}

fn too_high(line: usize) -> Error {
    let message = format!("rules and brackets together are nested past the limit of {MAX_HEIGHT}");
    Error::at_line(line, message)
}
