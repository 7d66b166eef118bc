//! The algorithms that choose words. None is trusted: [`suite`](crate::suite) verifies the result.

pub(crate) mod exact;
pub(crate) mod extra_states;
pub(crate) mod paper;
pub(crate) mod search;
