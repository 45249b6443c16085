//! Runs the rest of a failing test's matrix unasked, where that is quick, for an exact answer.

use super::further::AllRuns;
use crate::matrix::{RandomRows, estimate_rows};
use crate::run::{Driver, Pool, TestPool};
use anyhow::Result;
use locarray_runtime::outcome::Outcome;
use std::time::{Duration, Instant};

/// About as long as anybody waits for a test without turning to something else.
const QUICK: Duration = Duration::from_secs(5);
/// The estimate can be far out, so the sweep is given up after this long.
const TIME_LIMIT: Duration = Duration::from_secs(10);
/// What a row costs one job in a batch, besides its own time. Most of it is the row's thread.
const COST_IN_BATCH: Duration = Duration::from_micros(120);
/// How many random rows are tried first. They show what a process costs and how often rows fail.
const TRIAL_ROWS: usize = 16;

/// `row_time` is how long the array's rows took. `max_runs` is the user's limit, if they gave one.
pub fn sweep_if_quick(
    runs: &mut AllRuns,
    driver: &Driver,
    pool: &mut TestPool,
    row_time: Duration,
    max_runs: Option<usize>,
) -> Result<()> {
    let array = runs.array();
    let rows_left = estimate_rows(runs.model)? - (array.len() + runs.swept.len()) as f64;
    let time_in_batches = rows_left * (row_time + COST_IN_BATCH).as_secs_f64() / pool.jobs() as f64;
    if max_runs.is_some_and(|limit| rows_left > limit as f64)
        || time_in_batches > QUICK.as_secs_f64()
    {
        return Ok(());
    }

    let started = Instant::now();
    let before = runs.swept.len();
    runs.complete_array(driver)?;
    // A hang makes each failing row cost a whole time-out.
    if !runs.has_failure() || started.elapsed() > QUICK / 10 {
        return Ok(());
    }

    let trial = run_trial_rows(runs, driver, started + QUICK / 5)?;
    let passes = trial
        .iter()
        .filter(|&outcome| *outcome == Outcome::Passed)
        .count();
    // In a snapshot test, every row outside the array fails for want of a snapshot.
    if passes == 0 && !trial.is_empty() {
        return Ok(());
    }
    let time_alone = started.elapsed().as_secs_f64() / (runs.swept.len() - before).max(1) as f64;
    let failing_share = (trial.len() - passes) as f64 / trial.len().max(1) as f64;
    let time_together = if pool.batches() {
        time_in_batches
    } else {
        rows_left * time_alone / pool.jobs() as f64
    };
    if time_together + rows_left * failing_share * time_alone <= QUICK.as_secs_f64() {
        runs.sweep_unasked(driver.name, pool, started + TIME_LIMIT);
    }
    Ok(())
}

/// Runs some random rows that have not run, each alone, and returns their outcomes.
fn run_trial_rows(runs: &mut AllRuns, driver: &Driver, deadline: Instant) -> Result<Vec<Outcome>> {
    let array = runs.array();
    let mut random = RandomRows::new(runs.model);
    let mut outcomes = Vec::new();
    for _ in 0..TRIAL_ROWS {
        let row = random.next_row()?;
        if !array.contains(&row) && !runs.swept.contains(&row) && Instant::now() < deadline {
            runs.run_alone(driver, std::slice::from_ref(&row))?;
            outcomes.extend(runs.swept.outcome(&row).cloned());
        }
    }
    Ok(outcomes)
}
