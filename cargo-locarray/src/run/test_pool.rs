//! Runs many rows of a test together, and any that does not pass then again alone.

use super::batch::{SharedOutcome, run_batch};
use super::driver::{Driver, NamedRows};
use super::pace::Pace;
use super::pool::Pool;
use super::test_binary::TestJob;
use crate::cargo::Harness;
use anyhow::Result;
use locarray_runtime::model::Row;
use locarray_runtime::outcome::{Failure, Outcome};

pub struct TestPool<'a> {
    driver: &'a Driver<'a>,
    job: &'a TestJob<'a>,
    jobs: usize,
    /// Whether rows share a process. If not, each has its own.
    batches: bool,
    /// How many rows failed only in the company of others, time after time.
    pub failed_only_together: usize,
}

impl<'a> TestPool<'a> {
    /// `driver` is that of `job`, whose array ran under `harness`.
    pub fn new(
        driver: &'a Driver<'a>,
        job: &'a TestJob<'a>,
        harness: Harness,
        jobs: usize,
    ) -> Self {
        Self {
            driver,
            job,
            jobs,
            // One row can hide the failure of another in its process. Nextest's users chose not to
            // risk that.
            batches: job.can_batch() && harness == Harness::Cargo,
            failed_only_together: 0,
        }
    }

    pub fn batches(&self) -> bool {
        self.batches
    }

    /// Runs `rows` together. A crash may leave some of them not started.
    fn run_together(&mut self, rows: &[Row], pace: Pace) -> Result<Vec<SharedOutcome>> {
        if self.batches {
            if let Some(outcomes) = run_batch(
                self.job.batch_command(rows, self.jobs),
                rows,
                self.driver.timeout,
                pace,
            )? {
                return Ok(outcomes);
            }
            self.batches = false;
            return Ok(vec![SharedOutcome::NotStarted; rows.len()]);
        }

        let outcomes = self
            .driver
            .run_rows(NamedRows::Further(rows), self.jobs, pace)?;
        let shared = outcomes.into_iter().map(|outcome| match outcome {
            Outcome::Passed => SharedOutcome::Passed,
            Outcome::Unknown => SharedOutcome::NotStarted,
            Outcome::Failed(_) | Outcome::Flaky(_) => SharedOutcome::Suspect,
        });
        Ok(shared.collect())
    }

    fn runs_rows_alone(&self) -> bool {
        !self.batches && (self.jobs == 1 || !self.job.can_run_side_by_side())
    }

    /// The outcome of each of `rows`, or of as many as ran before a crash.
    fn run_once(&mut self, rows: &[Row], pace: Pace) -> Result<Vec<Outcome>> {
        if self.runs_rows_alone() {
            return self.driver.run_rows(NamedRows::Further(rows), 1, pace);
        }

        let shared = self.run_together(rows, pace)?;
        let mut outcomes = vec![Outcome::Unknown; rows.len()];
        let mut passed_alone = Vec::new();
        let mut has_true_failure = false;
        for (index, shared) in shared.into_iter().enumerate() {
            if shared == SharedOutcome::Passed {
                outcomes[index] = Outcome::Passed;
            } else if shared == SharedOutcome::Suspect {
                // The time may be up, but a failure that was seen must not go unreported.
                let deadline = pace
                    .deadline
                    .filter(|_| has_true_failure || !passed_alone.is_empty());
                outcomes[index] = self.run_alone(&rows[index], Pace { deadline, ..pace })?;
                has_true_failure |= outcomes[index].failure().is_some();
                if outcomes[index] == Outcome::Passed {
                    passed_alone.push(index);
                }
            }
        }

        // A row that does fail can bring others down, by a crash or a poisoned lock.
        if !passed_alone.is_empty() && !has_true_failure {
            if self.fail_together_again(rows, pace)? {
                self.failed_only_together += passed_alone.len();
                self.keep_rows_further_apart();
            } else {
                for index in passed_alone {
                    outcomes[index] = Outcome::Flaky(Failure::plain(
                        "it failed once among other rows, and passed alone",
                    ));
                }
            }
        }
        Ok(outcomes)
    }

    fn run_alone(&self, row: &Row, pace: Pace) -> Result<Outcome> {
        let mut outcomes =
            self.driver
                .run_rows(NamedRows::Further(std::slice::from_ref(row)), 1, pace)?;
        Ok(outcomes.remove(0))
    }

    /// Tells rows that share state, which fail whenever they are together, from chance.
    fn fail_together_again(&mut self, rows: &[Row], pace: Pace) -> Result<bool> {
        let quietly = Pace {
            deadline: pace.deadline,
            ..Pace::UNWATCHED
        };
        Ok(self
            .run_together(rows, quietly)?
            .contains(&SharedOutcome::Suspect))
    }

    fn keep_rows_further_apart(&mut self) {
        if self.batches {
            self.batches = false;
        } else {
            self.jobs = 1;
        }
    }
}

impl Pool for TestPool<'_> {
    fn jobs(&self) -> usize {
        self.jobs
    }

    fn run_rows(&mut self, rows: &[Row], pace: Pace) -> Result<Vec<Outcome>> {
        let mut outcomes = vec![Outcome::Unknown; rows.len()];
        loop {
            let pending: Vec<usize> = (0..rows.len())
                .filter(|&index| outcomes[index] == Outcome::Unknown)
                .collect();
            if pending.is_empty() || pace.must_stop() {
                return Ok(outcomes);
            }
            let pending_rows: Vec<Row> = pending.iter().map(|&index| rows[index].clone()).collect();
            for (index, outcome) in pending.into_iter().zip(self.run_once(&pending_rows, pace)?) {
                outcomes[index] = outcome;
            }
        }
    }
}
