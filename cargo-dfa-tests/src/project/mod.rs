//! The user's cargo workspace.
//!
//! `workspace` knows the packages that the `flags` select. `exports` has cargo build their tests in
//! a mode in which each derive leaves a record in its executable, and `launcher` starts such an
//! executable. The source is never parsed for machines: `sources` only looks for what a build may
//! have left out, so that `orphans` can tell which generated files are no longer needed.

pub(crate) mod black_box;
mod cargo;
pub(crate) mod exports;
pub(crate) mod find;
pub(crate) mod flags;
pub(crate) mod form;
pub(crate) mod launcher;
pub(crate) mod orphans;
mod packages;
pub(crate) mod paths;
pub(crate) mod server;
mod signals;
mod sources;
pub(crate) mod targets;
pub(crate) mod variants;
pub(crate) mod workspace;
