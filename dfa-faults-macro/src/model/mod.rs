//! From attributes to a table.

pub(crate) mod alphabet;
mod driver;
mod machine;
mod naming;
mod outputs;
mod shape;
pub(crate) mod syntax;
mod table;
mod variables;

pub(crate) use machine::Machine;
pub(crate) use naming::{names, package, path};
pub(crate) use variables::Std;
