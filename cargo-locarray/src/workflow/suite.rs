//! From a run of a suite of locating tests to its report.

use super::first_run::TestRequest;
use super::further_test_rows::{FurtherTestRows, KnownLaunchers, needs_rows};
use super::job_records::diagnose_job_records;
use super::limits::{RunLimits, SharedTime};
use super::quick_rows::TIME_FOR_QUICK_ROWS;
use super::test_finding::{Diagnosed, diagnose_test};
use crate::cargo::{self, BuildSettings, Freshness, Probe, Selection, Workspace};
use crate::report::{self, Report};
use crate::results::select::{self, ReportKind, Scope};
use crate::results::{LastTime, OtherFailure, SuiteResults, TestResults, key};
use crate::terminal::exit::Interrupted;
use crate::terminal::interrupt::{self, Deferral};
use crate::terminal::shell::CommandLine;
use anyhow::{Result, bail};
use std::collections::BTreeSet;
use std::path::PathBuf;

/// Where the results of a run that has already been made are.
#[derive(Clone, Copy)]
pub enum ResultSource<'a> {
    /// In this checkout's own records.
    Latest,
    Records(&'a [PathBuf]),
    Reports(ReportKind, &'a [PathBuf]),
}

/// Runs the tests, and diagnoses them.
pub fn test_suite(request: &TestRequest, limits: &RunLimits) -> Result<Report> {
    let workspace = Workspace::load(request.selection)?;
    let mut suite = request.run(&workspace, limits)?;
    add_last_time(&mut suite, &workspace);
    let is_recorded = suite.tests.iter().any(|results| results.run.is_some());

    let mut report = examine(suite, Some(&workspace), limits);
    if !limits.confirm && is_recorded {
        // The records say how the tests were built, and not where the workspace is.
        let place = Selection {
            config: request.selection.config.clone(),
            target_dir: request.selection.target_dir.clone(),
            manifest_path: request.selection.manifest_path.clone(),
            ..Selection::default()
        };
        let mut line = CommandLine::new(["cargo", "locarray", "diagnose"]);
        line.words.extend(request.filter.map(str::to_owned));
        line.words.extend(place.words());
        line.words.push("--confirm".into());
        report.suggest_confirming(&line.text());
    }
    Ok(report)
}

/// Diagnoses a run that has been made, with whatever further rows `limits` ask for.
pub fn diagnose_suite(source: ResultSource, scope: Scope, limits: &RunLimits) -> Result<Report> {
    if let ResultSource::Records(folders) = source
        && let Some(report) = diagnose_job_records(folders, scope.filter, limits)?
    {
        return Ok(report);
    }
    let workspace = match Workspace::load(scope.selection) {
        Ok(workspace) => workspace,
        Err(error) => match source {
            // Records describe themselves.
            ResultSource::Records(folders) if !limits.runs_rows() && !error.is::<Interrupted>() => {
                return Ok(examine(
                    select::from_shards(folders, None, scope)?,
                    None,
                    limits,
                ));
            }
            _ => return Err(error),
        },
    };

    let suite = match source {
        ResultSource::Latest => {
            let mut suite = select::latest(&workspace, scope)?;
            add_last_time(&mut suite, &workspace);
            let mut probe = Probe::default();
            for results in &mut suite.tests {
                if needs_rows(results, limits) {
                    find_build(results, &workspace, scope.selection, &mut probe)?;
                }
            }
            suite
        }
        ResultSource::Reports(kind, paths) => {
            select::from_reports(kind, paths, &workspace, scope, || {
                cargo::build(&scope.selection.widened())
            })?
        }
        ResultSource::Records(folders) => {
            let mut suite = select::from_shards(folders, Some(&workspace), scope)?;
            for results in suite
                .tests
                .iter_mut()
                .filter(|results| needs_rows(results, limits))
            {
                build_here(results, &workspace, scope.selection)?;
            }
            suite
        }
    };
    for results in suite.tests.iter().filter(|results| !results.has_no_result) {
        limits.check_extent(results.test.name(), &results.test.plan.model)?;
    }
    Ok(examine(suite, Some(&workspace), limits))
}

fn add_last_time(suite: &mut SuiteResults, workspace: &Workspace) {
    for results in &mut suite.tests {
        results.last_time = LastTime::read(workspace, results);
    }
}

/// Finds the flags with which cargo would start the very binary that ran.
fn find_build(
    results: &mut TestResults,
    workspace: &Workspace,
    given: &Selection,
    probe: &mut Probe,
) -> Result<()> {
    let target = workspace.target_of(&results.test);
    let (Freshness::Current, Some(run), Some(target)) = (&results.freshness, &results.run, target)
    else {
        return Ok(());
    };
    let candidates =
        BuildSettings::of(&results.test, run).likely_selections(given, workspace, &target);
    match probe.selection_that_gives(&run.binary, &target, candidates)? {
        Some(selection) => results.selection = selection,
        None => results.freshness = Freshness::Unverified,
    }
    Ok(())
}

/// Builds a test whose records came from elsewhere as it was built there, but for this machine.
fn build_here(results: &mut TestResults, workspace: &Workspace, given: &Selection) -> Result<()> {
    let test = &results.test;
    let mut selection = cargo::narrowed_to(Some(workspace), test, &results.selection);
    selection.target = given.target.clone();

    let built = if workspace.target_of(test).is_some() {
        cargo::all_tests(cargo::build(&selection)?)
    } else {
        Vec::new()
    };
    if !built
        .iter()
        .any(|here| here.module == test.module && here.plan.fingerprint == test.plan.fingerprint)
    {
        bail!(
            "the results of `{}` belong to another array ({}) than any built here; check out the commit \
             that they came from, and select the same features",
            test.name(),
            test.plan.fingerprint
        );
    }
    results.selection = selection;
    results.freshness = Freshness::Current;
    Ok(())
}

fn examine(suite: SuiteResults, workspace: Option<&Workspace>, limits: &RunLimits) -> Report {
    let with_rows = suite
        .tests
        .iter()
        .filter(|results| needs_rows(results, limits))
        .count();
    let failing = suite
        .tests
        .iter()
        .filter(|results| !results.has_no_result && !results.has_passed())
        .count();
    let mut further = workspace.map(|workspace| FurtherTestRows {
        workspace,
        limits,
        explore_time: limits.explore_time(with_rows),
        time_for_quick_rows: SharedTime::new(TIME_FOR_QUICK_ROWS, failing),
        launchers: KnownLaunchers::default(),
    });
    // What has run by the time of an interruption is still reported.
    let _deferral = (with_rows > 0).then(|| Deferral::new(interrupt::USUAL_GRACE));
    let diagnosed: Vec<Diagnosed> = suite
        .tests
        .iter()
        .map(|results| diagnose_test(results, workspace, limits, further.as_mut()))
        .collect();

    let culprits = diagnosed.iter().filter(|test| test.has_ended_a_process);
    let explained_targets: BTreeSet<_> = culprits
        .map(|test| key(&test.results.test).of_target())
        .collect();
    let mut report = Report {
        damaged_records: suite.damaged_records,
        unbuilt_targets: suite.unbuilt_targets,
        ..Report::default()
    };
    for test in diagnosed {
        let is_crash_explained = explained_targets.contains(&key(&test.results.test).of_target());
        report
            .findings
            .push(test.into_finding(workspace, is_crash_explained));
    }

    for failure in suite.other_failures {
        report.other_failures.extend(match failure {
            OtherFailure::Test { name, target } => Some(report::OtherFailure {
                name: Some(name),
                target,
                how: "failed".into(),
            }),
            OtherFailure::Binary { tests, .. }
                if tests
                    .iter()
                    .any(|test| explained_targets.contains(&test.of_target())) =>
            {
                None
            }
            OtherFailure::Binary { target, how, .. } => Some(report::OtherFailure {
                name: None,
                target,
                how,
            }),
        });
    }
    report
}
