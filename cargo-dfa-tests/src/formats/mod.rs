//! Everything that is read or written, a folder for each format.

pub(crate) mod abnf;
pub(crate) mod deviations;
pub(crate) mod diagram;
pub(crate) mod dot;
mod encoding;
pub(crate) mod enums;
pub(crate) mod generated;
pub(crate) mod json;
pub(crate) mod language;
mod mermaid;
pub(crate) mod pictures;
mod plantuml;
pub(crate) mod record;
pub(crate) mod regex;
pub(crate) mod specification;
pub(crate) mod stored;
pub(crate) mod words;

#[cfg(test)]
mod tests;
