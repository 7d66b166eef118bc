//! The engine of `dfa-faults`: it finds a small suite of words that detects every fault of a
//! state machine. States and inputs are integers here; names, Rust and files belong to
//! `cargo-dfa-tests`.
//!
//! ```
//! use dfa_faults_core::{Machine, Options, Problem, State, Transition, generate};
//!
//! // One input, which toggles between a rejecting and an accepting state.
//! let (off, on) = (State::new(0), State::new(1));
//! let table = vec![Transition::to(on), Transition::to(off)];
//! let machine = Machine::new(off, vec![false, true], table)?;
//!
//! let options = Options::default();
//! let suite = generate(&machine, &options, &|_| {})?;
//! assert_eq!(suite.words.len(), 2);
//!
//! let problem = Problem::new(&machine, options.observe, options.faults);
//! assert_eq!(problem.escapes(&suite.words).count(), 0);
//! # Ok::<(), dfa_faults_core::Error>(())
//! ```

mod bound;
pub mod compare;
pub mod counters;
mod error;
mod generate;
mod heap;
pub mod learn;
mod limits;
mod machine;
mod options;
mod problem;
mod progress;
mod simulate;
mod suite;
mod vector;
mod work;

pub use dfa_faults_model::{
    Algorithm, Effort, Exception, Fault, FaultKind, FaultKinds, Input, Observe, Output, State,
    Table, Target, Transition,
};
pub use error::Error;
pub use heap::Std;
pub use machine::{Machine, Word};
pub use options::Options;
pub use problem::{Census, Problem};
pub use progress::Progress;
pub use suite::{Suite, generate, generate_with_problem, is_complete};
