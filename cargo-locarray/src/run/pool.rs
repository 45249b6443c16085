//! Runs many further rows, as quickly as their job allows.

use super::driver::{Driver, NamedRows};
use super::pace::Pace;
use anyhow::Result;
use locarray_runtime::model::Row;
use locarray_runtime::outcome::Outcome;

/// A row that its [`Pace`] or an interruption leaves no time for has an unknown outcome.
pub trait Pool {
    /// How many rows run at once.
    fn jobs(&self) -> usize;

    /// The outcome of each of `rows`, which are outside the array.
    fn run_rows(&mut self, rows: &[Row], pace: Pace) -> Result<Vec<Outcome>>;

    /// See [`locarray_diagnosis::Company::runs`]. A row that failed so and passed alone is flaky.
    fn runs_in_company(&self) -> usize {
        0
    }
}

/// A process for each row. The user has said how many can run at once, so their outcomes stand.
pub struct ProcessPool<'a> {
    pub driver: &'a Driver<'a>,
    pub jobs: usize,
}

impl Pool for ProcessPool<'_> {
    fn jobs(&self) -> usize {
        self.jobs
    }

    fn run_rows(&mut self, rows: &[Row], pace: Pace) -> Result<Vec<Outcome>> {
        self.driver
            .run_rows(NamedRows::Further(rows), self.jobs, pace)
    }
}
