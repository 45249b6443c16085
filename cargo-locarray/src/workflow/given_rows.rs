//! Runs rows that are known beforehand: the array's that have no outcome, or those that are due.

use super::all_runs::AllRuns;
use crate::run::{Driver, NamedRows, Pace, Pool};
use crate::terminal::exit::Interrupted;
use crate::terminal::interrupt;
use anyhow::Result;
use locarray_runtime::model::Row;
use locarray_runtime::outcome::Outcome;

/// How many rows run first in search of a failure. A bug that is still there mostly shows in these,
/// and then the rest need not run.
const FIRST_ROWS: usize = 16;

/// Runs those of the array's rows that have no outcome yet, each alone.
pub fn complete_array(runs: &mut AllRuns, driver: &Driver) -> Result<()> {
    let unknown: Vec<Row> = runs
        .rows
        .iter()
        .zip(runs.array_outcomes())
        .filter(|(_, outcome)| *outcome == Outcome::Unknown)
        .map(|(row, _)| row.clone())
        .collect();
    run_alone(runs, driver, &unknown)
}

pub fn run_alone(runs: &mut AllRuns, driver: &Driver, rows: &[Row]) -> Result<()> {
    runs.add_swept(
        rows,
        driver.run_rows(NamedRows::Further(rows), 1, Pace::UNWATCHED)?,
    );
    Ok(())
}

/// Runs `rows`, which are outside the array, as quickly as `pool` can.
pub fn run_in_pool(
    runs: &mut AllRuns,
    pool: &mut dyn Pool,
    rows: &[Row],
    pace: Pace,
) -> Result<()> {
    let before = pool.runs_in_company();
    runs.add_swept(rows, pool.run_rows(rows, pace)?);
    runs.notes.runs_in_company += pool.runs_in_company() - before;
    Ok(())
}

/// Runs those of `rows` that have not run, and stops soon after one has failed.
pub fn run_until_failure(
    runs: &mut AllRuns,
    pool: &mut dyn Pool,
    mut rows: Vec<Row>,
) -> Result<()> {
    rows.retain(|row| !runs.swept.contains(row));
    let mut done = 0;
    while done < rows.len() && runs.swept.failing() == 0 {
        let end = rows.len().min(FIRST_ROWS.max(4 * done));
        run_in_pool(runs, pool, &rows[done..end], Pace::UNWATCHED)?;
        done = end;
    }
    if interrupt::has_happened() {
        return Err(Interrupted.into());
    }
    Ok(())
}
