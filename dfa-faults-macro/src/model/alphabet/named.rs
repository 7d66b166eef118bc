//! Inputs that have names: the variants of an enum, or samples of any type. A column is one sample.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{Error, Expr, Ident, Pat, Path, PathArguments, Result, Type, parse_quote};

use super::classes::Classes;
use super::input::{Input, Sample};
use crate::model::shape::Shape;
use crate::model::syntax::{bare, bare_name, head, is_capitalised, is_shouted, ungroup};
use crate::span::{at, respan, respan_as_ours};
use crate::text;

pub(crate) struct Named {
    pub(crate) columns: Vec<Column>,
    /// The input type, in a form that `::Variant` can follow, unless it cannot be an enum.
    pub(crate) path: Option<Path>,
    /// Whether the type is a number, a char, a string or a `Vec`.
    pub(crate) is_primitive: bool,
    /// Whether `inputs(..)` leaves the other variants out.
    is_open: bool,
    /// Whether some rule has the pattern `_`, and so speaks of values that no other rule names.
    has_wildcard: bool,
    is_bool: bool,
    /// The variants whose numbers form classes, each with its first column.
    classes: Vec<(usize, Classes)>,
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
    is_pattern: bool,
    pub(super) shape: Shape,
    pub(crate) text: String,
}

impl Named {
    pub(super) fn new(
        ty: &Type,
        declared: &[Expr],
        patterns: &[&Pat],
        forms_classes: bool,
    ) -> Result<Self> {
        let path = enum_path(ty);
        let is_bool = text::spell(bare(ty)) == "bool";
        let mut named = Self {
            columns: Vec::new(),
            is_primitive: path.is_none() && !is_bool && matches!(bare(ty), Type::Path(_)),
            path,
            is_open: false,
            is_bool,
            classes: Vec::new(),
            needs_classes: false,
            has_wildcard: patterns.iter().any(|case| matches!(case, Pat::Wild(_))),
        };
        if is_bool && declared.is_empty() {
            named.add_sample(None, &parse_quote!(false));
            named.add_sample(None, &parse_quote!(true));
        }
        for input in declared {
            named.declare(input)?;
        }
        let has_sample = |variant: &Ident| {
            named
                .columns
                .iter()
                .any(|column| column.answers_to(variant))
        };
        let mut classes = Classes::of_patterns(patterns, has_sample)?;
        classes.retain(|_| named.path.is_some());
        named.needs_classes = !classes.is_empty() && named.has_wildcard && !named.is_open;
        for classes in classes.into_iter().filter(|_| forms_classes) {
            let first = named.columns.len();
            for sample in classes.samples() {
                named.add_sample(None, &sample);
            }
            named.classes.push((first, classes));
        }
        // Values first, so that a bare `Coin` or `Coin(_)` finds a `Coin(5)` of a later rule.
        for pattern in patterns {
            named.learn_value(pattern);
        }
        for ident in patterns.iter().filter_map(|pattern| bare_name(pattern)) {
            if !named.columns.iter().any(|column| column.answers_to(ident)) {
                named.add_unit(ident)?;
            }
        }
        if named.columns.is_empty()
            && patterns
                .iter()
                .all(|pattern| matches!(pattern, Pat::Wild(_)))
        {
            let message = "no input has a name; list them with `inputs(First, Second)`";
            return Err(Error::new_spanned(ty, message));
        }
        Ok(named)
    }

    /// Reads one item of `inputs(...)`.
    fn declare(&mut self, input: &Expr) -> Result<()> {
        let (name, samples) = match ungroup(input) {
            Expr::Range(range) if range.start.is_none() && range.end.is_none() => {
                self.is_open = true;
                return Ok(());
            }
            Expr::Assign(assign) => (ungroup(&assign.left), Some(ungroup(&assign.right))),
            name @ Expr::Path(_) => (name, None),
            sample => {
                self.add_sample(None, sample);
                return Ok(());
            }
        };
        let Expr::Path(name) = name else {
            return Err(Error::new_spanned(
                name,
                "expected the name of an input; write `Name = sample`",
            ));
        };
        let ident = text::last(&name.path);
        if self
            .columns
            .iter()
            .any(|column| column.name == text::name(ident))
        {
            let message = format!(
                "`{ident}` is declared twice; give several samples as `{ident} = [first, second]`"
            );
            return Err(Error::new(ident.span(), message));
        }
        match samples {
            None => self.add_unit(ident)?,
            Some(Expr::Array(array)) if array.elems.is_empty() => {
                return Err(Error::new_spanned(
                    array,
                    format!("`{ident}` needs at least one sample"),
                ));
            }
            Some(Expr::Array(array)) => {
                for sample in &array.elems {
                    self.add_sample(Some(ident), ungroup(sample));
                }
            }
            Some(sample) => {
                self.add_sample(Some(ident), sample);
            }
        }
        Ok(())
    }

    /// A pattern that spells out a value, such as `Coin(5)`, is its own sample.
    fn learn_value(&mut self, pattern: &Pat) {
        let shape = Shape::of_pattern(pattern);
        let is_known = || {
            self.columns
                .iter()
                .any(|column| shape.meets(&column.shape) == Some(true))
        };
        let is_new_value = bare_name(pattern).is_none()
            && shape.is_value()
            && !text::spell(pattern).contains("..")
            && !is_known();
        if !is_new_value {
            return;
        }
        if let Ok(sample) = syn::parse2(pattern.to_token_stream()) {
            self.add_sample(None, &sample).is_pattern = true;
        }
    }

    fn add_unit(&mut self, ident: &Ident) -> Result<()> {
        let Some(path) = &self.path else {
            let message =
                format!("`{ident}` needs a value; give it one with `inputs({ident} = ...)`");
            return Err(Error::new(ident.span(), message));
        };
        let path = respan(path.to_token_stream(), ident.span());
        let variant = respan_as_ours(ident);
        self.columns.push(Column {
            name: text::name(ident),
            ident: Some(ident.clone()),
            variant: Some(ident.clone()),
            // With braces, a misspelt name gets the same error here as in a pattern, so only one.
            value: quote_spanned!(at(ident.span())=> #path::#variant {}),
            is_pattern: false,
            shape: Shape::Node(text::name(ident), Vec::new()),
            text: text::name(ident),
        });
        Ok(())
    }

    fn add_sample(&mut self, name: Option<&Ident>, sample: &Expr) -> &mut Column {
        let (variant, value, text) = match self.split_variant(name, sample) {
            Some((variant, data)) => {
                let path = &self.path;
                let text = text::name(&variant) + &text::spell(&data);
                let value = quote!(#path::#variant #data);
                (Some(variant), value, text)
            }
            None => (None, sample.to_token_stream(), text::spell(sample)),
        };
        let ident = name.or(variant.as_ref()).cloned();
        let name = ident
            .as_ref()
            .map_or_else(|| without_spaces(&text), text::name);
        let is_renamed = ident.is_some() && ident != variant;
        self.columns.push(Column {
            is_pattern: false,
            shape: syn::parse2(value.clone())
                .map_or(Shape::Unknown, |value| Shape::of_value(&value)),
            text: if is_renamed {
                format!("{name}={text}")
            } else {
                text
            },
            name,
            ident,
            variant,
            value,
        });
        self.columns.last_mut().expect("one was just added")
    }

    /// Splits `Event::Coin(5)` or `Coin(5)` into `Coin` and `(5)`.
    fn split_variant(&self, name: Option<&Ident>, sample: &Expr) -> Option<(Ident, TokenStream)> {
        let ty = text::last(self.path.as_ref()?);
        let (path, has_data) = match sample {
            Expr::Path(unit) => (&unit.path, false),
            Expr::Struct(record) => (&record.path, true),
            Expr::Call(call) => match ungroup(&call.func) {
                Expr::Path(function) => (&function.path, true),
                _ => return None,
            },
            _ => return None,
        };
        let variant = text::last(path);
        let is_named = name.is_none_or(|name| name == variant);
        let is_constant = !has_data && is_shouted(variant);
        let belongs = match path.segments.iter().nth_back(1) {
            // The input type may be an alias of the owner.
            Some(owner) if name == Some(variant) && is_capitalised(&owner.ident) => !is_constant,
            Some(owner) => owner.ident == *ty && !is_constant,
            None => (has_data || is_named) && !is_constant && variant != ty,
        };
        let data = sample
            .to_token_stream()
            .into_iter()
            .last()
            .filter(|_| has_data);
        (belongs && is_capitalised(variant)).then(|| (variant.clone(), data.into_iter().collect()))
    }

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

/// The type's path without its generic arguments, which are inferred.
fn enum_path(ty: &Type) -> Option<Path> {
    const NO_ENUMS: &[&str] = &[
        "bool", "char", "str", "String", "Vec", "u8", "u16", "u32", "u64", "u128", "usize", "i8",
        "i16", "i32", "i64", "i128", "isize",
    ];
    let Type::Path(ty) = bare(ty) else {
        return None;
    };
    let mut path = ty.path.clone();
    for segment in &mut path.segments {
        segment.arguments = PathArguments::None;
    }
    let is_enum = ty.qself.is_none() && !NO_ENUMS.iter().any(|name| text::last(&path) == name);
    is_enum.then_some(path)
}

/// White space between tokens is dropped, and in a literal it is escaped.
fn without_spaces(text: &str) -> String {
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
