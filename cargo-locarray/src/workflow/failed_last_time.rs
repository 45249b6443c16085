//! Runs the rows that failed last time again, so that a bug beyond the array never looks fixed.

use super::all_runs::AllRuns;
use super::limits::RunLimits;
use crate::results::{LastTime, MAX_ROWS_REMEMBERED, TestResults};
use locarray_diagnosis::{Diagnosis, Stop};
use locarray_runtime::model::Row;
use locarray_runtime::text::count;
use std::collections::HashSet;
use std::path::PathBuf;

/// The rows outside the array that have failed, and that could now be mistaken for mended.
fn rows_in_doubt(results: &TestResults) -> Vec<Row> {
    let last_time = &results.last_time;
    let mut rows = last_time.beyond_array.clone();
    if results.has_passed() {
        rows.extend_from_slice(&last_time.like_array);
    }
    without_first_run(results, rows)
}

fn without_first_run(results: &TestResults, mut rows: Vec<Row>) -> Vec<Row> {
    let mut seen: HashSet<Row> = results.test.plan.rows.iter().cloned().collect();
    rows.retain(|row| !results.explored.outcomes.contains(row) && seen.insert(row.clone()));
    rows
}

/// The rows that this command must run again. A row of each cause comes first.
pub fn rows_due(results: &TestResults, limits: &RunLimits) -> Vec<Row> {
    if !limits.repeats_failures || results.has_skipped_rows {
        return Vec::new();
    }
    // A partition speaks for its own rows, whatever others have found on this machine.
    let mut rows = match limits.partition {
        Some(_) => Vec::new(),
        None => rows_in_doubt(results),
    };
    // This command's rows replace these in the record, and must not hide what they showed.
    if let Some(earlier) = &results.further
        && (results.has_passed() || earlier.was_asked)
    {
        rows.extend(earlier.failing_rows(&results.test.plan.model));
    }
    without_first_run(results, rows)
}

/// What a report is to say of the rows that failed last time, unless they have all passed since.
pub fn note(results: &TestResults, runs: &AllRuns) -> Option<String> {
    // The note explains a failure only where nobody asked for the rows that show it.
    let needs_no_note = !results.has_passed() || (runs.notes.was_asked && runs.has_failure());
    if needs_no_note || results.has_skipped_rows {
        return None;
    }
    let mut rows = rows_in_doubt(results);
    rows.retain(|row| !runs.has_passed(row));
    if rows.is_empty() {
        return None;
    }
    Some(format!(
        "{} outside the array failed last time; `cargo locarray test` runs such rows again until they pass",
        count(rows.len(), "row")
    ))
}

/// What is left for the next run: the rows that failed now or never finished, and those that have
/// not passed since they did.
pub fn after(
    results: &TestResults,
    runs: &AllRuns,
    diagnosis: &Diagnosis,
    left_file: Option<PathBuf>,
) -> LastTime {
    let mut next = LastTime {
        left_file,
        ..LastTime::default()
    };
    for position in failing_rows(diagnosis) {
        let row = &diagnosis.rows[position];
        let mut causes = diagnosis.causes.iter();
        let is_like_array = position < diagnosis.array_rows
            || causes.any(|cause| !cause.rows.is_empty() && cause.condition.holds(row));
        let rows = if is_like_array {
            &mut next.like_array
        } else {
            &mut next.beyond_array
        };
        if rows.len() < MAX_ROWS_REMEMBERED {
            rows.push(row.to_vec());
        }
    }

    next.beyond_array.extend_from_slice(&runs.notes.unfinished);

    let mut seen = HashSet::new();
    next.like_array.retain(|row| seen.insert(row.clone()));
    next.beyond_array.retain(|row| seen.insert(row.clone()));
    let last_time = &results.last_time;
    for (rows, earlier) in [
        (&mut next.beyond_array, &last_time.beyond_array),
        (&mut next.like_array, &last_time.like_array),
    ] {
        for row in earlier {
            if rows.len() < MAX_ROWS_REMEMBERED && !runs.has_passed(row) && seen.insert(row.clone())
            {
                rows.push(row.clone());
            }
        }
    }
    next
}

/// The positions of the rows that failed because of their values, those that reports show first.
fn failing_rows(diagnosis: &Diagnosis) -> Vec<usize> {
    // A snapshot test fails every row outside its array, and always will.
    let can_further_rows_pass = !matches!(
        diagnosis.stop(),
        Some(Stop::NothingNewPasses { .. } | Stop::NothingPasses)
    );
    let examples = diagnosis.causes.iter().map(|cause| cause.example);
    let simplest = diagnosis.ways.iter().map(|way| way.simplest);
    examples
        .chain(simplest)
        .chain(0..diagnosis.rows.len())
        .filter(|&row| diagnosis.rows.outcome(row).any_failure().is_some())
        .filter(|&row| row < diagnosis.array_rows || can_further_rows_pass)
        .collect()
}
