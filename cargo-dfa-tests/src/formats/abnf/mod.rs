//! Reads a rule of a grammar in the ABNF of RFC 5234 and RFC 7405.
//!
//! `lexer` and `parser` give the rules, and `resolve` makes one regular expression of them, with
//! the help of `recursion`. Comments and the page breaks of an RFC are gone before that.

mod core_rules;
mod lexer;
mod parser;
mod recursion;
mod resolve;

use std::collections::HashSet;

use dfa_faults_model::Excerpt;

use super::language::{Budget, Language, Repetitions, Unit};
use crate::error::{Error, Result};
use crate::report::shell::Shell;
use crate::text::{code, count, list, nearest};
use parser::Rules;
use resolve::Resolver;

pub(super) const MAX_MIB: usize = 1;
const MAX_DEPTH: usize = 100;

/// What to make of a grammar.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'r> {
    /// The rule to start from. A grammar with one rule that no other uses needs none.
    pub(crate) rule: Option<&'r str>,
    /// How many levels of a recursive rule to unroll.
    pub(crate) depth: Option<usize>,
    pub(crate) unit: Unit,
    pub(crate) repetitions: Repetitions,
}

pub(crate) struct Grammar {
    pub(crate) language: Language,
    /// The name and the line of each rule.
    rules: Vec<(String, usize)>,
    start: usize,
}

impl Grammar {
    /// The name of the rule that it starts from.
    pub(crate) fn name(&self) -> &str {
        &self.rules[self.start].0
    }

    /// The rules that a text may be in when it has reached `state`, and the line of the first.
    pub(crate) fn citation(&self, state: usize) -> (String, usize) {
        let rules = match &self.language.states[state].rules[..] {
            [] => &[self.start],
            rules => rules,
        };
        let names = rules.iter().take(3).map(|&rule| &*self.rules[rule].0);
        (
            names.collect::<Vec<_>>().join(" or "),
            self.rules[rules[0]].1,
        )
    }
}

pub(super) fn read(excerpt: &Excerpt, request: Request, shell: &Shell) -> Result<Grammar> {
    if request.depth.is_some_and(|n| !(1..=MAX_DEPTH).contains(&n)) {
        return Err(Error::usage(format!(
            "the depth must be from 1 to {MAX_DEPTH}"
        )));
    }
    let rules = parser::parse(&lexer::tokens(excerpt.lines())?)?;
    let start = start(&rules, request.rule)?;
    let mut budget = Budget::new();
    let mut resolver = Resolver::new(&rules, request.unit, request.depth, &mut budget);
    let expr = resolver.rule(start, rules.list[start].line)?;
    let unrolled = resolver.unrolled;
    let language = Language::new(&expr, request.unit, request.repetitions, &mut budget);
    let name = |&rule: &usize| code(rules.list[rule].name);
    let language = language.map_err(|error| error.context(name(&start)))?;
    if let Some(depth) = request.depth.filter(|_| !unrolled.is_empty()) {
        shell.note(format!(
            "tests go {} deep into {}; deeper nesting is unspecified, and no test has it",
            count(depth, "level"),
            list(unrolled.iter().map(name), 6),
        ));
    }
    let rules = rules.list.iter().map(|r| (r.name.to_owned(), r.line));
    Ok(Grammar {
        language,
        rules: rules.collect(),
        start,
    })
}

fn start(rules: &Rules, wanted: Option<&str>) -> Result<usize> {
    let names = rules.list.iter().map(|rule| rule.name);
    if rules.list.is_empty() {
        return Err(Error::usage("it has no rule; write one as `name = ...`"));
    }
    if let Some(wanted) = wanted {
        return rules.find(wanted).ok_or_else(|| {
            let nearest = code(nearest(wanted, names).unwrap_or_default());
            Error::usage(format!(
                "it has no rule {}; the nearest is {nearest}",
                code(wanted)
            ))
        });
    }
    let mut used = HashSet::new();
    for (number, rule) in rules.list.iter().enumerate() {
        for alternative in &rule.alternatives {
            alternative.for_each_name(&mut |name| {
                used.extend(rules.find(name).filter(|&other| other != number));
            });
        }
    }
    let all = 0..rules.list.len();
    let unused: Vec<usize> = all.clone().filter(|rule| !used.contains(rule)).collect();
    let candidates = match unused[..] {
        [only] => return Ok(only),
        [] => all.collect(),
        _ => unused,
    };
    Err(Error::usage(format!(
        "say which rule to test, with `rule = \"NAME\"` in the attribute or `--rule NAME`; \
         it could be {}",
        list(
            candidates.iter().map(|&rule| code(rules.list[rule].name)),
            8
        ),
    )))
}
