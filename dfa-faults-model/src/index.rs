//! The numbers that stand for states, inputs and outputs.

macro_rules! index {
    ($(#[$doc:meta])* $name:ident($repr:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name($repr);

        impl $name {
            /// The one with this index. An index too large to store becomes the largest that
            /// can be, which is past the limits of every machine.
            #[inline]
            pub const fn new(index: usize) -> Self {
                Self(if index > <$repr>::MAX as usize { <$repr>::MAX } else { index as $repr })
            }

            /// Its index, counted from zero.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index! {
    /// A row of the table.
    State(u16)
}
index! {
    /// A column of the table.
    Input(u16)
}
index! {
    /// A set of values that a transition may emit, such as those that match one pattern.
    Output(u32)
}

impl Output {
    /// Any value, or none at all: what `/ _` allows.
    pub const ANY: Self = Self(u32::MAX);
}
