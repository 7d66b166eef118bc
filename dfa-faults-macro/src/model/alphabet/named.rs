//! Inputs that have names: the variants of an enum, or samples of any type. A column is one sample.

use proc_macro2::TokenStream;
use syn::{Error, Ident, Pat, Path, Result};

use super::classes::Classes;
use super::input::{Input, Sample};
use crate::model::shape::Shape;
use crate::model::syntax::{bare_name, head};
use crate::text;

pub(crate) struct Named {
    pub(crate) columns: Vec<Column>,
    /// The input type, in a form that `::Variant` can follow, unless it cannot be an enum.
    pub(crate) path: Option<Path>,
    /// Whether the type is a number, a char, a string or a `Vec`.
    pub(crate) is_primitive: bool,
    /// Whether `inputs(..)` leaves the other variants out.
    pub(super) is_open: bool,
    /// Whether some rule has the pattern `_`, and so speaks of values that no other rule names.
    pub(super) has_wildcard: bool,
    pub(super) is_bool: bool,
    /// The variants whose numbers form classes, each with its first column.
    pub(super) classes: Vec<(usize, Classes)>,
    /// Whether classes would give samples that the compiler otherwise asks for.
    pub(crate) needs_classes: bool,
}

pub(crate) struct Column {
    pub(crate) name: String,
    /// The name as an identifier, if it is one.
    pub(crate) ident: Option<Ident>,
    /// The variant, if the spelling of the sample tells.
    pub(crate) variant: Option<Ident>,
    pub(crate) value: TokenStream,
    /// Whether the sample was not declared, but is a pattern such as `Coin(5)`.
    pub(super) is_pattern: bool,
    pub(super) shape: Shape,
    pub(crate) text: String,
}

impl Named {
    pub(super) fn matches(&self, pattern: &Pat) -> Result<Vec<usize>> {
        let shape = Shape::of_pattern(pattern);
        let head = head(pattern);
        let mut columns = Vec::new();
        for (index, column) in self.columns.iter().enumerate() {
            let matches = match head {
                Some(head) if !column.answers_to(head) => Some(false),
                Some(_) if bare_name(pattern).is_some() || shape.ignores_data() => Some(true),
                _ => shape.meets(&column.shape),
            };
            let Some(matches) = matches else {
                let message = format!(
                    "cannot tell whether this matches the sample `{}`; write both with literals, \
                     or name the sample in `inputs(...)` and use that name here",
                    column.text
                );
                return Err(Error::new_spanned(pattern, message));
            };
            columns.extend(matches.then_some(index));
        }
        if columns.is_empty() && !matches!(pattern, Pat::Wild(_)) {
            let data = match pattern {
                Pat::Struct(_) => " { ... }",
                _ => "(...)",
            };
            let example = match (head, &self.path) {
                (Some(head), Some(path)) => format!("{head} = {}::{head}{data}", text::spell(path)),
                _ => "Name = ...".into(),
            };
            let message =
                format!("no sample matches this pattern; give one with `inputs({example})`");
            return Err(Error::new_spanned(pattern, message));
        }
        Ok(columns)
    }

    pub(super) fn patterns(&self, columns: &[usize]) -> Vec<String> {
        let namesakes = columns.chunk_by(|&a, &b| self.columns[a].name == self.columns[b].name);
        let pattern = |group: &[usize]| match self.classes_of(group[0]) {
            Some((first, classes)) => {
                classes.pattern(&Vec::from_iter(group.iter().map(|column| column - first)))
            }
            None => self.columns[group[0]].name.clone(),
        };
        namesakes.map(pattern).collect()
    }

    fn classes_of(&self, column: usize) -> Option<&(usize, Classes)> {
        let holds = |(first, classes): &&(usize, Classes)| {
            (*first..first + classes.len()).contains(&column)
        };
        self.classes.iter().find(holds)
    }

    /// Whether a sample stands for itself alone. That is so of a value that appears only as a
    /// pattern, such as `Key(true)`, in a machine that leaves the rest to `_`.
    pub(crate) fn is_lone(&self, column: &Column) -> bool {
        column.is_pattern && self.has_wildcard
    }

    /// Whether the compiler can be made to report a variant or a value that no sample stands for.
    pub(crate) fn is_checked(&self) -> bool {
        let is_enum = self.columns.iter().any(|column| column.variant.is_some());
        !self.is_open && (is_enum || self.columns.iter().all(|column| self.is_lone(column)))
    }

    /// Whether every value of the type is known to belong to some input.
    pub(crate) fn is_closed(&self) -> bool {
        let has = |value| {
            self.columns
                .iter()
                .any(|column| text::spell(&column.value) == value)
        };
        self.is_checked() || (self.is_bool && has("true") && has("false"))
    }

    /// Whether the name of a sample may also stand for values that are not samples.
    fn has_unfed_values(&self, column: &Column) -> bool {
        let Some(variant) = &column.variant else {
            return column.ident.is_some() && !self.is_bool && !self.is_primitive;
        };
        let kin = || {
            self.columns
                .iter()
                .filter(|other| other.variant.as_ref() == Some(variant))
        };
        let has = |data| {
            kin().any(|other| {
                other
                    .text
                    .ends_with(&format!("{}({data})", text::name(variant)))
            })
        };
        let is_unit = matches!(&column.shape, Shape::Node(_, fields) if fields.is_empty());
        let is_proved = self.is_checked() && kin().all(|other| self.is_lone(other));
        !(is_unit || is_proved || (has(true) && has(false)))
    }

    /// Where the rules treat the samples of one name differently, each part is named after its
    /// first sample.
    pub(super) fn inputs(&self, groups: &[Vec<usize>]) -> Vec<Input> {
        let input = |group: &Vec<usize>| {
            let first = &self.columns[group[0]];
            let namesakes = self
                .columns
                .iter()
                .filter(|column| column.name == first.name);
            let is_whole = namesakes.count() == group.len();
            let sample = |&column: &usize| Sample {
                value: column as u32,
                column,
                text: self.columns[column].text.clone(),
            };
            let name = match is_whole {
                true => first.name.clone(),
                false => without_spaces(&first.text),
            };
            Input {
                pattern: name.clone(),
                name,
                meaning: None,
                has_unfed_values: group
                    .iter()
                    .any(|&column| self.has_unfed_values(&self.columns[column])),
                samples: group.iter().map(sample).collect(),
            }
        };
        let mut inputs: Vec<_> = groups.iter().map(input).collect();
        for (first, classes) in &self.classes {
            let is_part = |input: &&mut Input| {
                (*first..first + classes.len()).contains(&input.samples[0].column)
            };
            classes.name(inputs.iter_mut().filter(is_part).collect(), *first);
        }
        inputs
    }
}

impl Column {
    pub(super) fn answers_to(&self, ident: &Ident) -> bool {
        let mut names = self.ident.iter().chain(&self.variant);
        names.any(|name| text::name(name) == text::name(ident))
    }
}

/// White space between tokens is dropped, and in a literal it is escaped.
pub(super) fn without_spaces(text: &str) -> String {
    let mut is_quoted = false;
    let mut name = String::new();
    for char in text.chars() {
        is_quoted ^= (char == '"' || char == '\'') && !name.ends_with('\\');
        match char {
            _ if !char.is_whitespace() => name.push(char),
            _ if is_quoted => name.extend(char.escape_unicode()),
            _ => {}
        }
    }
    name
}
