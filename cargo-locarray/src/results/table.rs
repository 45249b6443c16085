//! A table of rows with an `outcome` column, as people fill one in.

use crate::exit::Exit;
use crate::models::{self, in_file};
use anyhow::Result;
use locarray_runtime::model::{Model, Row};
use locarray_runtime::outcome::{Failure, Outcome};
use std::path::Path;

const PASSED: [&str; 10] =
    ["pass", "passed", "passing", "ok", "okay", "success", "succeeded", "p", "✓", "✔"];
const FAILED: [&str; 12] =
    ["fail", "failed", "failing", "failure", "f", "not ok", "nok", "ko", "ng", "✗", "✘", "❌"];
/// Each of these is a way of failing of its own.
const CRASHED: [&str; 7] = ["error", "crash", "crashed", "timeout", "timed out", "hang", "panic"];
const UNKNOWN: [&str; 11] =
    ["", "-", "?", "n/a", "skip", "skipped", "ignored", "unknown", "not run", "blocked", "todo"];

pub fn read(path: &Path, model: &Model) -> Result<(Vec<Row>, Vec<Outcome>)> {
    let table = models::read_table(path, model)?;
    let column = |names: &[&str]| {
        names
            .iter()
            .find_map(|name| table.other_columns.iter().position(|c| c.eq_ignore_ascii_case(name)))
    };
    let Some(outcomes) = column(&["outcome", "result", "status", "verdict"]) else {
        return Err(in_file(
            path,
            "no column is named `outcome`; add one, with `pass` or `fail` in it",
        ));
    };
    let heading = &table.other_columns[outcomes];
    if table.other_columns.iter().filter(|other| other.eq_ignore_ascii_case(heading)).count() > 1 {
        return Err(in_file(path, &format!("two columns are named `{heading}`; keep one")));
    }
    let details = column(&["failure"]);
    let rows = table.whole_rows(model).map_err(|reason| in_file(path, &reason))?;
    if rows.is_empty() {
        return Err(Exit::NoResults.because(in_file(path, "there are no rows below the header")));
    }

    let each = table.lines.iter().zip(&rows).map(|(line, row)| {
        let place = |reason: String| in_file(path, &format!("line {}: {reason}", line.number));
        if let Some(constraint) = model.broken_by(row) {
            return Err(place(format!(
                "the model forbids this row; remove it, or relax:\n  {}",
                constraint.text
            )));
        }
        let (cell, detail) =
            (&line.other_cells[outcomes], details.map_or("", |column| &line.other_cells[column]));
        outcome(cell, detail, model).ok_or_else(|| {
            place(format!(
                "`{cell}` is not an outcome; write `pass` or `fail`, or leave it empty if unknown"
            ))
        })
    });
    let outcomes = each.collect::<Result<_>>()?;
    Ok((rows, outcomes))
}

/// `0`, `1`, `true` and `yes` are refused: each could mean either.
fn outcome(cell: &str, detail: &str, model: &Model) -> Option<Outcome> {
    let word = cell.trim().to_lowercase();
    let failure = |kind: &str| match detail {
        "" => Failure::plain(kind),
        _ => Failure::worded(&format!("{kind}: {detail}"), model),
    };
    match word.as_str() {
        word if PASSED.contains(&word) => Some(Outcome::Passed),
        word if FAILED.contains(&word) => Some(Outcome::Failed(failure("failed"))),
        word if CRASHED.contains(&word) => Some(Outcome::Failed(failure(word))),
        word if UNKNOWN.contains(&word) => Some(Outcome::Unknown),
        "flaky" => Some(Outcome::Flaky(failure("failed"))),
        _ => None,
    }
}
