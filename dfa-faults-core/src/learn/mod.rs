//! Learns what code does by running words on it.
//!
//! `tree` keeps a hypothesis, and `testing`, `sentences`, `classes` and `counts` look for words on
//! which it is wrong. `search` takes turns between them until the budget is spent. [`infer()`] starts
//! that from nothing. [`audit()`] starts it from a specification, and [compares](crate::compare) the two
//! afterwards. Where there is too much to learn, `blame` and `slips` work from failing words, and
//! `trouble` deals with code that hangs, ends its process or is not deterministic.
//!
//! Work is counted in letters and never timed, and chance has a fixed seed, so the same code gives
//! the same result.
//!
//! This module serves `cargo-dfa-tests`, and may change with it in any release.

mod audit;
mod black_box;
mod blame;
mod classes;
mod counts;
mod infer;
mod search;
mod sentences;
mod slips;
mod testing;
mod tree;
mod trouble;

pub use self::audit::{Audit, audit};
pub use self::black_box::{BlackBox, Query, Stop, Word};
pub use self::counts::Counter;
pub use self::infer::{Inference, infer};
pub use self::search::{Coverage, Ending};
