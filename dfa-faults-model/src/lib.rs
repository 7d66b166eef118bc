//! What a machine, a step and a fault mean. The derive, the generated tests, the engine and the
//! command all take their answers from here, so they cannot disagree.
//!
//! This crate is a part of [`dfa-faults`](https://docs.rs/dfa-faults) and may change in any
//! release, apart from what `dfa-faults-core` exports. It needs neither `std` nor an allocator:
//! what must allocate takes a [`Heap`].

#![no_std]

mod codec;
mod display;
mod excerpt;
mod fault;
mod hash;
mod heap;
mod index;
mod list;
mod options;
pub mod query;
mod rules;
mod search;
mod spec;
mod step;
mod table;

pub use codec::{Codec, Sink};
pub use display::from_fn;
pub use excerpt::{Excerpt, Line, Notation, folded_name, is_same_name};
pub use fault::{Fault, FaultList};
pub use hash::hash;
pub use heap::Heap;
pub use index::{Input, Output, State};
pub use list::{List, Text};
pub use options::{Algorithm, Effort, FaultKind, FaultKinds, Observe};
pub use rules::explore::{MAX_CONFIGURATIONS, Mistake};
pub use rules::mutant::{Config, RuleMutant};
pub use rules::product::{Pair, Product};
pub use rules::replay::Replay;
pub use rules::slip::{GuardSlip, Slip, UpdateSlip};
pub use rules::trace::{Printed, Seen, Trace};
pub use rules::visited::{Pruning, Visited};
pub use search::breadth_first;
pub use spec::declared::{Alphabet, Class, Driver, Next, Rule, Sample, Settings, Spec, Variant};
pub use spec::stamp::Stamp;
pub use spec::variables::{
    Assignment, Comparison, Constant, Guard, MAX_VARIABLES, Operand, Update, Values, Variable,
    Variables,
};
pub use spec::word::{BadWord, Letter, MAX_WORD};
pub use spec::{record, source};
pub use step::{Look, Mutant, Position, Step};
pub use table::{Exception, Table, Target, Transition};
