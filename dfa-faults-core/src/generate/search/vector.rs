//! The search's innermost loop, in a portable form and with AVX2, chosen at run time.
//!
//! Both add the same numbers in the same order, so their results are equal to the bit.
#![allow(unsafe_code)]

use super::mutant::{DETECTED, Mutant, Score};

/// How many inputs one pass over the mutants scores.
pub(super) const WIDTH: usize = 16;

/// Scores `mutants` on [`WIDTH`] inputs at once. The credits for a mutant in state `q` start at
/// `credits[q * stride]`.
pub(super) fn score(mutants: &[Mutant], credits: &[u8], stride: usize) -> [Score; WIDTH] {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        // SAFETY: the function asks only that the processor has AVX2, which was just checked.
        return unsafe { score_avx2(mutants, credits, stride) };
    }
    score_portable(mutants, credits, stride)
}

fn score_portable(mutants: &[Mutant], credits: &[u8], stride: usize) -> [Score; WIDTH] {
    let (mut estimate, mut detected) = ([0.0; WIDTH], [0.0; WIDTH]);
    for mutant in mutants {
        let credits = &credits[mutant.state.index() * stride..][..WIDTH];
        for a in 0..WIDTH {
            let value = mutant.weight * f32::from(credits[a]);
            estimate[a] += value;
            detected[a] += if credits[a] == DETECTED { value } else { 0.0 };
        }
    }
    std::array::from_fn(|a| Score {
        estimate: estimate[a],
        detected: detected[a],
    })
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn score_avx2(mutants: &[Mutant], credits: &[u8], stride: usize) -> [Score; WIDTH] {
    use std::arch::x86_64::*;

    let full = _mm256_set1_ps(f32::from(DETECTED));
    let (mut estimate, mut detected) = ([_mm256_setzero_ps(); 2], [_mm256_setzero_ps(); 2]);
    for mutant in mutants {
        let weight = _mm256_set1_ps(mutant.weight);
        let (halves, _) = credits[mutant.state.index() * stride..][..WIDTH].as_chunks();
        for half in 0..2 {
            let bytes = _mm_cvtsi64_si128(i64::from_le_bytes(halves[half]));
            let credit = _mm256_cvtepi32_ps(_mm256_cvtepu8_epi32(bytes));
            let value = _mm256_mul_ps(weight, credit);
            let is_detected = _mm256_cmp_ps::<_CMP_EQ_OQ>(credit, full);
            estimate[half] = _mm256_add_ps(estimate[half], value);
            detected[half] = _mm256_add_ps(detected[half], _mm256_and_ps(value, is_detected));
        }
    }
    // SAFETY: a vector of eight floats has the layout of an array of them.
    let [estimate, detected]: [[f32; WIDTH]; 2] =
        unsafe { std::mem::transmute([estimate, detected]) };
    std::array::from_fn(|a| Score {
        estimate: estimate[a],
        detected: detected[a],
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::State;
    use crate::problem::goal::Site;

    #[test]
    fn the_chosen_path_equals_the_portable_one_to_the_bit() {
        let mut rng = fastrand::Rng::with_seed(1);
        for stride in 1..40 {
            let credits: Vec<u8> = (0..50 * stride + WIDTH)
                .map(|_| if rng.bool() { DETECTED } else { rng.u8(..) })
                .collect();
            let mutants: Vec<Mutant> = (0..rng.usize(..500))
                .map(|_| Mutant::new(Site::Start, State::new(rng.usize(..50)), rng.f32() * 1e3))
                .collect();
            assert_eq!(
                score(&mutants, &credits, stride),
                score_portable(&mutants, &credits, stride)
            );
        }
    }

    #[test]
    fn a_mutant_adds_its_weight_times_the_credit_of_each_input() {
        let mut credits = [7; 3 + WIDTH];
        credits[4] = DETECTED;
        let scores = score(&[Mutant::new(Site::Start, State::new(1), 2.0)], &credits, 3);
        assert_eq!(
            scores[0],
            Score {
                estimate: 14.0,
                detected: 0.0
            }
        );
        assert_eq!(
            scores[1],
            Score {
                estimate: 510.0,
                detected: 510.0
            }
        );
    }
}
