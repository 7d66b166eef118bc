//! The user's cargo workspace.
//!
//! The source is never parsed for machines. `workspace` has cargo build the tests in a mode in
//! which each derive leaves a record in its executable.

pub(crate) mod find;
pub(crate) mod flags;
pub(crate) mod orphans;
pub(crate) mod paths;
mod sources;
pub(crate) mod workspace;
