//! Collects the samples of named inputs, from `inputs(...)` and from the patterns of the rules.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{Error, Expr, Ident, Pat, Path, PathArguments, Result, Type, parse_quote};

use super::classes::Classes;
use super::named::{Column, Named, without_spaces};
use crate::model::shape::Shape;
use crate::model::syntax::{bare, bare_name, is_capitalised, is_shouted, ungroup};
use crate::span::{at, respan, respan_as_ours};
use crate::text;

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
