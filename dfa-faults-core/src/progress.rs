//! How the algorithms report their progress.

/// How far [`generate`](crate::generate()) has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing, as one capitalised word such as `Searching`.
    pub stage: &'static str,
    /// How much of this stage is done.
    pub done: u64,
    /// How much there is of it.
    pub total: u64,
}

/// Receives [`Progress`], from any thread.
pub(crate) type Observer<'a> = &'a (dyn Fn(Progress) + Sync);
