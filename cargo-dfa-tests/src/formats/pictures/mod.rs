//! One `picture` of a machine, written in one of three languages.

pub(crate) mod deviations;
pub(crate) mod dot;
mod draw;
mod layout;
pub(crate) mod mermaid;
pub(crate) mod picture;
pub(crate) mod rules;
pub(crate) mod svg;
pub(crate) mod table;
#[cfg(test)]
mod tests;
