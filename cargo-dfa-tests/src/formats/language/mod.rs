//! The minimal machine of a regular language, which expressions and grammars have in common.
//!
//! A reader gives an [`Expr`]. `nfa` and `determinise` make a table of it, `minimise` makes that
//! small, and `names` calls each state by a text. `build` runs those in turn, and one [`Budget`]
//! bounds all of the work. `rules` and `spec` say what the table does in the terms of the derive.

mod alphabet;
mod budget;
mod build;
mod determinise;
mod expr;
mod inputs;
mod minimise;
mod names;
mod nfa;
mod rules;
mod spec;
mod table;

pub(crate) use alphabet::{Alphabet, Unit};
pub(crate) use budget::{Budget, too_large};
pub(crate) use build::{Language, Repetitions};
pub(crate) use expr::{Expr, Kind};
pub(crate) use inputs::patterns;
pub(crate) use rules::Rule;
pub(crate) use spec::spec;
#[cfg(test)]
pub(crate) use table::Row;
pub(crate) use table::{Next, Update, VARIABLES};
