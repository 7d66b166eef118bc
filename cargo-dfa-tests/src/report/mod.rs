//! What a user is told while a command runs.

mod advice;
pub(crate) mod coverage;
pub(crate) mod defect;
pub(crate) mod deviations;
pub(crate) mod guarantee;
pub(crate) mod progress;
pub(crate) mod shell;
pub(crate) mod summary;
pub(crate) mod undetectable;
