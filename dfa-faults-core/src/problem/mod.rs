//! What a suite has to detect, in the form that the algorithms work on.

pub(crate) mod distances;
mod faults;
pub(crate) mod goal;
pub(crate) mod product;
pub(crate) mod separation;
pub(crate) mod view;

pub use faults::Problem;
