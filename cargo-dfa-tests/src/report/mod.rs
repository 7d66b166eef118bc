//! What a user is told while a command runs.

pub(crate) mod progress;
pub(crate) mod shell;
pub(crate) mod summary;
