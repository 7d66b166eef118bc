//! Gives each cell its rules.

use std::ops::Range;

use syn::{Error, Expr, Pat, Result, Type};

use super::alphabet::Alphabet;
use crate::attr::rule::Rule;
use crate::attr::{Attrs, Variant};
use crate::text;

/// The rules of a machine against the columns of its alphabet. A rule is given by its place among
/// those of each state in turn, and then those of the enum.
pub(crate) struct Table<'a> {
    pub(crate) alphabet: Alphabet,
    pub(crate) rules: Vec<&'a Rule>,
    /// The rules of each state, and of the enum.
    own: Vec<Range<usize>>,
    shared: Range<usize>,
    /// For each rule, whether it matches each column.
    pub(super) matches: Vec<Vec<bool>>,
}

impl<'a> Table<'a> {
    /// The literals in a variant's field form classes only where they cannot be samples themselves,
    /// since machines of that kind have their meaning and their generated files already.
    pub(super) fn new(ty: &Type, attrs: &'a Attrs) -> Result<Self> {
        let suffices = |table: &Self| {
            table
                .alphabet
                .named()
                .is_none_or(|named| !named.needs_classes)
        };
        match Self::with_alphabet(ty, &attrs.inputs, attrs, false) {
            Ok(table) if suffices(&table) => Ok(table),
            _ => Self::with_alphabet(ty, &attrs.inputs, attrs, true),
        }
    }

    fn with_alphabet(
        ty: &Type,
        inputs: &[Expr],
        attrs: &'a Attrs,
        forms_classes: bool,
    ) -> Result<Self> {
        let mut rules = Vec::new();
        let mut add = |more: &'a [Rule]| {
            rules.extend(more);
            rules.len() - more.len()..rules.len()
        };
        let own = attrs
            .variants
            .iter()
            .map(|state| add(&state.rules))
            .collect();
        let shared = add(&attrs.rules);
        let alphabet = Alphabet::new(ty, inputs, &rules, forms_classes)?;
        let row = |rule: &&Rule| {
            let mut row = vec![false; alphabet.columns()];
            alphabet
                .matches(&rule.pattern)?
                .into_iter()
                .for_each(|column| row[column] = true);
            Ok(row)
        };
        let matches = rules.iter().map(row).collect::<Result<_>>()?;
        let table = Self {
            alphabet,
            rules,
            own,
            shared,
            matches,
        };
        table.check_used().map(|()| table)
    }

    /// The rules that a cell tries in turn, up to the first without a guard.
    pub(super) fn cell(&self, state: usize, column: usize) -> Vec<usize> {
        self.cell_if(state, |rule| self.matches[rule][column])
    }

    /// The same, for a column that just these rules match.
    pub(super) fn cell_if(&self, state: usize, matches: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut cell = Vec::new();
        for rule in self.own[state].clone().chain(self.shared.clone()) {
            if matches(rule) {
                cell.push(rule);
                if self.is_covered(&cell) {
                    break;
                }
            }
        }
        cell
    }

    /// As in a `match`, a rule with a guard does not count.
    pub(super) fn is_covered(&self, cell: &[usize]) -> bool {
        cell.last()
            .is_some_and(|&rule| self.rules[rule].guard.is_none())
    }

    /// For each rule, whether some cell tries it.
    pub(super) fn used(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.rules.len()];
        for state in 0..self.own.len() {
            for column in 0..self.alphabet.columns() {
                self.cell(state, column)
                    .into_iter()
                    .for_each(|rule| is_used[rule] = true);
            }
        }
        is_used
    }

    fn check_used(&self) -> Result<()> {
        let (mut is_used, named) = (self.used(), self.alphabet.named());
        // A first `_` may be idle: on the enum it is a default, and among named inputs it may be
        // meant for a variant that nothing names, which the compiler reports better. But among a
        // few numbers or strings it is meant for the rest, which would go untested.
        let is_wild = |&rule: &usize| {
            matches!(self.rules[rule].pattern, Pat::Wild(_)) && self.rules[rule].guard.is_none()
        };
        for list in self
            .own
            .iter()
            .filter(|_| named.is_some())
            .chain([&self.shared])
        {
            let Some(rule) = list.clone().find(is_wild) else {
                continue;
            };
            if !is_used[rule] && named.is_some_and(|named| named.is_primitive) {
                let message = "no sample is left for this rule, so no test would take it; give one \
                               with `inputs(Other = ...)`, or remove the rule";
                return Err(Error::new_spanned(&self.rules[rule].pattern, message));
            }
            is_used[rule] = true;
        }
        let Some(rule) = is_used.iter().position(|is_used| !is_used) else {
            return Ok(());
        };
        let message = if self.matches[rule].contains(&true) {
            "this rule can never match, because other rules come first (a variant's own before the \
             enum's); remove it or move it up"
        } else {
            "this rule can never match, because its range is empty; put the lower end first"
        };
        Err(Error::new_spanned(&self.rules[rule].pattern, message))
    }

    /// Fails unless a rule without a guard covers every cell.
    pub(crate) fn check_whole(&self, name: &str, states: &[Variant]) -> Result<()> {
        const SHOWN: usize = 20;
        let columns = 0..self.alphabet.columns();
        let gaps_of = |(index, state)| {
            let gaps = columns
                .clone()
                .filter(|&column| !self.is_covered(&self.cell(index, column)));
            Some((index, state, gaps.collect::<Vec<_>>())).filter(|(.., gaps)| !gaps.is_empty())
        };
        let gaps: Vec<(usize, &Variant, _)> =
            states.iter().enumerate().filter_map(gaps_of).collect();
        let Some((index, first, columns)) = gaps.first() else {
            return Ok(());
        };
        if let Some(&rule) = self.cell(*index, columns[0]).last() {
            let is_guarded = |&column: &usize| self.cell(*index, column).contains(&rule);
            let columns: Vec<_> = columns.iter().copied().filter(is_guarded).collect();
            let message = format!(
                "only rules with guards cover `{}` on {}; add one without a guard after them, for when they all fail",
                first.ident,
                text::list(self.alphabet.patterns(&columns)),
            );
            return Err(Error::new_spanned(&self.rules[rule].pattern, message));
        }
        let mut message = String::from("no rule covers these states and inputs:\n");
        for (_, state, columns) in gaps.iter().take(SHOWN) {
            message += &format!(
                "  `{}` on {}\n",
                state.ident,
                text::list(self.alphabet.patterns(columns))
            );
        }
        if let more @ 1.. = gaps.len().saturating_sub(SHOWN) {
            message += &format!("  and {more} more states\n");
        }
        message += "add rules, or a default such as `on(_ => reject)` on the enum";
        if self.rules.is_empty() {
            message +=
                &format!("; `cargo dfa-tests infer {name}` prints the rules that the code follows");
        }
        Err(Error::new(first.ident.span(), message))
    }
}
