//! All the runs of one test or job: the array's, and those after it.

use crate::report::{Finding, Subject};
use crate::results::FurtherRuns;
use locarray_diagnosis::{Diagnosis, Rows, Stop};
use locarray_runtime::model::{Model, Row, Value};
use locarray_runtime::outcome::Outcome;

/// An array with its outcomes, and all that has been run after it.
pub struct AllRuns<'a> {
    pub model: &'a Model,
    pub(super) strength: usize,
    /// The strength that the rows are known to cover: none, for a table of results.
    pub covering_strength: usize,
    pub(super) is_table: bool,
    pub(super) rows: &'a [Row],
    pub(super) first_outcomes: &'a [Outcome],
    /// The array that a sweep starts from. It is `rows`, unless other partitions run some of it.
    pub whole_array: &'a [Row],
    /// The rows that `explore` ran, in the same run as the array's.
    pub explored: Rows,
    /// Whether a sweep runs those again. They shared a process, where one row can hide the failure
    /// of another, and nextest's users chose not to risk that.
    pub sweeps_explored: bool,
    /// The rows that were run in bulk, and any of the array's that had to be run for that.
    pub swept: Rows,
    /// All but the swept rows, which are only stored when the runs are over.
    pub notes: FurtherRuns,
    /// Why rows could not be run.
    pub stop: Option<Stop>,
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
            explored: Rows::new(model.factors.len()),
            sweeps_explored: false,
            swept: Rows::new(model.factors.len()),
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

    /// Takes over all that an earlier command ran.
    pub fn restore(&mut self, earlier: &FurtherRuns) {
        self.restore_sweep(earlier);
        self.notes.confirming.clone_from(&earlier.confirming);
        self.remembered_runs += earlier.confirming.iter().flatten().count();
    }

    pub fn add_swept(&mut self, rows: &[Row], outcomes: Vec<Outcome>) {
        for (row, outcome) in rows.iter().zip(outcomes) {
            self.swept.add(row, outcome);
        }
    }

    /// The outcome of each of the array's rows.
    pub(super) fn array_outcomes(&self) -> Vec<Outcome> {
        let mut outcomes = self.first_outcomes.to_vec();
        for (row, outcome) in self.rows.iter().zip(&mut outcomes) {
            if let Some(later) = self.swept.outcome_of(row) {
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
                .any(|outcome| outcome.any_failure().is_some())
    }

    /// The array's rows, whatever their outcomes.
    pub fn array(&self) -> Rows {
        let mut array = Rows::new(self.model.factors.len());
        for row in self.whole_array {
            array.add(row, Outcome::Passed);
        }
        array
    }

    /// The rows of the first run that a sweep need not run, whatever their outcomes.
    pub fn first_rows(&self) -> Rows {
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

    /// Notes that rows were due, without which the test cannot pass, and have not run.
    pub fn cut_short(&mut self) {
        self.notes.was_asked = true;
        self.notes.is_complete = false;
    }

    /// Whether `row` has run, and passed every time.
    pub fn has_passed(&self, row: &[Value]) -> bool {
        let mut outcome = self.swept.outcome_of(row).cloned().unwrap_or_default();
        outcome.merge(self.explored.outcome_of(row).cloned().unwrap_or_default());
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
        if !has_confirmed && !self.notes.was_asked && self.swept.is_empty() {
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
