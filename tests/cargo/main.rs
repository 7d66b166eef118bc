//! The command beside cargo: what it builds, what it runs, and what it deletes.

mod launching;
mod orphans;
mod parallel;
mod readme;
mod selection;
#[path = "../support/mod.rs"]
mod support;
mod targets;
