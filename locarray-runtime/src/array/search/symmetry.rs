//! Cyclic symmetries of an array: permutations of its rows, factors and values that map it to
//! itself.
//!
//! The cells that a symmetry maps to each other are an *orbit*. One cell decides its whole orbit,
//! so there are far fewer symmetric arrays to search. The best arrays for models of many like
//! factors tend to be among them.

use super::space::Change;
use super::worker::Worker;
use crate::model::{Row, Value};
use crate::random::Random;

/// One time in this many, like factors go in cycles of a random divisor of the order. Cycles of the
/// full order shrink the search most, but a best array may need its values permuted too.
const SHORT_FACTOR_CYCLES_ONE_IN: usize = 3;
/// One time in this many, one full cycle is broken up into shorter ones, since a best array may
/// need a few rows or factors that the symmetry keeps in place.
const BROKEN_CYCLE_ONE_IN: usize = 6;

/// The work of drawing a symmetry, for each row and each factor.
const DRAW_WORK: u64 = 20;
/// The work of filling a symmetric array, for each cell.
const FILL_WORK: u64 = 10;

/// A cell that has no value yet. No factor has this many values.
const UNSET: Value = Value::MAX;

/// A permutation of the rows, and one of the factors and their values.
#[derive(Clone)]
pub(super) struct Symmetry {
    /// Applying the symmetry this many times changes nothing.
    pub(super) order: usize,
    next_row: Vec<usize>,
    next_factor: Vec<usize>,
    /// For each factor, what each value becomes in the next factor.
    next_value: Vec<Vec<Value>>,
}

impl Symmetry {
    /// A random symmetry for arrays of `rows` rows, which is 2 or more.
    pub(super) fn random(worker: &mut Worker, rows: usize) -> Self {
        let space = worker.space;
        let random = &mut worker.random;
        worker.work += DRAW_WORK * (rows + space.levels.len()) as u64;

        // A cycle must fit in the rows, and also in the factors or in one factor's values.
        let largest_level = space.levels[space.varying[0]];
        let max_order = rows.min(space.varying.len().max(largest_level));
        let order = random_order(max_order, random);

        let unchanged_values = |&level: &usize| (0..level as Value).collect();
        let mut symmetry = Self {
            order,
            next_row: random_permutation(rows, order, random),
            next_factor: (0..space.levels.len()).collect(),
            next_value: space.levels.iter().map(unchanged_values).collect(),
        };
        for factors in &space.like_factors {
            symmetry.permute_factors(factors, space.levels[factors[0]], random);
        }
        symmetry
    }

    /// Arranges `factors`, which all have `level` values, in random cycles.
    fn permute_factors(&mut self, factors: &[usize], level: usize, random: &mut Random) {
        let mut longest = self.order;
        if random.below(SHORT_FACTOR_CYCLES_ONE_IN) == 0 {
            longest = random_divisor(self.order, self.order, random);
        }

        let mut first = 0;
        for length in random_cycle_lengths(factors.len(), longest, random) {
            let cycle = &factors[first..first + length];
            for step in 0..length {
                self.next_factor[cycle[step]] = cycle[(step + 1) % length];
            }
            // A shorter cycle makes up the order by permuting its values once in each round.
            if length < self.order {
                let values = random_permutation(level, self.order / length, random);
                self.next_value[cycle[0]] = values.iter().map(|&value| value as Value).collect();
            }
            first += length;
        }
    }

    /// Writes `change` and all its images. Returns false if they would give one cell two values.
    pub(super) fn write_orbit(&self, change: Change, orbit: &mut Vec<Change>) -> bool {
        orbit.clear();
        let mut image = change;
        loop {
            orbit.push(image);
            image = Change {
                row: self.next_row[image.row],
                factor: self.next_factor[image.factor],
                value: self.next_value[image.factor][image.value as usize],
            };
            if image.row == change.row && image.factor == change.factor {
                return image.value == change.value;
            }
        }
    }

    /// A random array with this symmetry, if there is one.
    pub(super) fn random_array(&self, worker: &mut Worker) -> Option<Vec<Row>> {
        let levels = &worker.space.levels;
        let mut rows = vec![vec![UNSET; levels.len()]; self.next_row.len()];
        worker.work += FILL_WORK * (rows.len() * levels.len()) as u64;

        let mut orbit = Vec::new();
        for row in 0..rows.len() {
            for (factor, &level) in levels.iter().enumerate() {
                if rows[row][factor] != UNSET {
                    continue;
                }

                // Take the first value, from a random start, whose orbit agrees with itself.
                let start = worker.random.below(level);
                let has_orbit = (0..level)
                    .map(|step| ((start + step) % level) as Value)
                    .any(|value| self.write_orbit(Change { row, factor, value }, &mut orbit));
                if !has_orbit {
                    return None;
                }
                for cell in &orbit {
                    rows[cell.row][cell.factor] = cell.value;
                }
            }
        }
        Some(rows)
    }
}

/// An order from 2 to `max`. The ranges 2 to 3, 4 to 7, 8 to 15 and so on are equally likely, so
/// that the many large orders do not crowd out the few small ones.
fn random_order(max: usize, random: &mut Random) -> usize {
    let range_start = 2 << random.below(max.ilog2() as usize);
    let range_len = range_start.min(max + 1 - range_start);
    range_start + random.below(range_len)
}

/// What follows each of `0..count`, in cycles of consecutive numbers whose lengths divide `order`.
fn random_permutation(count: usize, order: usize, random: &mut Random) -> Vec<usize> {
    let mut next = Vec::new();
    for length in random_cycle_lengths(count, order, random) {
        let first = next.len();
        next.extend((1..=length).map(|step| first + step % length));
    }
    next
}

/// Splits `count` into lengths that divide `order`, mostly the longest that fit.
fn random_cycle_lengths(count: usize, order: usize, random: &mut Random) -> Vec<usize> {
    let mut full_cycles = count / order;
    if random.below(BROKEN_CYCLE_ONE_IN) == 0 {
        full_cycles = full_cycles.saturating_sub(1);
    }

    let mut lengths = vec![order; full_cycles];
    let mut remaining = count - order * full_cycles;
    while remaining > 0 {
        // The larger of two draws favours long cycles.
        let first_draw = random_divisor(order, remaining, random);
        let second_draw = random_divisor(order, remaining, random);
        let length = first_draw.max(second_draw);
        lengths.push(length);
        remaining -= length;
    }
    lengths
}

/// A random divisor of `order` that is at most `max`.
fn random_divisor(order: usize, max: usize, random: &mut Random) -> usize {
    let divisors: Vec<usize> = (1..=order.min(max))
        .filter(|&divisor| order % divisor == 0)
        .collect();
    random.pick(&divisors)
}
