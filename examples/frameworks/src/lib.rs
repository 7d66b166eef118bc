//! Machines written with three state-machine libraries.
//!
//! Each library generates its own enum of states. `is` says which of them a variant of the
//! specification stands for, so no function has to map one to the other.

#![cfg(test)]

mod with_rust_fsm;
mod with_smlang;
mod with_statig;
