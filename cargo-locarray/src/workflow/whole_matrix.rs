//! How long the rest of a test's matrix would take. Where that is quick and the test fails, it is
//! run unasked, for an exact answer.

use super::further::AllRuns;
use crate::cargo::Harness;
use crate::matrix::estimate_rows;
use crate::results::TestResults;
use crate::run::{Driver, Pool, TestPool};
use anyhow::Result;
use locarray_runtime::array::RandomRows;
use locarray_runtime::outcome::Outcome;
use std::time::{Duration, Instant};

/// About as long as anybody waits for a test without turning to something else.
const QUICK: Duration = Duration::from_secs(5);
/// The estimate can be far out, so the sweep is given up after this long.
const TIME_LIMIT: Duration = Duration::from_secs(10);
/// What a row costs one job in a batch, besides its own time. Most of it is the row's thread.
const COST_IN_BATCH: Duration = Duration::from_micros(120);
/// The same for a row that has a process of its own.
const COST_ALONE: Duration = Duration::from_millis(3);
/// How many random rows are tried first. They show what a process costs and how often rows fail.
const TRIAL_ROWS: usize = 16;
/// A seed that no user is likely to have given, since `explore` has run the rows of theirs.
const TRIAL_SEED: u64 = u64::MAX;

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

/// `row_time` is how long the array's rows took. `max_runs` is the user's limit, if they gave one.
pub fn sweep_if_quick(
    runs: &mut AllRuns,
    driver: &Driver,
    pool: &mut TestPool,
    row_time: Duration,
    max_runs: Option<usize>,
) -> Result<()> {
    let rows_run = runs.first_rows().len() + runs.swept.len();
    let rows_left = estimate_rows(runs.model)? - rows_run as f64;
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
    let first_rows = runs.first_rows();
    let mut random = RandomRows::new(runs.model, TRIAL_SEED);
    let mut outcomes = Vec::new();
    for _ in 0..TRIAL_ROWS {
        let row = random.next_row()?;
        if !first_rows.contains(&row) && !runs.swept.contains(&row) && Instant::now() < deadline {
            runs.run_alone(driver, std::slice::from_ref(&row))?;
            outcomes.extend(runs.swept.outcome(&row).cloned());
        }
    }
    Ok(outcomes)
}
