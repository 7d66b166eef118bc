//! A faulty machine as the beam simulates it, and the scores of such machines.

use crate::problem::goal::Site;
use crate::{Input, State};

/// The credit for a fault that is detected.
pub(super) const DETECTED: u8 = u8::MAX;

/// A faulty machine that has diverged from the specification, and is not yet detected.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mutant {
    pub(super) weight: f32,
    pub(super) state: State,
    /// The faulty cell, and where it leads.
    pub(super) source: State,
    pub(super) input: Input,
    pub(super) wrong: State,
}

impl Mutant {
    /// The machine whose `site` has just led it to `wrong`.
    pub(super) fn new(site: Site, wrong: State, weight: f32) -> Self {
        let (source, input) = match site {
            Site::Cell(source, input) => (source, input),
            Site::Start | Site::State(_) => (State::new(usize::MAX), Input::new(0)),
        };
        Self {
            weight,
            state: wrong,
            source,
            input,
            wrong,
        }
    }
}

/// Sums of weight times credit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Score {
    /// Over all goals, partial credit included.
    pub(super) estimate: f32,
    /// Over those that are met if the word ends here.
    pub(super) detected: f32,
}

impl Score {
    pub(super) fn new(weight: f32, credit: u8) -> Self {
        let estimate = weight * f32::from(credit);
        let detected = if credit == DETECTED { estimate } else { 0.0 };
        Self { estimate, detected }
    }
}

impl std::ops::AddAssign for Score {
    fn add_assign(&mut self, other: Self) {
        self.estimate += other.estimate;
        self.detected += other.detected;
    }
}
