//! A machine as its author wrote it, with names, rules and variables, and how it is passed on.

mod classes;
pub(crate) mod declared;
pub(crate) mod fingerprint;
pub mod record;
pub mod source;
pub(crate) mod stamp;
pub(crate) mod variables;
pub(crate) mod word;
