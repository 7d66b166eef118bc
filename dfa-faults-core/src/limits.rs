//! How large a machine may be. The constants of [`Machine`](crate::Machine) publish these.

pub(crate) const MAX_STATES: usize = 5_000;
pub(crate) const MAX_INPUTS: usize = 10_000;
pub(crate) const MAX_FAULTS: usize = 200_000_000;
