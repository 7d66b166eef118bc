//! The commands, as far as they need no derive, run through the real binary.

mod diagrams;
mod diff;
mod dot;
mod grammars;
mod graph;
mod graphviz;
mod import;
mod languages;
mod limits;
mod random;
mod suite;
mod support;
mod usage;
mod verify;
mod words;
mod workspace;
