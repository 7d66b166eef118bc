//! An input of the machine, and the values that stand for it.

/// One input of the machine.
pub(crate) struct Input {
    /// What words call it. It holds no white space.
    pub(crate) name: String,
    /// The values that it stands for, if its name does not tell.
    pub(crate) meaning: Option<String>,
    /// A pattern that matches just this input.
    pub(crate) pattern: String,
    /// Whether it may have values that are not among its samples.
    pub(crate) has_unfed_values: bool,
    /// Never empty.
    pub(crate) samples: Vec<Sample>,
}

/// One value that tests feed to the code.
pub(crate) struct Sample {
    /// The byte or char itself, or else the number of its column.
    pub(crate) value: u32,
    pub(crate) column: usize,
    pub(crate) text: String,
}
