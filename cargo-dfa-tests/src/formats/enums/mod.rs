//! The Rust source of an annotated enum, made from a table or from a regular expression.

pub(crate) mod ident;
pub(crate) mod regex;
mod source;
pub(crate) mod table;
