//! Searches among arrays that a cyclic symmetry maps to themselves.
//!
//! Such an array is decided by one cell of each orbit, so the search is over a far smaller space,
//! and that space is where the best arrays for models of many like factors tend to lie.

use super::control::Worker;
use super::state::Change;
use crate::model::{Row, Value};
use crate::random::Random;

/// A permutation of the rows, and one of the factors and their values, both of order `order`.
#[derive(Clone)]
pub(super) struct Symmetry {
    pub(super) order: usize,
    next_row: Vec<usize>,
    next_factor: Vec<usize>,
    /// For each factor, what each value becomes in the next factor.
    next_value: Vec<Vec<Value>>,
}

impl Symmetry {
    /// A random symmetry for arrays of `rows` rows, which is 2 or more.
    pub(super) fn draw(worker: &mut Worker, rows: usize) -> Self {
        let (space, random) = (worker.space, &mut worker.random);
        worker.work += 20 * (rows + space.levels.len()) as u64;
        let longest = rows.min(space.varying.len().max(space.levels[space.varying[0]]));
        // Small orders are drawn as often as large ones: each power of two alike.
        let low = 2 << random.below(longest.ilog2() as usize);
        let order = low + random.below(low.min(longest + 1 - low));
        let mut symmetry = Self {
            order,
            next_row: rotate(&cycles(rows, order, random)),
            next_factor: (0..space.levels.len()).collect(),
            next_value: space.levels.iter().map(|&level| (0..level as Value).collect()).collect(),
        };
        for alike in space.varying.chunk_by(|&a, &b| space.levels[a] == space.levels[b]) {
            let (level, mut first) = (space.levels[alike[0]], 0);
            // Factors in a shorter cycle make up the order by turning their values.
            let longest = if random.below(3) == 0 { divisor(order, order, random) } else { order };
            for length in cycles(alike.len(), longest, random) {
                for step in 0..length {
                    symmetry.next_factor[alike[first + step]] = alike[first + (step + 1) % length];
                }
                if length < order {
                    let turn = rotate(&cycles(level, order / length, random));
                    symmetry.next_value[alike[first]] = turn.iter().map(|&v| v as Value).collect();
                }
                first += length;
            }
        }
        symmetry
    }

    /// Writes `change` and all its images. Fails if they would give one cell two values.
    pub(super) fn orbit(&self, change: Change, orbit: &mut Vec<Change>) -> bool {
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
    pub(super) fn start(&self, worker: &mut Worker) -> Option<Vec<Row>> {
        let levels = &worker.space.levels;
        let mut rows = vec![vec![Value::MAX; levels.len()]; self.next_row.len()];
        worker.work += 10 * (rows.len() * levels.len()) as u64;
        let mut orbit = Vec::new();
        for row in 0..rows.len() {
            for (factor, &level) in levels.iter().enumerate() {
                if rows[row][factor] == Value::MAX {
                    let start = worker.random.below(level);
                    let mut values = (0..level).map(|step| ((start + step) % level) as Value);
                    values.find(|&value| self.orbit(Change { row, factor, value }, &mut orbit))?;
                    orbit.iter().for_each(|cell| rows[cell.row][cell.factor] = cell.value);
                }
            }
        }
        Some(rows)
    }
}

/// A random divisor of `order` that is at most `most`.
fn divisor(order: usize, most: usize, random: &mut Random) -> usize {
    let divisors: Vec<usize> = (1..=order.min(most)).filter(|d| order.is_multiple_of(*d)).collect();
    random.pick(&divisors)
}

/// Splits `count` into lengths that divide `order`, mostly the longest that fit.
fn cycles(mut count: usize, order: usize, random: &mut Random) -> Vec<usize> {
    let mut lengths =
        vec![order; (count / order).saturating_sub(usize::from(random.below(6) == 0))];
    count -= order * lengths.len();
    while count > 0 {
        let length = divisor(order, count, random).max(divisor(order, count, random));
        lengths.push(length);
        count -= length;
    }
    lengths
}

/// The permutation that turns consecutive runs of these lengths by one place.
fn rotate(lengths: &[usize]) -> Vec<usize> {
    let mut next = Vec::new();
    for &length in lengths {
        let first = next.len();
        next.extend((1..=length).map(|step| first + step % length));
    }
    next
}
