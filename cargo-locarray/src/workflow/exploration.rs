//! Makes up for what the test that `explore` adds has left undone, or else tells of that.

use super::all_runs::AllRuns;
use super::given_rows::{complete_array, run_alone, run_until_failure};
use crate::report::ExploreGap;
use crate::results::{ExploreState, TestResults};
use crate::run::{Driver, Pool};
use anyhow::Result;
use locarray_runtime::model::Row;

/// Runs the rows that never finished, and then the missing ones as far as it takes for a verdict.
pub fn complete(
    results: &TestResults,
    runs: &mut AllRuns,
    driver: &Driver,
    pool: &mut dyn Pool,
) -> Result<()> {
    let explored = &results.explored;
    let unfinished = unfinished_rows(results, runs);
    run_alone(runs, driver, &unfinished)?;
    if !explored.is_open() {
        return Ok(());
    }

    // If one of the array's rows hangs, so would many of these, each for a whole time-out.
    if !runs.has_failure() {
        complete_array(runs, driver)?;
    }
    if !runs.has_failure() || explored.state == ExploreState::FailedUnlisted {
        run_until_failure(runs, pool, explored.missing_rows(&results.test.plan)?)?;
    }
    Ok(())
}

fn unfinished_rows(results: &TestResults, runs: &AllRuns) -> Vec<Row> {
    let mut rows = results.explored.unfinished.clone();
    rows.retain(|row| !runs.swept.contains(row));
    rows
}

/// What is still wanting after `runs`, if anything is.
pub fn gap(results: &TestResults, runs: &AllRuns) -> Option<ExploreGap> {
    let explored = &results.explored;
    let unfinished = unfinished_rows(results, runs);
    if !unfinished.is_empty() {
        return Some(ExploreGap::Unfinished(unfinished));
    }

    let has_run_the_rest = || {
        let missing = explored.missing_rows(&results.test.plan);
        !runs.swept.is_empty()
            && missing.is_ok_and(|rows| rows.iter().all(|row| runs.swept.contains(row)))
    };
    let is_failure_confirmed = runs.has_failure() && runs.notes.confirming.is_some();
    match explored.state {
        ExploreState::Ended => None,
        ExploreState::Unselected => Some(ExploreGap::Unselected),
        ExploreState::PassedUnlisted => Some(ExploreGap::PassedUnlisted),
        ExploreState::FailedUnlisted if runs.swept.failing() > 0 => None,
        ExploreState::FailedUnlisted if has_run_the_rest() => Some(ExploreGap::FailureNotRepeated),
        ExploreState::FailedUnlisted => Some(ExploreGap::FailedUnlisted),
        _ if is_failure_confirmed || has_run_the_rest() => None,
        ExploreState::NotRun => Some(ExploreGap::NotRun),
        ExploreState::CutShort => Some(ExploreGap::Unfinished(Vec::new())),
    }
}

/// A row that never finished at first, and has passed since.
pub fn unrepeated_crash(results: &TestResults, runs: &AllRuns) -> Option<Row> {
    let mut unfinished = results.explored.unfinished.iter();
    unfinished.find(|row| runs.has_passed(row)).cloned()
}
