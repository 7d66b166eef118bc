//! Reads the table that the command has built from `regex` or `from`, as if it were attributes.
//!
//! The command's `formats::stored` describes its keys.

use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Expr, ExprLit, Ident, Lit, LitStr, Pat, Result, Token};

use super::rule::{Rule, rules};
use super::value::{Keyed, expressions, keyed, list, number, word};

#[derive(Default)]
pub(crate) struct Stored {
    pub(crate) inputs: Vec<Expr>,
    pub(crate) variables: Vec<Expr>,
    pub(crate) states: Vec<StoredState>,
    classes: Vec<Pat>,
    place: Place,
}

/// Where something is written.
#[derive(Clone, Default)]
pub(crate) struct Place {
    /// How many lines of the excerpt come before it.
    pub(crate) line: Option<usize>,
    /// The rules of a grammar that it is in.
    pub(crate) rules: Option<String>,
}

pub(crate) struct StoredState {
    pub(crate) ident: Ident,
    pub(crate) name: Option<String>,
    pub(crate) place: Place,
    pub(crate) is_initial: bool,
    pub(crate) accept: bool,
    pub(crate) accept_if: Option<Keyed<Expr>>,
    pub(crate) rules: Vec<(Rule, Place)>,
}

impl Stored {
    /// Every token gets the span of `origin`, which is the value of `regex` or `from`.
    pub(crate) fn read(table: &str, origin: &LitStr) -> Result<Self> {
        let mut stored = Self::default();
        let keys = table.lines().collect::<Vec<_>>().join(",\n");
        LitStr::new(&keys, origin.span()).parse_with(|input: ParseStream| {
            while !input.is_empty() {
                stored.read_key(Ident::parse_any(input)?, input)?;
                input.parse::<Option<Token![,]>>()?;
            }
            Ok(())
        })?;
        Ok(stored)
    }

    fn read_key(&mut self, key: Ident, input: ParseStream) -> Result<()> {
        let text = |key, input| Ok::<_, Error>(keyed(key, input, word)?.value.0);
        match (&*key.to_string(), self.states.last_mut()) {
            ("source", _) => _ = text(key, input)?,
            ("inputs", _) => self.inputs.extend(list(&key, input, expressions)?),
            ("vars", _) => self.variables.extend(list(&key, input, expressions)?),
            ("class", _) => self.classes.push(list(&key, input, |input| {
                number(input)?;
                input.parse::<Token![=]>()?;
                Pat::parse_multi(input)
            })?),
            ("state", _) => self.states.push(StoredState {
                ident: keyed(key, input, Ident::parse_any)?.value,
                name: None,
                place: Place::default(),
                is_initial: false,
                accept: false,
                accept_if: None,
                rules: Vec::new(),
            }),
            ("name", Some(state)) => state.name = Some(text(key, input)?),
            ("initial", Some(state)) => state.is_initial = true,
            ("accept", Some(state)) => {
                state.accept = true;
                if input.parse::<Option<Token![if]>>()?.is_some() {
                    let value = input.parse()?;
                    state.accept_if = Some(Keyed { key, value });
                }
            }
            ("line", Some(state)) => {
                self.place.line = Some(keyed(key, input, number)?.value);
                state.place.line = state.place.line.or(self.place.line);
            }
            ("in", Some(state)) => {
                self.place.rules = Some(text(key, input)?);
                state.place.rules.clone_from(&self.place.rules);
            }
            ("on", Some(state)) => {
                for mut rule in list(&key, input, rules)? {
                    replace_classes(&mut rule.pattern, &self.classes);
                    state.rules.push((rule, self.place.clone()));
                }
            }
            _ => return Err(Error::new(key.span(), format!("`{key}` has no place here"))),
        }
        Ok(())
    }
}

fn replace_classes(pattern: &mut Pat, classes: &[Pat]) {
    match pattern {
        Pat::Or(or) => or
            .cases
            .iter_mut()
            .for_each(|case| replace_classes(case, classes)),
        Pat::Lit(ExprLit {
            lit: Lit::Int(number),
            ..
        }) => {
            if let Some(class) = number
                .base10_parse()
                .ok()
                .and_then(|n: usize| classes.get(n))
            {
                *pattern = class.clone();
            }
        }
        _ => {}
    }
}
