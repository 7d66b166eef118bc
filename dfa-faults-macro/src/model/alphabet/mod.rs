//! The inputs of a machine.
//!
//! The values of the input type are first cut into *columns*, which every pattern matches wholly
//! or not at all. Once the table is known, columns that every state treats alike join into inputs.

mod classes;
pub(crate) mod doubt;
mod input;
pub(crate) mod named;
mod samples;
pub(crate) mod scalar;

use std::collections::BTreeMap;

use syn::{Expr, Pat, Result, Type};

pub(crate) use self::input::Input;
use self::named::Named;
use self::scalar::Scalars;
use crate::attr::rule::{Rule, alternatives};

pub(crate) enum Alphabet {
    Scalars(Scalars),
    Named(Box<Named>),
}

impl Alphabet {
    /// With `forms_classes`, the numbers in the one field of a variant with no sample form classes.
    pub(crate) fn new(
        ty: &Type,
        declared: &[Expr],
        rules: &[&Rule],
        forms_classes: bool,
    ) -> Result<Self> {
        let patterns: Vec<_> = rules
            .iter()
            .flat_map(|rule| alternatives(&rule.pattern))
            .collect();
        match scalar::Kind::of(ty, declared, &patterns) {
            Some(kind) => Scalars::new(kind, declared, &patterns).map(Self::Scalars),
            None => Named::new(ty, declared, &patterns, forms_classes)
                .map(|named| Self::Named(Box::new(named))),
        }
    }

    pub(crate) fn named(&self) -> Option<&Named> {
        match self {
            Self::Scalars(_) => None,
            Self::Named(named) => Some(named),
        }
    }

    pub(crate) fn kind(&self) -> dfa_faults_model::Alphabet {
        match self {
            Self::Named(_) => dfa_faults_model::Alphabet::Names,
            Self::Scalars(scalars) if scalars.kind == scalar::Kind::Byte => {
                dfa_faults_model::Alphabet::Bytes
            }
            Self::Scalars(_) => dfa_faults_model::Alphabet::Chars,
        }
    }

    pub(crate) fn columns(&self) -> usize {
        match self {
            Self::Scalars(scalars) => scalars.columns(),
            Self::Named(named) => named.columns.len(),
        }
    }

    /// The columns that a pattern matches.
    pub(crate) fn matches(&self, pattern: &Pat) -> Result<Vec<usize>> {
        let mut columns = Vec::new();
        for pattern in alternatives(pattern) {
            match self {
                Self::Scalars(scalars) => columns.extend(scalars.matches(pattern)?),
                Self::Named(named) => columns.extend(named.matches(pattern)?),
            }
        }
        Ok(columns)
    }

    /// Patterns that match just these columns.
    pub(crate) fn patterns(&self, columns: &[usize]) -> Vec<String> {
        match self {
            Self::Scalars(scalars) => scalars.patterns(columns),
            Self::Named(named) => named.patterns(columns),
        }
    }

    /// Joins the columns that have the same `behaviour`, and the same name if they have names.
    pub(crate) fn inputs<B: Ord>(&self, behaviour: impl Fn(usize) -> B) -> Vec<Input> {
        let mut groups = BTreeMap::<_, Vec<usize>>::new();
        for column in 0..self.columns() {
            let name = match self {
                Self::Scalars(_) => "",
                Self::Named(named) => &named.columns[column].name,
            };
            groups
                .entry((name, behaviour(column)))
                .or_default()
                .push(column);
        }
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.sort();
        match self {
            Self::Scalars(scalars) => scalars.inputs(&groups),
            Self::Named(named) => named.inputs(&groups),
        }
    }
}
