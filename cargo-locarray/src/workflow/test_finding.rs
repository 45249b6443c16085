//! From the results of one locating test to its finding, confirming where that is asked for.

use super::all_runs::AllRuns;
use super::further_test_rows::{FurtherTestRows, confirm_options, needs_rows, nextest_config};
use super::limits::RunLimits;
use super::quick_rows::time_a_row;
use super::{diagnosing, exploration, failed_last_time};
use crate::cargo::nextest::NextestConfig;
use crate::cargo::{self, Freshness, Harness, Reproducer, Workspace};
use crate::report::{ExploreGap, Finding, Place, Provenance, Staleness, Subject};
use crate::results::{Origin, TestResults};
use locarray_diagnosis::{Diagnosis, Stop};
use locarray_runtime::descriptor::TestDescriptor;
use locarray_runtime::model::Row;
use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::paths;

pub struct Diagnosed<'a> {
    pub results: &'a TestResults,
    /// Whether one of its rows, run alone, crashed, exited or hung.
    pub has_ended_a_process: bool,
    /// A row of `explore` that never finished at first, and has passed since.
    unrepeated_crash: Option<Row>,
    /// It is not final: what a crash means depends on the other tests of its binary.
    finding: Finding,
}

/// `workspace` and `further` are `None` where no row can be run.
pub fn diagnose_test<'a>(
    results: &'a TestResults,
    workspace: Option<&Workspace>,
    limits: &RunLimits,
    further: Option<&mut FurtherTestRows>,
) -> Diagnosed<'a> {
    let plan = &results.test.plan;
    let first_run = || {
        let mut runs = AllRuns::new(&plan.model, plan.strength, &plan.rows, &results.outcomes);
        runs.explored = results.explored.outcomes.clone();
        runs.sweeps_explored = results.harness == Harness::Nextest;
        runs
    };
    let options = confirm_options(results, limits);

    let mut runs = first_run();
    let mut left_file = results.last_time.left_file.clone();
    let diagnosis = match further.filter(|_| needs_rows(results, limits)) {
        None => diagnosing::recall(&mut runs, results.further.as_ref(), &options),
        Some(further) => match further.run(results, &mut runs) {
            Ok((diagnosis, stopped_by)) => {
                left_file = stopped_by.or(left_file);
                diagnosis
            }
            Err(error) => {
                runs = first_run();
                runs.stop = Some(diagnosing::stop_for(&error));
                let diagnosis = diagnosing::recall(&mut runs, results.further.as_ref(), &options);
                let had_rows_due = !failed_last_time::rows_due(results, limits).is_empty();
                if limits.extent.is_some() || (had_rows_due && !runs.has_failure()) {
                    runs.cut_short();
                }
                diagnosis
            }
        },
    };

    if let Some(workspace) = workspace
        && limits.repeats_failures
        && results.origin == Origin::Here
        && matches!(
            results.freshness,
            Freshness::Current | Freshness::Unverified
        )
    {
        failed_last_time::after(results, &runs, &diagnosis, left_file).write(workspace, results);
    }
    Diagnosed {
        results,
        has_ended_a_process: runs.notes.has_ended_a_process,
        unrepeated_crash: exploration::unrepeated_crash(results, &runs),
        finding: finding(results, workspace, runs, diagnosis),
    }
}

/// This lets go of the `runs`, which can be millions, before the next test makes its own.
fn finding(
    results: &TestResults,
    workspace: Option<&Workspace>,
    runs: AllRuns,
    diagnosis: Diagnosis,
) -> Finding {
    let has_finished = matches!(diagnosis.stop(), None | Some(Stop::NoShortRule));
    let is_confirmed = runs.notes.confirming.is_some() && has_finished;
    let note = failed_last_time::note(results, &runs);
    let explore_gap = exploration::gap(results, &runs);

    let test = &results.test;
    let subject = Subject::Test(place(workspace, test));
    let mut finding = runs.into_finding(test.name().into(), subject, diagnosis);
    finding.kind = test.plan.kind;
    finding.notes.extend(note);
    if results.has_passed() && !results.has_no_result {
        finding.measure_rest(time_a_row(results));
    }
    if results.origin != Origin::Here
        && finding.reach.remembered_runs == finding.diagnosis.extra_runs
    {
        // All of a run made elsewhere is from an earlier command, and its reader knows that.
        finding.reach.remembered_runs = 0;
    }
    finding.provenance = Provenance {
        is_confirmed,
        late_first_failure: results.explored.late_first_failure(),
        explores: test.plan.explore.is_some(),
        explore_gap: explore_gap.filter(|_| !results.has_no_result),
        unfinished: results.unfinished.clone(),
        overruled: results.overruled.clone(),
        unselected: results.unselected.clone(),
        has_no_result: results.has_no_result,
        staleness: staleness(&results.freshness),
    };
    finding
}

impl Diagnosed<'_> {
    /// `is_crash_explained` says whether a row of the same binary is known to end its process.
    pub fn into_finding(
        mut self,
        workspace: Option<&Workspace>,
        is_crash_explained: bool,
    ) -> Finding {
        let results = self.results;
        // Under nextest, no row can be brought down by another.
        if !is_crash_explained || results.harness == Harness::Nextest {
            self.mark_unrepeated_crashes();
        }

        let test = &results.test;
        let passing_row = results
            .outcomes
            .iter()
            .position(|outcome| *outcome == Outcome::Passed);
        let nextest = workspace.and_then(|workspace| nextest_config(workspace, results));
        let reproducer = Reproducer {
            test,
            selection: cargo::narrowed_to(workspace, test, &results.selection),
            nextest: nextest.filter(NextestConfig::has_scripts),
            host: passing_row.unwrap_or(0),
        };
        self.finding
            .add_commands(|row| reproducer.command_line(row).text());
        self.finding
    }

    /// A row that never finished and then passed has not simply passed.
    fn mark_unrepeated_crashes(&mut self) {
        if let Some(row) = self.unrepeated_crash.take() {
            self.finding.provenance.explore_gap = Some(ExploreGap::CrashNotRepeated(row));
        }
        let rows = &mut self.finding.diagnosis.rows;
        for &row in &self.results.unfinished {
            if *rows.outcome(row) == Outcome::Passed {
                let failure = Failure::plain(
                    "it first started and never finished: its process crashed, exited or was killed",
                );
                rows.set_outcome(row, Outcome::Flaky(failure));
            }
        }
    }
}

fn staleness(freshness: &Freshness) -> Option<Staleness> {
    match freshness {
        Freshness::Current => None,
        Freshness::Edited(change) => Some(Staleness::Edited(change.file.display().to_string())),
        Freshness::Rebuilt => Some(Staleness::Rebuilt),
        Freshness::Unverified => Some(Staleness::Unverified),
    }
}

fn place(workspace: Option<&Workspace>, test: &TestDescriptor) -> Place {
    let annotated_file = workspace.and_then(|workspace| path_in_repository(workspace, &test.file));
    Place {
        package: test.plan.package.clone(),
        crate_name: test.crate_name().into(),
        file: test.file.clone(),
        line: test.line,
        annotated_file: annotated_file
            .unwrap_or(test.file.clone())
            .replace('\\', "/"),
    }
}

/// On GitHub Actions, the path of a source file from the root of the repository.
fn path_in_repository(workspace: &Workspace, file: &str) -> Option<String> {
    let repository = paths::from_variable("GITHUB_WORKSPACE")?;
    let path = workspace.root().join(file);
    Some(path.strip_prefix(repository).ok()?.to_str()?.to_owned())
}
