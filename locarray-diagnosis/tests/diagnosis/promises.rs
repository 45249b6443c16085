//! Checks what `confirmed` promises, by brute force, from the runs that were really made.

use crate::brute_force::{interactions, valid_rows};
use crate::subject::{Run, Subject};
use locarray_diagnosis::{Basis, Cause, Condition, Diagnosis, Status, Verdict};
use locarray_runtime::model::{Choice, Interaction, Row, holds};
use locarray_runtime::outcome::Outcome;

/// The first promise that `diagnosis` of a steady test breaks, if any.
pub fn check_promises(
    subject: &Subject,
    diagnosis: &Diagnosis,
    runs: &[Run],
) -> Result<(), String> {
    let mut passed = Vec::new();
    let mut failed = Vec::new();
    let in_array = subject.rows.iter().zip(diagnosis.rows.outcomes());
    for (row, outcome) in in_array.chain(runs.iter().map(|run| (&run.row, &run.outcome))) {
        if *outcome == Outcome::Passed {
            passed.push(row.clone());
        } else {
            failed.push(row.clone());
        }
    }
    let mut causes: Vec<&Cause> = diagnosis.causes.iter().collect();
    causes.retain(|cause| cause.status == Status::Confirmed);
    let record = Record {
        subject,
        runs,
        valid: valid_rows(&subject.model),
        passed,
        failed,
        causes,
    };

    let are_valid = runs.iter().all(|run| record.valid.contains(&run.row));
    require(are_valid, "only valid rows run")?;
    for cause in &record.causes {
        record.check_cause(cause)?;
        record.check_variation(cause)?;
        // Of many exact causes, only some have their rows repeated.
        if diagnosis.basis != Basis::EveryRow {
            record.check_repeats(cause)?;
        }
    }
    if diagnosis.conclusions.stop.is_none()
        && diagnosis.facts().verdict() == Verdict::Located
        && !record.passed.is_empty()
    {
        record.check_nothing_is_masked()?;
    }
    Ok(())
}

struct Record<'a> {
    subject: &'a Subject,
    runs: &'a [Run],
    valid: Vec<Row>,
    /// The row of each passing run, the array's included.
    passed: Vec<Row>,
    failed: Vec<Row>,
    /// The confirmed causes.
    causes: Vec<&'a Cause>,
}

impl Record<'_> {
    fn check_cause(&self, cause: &Cause) -> Result<(), String> {
        let passes = count_meeting(&self.passed, &cause.condition);
        require(passes == 0, "it never passed")?;

        let array = &self.subject.rows;
        let is_array_whole = self.valid.iter().all(|row| array.contains(row));
        let mut passes = self
            .runs
            .iter()
            .filter(|run| run.outcome == Outcome::Passed);
        let has_control = passes.any(|run| is_array_whole || !array.contains(&run.row));
        require(has_control, "a row outside the array passed")
    }

    fn check_repeats(&self, cause: &Cause) -> Result<(), String> {
        let terms = cause.condition.terms();
        for term in terms {
            let others = terms.iter().filter(|&other| other != term);
            let passes = count_meeting(&self.passed, &others.cloned().collect());
            require(passes > 0, "each term is needed")?;
        }

        let runs = self.runs.iter();
        let further_failures = runs.filter(|run| cause.condition.holds(&run.row));
        require(further_failures.count() >= 2, "it failed further runs")
    }

    fn check_variation(&self, cause: &Cause) -> Result<(), String> {
        let possible = self.with_only(cause, &self.valid);
        let witnesses = self.with_only(cause, &self.failed);
        require(!possible.is_empty(), "the other causes do not imply it")?;

        let is_tried =
            |values: &Interaction| count(&witnesses, values) > 0 || count(&possible, values) == 0;
        let values = interactions(&self.subject.model, 1);
        require(values.iter().all(is_tried), "it failed with every value")?;

        let pairs = interactions(&self.subject.model, 2);
        let has_every_pair = pairs.iter().all(is_tried);
        require(
            has_every_pair == cause.every_pair_tried,
            "it says whether it had every pair",
        )
    }

    /// Those of `rows` that hold `cause` and no other confirmed cause.
    fn with_only(&self, cause: &Cause, rows: &[Row]) -> Vec<Row> {
        let mut rows = rows.to_vec();
        for &known in &self.causes {
            rows.retain(|row| known.condition.holds(row) == (known == cause));
        }
        rows
    }

    fn check_nothing_is_masked(&self) -> Result<(), String> {
        let mut without_cause = self.valid.clone();
        for cause in &self.causes {
            without_cause.retain(|row| !cause.condition.holds(row));
        }

        for values in self.subject.interactions_within_strength() {
            let is_kept = count(&self.passed, &values) > 0 || count(&without_cause, &values) == 0;
            require(is_kept, "nothing within the strength is masked")?;
        }
        Ok(())
    }
}

fn count(rows: &[Row], values: &[Choice]) -> usize {
    rows.iter().filter(|row| holds(row, values)).count()
}

fn count_meeting(rows: &[Row], condition: &Condition) -> usize {
    rows.iter().filter(|row| condition.holds(row)).count()
}

fn require(is_kept: bool, promise: &str) -> Result<(), String> {
    if is_kept {
        Ok(())
    } else {
        Err(format!("broken promise: {promise}"))
    }
}
