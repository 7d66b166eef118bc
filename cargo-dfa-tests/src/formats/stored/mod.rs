//! The table that the command builds from `regex` or `from`, and stores for the derive.
//!
//! It is a part of format 2, so every later release must read it. Each line is a list of keys:
//!
//! | Key | Means |
//! |---|---|
//! | `source = "..."` | The [digest](Source::digest) of what it was built from |
//! | `class(0 = 'a'..='z')` | The number stands for this pattern in rules |
//! | `vars(...)`, `inputs(...)` | As on an enum |
//! | `state = Name` | The keys that follow are about this variant, or about a new state |
//! | `name = "..."` | What reports call a new state |
//! | `line = 3`, `in = "rule"` | Where what follows is written. Only the lines of the [excerpt](dfa_faults_model::Excerpt) count, from 0, so prose does not move them |
//! | `initial`, `accept`, `on(...)` | As on a variant |

mod action;
mod alternatives;
mod diagram;
mod guard;
mod language;
mod names;

use std::path::Path;

use dfa_faults_core::Std;
use dfa_faults_model::source::Source;
use dfa_faults_model::{Alphabet, Notation, Spec};

use super::language::{Repetitions, Unit};
use super::specification::{self, Selection};
use super::{dot, encoding, regex};
use crate::error::Result;
use crate::report::shell::Shell;
use diagram::Binder;
use guard::Guards;
pub(crate) use names::{Enum, Variant};

pub(crate) struct Stored {
    pub(crate) table: String,
    /// The file, and the lists of its guards of which no two may hold at once.
    alternatives: (String, Vec<Vec<(String, usize)>>),
}

impl Stored {
    /// `spec` is the machine as the derive emits it, with or without a table. `path` is where its `from`
    /// is, and `enums` finds the enums in the user's source.
    pub(crate) fn new(
        spec: &Spec<Std>,
        source: &Source<Std>,
        path: &Path,
        enums: impl FnOnce() -> Vec<Enum>,
        shell: &Shell,
    ) -> Result<Self> {
        let unit = if spec.alphabet == Alphabet::Bytes {
            Unit::Byte
        } else {
            Unit::Char
        };
        let selection = Selection {
            initial: None,
            rule: source.rule.as_deref(),
            depth: source.depth,
            diagram: source.diagram.as_deref(),
        };
        let (file, mut alternatives) = (encoding::name(path), Vec::new());
        let lines = || specification::line_numbers(path, selection);
        let cite =
            |lines: &[usize], line| format!("line = {}", lines.partition_point(|&l| l < line));
        let rules = match (&source.regex, specification::notation(path)) {
            (Some(pattern), _) => {
                let language = regex::read(pattern, Some(unit), Repetitions::Counted, shell);
                language::table(&language.map_err(|e| e.context(&spec.at))?, |_| {
                    String::new()
                })
            }
            (None, Notation::Abnf) => {
                let grammar =
                    specification::grammar(path, selection, unit, Repetitions::Counted, shell)?;
                let lines = lines()?;
                language::table(&grammar.language, |state| {
                    let (rules, line) = grammar.citation(state);
                    format!(", {}, in = {rules:?}", cite(&lines, line))
                })
            }
            (None, notation) => {
                let drawing = match notation {
                    Notation::Dot => dot::drawing(path, shell)?,
                    _ => specification::drawing(path, selection, shell)?.0,
                };
                let (lines, enums, drawing) = (lines()?, &enums(), &drawing);
                let binder = Binder {
                    spec,
                    source,
                    enums,
                    drawing,
                };
                let bound = binder.table(|line| cite(&lines, line));
                let (rules, flat) = bound.map_err(|error| error.context(&file))?;
                drawing.warn(&flat, &file, shell);
                alternatives = flat.alternatives;
                rules
            }
        };
        Ok(Self {
            table: format!("{}{rules}", source.first_line()),
            alternatives: (file, alternatives),
        })
    }

    /// Checks what needs the values of named constants, which `spec` has once it has this table.
    pub(crate) fn check(&self, spec: &Spec<Std>) -> Result<()> {
        let (file, alternatives) = &self.alternatives;
        let check = |guards: &Vec<_>| Guards(&spec.variables).check_exclusive(guards);
        alternatives
            .iter()
            .try_for_each(check)
            .map_err(|error| error.context(file))
    }
}

/// Whether `table` is one of a diagram, which has no classes.
pub(crate) fn is_of_diagram(table: &str) -> bool {
    table
        .lines()
        .nth(1)
        .is_some_and(|line| !line.starts_with("class("))
}
