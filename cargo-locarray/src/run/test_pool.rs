//! Runs many rows of a test together, and then again alone those whose failures are in doubt.
//!
//! Nothing is judged here: a row that fails together and passes alone is flaky, as in the array.

use super::batch::{SharedOutcome, run_batch};
use super::driver::{Driver, NamedRows};
use super::pace::Pace;
use super::pool::Pool;
use super::test_binary::TestJob;
use crate::cargo::Harness;
use anyhow::Result;
use locarray_diagnosis::Company;
use locarray_runtime::model::Row;
use locarray_runtime::outcome::{FailureKind, Outcome};
use std::collections::HashMap;

/// So many rows that fail in one way in batches all run again alone. If those agree, ever fewer do.
const FAILURES_ALL_CHECKED: usize = 16;

pub struct TestPool<'a> {
    driver: &'a Driver<'a>,
    job: &'a TestJob<'a>,
    jobs: usize,
    /// Whether rows share a process. If not, each has its own.
    batches: bool,
    /// How rows have fared since they were last moved further apart.
    company: Company,
    /// The runs that count for [`Pool::runs_in_company`] from before then.
    earlier_runs: Option<usize>,
    /// How many rows have failed in each way in batches. `None` once one has fared otherwise alone.
    failures_by_kind: Option<HashMap<FailureKind, usize>>,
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
            company: Company::default(),
            earlier_runs: None,
            failures_by_kind: Some(HashMap::new()),
        }
    }

    /// Runs `rows` together. A crash may leave some of them not started.
    fn run_together(&mut self, rows: &[Row], pace: Pace) -> Result<Vec<SharedOutcome>> {
        if self.batches {
            let command = self.job.batch_command(rows, self.jobs);
            let batch = run_batch(command, rows, self.driver.timeout, pace)?;
            self.job.check_leftovers()?;
            self.batches = !batch.needs_own_processes;
            return Ok(batch.outcomes);
        }

        let outcomes = self
            .driver
            .run_rows(NamedRows::Further(rows), self.jobs, pace)?;
        let shared = outcomes.into_iter().map(|outcome| match outcome {
            Outcome::Passed => SharedOutcome::Passed,
            Outcome::Unknown => SharedOutcome::NotRun,
            Outcome::Failed(failure) | Outcome::Flaky(failure) => SharedOutcome::Failed(failure),
        });
        Ok(shared.collect())
    }

    fn runs_rows_alone(&self) -> bool {
        !self.batches && (self.jobs == 1 || !self.job.can_run_side_by_side())
    }

    /// How each of `rows` fared beside the others, and the outcome that counts. A crash may leave
    /// some of them not run.
    fn run_once(&mut self, rows: &[Row], pace: Pace) -> Result<Vec<(SharedOutcome, Outcome)>> {
        if self.runs_rows_alone() {
            let outcomes = self.driver.run_rows(NamedRows::Further(rows), 1, pace)?;
            let alone = outcomes.into_iter();
            return Ok(alone
                .map(|outcome| (SharedOutcome::NotRun, outcome))
                .collect());
        }

        let shared = self.run_together(rows, pace)?;
        let mut outcomes: Vec<Outcome> = shared
            .iter()
            .map(|shared| match shared {
                SharedOutcome::Passed => Outcome::Passed,
                _ => Outcome::Unknown,
            })
            .collect();
        let (checked, spared) = self.failures_to_check(&shared);

        // The time may be up, but a failure that was seen must not go unreported.
        let mut pace_alone = Pace {
            deadline: None,
            cutoff: None,
            ..pace
        };
        for index in checked.iter().chain(&spared).copied() {
            if let SharedOutcome::Failed(failure) = &shared[index]
                && self.failures_by_kind.is_some()
                && checked.binary_search(&index).is_err()
            {
                outcomes[index] = Outcome::Failed(failure.clone());
                continue;
            }
            let outcome = self
                .driver
                .run_rows(NamedRows::Further(&rows[index..=index]), 1, pace_alone)?
                .remove(0);
            let kind_alone = outcome.failure().map(|failure| &failure.kind);
            if kind_alone.is_some() {
                pace_alone.deadline = pace.deadline;
            }
            if matches!(&shared[index], SharedOutcome::Failed(failure) if kind_alone != Some(&failure.kind))
                && outcome != Outcome::Unknown
            {
                self.failures_by_kind = None;
            }
            outcomes[index] = outcome;
        }
        Ok(shared.into_iter().zip(outcomes).collect())
    }

    /// The positions of the failing rows that must run again alone, and of those that need not if
    /// these fail as they did. The last of each kind is among them, since rows harm those after them.
    fn failures_to_check(&mut self, shared: &[SharedOutcome]) -> (Vec<usize>, Vec<usize>) {
        let mut checked = Vec::new();
        let mut spared = Vec::new();
        let mut last_by_kind = HashMap::new();
        for (index, outcome) in shared.iter().enumerate() {
            match (outcome, &mut self.failures_by_kind) {
                (SharedOutcome::NotRun | SharedOutcome::Passed, _) => {}
                (SharedOutcome::Failed(failure), Some(counts)) if !failure.is_poisoned_lock() => {
                    let count = counts.entry(failure.kind.clone()).or_default();
                    *count += 1;
                    if *count <= FAILURES_ALL_CHECKED || count.is_power_of_two() {
                        checked.push(index);
                    } else {
                        spared.push(index);
                        last_by_kind.insert(&failure.kind, index);
                    }
                }
                _ => checked.push(index),
            }
        }
        checked.extend(last_by_kind.into_values());
        checked.sort_unstable();
        spared.retain(|index| checked.binary_search(index).is_err());
        (checked, spared)
    }

    /// The outcome of a row that fared so beside others, and then passed alone. It never came to
    /// its own verdict if a row that does fail ended its process, or poisoned a lock before it.
    fn after_passing_alone(&self, shared: SharedOutcome, has_true_failure: bool) -> Outcome {
        match shared {
            SharedOutcome::Failed(failure) if !(has_true_failure && failure.is_poisoned_lock()) => {
                Outcome::Flaky(failure)
            }
            SharedOutcome::BroughtDown(failure) if !self.job.has_ended_a_process() => {
                Outcome::Flaky(failure)
            }
            _ => Outcome::Passed,
        }
    }

    /// Rows that share state would each cost two runs, and teach nothing more.
    fn keep_rows_further_apart(&mut self) {
        self.earlier_runs = Some(self.runs_in_company());
        self.company = Company::default();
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
        let mut results = vec![(SharedOutcome::NotRun, Outcome::Unknown); rows.len()];
        loop {
            let pending: Vec<usize> = (0..rows.len())
                .filter(|&index| results[index].1 == Outcome::Unknown)
                .collect();
            if pending.is_empty() || pace.must_stop() {
                break;
            }
            let pending_rows: Vec<Row> = pending.iter().map(|&index| rows[index].clone()).collect();
            for (index, result) in pending.into_iter().zip(self.run_once(&pending_rows, pace)?) {
                results[index] = result;
            }
        }

        let has_true_failure = results.iter().any(|(_, alone)| alone.failure().is_some());
        let mut outcomes = Vec::new();
        for (shared, mut outcome) in results {
            self.company.runs += usize::from(shared != SharedOutcome::NotRun);
            if outcome == Outcome::Passed {
                outcome = self.after_passing_alone(shared, has_true_failure);
            }
            if matches!(outcome, Outcome::Flaky(_)) {
                self.company.failures += 1;
                self.company.passes_alone += 1;
            }
            outcomes.push(outcome);
        }
        if self.company.shows_shared_state() {
            self.keep_rows_further_apart();
        }
        Ok(outcomes)
    }

    fn runs_in_company(&self) -> usize {
        match self.earlier_runs {
            // Rows that were kept apart, and had no trouble since, had no company that mattered.
            Some(earlier) if self.company.failures == 0 => earlier,
            earlier => earlier.unwrap_or(0) + self.company.runs,
        }
    }
}
