//! From the results of locating tests to findings, confirming where that is asked for.

use crate::args::Bounds;
use crate::cargo::{self, TestRunner, Workspace};
use crate::output::count;
use crate::progress::Progress;
use crate::report::{Finding, Place, Subject};
use crate::results::{TestResults, key};
use anyhow::{Context, Result};
use locarray_runtime::diagnosis::{Diagnosis, Evidence, Runner, Stop};
use locarray_runtime::manifest::Manifest;
use locarray_runtime::model::Value;
use locarray_runtime::outcome::Outcome;
use locarray_runtime::paths;
use std::collections::HashSet;
use std::time::Duration;

/// How long a row of a test may take, unless `--timeout` says otherwise.
pub const TIMEOUT: Duration = Duration::from_secs(60);

/// Diagnoses one test, and confirms it if given `bounds`.
pub fn examine(
    workspace: Option<&Workspace>,
    results: &TestResults,
    bounds: Option<&Bounds>,
) -> Finding {
    let (test, plan) = (&results.test, &results.test.plan);
    let evidence = || Evidence::new(&plan.model, plan.strength, &plan.rows, &results.outcomes);
    let diagnosis = match bounds.filter(|_| !results.has_passed()) {
        None => evidence().diagnose(),
        Some(bounds) => match runner(workspace, results, bounds) {
            Ok(runner) => {
                let mut shown = Shown::new(test.name(), |row: &[Value]| runner.run(row));
                evidence().confirm(&mut shown, &bounds.confirming())
            }
            Err(error) => Diagnosis {
                stop: Some(Stop::Blocked(format!("{error:#}"))),
                ..evidence().diagnose()
            },
        },
    };
    let subject = Subject::Test(place(workspace, test));
    let mut finding =
        Finding::new(test.name().into(), subject, plan.model.clone(), plan.strength, diagnosis);
    finding.unfinished = results.unfinished.clone();
    let binary = results.run.as_ref().map(|run| run.binary.as_path());
    finding.add_commands(|row| cargo::reproduce(workspace, test, binary, row).text());
    finding
}

fn runner<'a>(
    workspace: Option<&'a Workspace>,
    results: &'a TestResults,
    bounds: &Bounds,
) -> Result<TestRunner<'a>> {
    let workspace = workspace.context("this folder is not in the test's workspace")?;
    let run = results.run.as_ref().context("the test could not be run here")?;
    TestRunner::new(
        workspace,
        &results.test,
        run,
        bounds.timeout_or(TIMEOUT.max(5 * results.slowest)),
    )
}

fn place(workspace: Option<&Workspace>, test: &Manifest) -> Place {
    let in_repository = || {
        let file = workspace?.root().join(&test.file);
        Some(
            file.strip_prefix(paths::from_variable("GITHUB_WORKSPACE")?).ok()?.to_str()?.to_owned(),
        )
    };
    Place {
        package: test.plan.package.clone(),
        crate_name: test.crate_name().into(),
        file: test.file.clone(),
        line: test.line,
        annotated_file: in_repository().unwrap_or(test.file.clone()).replace('\\', "/"),
    }
}

/// Adds the tests that a crash kept from starting, and that so left no record.
pub fn add_unreached(results: &mut Vec<TestResults>) {
    let crashed =
        results.iter().filter(|own| !own.unfinished.is_empty()).filter_map(|own| own.run.clone());
    let mut crashed: Vec<_> = crashed.filter(|run| !run.isolated && run.is_current()).collect();
    let mut scanned = HashSet::new();
    crashed.retain(|run| scanned.insert(run.binary.clone()));
    for run in crashed {
        for test in cargo::manifests_in(&run.binary) {
            if !test.plan.ignored && results.iter().all(|known| key(&known.test) != key(&test)) {
                results.push(TestResults::unknown(test, Some(run.clone())));
            }
        }
    }
    results.sort_by_cached_key(|own| key(&own.test));
}

/// A runner that shows its progress.
pub struct Shown<F> {
    run: F,
    runs: usize,
    progress: Progress,
}

impl<F> Shown<F> {
    pub fn new(name: &str, run: F) -> Self {
        Self { run, runs: 0, progress: Progress::counting(&format!("confirming {name}"), None) }
    }
}

impl<F: FnMut(&[Value]) -> Result<Outcome>> Runner for Shown<F> {
    fn run(&mut self, row: &[Value]) -> Result<Outcome, String> {
        self.progress.say(format!("{} so far", count(self.runs, "extra run")));
        self.runs += 1;
        (self.run)(row).map_err(|error| format!("{error:#}"))
    }
}
