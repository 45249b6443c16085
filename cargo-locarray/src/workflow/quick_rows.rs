//! Where a failing test's rows are quick, time does better than cleverness: random rows run unasked
//! for a few seconds, and if that is all of them the answer is exact.

use super::all_runs::AllRuns;
use super::given_rows::run_in_pool;
use super::sweep::CHUNK_TIME;
use crate::cargo::Harness;
use crate::matrix::estimate_rows;
use crate::results::TestResults;
use crate::run::{Pace, Pool};
use anyhow::Result;
use locarray_runtime::array::ExploredRows;
use locarray_runtime::model::Row;
use std::time::{Duration, Instant};

/// The time for all the failing tests together. Nobody turns to something else in so little.
pub const TIME_FOR_QUICK_ROWS: Duration = Duration::from_secs(5);
/// The most values in all of one test's rows, since its record keeps them.
const MAX_CELLS: usize = 2_000_000;
/// What a row costs one job in a batch, besides its own time. Most of it is the row's thread.
const COST_IN_BATCH: Duration = Duration::from_micros(120);
/// The same for a row that has a process of its own.
const COST_ALONE: Duration = Duration::from_millis(3);
/// A seed that no user is likely to have given, since `explore` has run the rows of theirs.
const SEED: u64 = u64::MAX;

/// About what each further row of a test would add to the time of `--full`, if that can be told.
pub fn time_a_row(results: &TestResults) -> Option<Duration> {
    let plan = &results.test.plan;
    let is_native = plan
        .build
        .as_ref()
        .is_some_and(|facts| facts.platform.is_none());
    if results.run.is_none() || plan.rebuilds || !is_native {
        return None;
    }
    let cost = if plan.batches && results.harness == Harness::Cargo {
        COST_IN_BATCH
    } else {
        COST_ALONE
    };
    let jobs = if plan.serial { 1 } else { results.threads() };
    let own_time = results.explored.time_a_row.unwrap_or(results.typical_time);
    Some((own_time + cost).div_f64(jobs as f64))
}

/// Whether `time` is enough for more rows than the array has, at `row_time` each. A user who gave
/// `max_runs` gets these rows only if all of them are within it.
pub fn are_worth_running(
    runs: &AllRuns,
    time: Duration,
    row_time: Duration,
    max_runs: Option<usize>,
) -> bool {
    let rows_run = runs.first_rows().len() + runs.swept.len();
    let is_allowed = max_runs.is_none_or(|limit| {
        estimate_rows(runs.model).is_ok_and(|rows| rows - rows_run as f64 <= limit as f64)
    });
    is_allowed && (row_time + COST_ALONE) * runs.rows.len() as u32 <= time
}

/// Runs rows that have not run, in a random order, until there are none or `time` is up.
pub fn run_for(runs: &mut AllRuns, pool: &mut dyn Pool, time: Duration) -> Result<()> {
    let first_rows = runs.first_rows();
    let known: Vec<Row> = first_rows
        .iter()
        .chain(runs.swept.iter())
        .map(|(row, _)| row.to_vec())
        .collect();
    let mut rows = ExploredRows::new(runs.model.clone(), &known, SEED);
    let mut rows_allowed = MAX_CELLS / runs.model.factors.len().max(1);

    let deadline = Instant::now() + time;
    // A failure is known already, so the rows that this ends need not be named.
    let pace = Pace {
        deadline: Some(deadline),
        cutoff: Some(deadline),
        ..Pace::UNWATCHED
    };
    // Chunks start small, so that rows which leave files are stopped after a few.
    let mut chunk_size = 1;
    while !pace.must_stop() && rows_allowed > 0 {
        let started = Instant::now();
        let chunk: Vec<Row> = rows
            .by_ref()
            .take(chunk_size.min(rows_allowed))
            .take_while(|_| !pace.must_stop())
            .collect::<Result<_, _>>()?;
        if chunk.is_empty() && !pace.must_stop() {
            runs.notes.is_complete = true;
            runs.notes.set_partition(None);
            runs.notes.unfinished.clear();
            return Ok(());
        }
        run_in_pool(runs, pool, &chunk, pace)?;
        rows_allowed -= chunk.len();
        if started.elapsed() < CHUNK_TIME {
            chunk_size *= 2;
        }
    }
    runs.notes.is_timed_sample = true;
    Ok(())
}
