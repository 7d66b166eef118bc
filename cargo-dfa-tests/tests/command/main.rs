//! The commands, as far as they need no derive, run through the real binary.

mod dot;
mod graph;
mod graphviz;
mod import;
mod limits;
mod random;
mod suite;
mod support;
mod usage;
mod verify;
mod words;
mod workspace;
