//! Counts of faults.

/// How many faults there are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Census {
    /// Faults that some word detects.
    pub detectable: u64,
    /// Faults that leave the observed behaviour as it is.
    pub undetectable: u64,
}

impl Census {
    /// All of them.
    pub fn total(self) -> u64 {
        self.detectable + self.undetectable
    }
}

impl std::ops::AddAssign for Census {
    fn add_assign(&mut self, other: Self) {
        self.detectable += other.detectable;
        self.undetectable += other.undetectable;
    }
}
