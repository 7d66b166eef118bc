//! What a suite has to detect, in the form that the algorithms work on.

mod census;
mod detectable;
pub(crate) mod distances;
mod faults;
pub(crate) mod goal;
pub(crate) mod labels;
pub(crate) mod product;
pub(crate) mod separation;
pub(crate) mod view;

pub use census::Census;
pub use faults::Problem;
