//! Sees that the failures of a run made elsewhere happen here, before any row here is set beside it.
//!
//! That run may have had another platform, other features or other variables, and neither a log nor
//! a record shows all of those. A pass here would then refute nothing.

use super::limits::RunLimits;
use crate::cargo::{self, Harness};
use crate::results::{Origin, RowRun, TestResults};
use crate::run::{Driver, NamedRows, Pace, TestJob};
use crate::terminal::exit::Interrupted;
use anyhow::{Result, bail};
use locarray_runtime::model::Row;
use locarray_runtime::outcome::Outcome;

/// How many of the failing rows outside the array are tried. They can be millions, and mostly fail
/// alike.
const MAX_ROWS_OUTSIDE: usize = 8;

/// Runs the failing rows again, each alone, and returns those runs. It is an error if they do not
/// fail here too.
pub fn check_failures_happen_here(
    results: &TestResults,
    limits: &RunLimits,
    driver: &Driver,
    job: &TestJob,
) -> Result<Vec<RowRun>> {
    let plan = &results.test.plan;
    let array_rows_that = |test: fn(&Outcome) -> bool| -> Vec<Row> {
        let rows = plan.rows.iter().zip(&results.outcomes);
        rows.filter(|(_, outcome)| test(outcome))
            .map(|(row, _)| row.clone())
            .collect()
    };
    let mut failing = array_rows_that(|outcome| outcome.failure().is_some());
    let mut outside = results.explored.failing_rows();
    if let Some(further) = &results.further {
        outside.extend(further.failing_rows(&plan.model));
    }
    outside.retain(|row| !plan.rows.contains(row));
    failing.extend(outside.into_iter().take(MAX_ROWS_OUTSIDE));
    failing.truncate(limits.confirm_options().max_runs);

    let other_platform = other_platform(results)?;
    let setting = match &other_platform {
        Some(name) => format!("the run was on another platform ({name}), so confirm it there"),
        None => {
            "the run may have had another platform, other features or variables, or bad luck".into()
        }
    };
    if failing.is_empty() && other_platform.is_some() {
        // A row with no outcome may have crashed there. If one does here too, that is likely why.
        let mut unknown = array_rows_that(|outcome| *outcome == Outcome::Unknown);
        unknown.extend_from_slice(&results.explored.unfinished);
        let runs = run_alone(driver, &unknown)?;
        if !runs.is_empty() && passing(&runs).count() == runs.len() {
            bail!("the rows that have no outcome passed here; {setting}");
        }
        return Ok(runs);
    }

    let runs = run_alone(driver, &failing)?;
    let passes = passing(&runs).count();
    if passes > 0
        && !(results.harness == Harness::Cargo && fail_together(results, &runs, driver, job)?)
    {
        bail!(
            "{} passed here; {setting}",
            match runs.len() {
                1 => "the failing row".into(),
                rows => format!("{passes} of the {rows} failing rows"),
            }
        );
    }
    Ok(runs)
}

fn run_alone(driver: &Driver, rows: &[Row]) -> Result<Vec<RowRun>> {
    let outcomes = driver.run_rows(NamedRows::Further(rows), 1, Pace::UNWATCHED)?;
    if outcomes.contains(&Outcome::Unknown) {
        return Err(Interrupted.into());
    }
    let runs = rows.iter().zip(&outcomes);
    Ok(runs
        .map(|(row, outcome)| RowRun::new(row, outcome))
        .collect())
}

fn passing(runs: &[RowRun]) -> impl Iterator<Item = &RowRun> {
    runs.iter()
        .filter(|run| Outcome::from(run.outcome.clone()) == Outcome::Passed)
}

/// Whether rows that pass alone fail here as they did there: beside the others, in one process.
fn fail_together(
    results: &TestResults,
    runs: &[RowRun],
    driver: &Driver,
    job: &TestJob,
) -> Result<bool> {
    let rows = &results.test.plan.rows;
    let together = job.failing_together(driver.timeout)?;
    Ok(together
        .into_iter()
        .any(|position| passing(runs).any(|run| rows.get(position) == Some(&run.row))))
}

/// The name of the platform that the run was on, if that is known not to be the one built for here.
fn other_platform(results: &TestResults) -> Result<Option<String>> {
    let Origin::Elsewhere(Some(platform)) = &results.origin else {
        return Ok(None);
    };
    let here = match results.selection.target.as_deref() {
        None | Some("host-tuple") => cargo::host_platform()?,
        Some(tuple) => tuple.to_owned(),
    };
    Ok((!platform.may_be(&here)).then(|| platform.to_string()))
}
