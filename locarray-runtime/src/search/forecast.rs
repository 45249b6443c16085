//! How many flaws a random array would have, by tuple size. Integers only.

use super::Space;
use std::collections::BTreeMap;

/// 1 in fixed point.
const ONE: u128 = 1 << 60;
/// The flaws that a random array may be expected to have in the tuples left untracked. An array
/// repaired for the larger tuples has far fewer.
const TOLERATED: u128 = 64;
/// The most flaws, times tracked tuples a factor, that the first array starts with.
const FIRST_REPAIR: u128 = 2_000_000;

pub(super) struct Forecast {
    /// Each size of tuple, ascending, with the number of interactions in tuples of that size.
    classes: Vec<(usize, u64)>,
    /// The number of values of all varying factors.
    values: u64,
    factors: u64,
}

impl Forecast {
    pub(super) fn new(space: &Space) -> Self {
        let mut by_members = vec![BTreeMap::<usize, u64>::new(); space.strength + 1];
        by_members[0].insert(1, 1);
        for &factor in &space.varying {
            let level = space.levels[factor];
            for members in (0..space.strength).rev() {
                for (size, count) in by_members[members].clone() {
                    let total = by_members[members + 1].entry(size * level).or_default();
                    *total = total.saturating_add(count.saturating_mul(level as u64));
                }
            }
        }
        Self {
            classes: by_members.swap_remove(space.strength).into_iter().collect(),
            values: space.varying.iter().map(|&factor| space.levels[factor] as u64).sum(),
            factors: space.varying.len() as u64,
        }
    }

    /// Expected flaws in each class, in 256ths. An interaction of a tuple of size p differs in one
    /// value from about `values` others, and a row tells it from one of them with probability 1/p.
    fn flaws(&self, rows: usize) -> impl Iterator<Item = (usize, u128)> {
        self.classes.iter().map(move |&(size, count)| {
            let (mut base, mut power, mut exponent) = (ONE - ONE / size as u128, ONE, rows);
            while exponent > 0 {
                if exponent & 1 == 1 {
                    power = power * base / ONE;
                }
                base = base * base / ONE;
                exponent >>= 1;
            }
            let neighbours = u128::from(self.values.min(2 * self.factors));
            (size, u128::from(count) * neighbours * power / (ONE / 256))
        })
    }

    /// A number of rows at which a random array is quick to repair: it has at most 1.5 flaws a
    /// cell, and fewer where each move is costly.
    pub(super) fn comfortable_rows(&self) -> usize {
        let mut rows = self.classes.last().map_or(1, |&(size, _)| size);
        loop {
            let flaws = self.flaws(rows).map(|(_, flaws)| flaws).sum::<u128>() / 256;
            let smallest = self.smallest_at_risk(rows);
            let tracked = self.classes.iter().filter(|&&(size, _)| size >= smallest);
            let tuples: u64 = tracked.map(|&(size, count)| count / size as u64).sum();
            if 2 * flaws <= 3 * rows as u128 * u128::from(self.factors)
                && flaws * u128::from(tuples / self.factors) <= FIRST_REPAIR
            {
                return rows;
            }
            rows += 1 + rows / 64;
        }
    }

    /// The smallest size of tuple worth tracking: all smaller ones together are seldom flawed.
    pub(super) fn smallest_at_risk(&self, rows: usize) -> usize {
        let (mut total, mut smallest) = (0, 0);
        for (size, flaws) in self.flaws(rows) {
            (total, smallest) = (total + flaws, size);
            if total > 256 * TOLERATED {
                break;
            }
        }
        smallest
    }
}
