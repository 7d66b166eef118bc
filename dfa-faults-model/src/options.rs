//! The choices that shape a suite.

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

        impl core::fmt::Display for $name {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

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

named! {
    /// A family of faults.
    FaultKind {
        /// One cell has a wrong target.
        Transition = "transition",
        /// One cell rejects the word, though it should lead to a state.
        Missing = "missing",
        /// The run starts in a wrong state.
        Initial = "initial",
        /// One state accepts though it should not, or the reverse.
        Accepting = "accepting",
        /// One output is wrong.
        Output = "output",
    }
}

/// A set of [`FaultKind`]s. The default holds [`FaultKind::Transition`] alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FaultKinds(u8);

impl FaultKinds {
    /// Every kind.
    pub fn all() -> Self {
        FaultKind::ALL.iter().copied().collect()
    }

    /// Whether `kind` is in the set.
    pub fn contains(self, kind: FaultKind) -> bool {
        self.0 & (1 << kind as u8) != 0
    }

    /// The kinds in the set, in order.
    pub fn iter(self) -> impl Iterator<Item = FaultKind> {
        let kinds = FaultKind::ALL.iter().copied();
        kinds.filter(move |&kind| self.contains(kind))
    }
}

impl Default for FaultKinds {
    fn default() -> Self {
        Self::from_iter([FaultKind::Transition])
    }
}

impl FromIterator<FaultKind> for FaultKinds {
    fn from_iter<I: IntoIterator<Item = FaultKind>>(kinds: I) -> Self {
        Self(kinds.into_iter().fold(0, |set, kind| set | 1 << kind as u8))
    }
}
