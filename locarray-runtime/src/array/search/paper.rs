//! The algorithm of Konishi, Kojima, Nakagawa and Tsuchiya, *Using simulated annealing for locating
//! array construction* (IST 126, 2020), on our table of signatures.
//!
//! Its first phase is a binary search on the number of rows. Its second takes off one row at a
//! time. Each annealing starts from a random array.

use super::constraints::unconstrained_row;
use super::space::Change;
use super::space::Tuple;
use super::worker::Worker;
use super::working_array::WorkingArray;
use crate::Error;
use crate::model::{ArrayKind, Choice, Row, bounds, holds, limits};
use crate::random::Random;
use std::time::Duration;

/// No larger array is tried, so that a search that keeps failing cannot use up the memory. It is
/// four times the highest lower bound of a model that is accepted.
const MAX_ROWS: usize = 4 * limits::COMMAND.rows as usize;

/// The steps between two looks at the clock, which takes about as long as a small model's step.
const STEPS_BETWEEN_CHECKS: u64 = 64;

/// The parameters of the algorithm of Konishi et al. (2020). The defaults are the paper's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paper {
    /// Choose neighbours that fix a flaw. The paper's baseline changes any single cell.
    pub targeted: bool,
    /// What an uncovered interaction costs, where a colliding one costs 1.
    pub weight: f64,
    /// The temperature at which each annealing starts.
    pub temperature: f64,
    /// What the temperature is multiplied by after each step.
    pub cooling: f64,
    /// The steps of one annealing.
    pub steps: u64,
    /// The failures in a row that end the second phase.
    pub retries: u32,
}

impl Default for Paper {
    fn default() -> Self {
        Self {
            targeted: true,
            weight: 4.0,
            temperature: 0.5,
            cooling: 0.999,
            steps: 2048,
            retries: 3,
        }
    }
}

impl Paper {
    /// The paper's time-out.
    pub const TIME: Duration = Duration::from_secs(3600);
}

pub(super) fn search(parameters: &Paper, worker: Worker) -> Result<(), Error> {
    if worker.space.kind != ArrayKind::Locating || worker.space.scopes.len() > 1 {
        return Err(Error::Invalid(
            "the paper's algorithm makes only locating arrays without groups; \
             use the default algorithm"
                .into(),
        ));
    }
    if !worker.space.is_unrestricted() {
        return Err(Error::Invalid(
            "the paper's algorithm knows neither constraints nor included rows; \
             use the default algorithm"
                .into(),
        ));
    }
    PaperSearch { parameters, worker }.run();
    Ok(())
}

struct PaperSearch<'a> {
    parameters: &'a Paper,
    worker: Worker<'a>,
}

impl PaperSearch<'_> {
    fn run(&mut self) {
        let space = self.worker.space;
        let largest_level = space.levels[space.varying[0]];
        let smallest_level = space.levels[space.varying[space.varying.len() - 1]];
        let lower_bound = self.bound(smallest_level);
        let mut upper_bound = self.bound(largest_level + 1);

        let mut size = loop {
            if let Some(size) = self.binary_search(lower_bound, upper_bound) {
                break size;
            }
            if self.is_over() {
                return;
            }
            // The paper's upper bound is an estimate, and can be below every array it could find.
            upper_bound = (upper_bound + upper_bound.div_ceil(4)).min(MAX_ROWS);
        };

        let mut failures = 0;
        while failures < self.parameters.retries && size > lower_bound && !self.is_over() {
            if self.anneal(size - 1) {
                size -= 1;
                failures = 0;
            } else {
                failures += 1;
            }
        }
    }

    /// The paper's bound on the rows, were every factor to have `level` values.
    fn bound(&self, level: usize) -> usize {
        let space = self.worker.space;
        let bound = bounds::as_in_paper(space.varying.len(), level, space.strength);
        bound.min(MAX_ROWS as u128) as usize
    }

    /// Unlike our own search, the paper's ends at its time-out even with no array.
    fn is_over(&self) -> bool {
        self.worker.is_finished() || self.worker.control.is_out_of_time()
    }

    /// The smallest size from `low` to `high` at which an annealing succeeded.
    fn binary_search(&mut self, mut low: usize, mut high: usize) -> Option<usize> {
        let mut smallest = None;
        while low <= high && !self.is_over() {
            let size = low.midpoint(high);
            if self.anneal(size) {
                smallest = Some(size);
                high = size - 1;
            } else {
                low = size + 1;
            }
        }
        smallest
    }

    /// Anneals a random array of `size` rows. If it ends flawless, offers it and returns true.
    fn anneal(&mut self, size: usize) -> bool {
        let space = self.worker.space;
        let rows: Vec<Row> = (0..size)
            .map(|_| unconstrained_row(&space.levels, &mut self.worker.random))
            .collect();
        let all_tuples: Vec<Tuple> = (0..space.tuple_count()).collect();
        let mut array = WorkingArray::new(&mut self.worker, &rows, &all_tuples);

        let mut temperature = self.parameters.temperature;
        for step in 0..self.parameters.steps {
            let is_over = step % STEPS_BETWEEN_CHECKS == 0 && self.is_over();
            if is_over || array.table.flaw_count() == 0 {
                break;
            }
            self.step(&mut array, temperature);
            temperature *= self.parameters.cooling;
        }

        let is_flawless = array.table.flaw_count() == 0;
        if is_flawless {
            self.worker.control.offer(array.to_rows());
        }
        is_flawless
    }

    /// Moves to a neighbour. A rise in cost is kept with the probability exp(-rise / temperature).
    fn step(&mut self, array: &mut WorkingArray, temperature: f64) {
        let random = &mut self.worker.random;
        let mut changes = if self.parameters.targeted {
            targeted_neighbour(array, random)
        } else {
            baseline_neighbour(array, random)
        };

        let cost_before = self.cost(array);
        array.apply_and_invert(&mut changes);
        let rise = self.cost(array) - cost_before;

        // 53 bits are all that an `f64` holds exactly.
        let uniform = (self.worker.random.bits() >> 11) as f64 / (1_u64 << 53) as f64;
        if rise > 0.0 && uniform >= (-rise / temperature).exp() {
            array.apply_and_invert(&mut changes);
        }
    }

    fn cost(&self, array: &WorkingArray) -> f64 {
        let uncovered = array.table.uncovered.len as f64;
        let colliding = array.table.colliding.len as f64;
        self.parameters.weight * uncovered + colliding
    }
}

/// A new value for any one cell.
fn baseline_neighbour(array: &WorkingArray, random: &mut Random) -> Vec<Change> {
    let row = random.below(array.rows.len());
    let factor = random.pick(&array.space.varying);
    vec![random_change(array, row, factor, random)]
}

/// Changes that make one row gain or lose a flawed interaction. Uncovered ones go first.
fn targeted_neighbour(array: &WorkingArray, random: &mut Random) -> Vec<Change> {
    let flaws = if array.table.uncovered.len > 0 {
        &array.table.uncovered
    } else {
        &array.table.colliding
    };
    let flaw = flaws.get(random.below(flaws.len));
    let target = array.tracked.values_of(flaw);

    let (rows_with, rows_without): (Vec<usize>, Vec<usize>) =
        (0..array.rows.len()).partition(|&row| holds(&array.rows[row], &target));
    // Taking the interaction from its only row would leave it uncovered.
    let should_lose = rows_without.is_empty() || (rows_with.len() > 1 && random.below(2) == 0);
    if should_lose {
        let row = random.pick(&rows_with);
        let factor = random.pick(&target).factor;
        return vec![random_change(array, row, factor, random)];
    }

    let row = random.pick(&rows_without);
    let mut changes = Vec::new();
    for &Choice { factor, value } in &target {
        if array.rows[row][factor] != value {
            changes.push(Change { row, factor, value });
        }
    }
    changes
}

fn random_change(array: &WorkingArray, row: usize, factor: usize, random: &mut Random) -> Change {
    let value = random.other_value(array.space.levels[factor], array.rows[row][factor]);
    Change { row, factor, value }
}
