//! From the results of one locating test to its finding, confirming where that is asked for.

use super::further::{AllRuns, Conclusion};
use super::further_test_rows::{FurtherTestRows, confirm_options, needs_rows, nextest_config};
use super::limits::RunLimits;
use crate::cargo::nextest::NextestConfig;
use crate::cargo::{self, Freshness, Harness, Reproducer, Workspace};
use crate::report::{Finding, Place, Provenance, Reach, Staleness, Subject};
use crate::results::{TestResults, note_further};
use crate::terminal::exit::Interrupted;
use locarray_diagnosis::{Diagnosis, Stop, Verdict};
use locarray_runtime::descriptor::TestDescriptor;
use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::paths;

pub struct Diagnosed<'a> {
    pub results: &'a TestResults,
    diagnosis: Diagnosis,
    reach: Reach,
    /// Whether one of its rows, run alone, crashed, exited or hung.
    pub has_ended_a_process: bool,
    is_confirmed: bool,
}

/// `further` is `None` where no row can be run.
pub fn diagnose_test<'a>(
    results: &'a TestResults,
    limits: &RunLimits,
    further: Option<&mut FurtherTestRows>,
) -> Diagnosed<'a> {
    let plan = &results.test.plan;
    let mut runs = AllRuns::new(&plan.model, plan.strength, &plan.rows, &results.outcomes);
    let diagnosis = match further.filter(|_| needs_rows(results, limits)) {
        Some(further) => run_further_rows(results, &mut runs, further),
        None => {
            if let Some(earlier) = &results.further {
                runs.restore(earlier);
            }
            runs.replay(confirm_options(results, limits))
        }
    };

    let has_ended_a_process = runs.notes.has_ended_a_process;
    let has_finished = matches!(diagnosis.stop, None | Some(Stop::NoShortRule));
    let is_confirmed = runs.notes.confirming.is_some() && has_finished;
    let Conclusion { diagnosis, reach } = runs.conclude(diagnosis);
    Diagnosed {
        results,
        diagnosis,
        reach,
        has_ended_a_process,
        is_confirmed,
    }
}

fn run_further_rows(
    results: &TestResults,
    runs: &mut AllRuns,
    further: &mut FurtherTestRows,
) -> Diagnosis {
    let limits = further.limits;
    // Confirming starts afresh, as the user may have mended the environment since. A sweep that
    // they asked for is kept, unless it showed signs of a wrong one and another is to replace it.
    if let Some(earlier) = &results.further {
        let is_kept = match limits.extent {
            Some(_) => !earlier.is_flaky,
            None => earlier.was_asked,
        };
        if is_kept {
            runs.restore(earlier);
        }
    }

    match further.run(results, runs) {
        Ok(diagnosis) => {
            if let Some(remembered) = runs.to_remember(&diagnosis) {
                note_further(results, remembered);
            }
            diagnosis
        }
        Err(error) => {
            let stop = if error.is::<Interrupted>() {
                Stop::Interrupted
            } else {
                Stop::Blocked(format!("{error:#}"))
            };
            runs.block(stop, limits);
            runs.diagnose()
        }
    }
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
        let staleness = staleness(&results.freshness);
        if staleness.is_some() && self.diagnosis.verdict == Verdict::Passed {
            self.diagnosis.verdict = Verdict::Incomplete;
        }

        let test = &results.test;
        let passing_row = results
            .outcomes
            .iter()
            .position(|outcome| *outcome == Outcome::Passed);
        let subject = Subject::Test(place(workspace, test));
        let mut finding = Finding::new(
            test.name().into(),
            subject,
            test.plan.model.clone(),
            test.plan.strength,
            self.diagnosis,
        );
        finding.kind = test.plan.kind;
        finding.reach = self.reach;
        finding.provenance = Provenance {
            is_confirmed: self.is_confirmed,
            unfinished: results.unfinished.clone(),
            overruled: results.overruled.clone(),
            unselected: results.unselected.clone(),
            has_no_result: results.has_no_result,
            staleness,
        };
        let nextest = workspace.and_then(|workspace| nextest_config(workspace, results));
        let reproducer = Reproducer {
            test,
            selection: cargo::narrowed_to(workspace, test, &results.selection),
            nextest: nextest.filter(NextestConfig::has_scripts),
            host: passing_row.unwrap_or(0),
        };
        finding.add_commands(|row| reproducer.command_line(row).text());
        finding
    }

    /// A row that never finished and then passed has not simply passed.
    fn mark_unrepeated_crashes(&mut self) {
        for &row in &self.results.unfinished {
            if self.diagnosis.outcomes[row] == Outcome::Passed {
                let failure = Failure::plain(
                    "it first started and never finished: its process crashed, exited or was killed",
                );
                self.diagnosis.outcomes.set(row, Outcome::Flaky(failure));
                self.diagnosis.verdict = Verdict::Flaky;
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
