//! The choices that shape a suite.

use crate::FaultKinds;

/// Declares an enum whose variants have the names that users write.
macro_rules! named {
    (
        $(#[$meta:meta])*
        $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $text:literal,)+ }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_meta])* $variant,)+
        }

        impl $name {
            /// Every value, in order.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// What it is called in attributes and on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)+
                }
            }

            /// The value of this name.
            pub fn from_name(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|value| value.name() == name)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}
pub(crate) use named;

named! {
    /// What a test looks at.
    #[derive(Default)]
    Observe {
        /// Acceptance after the whole word.
        #[default]
        Verdict = "verdict",
        /// Acceptance at the start and after each input, each error and each output.
        Steps = "steps",
        /// All that, and the state itself.
        States = "states",
    }
}

named! {
    /// How the words are chosen.
    #[derive(Default)]
    Algorithm {
        /// Beam search over the faults that are left, then local search.
        #[default]
        Search = "search",
        /// Algorithm 3 of Polański and Lipka.
        Paper = "paper",
        /// Algorithm 2 of Polański and Lipka.
        Paths = "paths",
        /// Roman's algorithm, with their corrections.
        Roman = "roman",
        /// The smallest suite, if its budget suffices to prove it.
        Exact = "exact",
    }
}

named! {
    /// How much work to spend on making the suite small. Work is counted, never timed.
    #[derive(Default)]
    Effort {
        /// One greedy pass.
        Low = "low",
        /// About a second for an everyday machine.
        #[default]
        Normal = "normal",
        /// Ten to twenty times as much.
        High = "high",
    }
}

/// Everything that [`generate`](crate::generate()) takes besides the machine.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// How the words are chosen.
    pub algorithm: Algorithm,
    /// What a test looks at.
    pub observe: Observe,
    /// The faults to detect.
    pub faults: FaultKinds,
    /// Also detect every wrong implementation with up to this many states more than the machine.
    pub extra_states: Option<usize>,
    /// The most inputs that a word may have. Without it, `search` keeps to
    /// [`Options::DEFAULT_MAX_LEN`] unless some fault needs a longer word, and the other
    /// methods have no limit.
    pub max_len: Option<usize>,
    /// How much work to spend.
    pub effort: Effort,
    /// Whether to prove a lower bound on the number of words.
    pub bound: bool,
}

impl Options {
    /// The length that `search` keeps to when [`Options::max_len`] is not given.
    pub const DEFAULT_MAX_LEN: usize = 64;
}
