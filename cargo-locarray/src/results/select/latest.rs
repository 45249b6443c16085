//! The latest run in this checkout, from its records.

use super::scope::Scope;
use crate::cargo::{
    self, BuildSettings, Freshness, Inspection, Inspector, Selection, TestBinary, Workspace,
};
use crate::process;
use crate::results::records::{self, Record};
use crate::results::test_results::{SuiteResults, TestKey, TestResults, key};
use crate::terminal::exit::NoResults;
use anyhow::Result;
use locarray_runtime::descriptor::TestDescriptor;
use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, Stdio};

/// For each test, the latest run of the build that ran last. Separate runs of a test are never
/// merged, as their environments may have differed.
pub fn latest(workspace: &Workspace, scope: Scope) -> Result<SuiteResults> {
    workspace.check_names(scope.selection)?;
    let mut records = records::read(&workspace.record_folders()?)?.whole;
    records.retain(|record| workspace.made(&record.results.test, &record.run));
    if records.is_empty() {
        return Err(NoResults::because(
            "there are no records of a locating test in this checkout; run `cargo test` first. If it has \
             run, its records could not be written: name a writable folder in LOCARRAY_RECORD_DIR",
        ));
    }
    records.retain(|record| scope.admits_record(Some(workspace), record));

    let mut chooser = Chooser {
        workspace,
        scope,
        inspector: Inspector::new(workspace, scope.selection),
        chosen: BTreeMap::new(),
        surveyed: Vec::new(),
    };
    // The latest run comes first, so its flags decide which build counts for the other targets.
    for record in &records {
        chooser.consider(record, &records)?;
    }

    let mut tests: Vec<TestResults> = chooser.chosen.into_values().flatten().collect();
    set_aside_superseded(&mut tests);
    scope.finish(SuiteResults {
        tests,
        ..SuiteResults::default()
    })
}

struct Chooser<'a> {
    workspace: &'a Workspace,
    scope: Scope<'a>,
    inspector: Inspector<'a>,
    /// The results of each target whose build has been settled.
    chosen: BTreeMap<TestKey, Vec<TestResults>>,
    /// The flags for which every built target has been looked at.
    surveyed: Vec<Selection>,
}

impl Chooser<'_> {
    /// Takes the build of `record` for its target, unless a later run has settled that.
    fn consider(&mut self, record: &Record, all: &[Record]) -> Result<()> {
        let test = &record.results.test;
        let target_key = key(test).of_target();
        if self.chosen.contains_key(&target_key) {
            return Ok(());
        }
        let target = self
            .workspace
            .target_of(test)
            .expect("records of other targets were dropped");
        let inspection = self.inspector.inspect(&target, test, &record.run)?;

        let is_current = matches!(inspection.freshness, Freshness::Current);
        if !is_current
            && BuildSettings::of(test, &record.run)
                .exceeds(&self.scope.selection.features, target.package)
        {
            return Ok(());
        }
        let results = self.results_of_binary(&record.run.binary, &inspection, all)?;
        self.chosen.insert(target_key, results);

        // Reading every binary takes a moment, and the same flags would give the same ones.
        if is_current && !self.surveyed.contains(&inspection.selection) {
            self.surveyed.push(inspection.selection.clone());
            self.add_targets_built_beside(&inspection, all)?;
        }
        Ok(())
    }

    /// Settles the targets that the same flags have built, whether or not any row of them ran. A
    /// binary that crashed before its first row has no records, or only those of another build.
    fn add_targets_built_beside(&mut self, inspection: &Inspection, all: &[Record]) -> Result<()> {
        for TestBinary { path, tests, .. } in self.inspector.built_with(&inspection.selection)? {
            let Some(test) = tests.first() else { continue };
            let target_key = key(test).of_target();
            if self.chosen.contains_key(&target_key)
                || !self.scope.admits_target(Some(self.workspace), test)
            {
                continue;
            }

            let path = path.canonicalize()?;
            let mut inspection = inspection.clone();
            if let Some(record) = all.iter().find(|record| is_of_binary(record, &path)) {
                let target = self
                    .workspace
                    .target_of(test)
                    .expect("it has a record, so a target");
                inspection = self.inspector.inspect(&target, test, &record.run)?;
            }
            let results = self.results_of_binary(&path, &inspection, all)?;
            self.chosen.insert(target_key, results);
        }
        Ok(())
    }

    /// The latest run of each test in the latest build of `binary` to have run.
    fn results_of_binary(
        &self,
        binary: &Path,
        inspection: &Inspection,
        all: &[Record],
    ) -> Result<Vec<TestResults>> {
        let path = binary.canonicalize().unwrap_or(binary.to_owned());
        let records: Vec<&Record> = all
            .iter()
            .filter(|record| is_of_binary(record, &path))
            .collect();
        let mut results = BTreeMap::new();
        for record in records
            .iter()
            .filter(|record| record.run.build == records[0].run.build)
        {
            results
                .entry(key(&record.results.test))
                .or_insert_with(|| record.results.clone());
        }

        if binary.exists() {
            let built = cargo::descriptors_in(binary)?;
            // A test may have been removed since.
            results.retain(|known, _| built.iter().any(|test| key(test) == *known));
            let mut missing = built;
            missing.retain(|test| {
                !test.plan.ignored
                    && self.scope.admits_name(test.name())
                    && !results.contains_key(&key(test))
            });
            drop_ignored(binary, &mut missing)?;
            results.extend(
                missing
                    .into_iter()
                    .map(|test| (key(&test), TestResults::without_result(test))),
            );
        }

        let mut results: Vec<TestResults> = results.into_values().collect();
        for test in &mut results {
            test.freshness = inspection.freshness.clone();
            test.selection = inspection.selection.clone();
        }
        Ok(results)
    }
}

/// `path` has no links in it.
fn is_of_binary(record: &Record, path: &Path) -> bool {
    let binary = &record.run.binary;
    binary == path
        || (binary.file_name() == path.file_name()
            && binary.canonicalize().is_ok_and(|found| found == path))
}

/// Drops the tests that another attribute has marked `#[ignore]`, which only their binary knows.
fn drop_ignored(binary: &Path, tests: &mut Vec<TestDescriptor>) -> Result<()> {
    let is_for_this_machine = |test: &TestDescriptor| {
        test.plan
            .build
            .as_ref()
            .is_some_and(|build| build.platform.is_none())
    };
    if !tests.first().is_some_and(is_for_this_machine) {
        return Ok(());
    }
    let mut command = Command::new(binary);
    command
        .args(["--list", "--ignored", "--format=terse"])
        .stderr(Stdio::null());
    let (_, listing) = process::run_for_output(command)?;
    let listing = String::from_utf8_lossy(&listing);
    tests.retain(|test| {
        !listing
            .lines()
            .any(|line| line.strip_suffix(": test") == Some(&test.row_path(0)))
    });
    Ok(())
}

/// Results from before an edit are no part of the latest run, if other tests have run since it.
fn set_aside_superseded(tests: &mut [TestResults]) {
    let current = tests
        .iter()
        .filter(|results| matches!(results.freshness, Freshness::Current));
    let Some(newest) = current
        .filter_map(|results| Some(results.run.as_ref()?.started))
        .max()
    else {
        return;
    };
    for results in tests {
        let is_superseded = match &results.freshness {
            Freshness::Edited(change) => change.at < newest,
            Freshness::Rebuilt => results.run.as_ref().is_some_and(|run| run.started < newest),
            Freshness::Current | Freshness::Unverified => false,
        };
        if is_superseded {
            *results = TestResults {
                freshness: results.freshness.clone(),
                ..TestResults::without_result(results.test.clone())
            };
        }
    }
}
