//! The bound on the time and memory that an expression or a grammar may take.

use dfa_faults_core::Machine;

use crate::error::{Error, Result};

/// The steps of work that are left. A step is a few nanoseconds, and keeps at most four bytes.
pub(crate) struct Budget(usize);

impl Budget {
    /// The price of a value on the heap, or of an entry in a hash table.
    pub(crate) const ALLOCATION: usize = 40;

    pub(crate) fn new() -> Self {
        Self(150_000_000)
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<()> {
        self.0 = self.0.checked_sub(steps).ok_or_else(too_large)?;
        Ok(())
    }
}

pub(crate) fn too_large() -> Error {
    Error::usage(format!(
        "its machine is past the limits ({} states, and a bound on the work to build it); shorten \
         its counted repetitions, or test its parts one by one",
        Machine::MAX_STATES
    ))
}
