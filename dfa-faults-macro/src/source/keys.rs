//! Checks that the keys of a source fit each other.

use std::path::Path;

use dfa_faults_model::Notation;
use syn::{Error, Ident, LitStr, Result, Type};

use crate::attr::{Attrs, Keyed};
use crate::model::syntax::bare;
use crate::text;

/// The value of `regex`, or that of `from` with its notation.
pub(super) fn check(attrs: &Attrs) -> Result<Option<(LitStr, Option<Notation>)>> {
    let keys = &attrs.source;
    let origin = match (&keys.regex, &keys.from) {
        (Some(_), Some(from)) => {
            let message = "a second specification; keep either this or `regex`";
            return Err(Error::new(from.key.span(), message));
        }
        (Some(regex), None) => Some((regex.value.clone(), None)),
        (None, Some(from)) => Some((from.value.clone(), Some(notation(&from.value)?))),
        (None, None) => None,
    };
    let notation = origin.as_ref().and_then(|&(_, notation)| notation);
    let is_grammar = notation == Some(Notation::Abnf);
    let is_drawn = notation.is_some() && !is_grammar;
    let has_titles = is_drawn && notation != Some(Notation::Dot);
    let needs = [
        (
            key(&keys.rule),
            is_grammar,
            "a grammar, as in `from = \"spec/uri.abnf\"`",
        ),
        (
            key(&keys.depth),
            is_grammar,
            "a grammar, as in `from = \"spec/uri.abnf\"`",
        ),
        (
            key(&keys.diagram),
            has_titles,
            "a file with diagrams, as in `from = \"README.md\"`",
        ),
        (
            key(&keys.output),
            is_drawn,
            "a diagram, as in `from = \"README.md\"`",
        ),
    ];
    for (key, is_met, need) in needs {
        if let Some(key) = key.filter(|_| !is_met) {
            return Err(Error::new(
                key.span(),
                format!("`{key}` is for {need}; remove it"),
            ));
        }
    }
    if origin.is_some() && !is_drawn {
        check_language(attrs)?;
    }
    Ok(origin)
}

fn key<T>(keyed: &Option<Keyed<T>>) -> Option<&Ident> {
    keyed.as_ref().map(|keyed| &keyed.key)
}

fn notation(from: &LitStr) -> Result<Notation> {
    let path = from.value();
    let extension = Path::new(&path)
        .extension()
        .and_then(|extension| extension.to_str());
    let message = match extension.and_then(Notation::of_extension) {
        _ if Path::new(&path).has_root() => "write a path that is relative to the package",
        Some(notation) => return Ok(notation),
        None => "expected a file that ends in `.abnf`, `.md`, `.mmd`, `.puml` or `.dot`",
    };
    Err(Error::new(from.span(), message))
}

fn check_language(attrs: &Attrs) -> Result<()> {
    if let Some(input) = attrs.input.as_ref().filter(|input| !is_text(&input.value)) {
        let message =
            "an expression or a grammar reads text; write `char` or `u8`, or leave `input` out";
        return Err(Error::new_spanned(&input.value, message));
    }
    if let Some(variable) = attrs.variables.first() {
        let message = "an expression or a grammar counts for itself; remove `vars`";
        return Err(Error::new_spanned(variable, message));
    }
    match attrs.variants.iter().find(|state| state.has_keys) {
        None => Ok(()),
        Some(state) => Err(Error::new(
            state.ident.span(),
            "the states come from the expression or the grammar; remove `#[dfa(...)]` from this variant",
        )),
    }
}

pub(super) fn is_text(input: &Type) -> bool {
    let is_scalar = |path: &syn::Path| ["u8", "char"].iter().any(|name| text::last(path) == name);
    matches!(bare(input), Type::Path(ty) if is_scalar(&ty.path))
}
