//! The steps after the array, for a test and for a job alike: sweep, then diagnose or confirm.

use super::limits::RunLimits;
use super::sweep::{Sweep, SweepTime};
use crate::matrix::{Extent, KnownRows};
use crate::report::{Finding, Subject};
use crate::results::{FurtherRuns, RowRun};
use crate::run::{Driver, NamedRows, Pace, Pool};
use crate::terminal::exit::Interrupted;
use crate::terminal::interrupt;
use anyhow::Result;
use locarray_diagnosis::{
    Conclusions, ConfirmOptions, Diagnosis, Evidence, NotRun, Purpose, ReleasedRecord, Runner, Stop,
};
use locarray_runtime::model::{Model, Row, Value};
use locarray_runtime::outcome::Outcome;
use std::time::Instant;

/// How many rows run first in search of a failure. A bug that is still there mostly shows in these,
/// and then the rest need not run.
const FIRST_ROWS: usize = 16;

/// An array with its outcomes, and all that has been run after it.
pub struct AllRuns<'a> {
    pub model: &'a Model,
    strength: usize,
    /// The strength that the rows are known to cover: none, for a table of results.
    pub covering_strength: usize,
    is_table: bool,
    pub(super) rows: &'a [Row],
    pub(super) first_outcomes: &'a [Outcome],
    /// The array that a sweep starts from. It is `rows`, unless other partitions run some of it.
    pub whole_array: &'a [Row],
    /// The rows that `explore` ran, in the same run as the array's.
    pub explored: KnownRows,
    /// Whether a sweep runs those again. They shared a process, where one row can hide the failure
    /// of another, and nextest's users chose not to risk that.
    pub sweeps_explored: bool,
    /// The rows that were run in bulk, and any of the array's that had to be run for that.
    pub swept: KnownRows,
    /// All but the swept rows, which are only stored when the runs are over.
    pub notes: FurtherRuns,
    /// Why rows could not be run.
    stop: Option<Stop>,
    /// How many of the further runs an earlier command made.
    pub(super) remembered_runs: usize,
}

impl<'a> AllRuns<'a> {
    pub fn new(
        model: &'a Model,
        strength: usize,
        rows: &'a [Row],
        outcomes: &'a [Outcome],
    ) -> Self {
        Self {
            model,
            strength,
            covering_strength: strength,
            is_table: false,
            rows,
            first_outcomes: outcomes,
            whole_array: rows,
            explored: KnownRows::new(model.factors.len()),
            sweeps_explored: false,
            swept: KnownRows::new(model.factors.len()),
            notes: FurtherRuns::default(),
            stop: None,
            remembered_runs: 0,
        }
    }

    /// Says that the rows are a table of results, and no array.
    pub fn mark_as_table(&mut self) {
        self.covering_strength = 0;
        self.is_table = true;
    }

    /// Takes over the rows that an earlier command ran in bulk.
    pub fn restore_sweep(&mut self, earlier: &FurtherRuns) {
        earlier.load_swept(self.model, &mut self.swept);
        self.notes = earlier.without_rows();
        self.notes.confirming = None;
        self.remembered_runs = self.swept.len();
    }

    /// The diagnosis that an earlier command came to, with all that it ran. Nothing runs now.
    pub fn recall(&mut self, earlier: Option<&FurtherRuns>, options: &ConfirmOptions) -> Diagnosis {
        let Some(earlier) = earlier else {
            return self.diagnose(options);
        };
        self.restore_sweep(earlier);
        self.notes.confirming.clone_from(&earlier.confirming);
        self.remembered_runs += earlier.confirming.iter().flatten().count();

        let conclusions = match (&earlier.conclusions, &earlier.confirming) {
            (Some(stored), _) => stored.clone().into(),
            (None, None) if earlier.released_causes.is_none() => Conclusions::default(),
            (None, runs) => self.evidence(options).conclusions_of(ReleasedRecord {
                max_runs: runs.as_ref().map_or(usize::MAX, |_| earlier.max_runs),
                confirmed: earlier.released_causes.clone(),
                are_runs_builds: options.baseline_row.is_some(),
            }),
        };
        self.with_own_stop(self.evidence(options).explain(conclusions))
    }

    /// The outcome of each of the array's rows.
    fn array_outcomes(&self) -> Vec<Outcome> {
        let mut outcomes = self.first_outcomes.to_vec();
        for (row, outcome) in self.rows.iter().zip(&mut outcomes) {
            if let Some(later) = self.swept.outcome(row) {
                outcome.merge(later.clone());
            }
        }
        outcomes
    }

    pub fn has_failure(&self) -> bool {
        self.swept.failing() + self.explored.failing() > 0
            || self
                .first_outcomes
                .iter()
                .any(|outcome| matches!(outcome, Outcome::Failed(_) | Outcome::Flaky(_)))
    }

    /// The array's rows, whatever their outcomes.
    pub fn array(&self) -> KnownRows {
        let mut array = KnownRows::new(self.model.factors.len());
        for row in self.whole_array {
            array.add(row, Outcome::Passed);
        }
        array
    }

    /// The rows of the first run that a sweep need not run, whatever their outcomes.
    pub fn first_rows(&self) -> KnownRows {
        let mut rows = self.array();
        for (row, _) in self.explored.iter().filter(|_| !self.sweeps_explored) {
            rows.add(row, Outcome::Passed);
        }
        rows
    }

    /// The rows of `explore` that no sweep has run again.
    pub(super) fn only_explored(&self) -> impl Iterator<Item = (&[Value], &Outcome)> {
        self.explored
            .sorted()
            .filter(|(row, _)| !self.swept.contains(row))
    }

    /// The `outcome` of a swept row, with any failure that it had in `explore`. A pass there counts
    /// no longer, since another row may have hidden its failure.
    fn with_explored_failure(&self, row: &[Value], outcome: &Outcome) -> Outcome {
        let mut merged = outcome.clone();
        if let Some(first) = self
            .explored
            .outcome(row)
            .filter(|first| **first != Outcome::Passed)
        {
            merged.merge(first.clone());
        }
        merged
    }

    /// Runs those of the array's rows that have no outcome yet, each alone.
    pub fn complete_array(&mut self, driver: &Driver) -> Result<()> {
        let outcomes = self.array_outcomes();
        let unknown = self
            .rows
            .iter()
            .zip(outcomes)
            .filter(|(_, outcome)| *outcome == Outcome::Unknown);
        let unknown: Vec<Row> = unknown.map(|(row, _)| row.clone()).collect();
        self.run_alone(driver, &unknown)
    }

    pub fn run_alone(&mut self, driver: &Driver, rows: &[Row]) -> Result<()> {
        for (row, outcome) in
            rows.iter()
                .zip(driver.run_rows(NamedRows::Further(rows), 1, Pace::UNWATCHED)?)
        {
            self.swept.add(row, outcome);
        }
        Ok(())
    }

    /// Runs `rows`, which are outside the array, as quickly as `pool` can.
    fn run_in_pool(&mut self, pool: &mut dyn Pool, rows: &[Row]) -> Result<()> {
        let before = pool.runs_in_company();
        for (row, outcome) in rows.iter().zip(pool.run_rows(rows, Pace::UNWATCHED)?) {
            self.swept.add(row, outcome);
        }
        self.notes.runs_in_company += pool.runs_in_company() - before;
        Ok(())
    }

    /// Runs those of `rows` that have not run, and stops soon after one has failed.
    pub fn run_until_failure(&mut self, pool: &mut dyn Pool, mut rows: Vec<Row>) -> Result<()> {
        rows.retain(|row| !self.swept.contains(row));
        let mut done = 0;
        while done < rows.len() && self.swept.failing() == 0 {
            let end = rows.len().min(FIRST_ROWS.max(4 * done));
            self.run_in_pool(pool, &rows[done..end])?;
            done = end;
        }
        if interrupt::has_happened() {
            return Err(Interrupted.into());
        }
        Ok(())
    }

    /// Makes the sweep that `limits` ask for, if any, within `time`.
    pub fn sweep_as_asked(
        &mut self,
        name: &str,
        pool: &mut dyn Pool,
        limits: &RunLimits,
        time: Option<SweepTime>,
    ) {
        let Some(extent) = limits.extent else { return };
        self.notes.was_asked = true;
        self.notes.plan = Some(extent.plan());
        self.notes.set_partition(limits.partition);
        let sweep = Sweep {
            name,
            model: self.model,
            extent,
            partition: limits.partition,
            time,
        };
        self.notes.unfinished = self.sweep(&sweep, pool);
    }

    /// Runs the rest of the matrix, or what of it there is time for.
    pub fn sweep_unasked(&mut self, name: &str, pool: &mut dyn Pool, deadline: Instant) {
        let was_complete = self.notes.is_complete;
        self.sweep(
            &Sweep {
                name,
                model: self.model,
                extent: Extent::Full,
                partition: None,
                // A failure is known already, so the rows that this ends need not be named.
                time: Some(SweepTime {
                    deadline,
                    cutoff: Some(deadline),
                }),
            },
            pool,
        );
        if self.notes.is_complete {
            self.notes.set_partition(None);
            self.notes.unfinished.clear();
        }
        self.notes.is_complete |= was_complete;
    }

    /// Returns the rows that never finished.
    fn sweep(&mut self, sweep: &Sweep, pool: &mut dyn Pool) -> Vec<Row> {
        self.notes.is_complete = false;
        // Finding out again what an earlier sweep covered can take far longer than that sweep did.
        let strength = self.strength.max(self.notes.strength);
        let before = pool.runs_in_company();
        // Partitions must agree on their rows, and need not all have run `explore`.
        let start = match sweep.partition {
            Some(_) => self.array(),
            None => self.first_rows(),
        };
        let swept = sweep.run(pool, start, strength, &mut self.swept);
        self.notes.runs_in_company += pool.runs_in_company() - before;
        match swept {
            Ok(swept) => {
                self.notes.strength = self.notes.strength.max(swept.strength);
                self.notes.is_complete = swept.is_complete;
                swept.unfinished
            }
            Err(error) => {
                self.stop_for(&error);
                Vec::new()
            }
        }
    }

    /// Notes why no more rows could be run.
    pub fn stop_for(&mut self, error: &anyhow::Error) {
        self.stop = Some(if error.is::<Interrupted>() {
            Stop::Interrupted
        } else {
            Stop::Blocked(format!("{error:#}"))
        });
    }

    /// Notes that rows were due, without which the test cannot pass, and have not run.
    pub fn cut_short(&mut self) {
        self.notes.was_asked = true;
        self.notes.is_complete = false;
    }

    /// Whether the swept rows may all have passed by storing what they found missing.
    fn may_have_only_stored(&self) -> bool {
        self.notes.left_file.is_some() && self.swept.failing() == 0
    }

    fn evidence(&self, options: &ConfirmOptions) -> Evidence<'a> {
        let mut evidence =
            Evidence::new(self.model, self.strength, self.rows, &self.array_outcomes());
        evidence.apply(options);
        if self.is_table {
            evidence.mark_as_table();
        }
        // Where nothing failed there is nothing to explain, and a million rows need not be indexed.
        if self.has_failure() {
            evidence.add_company(self.explored.len());
            let explored: Vec<_> = if self.may_have_only_stored() {
                self.explored.sorted().collect()
            } else {
                self.add_swept(&mut evidence);
                self.only_explored().collect()
            };
            for (row, outcome) in explored {
                evidence.add_explored(row, outcome.clone());
            }
        }
        for RowRun { row, outcome } in self.notes.confirming.iter().flatten() {
            evidence.add_run(row, &outcome.clone().into());
        }
        evidence
    }

    fn add_swept(&self, evidence: &mut Evidence) {
        let array = self.array();
        // A record does not keep their order, and must give just the same diagnosis.
        for (row, outcome) in self.swept.sorted().filter(|(row, _)| !array.contains(row)) {
            let had_company = self.notes.runs_in_company > 0 || self.explored.contains(row);
            match self.with_explored_failure(row, outcome) {
                Outcome::Flaky(failure) if had_company => evidence.add_passed_alone(row, failure),
                outcome => evidence.add_known(row, outcome),
            }
        }
        if self.swept.flaky() > 0 {
            evidence.add_company(self.notes.runs_in_company);
        }
    }

    /// The diagnosis from the rows that have run.
    pub fn diagnose(&self, options: &ConfirmOptions) -> Diagnosis {
        self.with_own_stop(self.evidence(options).diagnose())
    }

    /// The same, where an earlier run has shown that rows outside the array can pass.
    pub fn diagnose_rows_that_can_pass(&self, options: &ConfirmOptions) -> Diagnosis {
        self.with_own_stop(self.evidence(options).explain(Conclusions {
            is_array_a_control: true,
            ..Conclusions::default()
        }))
    }

    /// The diagnosis after whatever further rows it takes, unless the user has asked to stop.
    pub fn confirm(&mut self, runner: &mut dyn Runner, options: &ConfirmOptions) -> Diagnosis {
        if interrupt::has_happened() {
            self.stop = Some(Stop::Interrupted);
            return self.diagnose(options);
        }
        let evidence = self.evidence(options);
        let runs = self.notes.confirming.get_or_insert_default();
        let diagnosis = evidence.confirm(&mut Recording { runner, runs }, options);
        self.notes.max_runs = options.max_runs;
        self.with_own_stop(diagnosis)
    }

    fn with_own_stop(&self, mut diagnosis: Diagnosis) -> Diagnosis {
        if self.stop.is_some() {
            diagnosis.conclusions.stop.clone_from(&self.stop);
        }
        diagnosis
    }

    /// Whether `row` has run, and passed every time.
    pub fn has_passed(&self, row: &[Value]) -> bool {
        let mut outcome = self.swept.outcome(row).cloned().unwrap_or_default();
        outcome.merge(self.explored.outcome(row).cloned().unwrap_or_default());
        if let Some(position) = self.rows.iter().position(|known| known == row) {
            outcome.merge(self.first_outcomes[position].clone());
        }
        for run in self.notes.confirming.iter().flatten() {
            if run.row == row {
                outcome.merge(run.outcome.clone().into());
            }
        }
        outcome == Outcome::Passed
    }

    /// What a record is to keep of the runs, or `None` if there were none.
    pub fn to_remember(&self, diagnosis: &Diagnosis) -> Option<FurtherRuns> {
        let has_confirmed = self.notes.confirming.iter().flatten().next().is_some();
        if !has_confirmed && !self.notes.was_asked && self.swept.len() == 0 {
            return None;
        }
        let mut further = self.notes.clone();
        further.conclusions = Some(diagnosis.conclusions.clone().into());
        further.store_swept(self.model, &self.swept);
        Some(further)
    }

    /// The finding for what is called `name`, with `diagnosis` and all that has run.
    pub fn into_finding(self, name: String, subject: Subject, mut diagnosis: Diagnosis) -> Finding {
        diagnosis.extra_runs += self.swept.len();
        let model = self.model.clone();
        Finding {
            reach: self.into_reach(),
            ..Finding::new(name, subject, model, diagnosis)
        }
    }
}

/// Keeps each run that `runner` makes.
struct Recording<'a> {
    runner: &'a mut dyn Runner,
    runs: &'a mut Vec<RowRun>,
}

impl Runner for Recording<'_> {
    fn run(&mut self, row: &[Value], purpose: &Purpose) -> Result<Outcome, NotRun> {
        let outcome = self.runner.run(row, purpose)?;
        self.runs.push(RowRun::new(row, &outcome));
        Ok(outcome)
    }
}
