//! The latest run in this checkout, from its records and from what is on disk.

use super::built::{BuiltTests, drop_ignored};
use super::scope::Scope;
use crate::cargo::{self, BuildSettings, Freshness, Inspector, TestTarget, Workspace};
use crate::results::records::{self, Record};
use crate::results::test_results::{SuiteResults, TestResults, key};
use crate::terminal::exit::NoResults;
use anyhow::Result;
use std::collections::BTreeMap;
use std::path::Path;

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
    scope.keep_exact_features(workspace, &mut records);

    let mut chooser = Chooser {
        workspace,
        scope,
        records: &records,
        inspector: Inspector::new(workspace),
        suite: SuiteResults::default(),
    };
    if !records.is_empty() {
        for target in workspace.targets() {
            chooser.add_target(&target)?;
        }
    }
    set_aside_superseded(&mut chooser.suite.tests);
    scope.finish(chooser.suite)
}

struct Chooser<'a> {
    workspace: &'a Workspace,
    scope: Scope<'a>,
    /// The latest first. There is at least one.
    records: &'a [Record],
    inspector: Inspector<'a>,
    suite: SuiteResults,
}

impl<'a> Chooser<'a> {
    fn add_target(&mut self, target: &TestTarget) -> Result<()> {
        let workspace = self.workspace;
        let mut of_package = self
            .records
            .iter()
            .filter(|record| record.results.test.plan.package == *target.package.name);
        let package_record = of_package.clone().next();
        let own_record = of_package
            .find(|record| workspace.target_of(&record.results.test).as_ref() == Some(target));
        // The latest run decides which build counts, for the targets that did not run in it too.
        let leader = package_record.unwrap_or(&self.records[0]);
        let settings = BuildSettings::of(&leader.results.test, &leader.run);

        if let Some(record) = own_record.filter(|own| is_built_like(own, &settings)) {
            return self.add_binary(target, &record.run.binary, &settings);
        }
        let mut built = BuiltTests::None;
        if target.target.test && self.scope.admits(target) {
            let features = package_record.and(settings.features.as_ref());
            built = BuiltTests::find(&mut self.inspector, workspace, target, &settings, features)?;
        }

        match (built, own_record) {
            // A binary that crashed before its first row has no records, or those of another build.
            (BuiltTests::In(binary, _), _) => self.add_binary(target, &binary, &settings),
            (built, Some(record)) => {
                let settings = BuildSettings::of(&record.results.test, &record.run);
                let build_root = settings.root(workspace);
                // The latest build has no such tests, so running it again would not renew these.
                if matches!(built, BuiltTests::None)
                    && !matches!(
                        self.inspector.freshness(target, &record.run, build_root),
                        Freshness::Current
                    )
                {
                    return Ok(());
                }
                self.add_binary(target, &record.run.binary, &settings)
            }
            (BuiltTests::Unknown, None) => {
                if self.has_unbuilt_test(target, &settings, package_record.is_some()) {
                    let source = &target.target.src_path;
                    let inside = source.strip_prefix(workspace.root()).unwrap_or(source);
                    let name = inside.as_str().replace('\\', "/");
                    self.suite.unbuilt_targets.push(name);
                }
                Ok(())
            }
            (BuiltTests::None, None) => Ok(()),
        }
    }

    /// Whether the text of `target` has a selected locating test that a run was meant to have.
    fn has_unbuilt_test(
        &mut self,
        target: &TestTarget,
        settings: &BuildSettings,
        has_package_run: bool,
    ) -> bool {
        let Some(sources) = cargo::sources_with_tests(target) else {
            return false;
        };
        let features = settings.features.as_ref().filter(|_| has_package_run);
        let is_enabled = target.is_enabled_by(features);
        let may_be_named = self.scope.filter.is_none_or(|filter| {
            let mut parts = filter.split("::").filter(|part| !part.is_empty());
            parts.any(|part| sources.texts.iter().any(|text| text.contains(part)))
        });
        // Other packages were simply not selected, unless somebody has been at work on them.
        let was_meant = has_package_run
            || sources.changed > self.records[0].run.started
            || self
                .inspector
                .has_met_compiler(target, settings.root(self.workspace));
        is_enabled && may_be_named && was_meant
    }

    /// Adds the latest run of each test in the latest build of `binary` to have run.
    fn add_binary(
        &mut self,
        target: &TestTarget,
        binary: &Path,
        settings: &BuildSettings,
    ) -> Result<()> {
        let records: Vec<&Record> = self
            .records
            .iter()
            .filter(|record| is_of_binary(record, binary))
            .collect();
        let mut results = BTreeMap::new();
        for record in &records {
            if record.run.build == records[0].run.build {
                results
                    .entry(key(&record.results.test))
                    .or_insert_with(|| record.results.clone());
            }
        }

        if binary.exists() {
            let mut built = cargo::descriptors_in(binary)?;
            // A test may have been removed since.
            results.retain(|known, _| built.iter().any(|test| key(test) == *known));
            built.retain(|test| {
                self.scope.admits_name(test.name()) && !results.contains_key(&key(test))
            });
            drop_ignored(binary, &mut built)?;
            for test in built {
                results.insert(key(&test), TestResults::without_result(test));
            }
        }

        let build_root = settings.root(self.workspace);
        let freshness = records.first().map_or(Freshness::Current, |latest| {
            self.inspector.freshness(target, &latest.run, build_root)
        });
        let selection = settings.likely_selections(self.scope.selection, self.workspace, target);
        for mut test in results.into_values() {
            test.freshness = freshness.clone();
            test.selection = selection[0].clone();
            self.suite.tests.push(test);
        }
        Ok(())
    }
}

fn is_built_like(record: &Record, settings: &BuildSettings) -> bool {
    BuildSettings::of(&record.results.test, &record.run).is_like(settings)
}

fn is_of_binary(record: &Record, binary: &Path) -> bool {
    let recorded = &record.run.binary;
    recorded == binary
        || (recorded.file_name() == binary.file_name() && cargo::is_same_file(recorded, binary))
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

#[cfg(test)]
mod tests {
    use super::super::samples::record;
    use super::*;
    use crate::cargo::Change;

    fn run_at(started: u64, freshness: Freshness) -> TestResults {
        let mut results = record("PPP").results;
        results.run.as_mut().unwrap().started = started;
        results.freshness = freshness;
        results
    }

    #[test]
    fn a_stale_run_is_set_aside_once_another_test_has_run_since_the_change() {
        let edited = |at| {
            let file = "src/lib.rs".into();
            Freshness::Edited(Change { file, at })
        };
        let mut tests = [
            run_at(20, Freshness::Current),
            run_at(10, Freshness::Current),
            run_at(10, edited(19)),
            run_at(10, edited(20)),
            run_at(10, edited(21)),
            run_at(19, Freshness::Rebuilt),
            run_at(20, Freshness::Rebuilt),
            run_at(21, Freshness::Rebuilt),
        ];
        set_aside_superseded(&mut tests);

        let set_aside = (0..tests.len()).filter(|&index| tests[index].has_no_result);
        assert_eq!(Vec::from_iter(set_aside), [2, 5]);
        assert!(matches!(tests[2].freshness, Freshness::Edited(_)));
    }

    #[test]
    fn a_binary_is_known_by_any_path_to_it_and_not_by_its_name() {
        let folder = tempfile::tempdir().unwrap();
        let path = |inside: &str| folder.path().join(inside);
        for profile in ["debug", "release"] {
            std::fs::create_dir(path(profile)).unwrap();
            std::fs::write(path(profile).join("app"), "").unwrap();
        }
        let mut record = record("");
        record.run.binary = path("debug/app");
        assert!(is_of_binary(&record, &path("release/../debug/app")));
        assert!(!is_of_binary(&record, &path("release/app")));

        record.run.binary = path("gone");
        assert!(is_of_binary(&record, &path("gone")));
    }
}
