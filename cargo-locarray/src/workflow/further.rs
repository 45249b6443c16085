//! The steps after the array, for a test and for a job alike: sweep, then diagnose or confirm.

use super::limits::RunLimits;
use super::sweep::Sweep;
use crate::matrix::{self, Extent, KnownRows, Partition};
use crate::report::{Reach, SweepReach};
use crate::results::{FurtherRuns, RowRun};
use crate::run::{Driver, NamedRows, Pace, Pool};
use crate::terminal::interrupt;
use anyhow::Result;
use locarray_diagnosis::{
    Condition, ConfirmOptions, Diagnosis, Evidence, NotRun, Purpose, Runner, Stop, Verdict,
};
use locarray_runtime::model::{Model, Row, Value};
use locarray_runtime::outcome::Outcome;
use std::collections::{HashMap, VecDeque};
use std::time::Instant;

/// An array with its outcomes, and all that has been run after it.
pub struct AllRuns<'a> {
    pub model: &'a Model,
    strength: usize,
    /// The strength that the rows are known to cover: none, for a table of results.
    pub covering_strength: usize,
    is_table: bool,
    rows: &'a [Row],
    first_outcomes: &'a [Outcome],
    /// The array that a sweep starts from. It is `rows`, unless other partitions run some of it.
    pub whole_array: &'a [Row],
    /// The rows that were run in bulk, and any of the array's that had to be run for that.
    pub swept: KnownRows,
    /// All but the swept rows, which are only stored when the runs are over.
    pub notes: FurtherRuns,
    /// Why a sweep could not go on.
    stop: Option<Stop>,
}

/// A diagnosis, and how much of the matrix it rests on.
pub struct Conclusion {
    pub diagnosis: Diagnosis,
    pub reach: Reach,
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
            swept: KnownRows::new(model.factors.len()),
            notes: FurtherRuns::default(),
            stop: None,
        }
    }

    /// Says that the rows are a table of results, and no array.
    pub fn mark_as_table(&mut self) {
        self.covering_strength = 0;
        self.is_table = true;
    }

    /// Takes over the sweep of an earlier command. Its confirming is kept for [`Self::replay`].
    pub fn restore(&mut self, earlier: &FurtherRuns) {
        earlier.load_swept(self.model, &mut self.swept);
        self.notes = earlier.without_rows();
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
        self.swept.failing() > 0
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

    /// Makes the sweep that `limits` ask for, if any, until `deadline`.
    pub fn sweep_as_asked(
        &mut self,
        name: &str,
        pool: &mut dyn Pool,
        limits: &RunLimits,
        deadline: Option<Instant>,
    ) {
        let Some(extent) = limits.extent else { return };
        // What another partition has claimed says nothing of this one.
        if self.notes.partition().is_some() || limits.partition.is_some() {
            self.notes.strength = 0;
        }
        self.notes.was_asked = true;
        self.notes.missing_partitions.clear();
        self.notes.set_partition(limits.partition);
        self.sweep(
            &Sweep {
                name,
                model: self.model,
                extent,
                partition: limits.partition,
                deadline,
            },
            pool,
        );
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
                deadline: Some(deadline),
            },
            pool,
        );
        if self.notes.is_complete {
            self.notes.set_partition(None);
        }
        self.notes.is_complete |= was_complete;
    }

    fn sweep(&mut self, sweep: &Sweep, pool: &mut dyn Pool) {
        self.notes.is_complete = false;
        // Finding out again what an earlier sweep covered can take far longer than that sweep did.
        let strength = self.strength.max(self.notes.strength);
        match sweep.run(pool, self.array(), strength, &mut self.swept) {
            Ok(swept) => {
                self.notes.strength = self.notes.strength.max(swept.strength);
                self.notes.is_complete = swept.is_complete;
            }
            Err(error) => self.stop = Some(Stop::Blocked(format!("{error:#}"))),
        }
    }

    /// Notes that the rows which were asked for could not be run.
    pub fn block(&mut self, stop: Stop, limits: &RunLimits) {
        if limits.extent.is_some() {
            self.notes.was_asked = true;
            self.notes.is_complete = false;
        }
        self.stop = Some(stop);
    }

    fn evidence(&self) -> Evidence<'a> {
        let mut evidence =
            Evidence::new(self.model, self.strength, self.rows, &self.array_outcomes());
        if self.is_table {
            evidence.mark_as_table();
        }
        // Where nothing failed there is nothing to explain, and a million rows need not be indexed.
        if self.has_failure() {
            let array = self.array();
            // A record does not keep their order, and a replay must see just the same evidence.
            for (row, outcome) in self.swept.sorted().filter(|(row, _)| !array.contains(row)) {
                evidence.add_known(row, outcome.clone());
            }
        }
        evidence
    }

    /// The diagnosis from the rows that have run.
    pub fn diagnose(&mut self) -> Diagnosis {
        self.notes.confirming = None;
        self.evidence().diagnose()
    }

    /// The same, where some partition has confirmed each of `confirmed`.
    pub fn diagnose_given(&self, confirmed: &[Condition]) -> Diagnosis {
        self.evidence().diagnose_given(confirmed)
    }

    /// The diagnosis after whatever further rows it takes, unless the user has asked to stop.
    pub fn confirm(&mut self, driver: &Driver, options: &ConfirmOptions) -> Diagnosis {
        if interrupt::has_happened() {
            self.stop = Some(Stop::Interrupted);
            return self.diagnose();
        }
        let (diagnosis, runs) = driver.confirm(self.evidence(), options);
        self.notes.confirming = Some(runs);
        self.notes.max_runs = options.max_runs;
        diagnosis
    }

    /// The diagnosis that an earlier command came to. Confirming is deterministic, so it asks for
    /// the same rows again, and gets the outcomes that they had.
    pub fn replay(&mut self, options: ConfirmOptions) -> Diagnosis {
        let Some(runs) = &self.notes.confirming else {
            return self.diagnose();
        };
        let mut memory = Memory(HashMap::new());
        for RowRun { row, outcome } in runs {
            memory
                .0
                .entry(row.clone())
                .or_default()
                .push_back(outcome.clone().into());
        }
        self.evidence().confirm(
            &mut memory,
            &ConfirmOptions {
                max_runs: self.notes.max_runs,
                ..options
            },
        )
    }

    /// What a record is to keep of the runs, or `None` if there were none.
    pub fn to_remember(&self, diagnosis: &Diagnosis) -> Option<FurtherRuns> {
        let has_confirmed = self
            .notes
            .confirming
            .as_ref()
            .is_some_and(|runs| !runs.is_empty());
        if !has_confirmed && !self.notes.was_asked && self.swept.len() == 0 {
            return None;
        }
        let mut further = self.notes.clone();
        further.is_flaky = diagnosis.verdict == Verdict::Flaky;
        further.store_swept(self.model, &self.swept);
        Some(further)
    }

    pub fn conclude(self, mut diagnosis: Diagnosis) -> Conclusion {
        diagnosis.extra_runs += self.swept.len();
        diagnosis.stop = self.stop.clone().or(diagnosis.stop);
        let reach = self.into_reach();
        if diagnosis.verdict == Verdict::Passed {
            if reach.failing_rows > 0 {
                // The diagnosis sets aside failures that can confirm nothing. They are no pass.
                diagnosis.verdict = Verdict::Unexplained;
            } else if reach.is_cut_short() {
                diagnosis.verdict = Verdict::Incomplete;
            }
        }
        Conclusion { diagnosis, reach }
    }

    fn into_reach(self) -> Reach {
        let notes = &self.notes;
        let has_swept = notes.was_asked || (self.swept.len() > 0 && notes.is_complete);
        let mut known = self.swept;
        for (row, outcome) in self.rows.iter().zip(self.first_outcomes) {
            known.add(row, outcome.clone());
        }
        for RowRun { row, outcome } in notes.confirming.iter().flatten() {
            known.add(row, outcome.clone().into());
        }

        let has_whole_array = self.rows.iter().all(|row| known.contains(row));
        let of_sweep = if notes.partition().is_none() {
            notes.strength
        } else {
            0
        };
        let claimed = if has_whole_array {
            of_sweep.max(self.covering_strength)
        } else {
            0
        };
        let exhaustive = matrix::is_exhaustive(self.model, &known);
        let covered_strength = if exhaustive {
            self.model.factors.len()
        } else {
            matrix::covered_strength(self.model, &known, claimed)
        };

        let sweep = has_swept.then(|| SweepReach {
            is_cut_short: notes.was_asked && !notes.is_complete,
            partition: notes.partition().as_ref().map(Partition::to_string),
            missing_partitions: notes
                .missing_partitions
                .iter()
                .map(Partition::to_string)
                .collect(),
            failed_only_together: notes.failed_only_together,
        });
        Reach {
            rows: known.len(),
            failing_rows: known.failing(),
            flaky_rows: known.flaky(),
            covered_strength,
            exhaustive,
            sweep,
            quick_rest: None,
        }
    }
}

/// For each row, the outcomes that it had, in order.
struct Memory(HashMap<Row, VecDeque<Outcome>>);

impl Runner for Memory {
    fn run(&mut self, row: &[Value], _: &Purpose) -> Result<Outcome, NotRun> {
        let outcome = self.0.get_mut(row).and_then(VecDeque::pop_front);
        outcome.ok_or_else(|| {
            NotRun::Blocked("the earlier command got no further; --confirm goes on".into())
        })
    }
}
