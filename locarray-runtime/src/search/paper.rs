//! The algorithm of Konishi, Kojima, Nakagawa and Tsuchiya, *Using simulated annealing for locating
//! array construction* (IST 126, 2020), on our incremental evaluation.

use super::control::Worker;
use super::state::{Change, State};
use crate::model::{Choice, Row, Value, holds};
use crate::random::Random;
use crate::{Error, bounds, limits};
use std::time::Duration;

/// The paper's parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paper {
    /// Choose neighbours that mend a flaw, and not any single cell (the paper's baseline).
    pub targeted: bool,
    /// What an uncovered interaction costs, where a confused one costs 1.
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

    pub(super) fn search(&self, mut worker: Worker) -> Result<(), Error> {
        let space = worker.space;
        if !space.rules.is_empty() || !space.included.is_empty() {
            return Err(Error::Invalid(
                "the paper's algorithm knows neither constraints nor included rows; \
                 use the default algorithm"
                    .into(),
            ));
        }
        let factors = space.varying.len();
        let most = 4 * limits::COMMAND.rows as usize;
        let bound =
            |level| bounds::as_in_paper(factors, level, space.strength).min(most as u128) as usize;
        let lower = bound(space.levels[space.varying[factors - 1]]);
        let mut upper = bound(space.levels[space.varying[0]] + 1);

        let mut size = loop {
            if let Some(size) = self.bisect(&mut worker, lower, upper) {
                break size;
            }
            if Self::is_over(&worker) {
                return Ok(());
            }
            // The paper's upper bound is an estimate, and can be below every array it could find.
            upper = (upper + upper.div_ceil(4)).min(most);
        };
        let mut failures = 0;
        while failures < self.retries && size > lower && !Self::is_over(&worker) {
            if self.anneal(&mut worker, size - 1) {
                (size, failures) = (size - 1, 0);
            } else {
                failures += 1;
            }
        }
        Ok(())
    }

    /// Unlike our own search, the paper's ends at its time-out even with no array.
    fn is_over(worker: &Worker) -> bool {
        worker.is_finished() || worker.control.is_out_of_time()
    }

    fn bisect(&self, worker: &mut Worker, mut low: usize, mut high: usize) -> Option<usize> {
        let mut found = None;
        while low <= high && !Self::is_over(worker) {
            let size = low.midpoint(high);
            if self.anneal(worker, size) {
                (found, high) = (Some(size), size - 1);
            } else {
                low = size + 1;
            }
        }
        found
    }

    fn anneal(&self, worker: &mut Worker, size: usize) -> bool {
        let space = worker.space;
        let mut row = || space.levels.iter().map(|&v| worker.random.below(v) as Value).collect();
        let rows: Vec<Row> = (0..size).map(|_| row()).collect();
        let mut state = State::new(worker, &rows, &(0..space.tuple_count()).collect::<Vec<_>>());
        let mut temperature = self.temperature;
        for step in 0..self.steps {
            if state.ledger.flaws() == 0 || (step % 64 == 0 && Self::is_over(worker)) {
                break;
            }
            let mut changes = self.neighbour(&state, &mut worker.random);
            let before = self.cost(&state);
            state.apply_all(&mut changes);
            let rise = self.cost(&state) - before;
            let uniform = (worker.random.bits() >> 11) as f64 / (1_u64 << 53) as f64;
            if rise > 0.0 && uniform >= (-rise / temperature).exp() {
                state.apply_all(&mut changes);
            }
            temperature *= self.cooling;
        }
        let found = state.ledger.flaws() == 0;
        if found {
            worker.control.offer(state.to_rows());
        }
        found
    }

    fn cost(&self, state: &State) -> f64 {
        self.weight * state.ledger.uncovered.len as f64 + state.ledger.confused.len as f64
    }

    fn neighbour(&self, state: &State, random: &mut Random) -> Vec<Change> {
        let alter = |row: usize, factor: usize, random: &mut Random| {
            let value = random.other_value(state.space.levels[factor], state.rows[row][factor]);
            vec![Change { row, factor, value }]
        };
        if !self.targeted {
            return alter(
                random.below(state.rows.len()),
                random.pick(&state.space.varying),
                random,
            );
        }
        let ledger = &state.ledger;
        let flawed = if ledger.uncovered.len > 0 { &ledger.uncovered } else { &ledger.confused };
        let mut target = state.space.blank();
        state.decode(flawed.get(random.below(flawed.len)), &mut target);
        let (with, without): (Vec<usize>, Vec<usize>) =
            (0..state.rows.len()).partition(|&row| holds(&state.rows[row], &target));
        if without.is_empty() || (with.len() > 1 && random.below(2) == 0) {
            return alter(random.pick(&with), random.pick(&target).factor, random);
        }
        let row = random.pick(&without);
        let differing = target.iter().filter(|c| state.rows[row][c.factor] != c.value);
        differing.map(|&Choice { factor, value }| Change { row, factor, value }).collect()
    }
}
