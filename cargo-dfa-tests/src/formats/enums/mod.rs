//! The Rust source of an annotated enum, made from a table or from a regular language.

pub(crate) mod ident;
pub(crate) mod language;
pub(crate) mod output;
mod source;
pub(crate) mod table;
