//! What a machine, a step and a fault mean. The derive, the generated tests, the engine and the
//! command all take their answers from here, so they cannot disagree.
//!
//! This crate is a part of [`dfa-faults`](https://docs.rs/dfa-faults) and may change in any
//! release, apart from what `dfa-faults-core` exports. It needs neither `std` nor an allocator:
//! what must allocate takes a [`Heap`].

#![no_std]

mod excerpt;
mod fault;
mod heap;
mod index;
mod options;
mod search;
mod step;
mod table;

pub use excerpt::{Excerpt, Line, Notation, folded_name, is_same_name};
pub use fault::{Fault, FaultList};
pub use heap::Heap;
pub use index::{Input, Output, State};
pub use options::{Algorithm, Effort, FaultKind, FaultKinds, Observe};
pub use search::breadth_first;
pub use step::{Look, Mutant, Position, Step};
pub use table::{Exception, Table, Target, Transition};
