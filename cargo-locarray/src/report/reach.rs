//! How much of the full matrix has run.

use crate::matrix::MatrixSize;
use locarray_runtime::model::Row;
use locarray_runtime::outcome::Outcome;
use std::time::Duration;

#[derive(Default)]
pub struct Reach {
    /// How many distinct rows have run, the array's among them.
    pub rows: usize,
    /// How many of those failed, always or sometimes.
    pub failing_rows: usize,
    /// How many of the failing rows have also passed.
    pub flaky_rows: usize,
    /// The largest strength at which every possible interaction has been in a row.
    pub covered_strength: usize,
    /// Whether every valid row has run.
    pub exhaustive: bool,
    /// Given if rows were run in bulk, beyond those that confirming chose.
    pub sweep: Option<SweepReach>,
    /// The rows outside the array that confirming did not choose: those of `explore` and of sweeps.
    pub in_bulk: RowCounts,
    /// Whether those were drawn at random until their time was up.
    pub is_timed_sample: bool,
    pub confirming_runs: usize,
    /// How many runs after the array's were made by an earlier command.
    pub remembered_runs: usize,
    pub explored: ExploreReach,
    /// Given where a report may say how much is left.
    pub rest: Option<Rest>,
}

#[derive(Clone, Copy, Default)]
pub struct RowCounts {
    pub rows: usize,
    pub failed: usize,
    pub flaky: usize,
    pub unknown: usize,
}

impl RowCounts {
    pub fn add(&mut self, outcome: &Outcome) {
        self.rows += 1;
        match outcome {
            Outcome::Passed => {}
            Outcome::Failed(_) => self.failed += 1,
            Outcome::Flaky(_) => self.flaky += 1,
            Outcome::Unknown => self.unknown += 1,
        }
    }
}

/// The rows that `explore` ran, by how they stand after any further runs.
#[derive(Default)]
pub struct ExploreReach {
    pub rows: usize,
    pub failed: usize,
    /// How many no sweep has run again.
    pub not_run_again: usize,
}

/// The full matrix, where some of it has not run.
pub struct Rest {
    pub matrix: MatrixSize,
    /// How long `--full` would take, if that is known.
    pub time: Option<Duration>,
}

impl Reach {
    /// Whether rows were asked for that have not run.
    pub fn is_cut_short(&self) -> bool {
        self.sweep.as_ref().is_some_and(|sweep| sweep.is_cut_short)
    }

    pub fn has_flaky_row(&self) -> bool {
        let sweep = self.sweep.as_ref();
        self.flaky_rows > 0 || sweep.is_some_and(|sweep| sweep.failed_only_together > 0)
    }
}

pub struct SweepReach {
    /// Whether it ended before it had run what was asked for.
    pub is_cut_short: bool,
    /// `2/4`
    pub partition: Option<String>,
    /// The first few of those that joined records lack.
    pub missing_partitions: Vec<String>,
    /// How many rows failed together and passed alone, in a record that does not say which.
    pub failed_only_together: usize,
    /// The rows that were still running long after the time was up.
    pub unfinished: Vec<Row>,
    /// A file that its rows left in the package.
    pub left_file: Option<String>,
}
