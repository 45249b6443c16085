//! A table of rows with an `outcome` column, as people fill one in.

use crate::terminal::exit::NoResults;
use crate::{files, model_file};
use anyhow::Result;
use locarray_runtime::model::{Model, Row};
use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::table::Table;
use std::path::Path;

const OUTCOME_HEADINGS: [&str; 4] = ["outcome", "result", "status", "verdict"];

const PASSED: [&str; 10] = [
    "pass",
    "passed",
    "passing",
    "ok",
    "okay",
    "success",
    "succeeded",
    "p",
    "✓",
    "✔",
];
const FAILED: [&str; 12] = [
    "fail", "failed", "failing", "failure", "f", "not ok", "nok", "ko", "ng", "✗", "✘", "❌",
];
/// Each of these is a way of failing of its own.
const CRASHED: [&str; 7] = [
    "error",
    "crash",
    "crashed",
    "timeout",
    "timed out",
    "hang",
    "panic",
];
const UNKNOWN: [&str; 11] = [
    "", "-", "?", "n/a", "skip", "skipped", "ignored", "unknown", "not run", "blocked", "todo",
];

pub fn read(path: &Path, model: &Model) -> Result<(Vec<Row>, Vec<Outcome>)> {
    let table = model_file::read_table(path, model)?;
    let outcome_column = outcome_column(&table).map_err(|reason| files::error_in(path, reason))?;
    let detail_column = columns_named(&table, "failure").next();
    let rows = table
        .whole_rows(model)
        .map_err(|reason| files::error_in(path, reason))?;
    if rows.is_empty() {
        return Err(NoResults::because(files::error_in(
            path,
            "there are no rows below the header",
        )));
    }

    let mut outcomes = Vec::new();
    for (line, row) in table.lines.iter().zip(&rows) {
        let refuse =
            |reason: String| files::error_in(path, format!("line {}: {reason}", line.number));
        if let Some(constraint) = model.broken_by(row) {
            return Err(refuse(format!(
                "the model forbids this row; remove it, or relax:\n  {}",
                constraint.text
            )));
        }
        let cell = &line.other_cells[outcome_column];
        let detail = detail_column.map_or("", |column| &line.other_cells[column]);
        let Some(outcome) = outcome(cell, detail, model) else {
            return Err(refuse(format!(
                "`{cell}` is not an outcome; write `pass` or `fail`, or leave it empty if unknown"
            )));
        };
        outcomes.push(outcome);
    }
    Ok((rows, outcomes))
}

fn outcome_column(table: &Table) -> Result<usize, String> {
    for heading in OUTCOME_HEADINGS {
        match columns_named(table, heading).collect::<Vec<_>>()[..] {
            [] => {}
            [only] => return Ok(only),
            [first, ..] => {
                return Err(format!(
                    "two columns are named `{}`; keep one",
                    table.other_columns[first]
                ));
            }
        }
    }
    Err("no column is named `outcome`; add one, with `pass` or `fail` in it".into())
}

fn columns_named(table: &Table, heading: &str) -> impl Iterator<Item = usize> {
    let columns = &table.other_columns;
    (0..columns.len()).filter(move |&column| columns[column].eq_ignore_ascii_case(heading))
}

/// `0`, `1`, `true` and `yes` are refused: each could mean either.
fn outcome(cell: &str, detail: &str, model: &Model) -> Option<Outcome> {
    match cell.trim().to_lowercase().as_str() {
        word if PASSED.contains(&word) => Some(Outcome::Passed),
        word if FAILED.contains(&word) => Some(Outcome::Failed(failure("failed", detail, model))),
        word if CRASHED.contains(&word) => Some(Outcome::Failed(failure(word, detail, model))),
        word if UNKNOWN.contains(&word) => Some(Outcome::Unknown),
        "flaky" => Some(Outcome::Flaky(failure("failed", detail, model))),
        _ => None,
    }
}

fn failure(word: &str, detail: &str, model: &Model) -> Failure {
    if detail.is_empty() {
        Failure::plain(word)
    } else {
        Failure::worded(&format!("{word}: {detail}"), model)
    }
}
