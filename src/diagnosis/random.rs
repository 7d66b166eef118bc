//! Numbers that look random and are the same in every run.

use dfa_faults_model::Input;

#[derive(Default)]
pub(super) struct Random(u64);

impl Random {
    /// A number below `limit`, from the high half of Knuth's MMIX generator.
    pub(super) fn below(&mut self, limit: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    /// An input, which mostly is one that `keeps_going`.
    pub(super) fn input(&mut self, inputs: usize, keeps_going: impl Fn(Input) -> bool) -> Input {
        let first = self.below(inputs);
        let mut candidates = (first..inputs).chain(0..first).map(Input::new);
        if self.below(50) == 0 {
            Input::new(first)
        } else {
            candidates
                .find(|&input| keeps_going(input))
                .unwrap_or(Input::new(first))
        }
    }
}
