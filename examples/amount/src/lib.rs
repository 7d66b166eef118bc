//! A hand-written parser of money, held to the regular expression that documents it.

use dfa_faults::Dfa;

/// An amount such as `-12.50`.
#[derive(Debug, PartialEq, Eq, Dfa)]
#[dfa(regex = r"-?(0|[1-9][0-9]{0,19})(\.[0-9]{2})?", run = Amount::parse)]
pub struct Amount {
    /// In hundredths.
    pub cents: i128,
}

impl Amount {
    /// Reads up to 20 digits with no zero in front, and then perhaps a point and two more.
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix('-');
        let digits = unsigned.unwrap_or(text);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, "00"));
        let is_padded = whole.len() > 1 && whole.starts_with('0');
        if whole.is_empty() || whole.len() > 20 || is_padded || fraction.len() != 2 {
            return None;
        }
        let mut digits = whole.chars().chain(fraction.chars());
        let cents = digits.try_fold(0, |n, c| Some(10 * n + i128::from(c.to_digit(10)?)))?;
        let cents = if unsigned.is_some() { -cents } else { cents };
        Some(Self { cents })
    }
}
