//! The innermost loops, each in a portable form and with AVX2 or BMI2, chosen at run time.
//!
//! Both forms add the same numbers in the same order, so their results are equal to the bit.
#![allow(unsafe_code)]

use fixedbitset::Block;

/// How many columns [`weighted_sums`] adds in one pass.
pub(crate) const WIDTH: usize = 16;

/// Sums of weight times byte, one for each column.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sums {
    pub(crate) all: [f32; WIDTH],
    /// Over the bytes that are [`u8::MAX`].
    pub(crate) of_max: [f32; WIDTH],
}

/// Adds up `rows`, each of which has a weight and the index in `bytes` of its first column.
#[inline]
pub(crate) fn weighted_sums(rows: impl Iterator<Item = (f32, usize)>, bytes: &[u8]) -> Sums {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        // SAFETY: the function asks only that the processor has AVX2, which was just checked.
        return unsafe { x86::weighted_sums(rows, bytes) };
    }
    portable::weighted_sums(rows, bytes)
}

/// The block that has one bit of each of `values`.
#[inline]
pub(crate) fn select_bit(values: &[u64; Block::BITS as usize], bit: u32) -> Block {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        // SAFETY: as above.
        return unsafe { x86::select_bit(values, bit) };
    }
    portable::select_bit(values, bit)
}

/// The positions of the bits that are set, lowest first.
pub(crate) fn ones(mut block: Block) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (block != 0).then(|| block.trailing_zeros() as usize)?;
        block &= block - 1;
        Some(bit)
    })
}

/// Calls `take` with the position of every `step`th bit that is set, after `skip` of them.
#[inline]
pub(crate) fn every_nth_one(blocks: &[Block], skip: usize, step: usize, take: impl FnMut(usize)) {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("bmi2") && std::arch::is_x86_feature_detected!("popcnt")
    {
        // SAFETY: the processor has the two features that the function asks for.
        return unsafe { x86::every_nth_one(blocks, skip, step, take) };
    }
    portable::every_nth_one(blocks, skip, step, take, portable::drop_ones);
}

/// Asks the processor to bring `value` into its cache, and does not wait for it.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, and it changes nothing but the cache.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

mod portable {
    use super::{Block, Sums, WIDTH};

    pub(super) fn weighted_sums(rows: impl Iterator<Item = (f32, usize)>, bytes: &[u8]) -> Sums {
        let mut sums = Sums::default();
        for (weight, first) in rows {
            for (column, &byte) in bytes[first..][..WIDTH].iter().enumerate() {
                let value = weight * f32::from(byte);
                sums.all[column] += value;
                sums.of_max[column] += if byte == u8::MAX { value } else { 0.0 };
            }
        }
        sums
    }

    pub(super) fn select_bit(values: &[u64], bit: u32) -> Block {
        let bits = values.iter().map(|value| (value >> bit & 1) as Block);
        bits.rev().fold(0, |block, bit| block << 1 | bit)
    }

    /// `block` without the lowest `count` of the bits that are set.
    pub(super) fn drop_ones(block: Block, count: usize) -> Block {
        (0..count).fold(block, |block, _| block & block.wrapping_sub(1))
    }

    #[inline(always)]
    pub(super) fn every_nth_one(
        blocks: &[Block],
        mut skip: usize,
        step: usize,
        mut take: impl FnMut(usize),
        drop_ones: impl Fn(Block, usize) -> Block,
    ) {
        for (index, &block) in blocks.iter().enumerate() {
            let (mut block, mut left) = (block, block.count_ones() as usize);
            while skip < left {
                block = drop_ones(block, skip);
                take(index * Block::BITS as usize + block.trailing_zeros() as usize);
                (left, skip) = (left - skip, step);
            }
            skip -= left;
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Block, Sums, WIDTH};

    #[target_feature(enable = "avx2")]
    pub(super) fn weighted_sums(rows: impl Iterator<Item = (f32, usize)>, bytes: &[u8]) -> Sums {
        let max = _mm256_set1_ps(f32::from(u8::MAX));
        let (mut all, mut of_max) = ([_mm256_setzero_ps(); 2], [_mm256_setzero_ps(); 2]);
        for (weight, first) in rows {
            let weight = _mm256_set1_ps(weight);
            let (halves, _) = bytes[first..][..WIDTH].as_chunks();
            for half in 0..2 {
                let bytes = _mm_cvtsi64_si128(i64::from_le_bytes(halves[half]));
                let floats = _mm256_cvtepi32_ps(_mm256_cvtepu8_epi32(bytes));
                let value = _mm256_mul_ps(weight, floats);
                let is_max = _mm256_cmp_ps::<_CMP_EQ_OQ>(floats, max);
                all[half] = _mm256_add_ps(all[half], value);
                of_max[half] = _mm256_add_ps(of_max[half], _mm256_and_ps(value, is_max));
            }
        }
        // SAFETY: a vector of eight floats has the layout of an array of them.
        let [all, of_max]: [[f32; WIDTH]; 2] = unsafe { std::mem::transmute([all, of_max]) };
        Sums { all, of_max }
    }

    #[target_feature(enable = "avx2")]
    pub(super) fn select_bit(values: &[u64; Block::BITS as usize], bit: u32) -> Block {
        let (to_sign, mut block) = (_mm_cvtsi32_si128(63 - bit as i32), 0);
        for (index, &[a, b, c, d]) in values.as_chunks().0.iter().enumerate() {
            let four = _mm256_setr_epi64x(a as i64, b as i64, c as i64, d as i64);
            let signs = _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_sll_epi64(four, to_sign)));
            block |= (signs as Block) << (4 * index);
        }
        block
    }

    #[target_feature(enable = "bmi2,popcnt")]
    pub(super) fn every_nth_one(
        blocks: &[Block],
        skip: usize,
        step: usize,
        take: impl FnMut(usize),
    ) {
        let drop_ones = |block, count| _pdep_u64(u64::MAX << count, block as u64) as Block;
        super::portable::every_nth_one(blocks, skip, step, take, drop_ones);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chosen_path_equals_the_portable_one_to_the_bit() {
        let mut rng = fastrand::Rng::with_seed(1);
        for stride in 1..40 {
            let bytes: Vec<u8> = (0..50 * stride + WIDTH)
                .map(|_| if rng.bool() { u8::MAX } else { rng.u8(..) })
                .collect();
            let rows: Vec<_> = (0..rng.usize(..500))
                .map(|_| (rng.f32() * 1e3, rng.usize(..50) * stride))
                .collect();
            assert_eq!(
                weighted_sums(rows.iter().copied(), &bytes),
                portable::weighted_sums(rows.iter().copied(), &bytes)
            );
        }
        for bit in 0..64 {
            let values = std::array::from_fn(|_| rng.u64(..));
            assert_eq!(select_bit(&values, bit), portable::select_bit(&values, bit));
        }
    }

    #[test]
    fn both_paths_take_the_bits_that_stepping_through_them_all_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (skip, step) in (0..70).flat_map(|skip| [1, 2, 7, 64, 65].map(|step| (skip, step))) {
            let blocks = [rng.usize(..), 0, Block::MAX, rng.usize(..), Block::MAX];
            let bits = Block::BITS as usize;
            let all = (0..5 * bits).filter(|bit| blocks[bit / bits] >> (bit % bits) & 1 == 1);
            let expected: Vec<usize> = all.skip(skip).step_by(step).collect();

            let (mut chosen, mut plain) = (Vec::new(), Vec::new());
            every_nth_one(&blocks, skip, step, |bit| chosen.push(bit));
            let take = |bit| plain.push(bit);
            portable::every_nth_one(&blocks, skip, step, take, portable::drop_ones);
            assert_eq!([chosen, plain], [&expected[..]; 2]);
        }
    }

    #[test]
    fn a_row_adds_its_weight_times_each_byte() {
        let mut bytes = [7; 3 + WIDTH];
        bytes[4] = u8::MAX;
        let sums = weighted_sums([(2.0, 3)].into_iter(), &bytes);
        assert_eq!(sums.all[..2], [14.0, 510.0]);
        assert_eq!(sums.of_max[..2], [0.0, 510.0]);
    }

    #[test]
    fn the_first_value_gives_the_lowest_bit() {
        let values = std::array::from_fn(|index| if index < 2 { 0b100 } else { 0b011 });
        assert_eq!(select_bit(&values, 2), 0b11);
    }
}
