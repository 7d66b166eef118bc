//! Output patterns, and the concrete values that each matches.

/// What the code emits. `None` arises only in code that returns an `Option` as its output.
pub(crate) type Value = Option<i32>;

/// A set of values, a bit for each. No pattern treats a number beyond these in a new way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Values(u32);

const NUMBERS: std::ops::RangeInclusive<i32> = -4..=7;

impl Values {
    pub(crate) const ALL: Self = Self(u32::MAX);

    pub(crate) fn such_that(holds: impl Fn(Value) -> bool) -> Self {
        let values = Self::ALL.iter().filter(|&value| holds(value));
        Self(values.map(|value| Self::just(value).0).sum())
    }

    pub(crate) fn just(value: Value) -> Self {
        Self(1 << value.map_or(0, |n| n - NUMBERS.start() + 1))
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(crate) fn has(self, value: Value) -> bool {
        self.meets(Self::just(value))
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Value> {
        let all = NUMBERS.map(Some).chain([None]);
        all.filter(move |&value| self.has(value))
    }
}

pub(crate) struct Pattern {
    pub(crate) text: &'static str,
    pub(crate) guard: &'static str,
    pub(crate) matches: fn(i32) -> bool,
}

impl Pattern {
    /// Whether it takes arithmetic to know what this matches, which a macro need not do.
    pub(crate) fn is_opaque(&self) -> bool {
        self.guard.contains('%')
    }
}

macro_rules! patterns {
    ($($pattern:pat $(if $guard:expr)?),*) => {
        &[$(Pattern {
            text: stringify!($pattern),
            guard: concat!($(" if ", stringify!($guard))?),
            matches: |value| matches!(value, $pattern $(if $guard)?),
        }),*]
    };
}

/// The first [`LITERALS`] are plain numbers.
pub(crate) const PATTERNS: &[Pattern] = patterns![
    0, 1, 2, -1, 0..=2, 2..=4, 1 | 3, n if n > 0, n if n < 0, n if n >= 3, n if n % 2 == 0
];
pub(crate) const LITERALS: usize = 4;

/// What a rule says of the output.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Output {
    Silent,
    Wildcard,
    /// An index into [`PATTERNS`].
    Pattern(usize),
}
