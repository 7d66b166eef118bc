//! The Rust source of an annotated enum, made from a table or from a regular language.

pub(crate) mod ident;
pub(crate) mod language;
mod source;
pub(crate) mod table;
