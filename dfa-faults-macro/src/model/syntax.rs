//! Small questions about types, expressions and patterns.

use syn::{Expr, Ident, Pat, Type};

use crate::text;

/// A type without its references, parentheses and macro groups.
pub(crate) fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(inner) => bare(&inner.elem),
        Type::Paren(inner) => bare(&inner.elem),
        Type::Reference(inner) => bare(&inner.elem),
        _ => ty,
    }
}

/// An expression without its parentheses and macro groups.
pub(crate) fn ungroup(expr: &Expr) -> &Expr {
    match expr {
        Expr::Group(inner) => ungroup(&inner.expr),
        Expr::Paren(inner) => ungroup(&inner.expr),
        _ => expr,
    }
}

/// The name in a pattern that is nothing but a name.
pub(crate) fn bare_name(pattern: &Pat) -> Option<&Ident> {
    match pattern {
        Pat::Ident(binding) => Some(&binding.ident),
        Pat::Path(unit) => Some(text::last(&unit.path)),
        _ => None,
    }
}

/// The name that a pattern starts with.
pub(crate) fn head(pattern: &Pat) -> Option<&Ident> {
    match pattern {
        Pat::TupleStruct(call) => Some(text::last(&call.path)),
        Pat::Struct(record) => Some(text::last(&record.path)),
        _ => bare_name(pattern),
    }
}

pub(crate) fn is_capitalised(ident: &Ident) -> bool {
    text::name(ident).starts_with(char::is_uppercase)
}

/// Whether a name has no lower-case letter, as is usual for a constant.
pub(crate) fn is_shouted(ident: &Ident) -> bool {
    !text::name(ident).contains(char::is_lowercase)
}
