//! Runs a job for each row of an array, then diagnoses and confirms: what `exec` and `features`
//! have in common.

use super::all_runs::AllRuns;
use super::job_store::JobStore;
use super::limits::{RunLimits, SharedTime};
use super::planned_job::{JobOptions, PlannedJob};
use super::sweep::sweep_as_asked;
use super::{diagnosing, given_rows};
use crate::report::{Finding, Report, Subject};
use crate::run::{Driver, FURTHER_PREFIX, Journal, Keeping, ProcessPool};
use crate::terminal::interrupt::{self, Deferral};
use crate::terminal::output;
use anyhow::Result;
use locarray_diagnosis::ConfirmOptions;
use locarray_runtime::model::{Row, Value};
use locarray_runtime::outcome::Outcome;
use locarray_runtime::text::count;
use std::time::Instant;

/// Runs the jobs in turn, until they are done or interrupted.
pub fn run_jobs(jobs: Vec<PlannedJob>, options: &JobOptions) -> Result<Report> {
    for job in &jobs {
        options.limits.check_extent(&job.name, &job.model)?;
    }
    let _deferral = Deferral::new(interrupt::USUAL_GRACE);
    // A run that cannot be resumed is refused before any of it is made.
    let stores = jobs
        .iter()
        .map(|job| JobStore::open(job, options))
        .collect::<Result<Vec<_>>>()?;

    let mut report = Report::default();
    let mut explore_time = options.limits.explore_time(jobs.len());
    for (job, store) in jobs.iter().zip(&stores) {
        if !interrupt::has_happened() {
            report
                .findings
                .push(job.run(store, options, &mut explore_time)?);
        }
    }

    for store in &stores {
        store.close(!interrupt::has_happened())?;
    }
    if interrupt::has_happened() {
        output::warning("interrupted; add --resume to the same command to go on");
    }
    Ok(report)
}

impl PlannedJob<'_> {
    fn run(
        &self,
        store: &JobStore,
        options: &JobOptions,
        explore_time: &mut SharedTime,
    ) -> Result<Finding> {
        let limits = &options.limits;
        let driver = Driver {
            name: &self.name,
            model: &self.model,
            job: &*self.job,
            keeping: Keeping::InJournal(&store.journal),
            timeout: limits.command_timeout(),
            verbose: limits.verbose,
        };
        let mut rows = self.own_rows();
        let started = Instant::now();
        let outcomes = self.run_array(&driver, &rows, limits)?;
        let time_a_row = started.elapsed() / rows.len().max(1) as u32;
        let has_stopped_early = outcomes.len() < rows.len();
        rows.truncate(outcomes.len());

        // The rows that ran stand for the array, so that confirming does not run the others.
        let mut runs = AllRuns::new(&self.model, self.strength, &rows, &outcomes);
        runs.whole_array = &self.rows;
        runs.notes.set_partition(limits.partition);
        let is_whole_array = rows.len() == self.rows.len();
        if !is_whole_array {
            runs.covering_strength = 0;
        }

        let mut pool = ProcessPool {
            driver: &driver,
            jobs: limits.jobs.unwrap_or(1),
        };
        // How far `--explore` gets depends on the clock, and it may not come to these again.
        let mut failed_before = store.journal.failing_runs();
        failed_before.retain(|_, name| name.starts_with(FURTHER_PREFIX));
        given_rows::run_alone(
            &mut runs,
            &driver,
            &Vec::from_iter(failed_before.into_keys()),
        )?;
        explore_time.spend(|share| {
            let time = limits.sweep_time(share, time_a_row);
            sweep_as_asked(&mut runs, &self.name, &mut pool, limits, time);
        });

        let confirm_options = ConfirmOptions {
            seed: options.seed,
            baseline_row: self.baseline_row.clone(),
            array: self.kind,
            ..limits.confirm_options()
        };
        let diagnosis = if limits.confirm && runs.has_failure() && !has_stopped_early {
            diagnosing::confirm(&mut runs, &mut driver.trial_runner(), &confirm_options)
        } else {
            diagnosing::diagnose(&runs, &confirm_options)
        };
        store.record(&outcomes, runs.to_remember(&diagnosis))?;

        let mut finding = runs.into_finding(self.name.clone(), self.subject.clone(), diagnosis);
        // A resumed run says nothing of how long a row takes.
        if is_whole_array && !options.resume && limits.partition.is_none() {
            finding.measure_rest(Some(time_a_row));
        }
        self.describe_runs(&mut finding, &store.journal);
        finding.notes.extend(self.note_on_rows_left_out(rows.len()));
        Ok(finding)
    }

    /// The outcomes of `rows`, or of only the landmarks if those all fail alike.
    fn run_array(&self, driver: &Driver, rows: &[Row], limits: &RunLimits) -> Result<Vec<Outcome>> {
        if matches!(self.subject, Subject::Features) {
            let features = count(self.model.factors.len(), "feature");
            let builds = count(rows.len(), "build");
            output::status(format!("{}: {features} in {builds}", self.name));
        }

        let jobs = limits.jobs.unwrap_or(1);
        // A share lacks some landmarks, and whoever asks for a sweep wants every outcome.
        if self.landmarks > 1 && self.share.is_none() && limits.extent.is_none() {
            let outcomes = driver.run_array(rows, self.landmarks, jobs)?;
            if all_fail_alike(&outcomes) {
                return Ok(outcomes);
            }
        }
        // The journal has the landmarks' outcomes, so they do not run again.
        driver.run_array(rows, rows.len(), jobs)
    }

    fn describe_runs(&self, finding: &mut Finding, journal: &Journal) {
        finding.kind = self.kind;
        finding.notes.clone_from(&self.notes);

        let failing_runs = journal.failing_runs();
        let output_of = |row: &[Value]| Some(journal.output_file(failing_runs.get(row)?));
        finding.add_commands(|row| {
            let name = failing_runs.get(row).map_or("row", String::as_str);
            self.job.short_command_line(row, name).text()
        });
        finding.add_outputs(|row| Some(output_of(row)?.display().to_string()));
        finding.add_excerpts(|row| self.job.excerpt(&output_of(row)?));
    }
}

fn all_fail_alike(outcomes: &[Outcome]) -> bool {
    let mut kinds = outcomes
        .iter()
        .map(|outcome| Some(&outcome.failure()?.kind));
    let first = kinds.next().flatten();
    first.is_some() && kinds.all(|kind| kind == first)
}
