//! Reaches the user's code. The derive's expansion is written in terms of these.

pub(crate) mod calls;
pub(crate) mod equal;
pub(crate) mod loops;
pub(crate) mod outputs;
pub(crate) mod returns;
