//! Estimates how many flaws a random array would have, for each size of tuple in one scope.
//!
//! The arithmetic is in fixed point, because floating point could differ between platforms.

use super::space::{Scope, Space};
use crate::model::ArrayKind;

/// The probability 1. The product of two probabilities still fits in a `u128`.
const CERTAIN: u128 = 1 << 60;
/// An expected number of flaws is counted in this many parts, so that small ones still add up.
const ONE_FLAW: u128 = 256;

/// The flaws that a random array may be expected to have in the tuples left untracked. An array
/// that was repaired for the larger tuples has far fewer. Allowing more makes moves cheaper, but
/// fails more checks of the untracked tuples.
pub(super) const MAX_UNTRACKED_FLAWS: u128 = 64;

/// The most that the first array's flaws, times the tracked tuples that a move touches, may be.
/// That is about the work of its repair. A lower limit gives a first array sooner, but with more
/// rows.
const MAX_FIRST_REPAIR_WORK: u128 = 2_000_000;

/// All the tuples that have one size.
struct SizeClass {
    tuple_size: usize,
    /// The interactions in all of those tuples together.
    interactions: u64,
}

pub(super) struct CollisionEstimate {
    /// In ascending order of size.
    classes: Vec<SizeClass>,
    /// The number of varying factors.
    factors: u64,
    /// About how many interactions one is likely to collide with: those that differ from it in a
    /// single value. At most two values of each factor are counted. In a covering array it is 1,
    /// for the empty set of rows.
    neighbours: u64,
}

impl CollisionEstimate {
    pub(super) fn new(space: &Space, scope: &Scope) -> Self {
        let factors = scope.factors.len() as u64;
        let levels = scope.factors.iter().map(|&factor| space.levels[factor]);
        let values = levels.sum::<usize>() as u64;
        Self {
            classes: size_classes(space, scope),
            factors,
            neighbours: match space.kind {
                ArrayKind::Locating => values.min(2 * factors),
                ArrayKind::Covering => 1,
            },
        }
    }

    /// Leaves out the interactions of `solved`, which are among these and have no flaw.
    pub(super) fn leave_out(&mut self, solved: &Self) {
        for class in &mut self.classes {
            let same_size = |other: &&SizeClass| other.tuple_size == class.tuple_size;
            if let Some(other) = solved.classes.iter().find(same_size) {
                class.interactions -= other.interactions;
            }
        }
    }

    /// Leaves out the interactions of one factor of two values with factors of `core`.
    pub(super) fn leave_out_one_small_factor(&mut self, space: &Space, core: &Scope) {
        let stems = Scope {
            factors: core.factors.clone(),
            strength: core.strength - 1,
            tuples: 0..0,
        };
        let small_factors = self.factors - core.factors.len() as u64;
        let mut solved = Self::new(space, &stems);
        for class in &mut solved.classes {
            class.tuple_size *= 2;
            class.interactions *= 2 * small_factors;
        }
        self.leave_out(&solved);
    }

    /// A number of rows at which a random array is quick to repair. It has at most 1.5 flaws for
    /// each cell, and fewer where each move is costly.
    pub(super) fn easy_size(&self) -> usize {
        self.size_within(MAX_FIRST_REPAIR_WORK)
    }

    /// [`CollisionEstimate::easy_size`], with another limit than [`MAX_FIRST_REPAIR_WORK`].
    pub(super) fn size_within(&self, max_work: u128) -> usize {
        let mut rows = self.largest_tuple_size();
        while !self.is_easy(rows, max_work) {
            // Steps of under 2% are fine enough, and keep this quick for thousands of rows.
            rows += 1 + rows / 64;
        }
        rows
    }

    fn is_easy(&self, rows: usize, max_work: u128) -> bool {
        let smallest_tracked = self.smallest_tuple_at_risk(rows, MAX_UNTRACKED_FLAWS);
        let mut flaw_parts = 0;
        let mut tracked_tuples = 0;
        for class in &self.classes {
            flaw_parts += self.expected_flaws(class, rows);
            if class.tuple_size >= smallest_tracked {
                tracked_tuples += class.interactions / class.tuple_size as u64;
            }
        }

        let flaws = flaw_parts / ONE_FLAW;
        let cells = rows as u128 * u128::from(self.factors);
        let repair_work = flaws * u128::from(tracked_tuples / self.factors);
        2 * flaws <= 3 * cells && repair_work <= max_work
    }

    /// The smallest size of tuple worth tracking: all smaller ones together are seldom flawed.
    pub(super) fn smallest_tuple_at_risk(&self, rows: usize, max_untracked_flaws: u128) -> usize {
        let mut flaw_parts = 0;
        for class in &self.classes {
            flaw_parts += self.expected_flaws(class, rows);
            if flaw_parts > max_untracked_flaws * ONE_FLAW {
                return class.tuple_size;
            }
        }
        self.largest_tuple_size()
    }

    fn largest_tuple_size(&self) -> usize {
        let largest = self.classes.last().expect("a model has at least one tuple");
        largest.tuple_size
    }

    /// The flaws of `class` in a random array of `rows` rows, in parts of [`ONE_FLAW`].
    ///
    /// In a tuple of size p, a row tells an interaction from a given neighbour with a probability
    /// of about 1/p. The two collide if no row does.
    fn expected_flaws(&self, class: &SizeClass, rows: usize) -> u128 {
        let one_row_fails = CERTAIN - CERTAIN / class.tuple_size as u128;
        let all_rows_fail = power(one_row_fails, rows);
        let pairs = u128::from(class.interactions) * u128::from(self.neighbours);
        pairs * all_rows_fail / (CERTAIN / ONE_FLAW)
    }
}

/// Counts the interactions for each size of tuple, without going through the tuples.
fn size_classes(space: &Space, scope: &Scope) -> Vec<SizeClass> {
    // `classes[n]` has the interactions of n of the factors so far, by ascending size. Going down
    // from the highest n keeps a factor from joining a set twice.
    let mut classes: Vec<Vec<SizeClass>> = (0..=scope.strength).map(|_| Vec::new()).collect();
    classes[0].push(SizeClass {
        tuple_size: 1,
        interactions: 1,
    });
    for &factor in &scope.factors {
        let level = space.levels[factor];
        for members in (0..scope.strength).rev() {
            let (fewer, more) = classes.split_at_mut(members + 1);
            for class in &fewer[members] {
                let interactions = class.interactions.saturating_mul(level as u64);
                add_to_class(&mut more[0], class.tuple_size * level, interactions);
            }
        }
    }
    classes.swap_remove(scope.strength)
}

fn add_to_class(classes: &mut Vec<SizeClass>, tuple_size: usize, interactions: u64) {
    match classes.binary_search_by_key(&tuple_size, |class| class.tuple_size) {
        Ok(at) => classes[at].interactions = classes[at].interactions.saturating_add(interactions),
        Err(at) => classes.insert(
            at,
            SizeClass {
                tuple_size,
                interactions,
            },
        ),
    }
}

/// `probability` to the power of `exponent`, by repeated squaring.
fn power(probability: u128, mut exponent: usize) -> u128 {
    let mut square = probability;
    let mut product = CERTAIN;
    while exponent > 0 {
        if exponent & 1 == 1 {
            product = product * square / CERTAIN;
        }
        square = square * square / CERTAIN;
        exponent >>= 1;
    }
    product
}
