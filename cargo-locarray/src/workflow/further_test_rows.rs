//! Runs the further rows of one locating test.

use super::all_runs::AllRuns;
use super::elsewhere::check_failures_happen_here;
use super::limits::{RunLimits, SharedTime};
use super::sweep::sweep_as_asked;
use super::{diagnosing, exploration, failed_last_time, given_rows, quick_rows};
use crate::cargo::nextest::NextestConfig;
use crate::cargo::{self, Freshness, Harness, Selection, TestTarget, Workspace};
use crate::results::{Origin, TestKey, TestResults, key, note_further};
use crate::run::{Driver, HarnessCall, Keeping, Launcher, TestJob, TestPool};
use anyhow::{Context, Result, bail};
use locarray_diagnosis::{Conclusions, ConfirmOptions, Diagnosis};
use std::path::PathBuf;

pub struct FurtherTestRows<'a> {
    pub workspace: &'a Workspace,
    pub limits: &'a RunLimits,
    pub explore_time: SharedTime,
    pub time_for_quick_rows: SharedTime,
    pub launchers: KnownLaunchers,
}

/// Asking cargo how it starts a test takes longer than confirming a quick one, and its answer holds
/// for the whole binary. Nextest's does not: it has groups and set-up scripts for single tests.
#[derive(Default)]
pub struct KnownLaunchers(Vec<(TestKey, Selection, Launcher)>);

impl KnownLaunchers {
    fn get(
        &mut self,
        workspace: &Workspace,
        target: &TestTarget,
        results: &TestResults,
    ) -> Result<Launcher> {
        if results.harness != Harness::Cargo || !matches!(results.freshness, Freshness::Current) {
            return launcher(workspace, target, results);
        }
        let binary = key(&results.test).of_target();
        let mut known = self.0.iter();
        let known =
            known.find(|(key, selection, _)| *key == binary && *selection == results.selection);
        if let Some((_, _, launcher)) = known {
            return Ok(launcher.clone());
        }
        let launcher = launcher(workspace, target, results)?;
        self.0
            .push((binary, results.selection.clone(), launcher.clone()));
        Ok(launcher)
    }
}

/// Whether there is any row to run for `results`.
pub fn needs_rows(results: &TestResults, limits: &RunLimits) -> bool {
    let has_failed_further = results
        .further
        .as_ref()
        .is_some_and(|further| further.has_failure());
    let needs_confirming = limits.confirm && (!results.has_passed() || has_failed_further);
    !results.has_no_result
        && (needs_confirming
            || limits.extent.is_some()
            || results.is_cut_off_by_panic
            || !failed_last_time::rows_due(results, limits).is_empty())
}

pub fn confirm_options(results: &TestResults, limits: &RunLimits) -> ConfirmOptions {
    ConfirmOptions {
        shared_process: results.harness == Harness::Cargo,
        array: results.test.plan.kind,
        ..limits.confirm_options()
    }
}

impl FurtherTestRows<'_> {
    /// Sweeps and confirms as the limits say, and notes in the record what came of it. An error
    /// means that no run here can be set beside the first, and leaves the record as it was.
    ///
    /// Beside the diagnosis comes the file that stopped the rows, if one did.
    pub fn run(
        &mut self,
        results: &TestResults,
        runs: &mut AllRuns,
    ) -> Result<(Diagnosis, Option<PathBuf>)> {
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
        let launcher = self.launchers.get(self.workspace, &target, results)?;
        let job = TestJob::new(self.workspace, &target, results, launcher);
        let driver = Driver {
            name: test.name(),
            model: &test.plan.model,
            job: &job,
            keeping: Keeping::Nothing,
            timeout: limits.test_timeout(results.slowest),
            verbose: limits.verbose,
        };
        let mut pool = TestPool::new(&driver, &job, results.harness, jobs(results, limits, &job));

        // A flag that asks for rows runs them all, and confirming starts afresh, as the user may
        // have mended the environment since. Only confirming by itself builds on an earlier sweep.
        let earlier = results.further.as_ref();
        if let Some(earlier) = earlier.filter(|sweep| sweep.was_asked && limits.extent.is_none()) {
            runs.restore_sweep(earlier);
        }
        if results.origin != Origin::Here {
            runs.notes.confirming =
                Some(check_failures_happen_here(results, limits, &driver, &job)?);
        }
        if results.is_cut_off_by_panic {
            given_rows::complete_array(runs, &driver)?;
        }
        let known_before = runs.swept.len();
        if limits.runs_rows() {
            exploration::complete(results, runs, &driver, &mut pool)?;
        }
        given_rows::run_until_failure(
            runs,
            &mut pool,
            failed_last_time::rows_due(results, limits),
        )?;
        let rows_run_again = runs.swept.len() - known_before;

        let mut left_file = results.last_time.left_file.clone();
        if limits.extent.is_some() {
            given_rows::complete_array(runs, &driver)?;
            job.next_written_file();
            self.explore_time.spend(|share| {
                let time = limits.sweep_time(share, results.slowest);
                sweep_as_asked(runs, test.name(), &mut pool, limits, time);
            });
            left_file = job.next_written_file().or(left_file);
            runs.notes.left_file = left_file.as_ref().map(|file| file.display().to_string());
        }

        // Rows that left files and can fail do not pass for want of those files.
        let has_failed_further = runs.swept.failing() > 0;
        let left_file = left_file.filter(|_| !has_failed_further);
        job.go_on_unasked(left_file);
        let mut options = confirm_options(results, limits);
        let diagnosis = if limits.confirm && (runs.has_failure() || !results.has_passed()) {
            let known_before = runs.swept.len() - rows_run_again;
            let mut run_trial = driver.trial_runner();
            // The other partitions have the rest of the matrix.
            let are_rows_quick = limits.partition.is_none() && job.starts_quickly();
            if are_rows_quick && diagnosing::open(runs, &mut run_trial, &options) {
                self.time_for_quick_rows.spend(|time| {
                    if quick_rows::are_worth_running(
                        runs,
                        time,
                        results.typical_time,
                        limits.max_runs,
                    ) && let Err(error) = quick_rows::run_for(runs, &mut pool, time)
                    {
                        runs.stop = Some(diagnosing::stop_for(&error));
                    }
                });
            }
            if limits.max_runs.is_some() {
                options.max_runs = options
                    .max_runs
                    .saturating_sub(runs.swept.len() - known_before);
            }
            diagnosing::confirm(runs, &mut run_trial, &options)
        } else if rows_run_again > 0 && limits.extent.is_none() {
            // An earlier run has shown that rows outside the array can pass.
            let known = Conclusions {
                is_array_a_control: true,
                ..Conclusions::default()
            };
            diagnosing::explain(runs, &options, known)
        } else {
            diagnosing::diagnose(runs, &options)
        };

        runs.notes.has_ended_a_process |= job.has_ended_a_process();
        if let Some(further) = runs.to_remember(&diagnosis) {
            note_further(results, further);
        }
        Ok((diagnosis, job.left_file().map(PathBuf::from)))
    }
}

/// As many as the first run had, unless the user says otherwise.
fn jobs(results: &TestResults, limits: &RunLimits, job: &TestJob) -> usize {
    if job.is_in_nextest_group() {
        return limits.jobs.unwrap_or(1);
    }
    limits.jobs.unwrap_or(results.threads()).max(1)
}

fn launcher(workspace: &Workspace, target: &TestTarget, results: &TestResults) -> Result<Launcher> {
    match (&results.freshness, &results.run) {
        (Freshness::Current, _) => {
            // The results may have come from a machine that has nextest, to one that has not.
            // Only cargo passes arguments on, and on WebAssembly each row has a process either way.
            let nextest = nextest_config(workspace, results)
                .filter(|_| !cargo::is_for_wasm(&results.test) && cargo::has_command("nextest"));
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
