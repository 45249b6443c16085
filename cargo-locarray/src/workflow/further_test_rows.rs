//! Runs the further rows of one locating test.

use super::further::AllRuns;
use super::limits::{ExploreTime, RunLimits};
use super::whole_matrix::sweep_if_quick;
use crate::cargo::nextest::NextestConfig;
use crate::cargo::{self, Freshness, Harness, TestTarget, Workspace};
use crate::results::TestResults;
use crate::run::{Driver, HarnessCall, Keeping, Launcher, TestJob, TestPool};
use anyhow::{Context, Result, bail};
use locarray_diagnosis::{ConfirmOptions, Diagnosis};
use std::num::NonZero;

pub struct FurtherTestRows<'a> {
    pub workspace: &'a Workspace,
    pub limits: &'a RunLimits,
    pub explore_time: ExploreTime,
}

/// Whether there is any row to run for `results`.
pub fn needs_rows(results: &TestResults, limits: &RunLimits) -> bool {
    let has_failed_further = results
        .further
        .as_ref()
        .is_some_and(|further| further.has_failure());
    let needs_confirming = limits.confirm && (!results.has_passed() || has_failed_further);
    !results.has_no_result && (needs_confirming || limits.extent.is_some())
}

pub fn confirm_options(results: &TestResults, limits: &RunLimits) -> ConfirmOptions {
    ConfirmOptions {
        shared_process: results.harness == Harness::Cargo,
        array: results.test.plan.kind,
        ..limits.confirm_options()
    }
}

impl FurtherTestRows<'_> {
    /// Sweeps and confirms as the limits say. An error means that rows could not be run.
    pub fn run(&mut self, results: &TestResults, runs: &mut AllRuns) -> Result<Diagnosis> {
        if results.has_skipped_rows {
            bail!(
                "some rows were left out, and a further row could hold their values; select the whole test"
            );
        }
        let test = &results.test;
        let limits = self.limits;
        let target = self
            .workspace
            .target_of(test)
            .context("its target is not in this workspace")?;
        let launcher = launcher(self.workspace, &target, results)?;
        let job = TestJob::new(self.workspace, &target, test, &results.selection, launcher);
        let driver = Driver {
            name: test.name(),
            model: &test.plan.model,
            job: &job,
            keeping: Keeping::Nothing,
            timeout: limits.test_timeout(results.slowest),
            verbose: limits.verbose,
        };
        let mut pool = TestPool::new(&driver, &job, results.harness, jobs(results, limits, &job));

        if limits.extent.is_some() {
            runs.complete_array(&driver)?;
            self.explore_time
                .spend(|deadline| runs.sweep_as_asked(test.name(), &mut pool, limits, deadline));
        }
        let mut options = confirm_options(results, limits);
        // The other partitions have the rest of the matrix.
        if limits.confirm && limits.partition.is_none() && job.starts_quickly() {
            let before = runs.swept.len();
            sweep_if_quick(
                runs,
                &driver,
                &mut pool,
                results.typical_time,
                limits.max_runs,
            )?;
            if limits.max_runs.is_some() {
                options.max_runs = options.max_runs.saturating_sub(runs.swept.len() - before);
            }
        }

        let diagnosis = if limits.confirm {
            runs.confirm(&driver, &options)
        } else {
            runs.diagnose()
        };
        runs.notes.failed_only_together += pool.failed_only_together;
        runs.notes.has_ended_a_process |= job.has_ended_a_process();
        Ok(diagnosis)
    }
}

/// As many as the first run had, unless the user says otherwise.
fn jobs(results: &TestResults, limits: &RunLimits, job: &TestJob) -> usize {
    if job.is_in_nextest_group() {
        return limits.jobs.unwrap_or(1);
    }
    let of_first_run = results.run.as_ref().and_then(|run| run.threads);
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    limits.jobs.or(of_first_run).unwrap_or(cores).max(1)
}

fn launcher(workspace: &Workspace, target: &TestTarget, results: &TestResults) -> Result<Launcher> {
    match (&results.freshness, &results.run) {
        (Freshness::Current, _) => {
            // The results may have come from a machine that has nextest, to one that has not.
            let nextest =
                nextest_config(workspace, results).filter(|_| cargo::has_command("nextest"));
            Launcher::by_asking(
                HarnessCall::new(target, &results.selection, nextest)?,
                &results.test,
            )
        }
        (Freshness::Unverified, Some(run)) => Launcher::from_record(target, &results.test, run),
        _ => bail!("further rows would not be of the same build; run `cargo locarray test`"),
    }
}

/// The configuration that the rows first ran under, if nextest ran them.
pub fn nextest_config(workspace: &Workspace, results: &TestResults) -> Option<NextestConfig> {
    if results.harness != Harness::Nextest {
        return None;
    }
    let mut arguments = results.harness_arguments.clone();
    let recorded_profile = results
        .run
        .as_ref()
        .and_then(|run| run.environment.get("NEXTEST_PROFILE"));
    if let Some(profile) =
        recorded_profile.filter(|profile| arguments.is_empty() && *profile != "default")
    {
        arguments.extend(["--profile".into(), profile.into()]);
    }
    Some(NextestConfig::load(workspace, &arguments))
}
