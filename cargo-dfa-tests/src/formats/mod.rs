//! Everything that is read or written, a folder for each format.

pub(crate) mod dot;
mod encoding;
pub(crate) mod enums;
pub(crate) mod generated;
pub(crate) mod json;
pub(crate) mod pictures;
pub(crate) mod record;
pub(crate) mod regex;
pub(crate) mod words;
