//! Seeded random numbers.
//!
//! Sampling is done here and not by `rand`, whose results depend on its version and on features
//! that any crate in a user's build can switch on. Only PCG's raw stream is fixed for good.

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::Rng;

/// A stream of random numbers that is the same on every platform.
pub struct Random(Pcg64Mcg);

impl Random {
    /// Different `stream`s of one `seed` are unrelated.
    pub fn new(seed: u64, stream: u32) -> Self {
        // PCG needs an odd state. Multiplying by an odd number, here 2¹²⁸ over the golden ratio,
        // keeps it odd and moves neighbouring seeds far apart.
        const SCRAMBLER: u128 = 0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835;
        let state = (u128::from(seed) << 64) | (u128::from(stream) << 2) | 1;
        Self(Pcg64Mcg::new(state.wrapping_mul(SCRAMBLER)))
    }

    /// 64 random bits.
    #[inline(always)]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number in `0..count`, for `count` below 2³².
    #[inline(always)]
    pub fn below(&mut self, count: usize) -> usize {
        // Scales a 32-bit fraction by `count`, which is quicker than a remainder.
        (((self.bits() >> 32) * count as u64) >> 32) as usize
    }

    /// A value in `0..level` that is not `old`.
    #[inline(always)]
    pub fn other_value(&mut self, level: usize, old: u16) -> u16 {
        // Of two values there is only one other, so no number is drawn.
        let step = if level == 2 {
            1
        } else {
            1 + self.below(level - 1)
        };
        ((old as usize + step) % level) as u16
    }

    /// One of `items`, which must not be empty.
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// Puts `items` in a random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}
