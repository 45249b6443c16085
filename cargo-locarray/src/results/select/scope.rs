//! The tests that `diagnose` was asked about.

use crate::cargo::{BuildSettings, Selection, TargetFlags, Workspace};
use crate::results::records::Record;
use crate::results::test_results::{SuiteResults, key};
use crate::terminal::exit::NoResults;
use anyhow::Result;
use locarray_runtime::descriptor::{TargetKind, TestDescriptor};
use locarray_runtime::text;

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    /// Flags that are not given select everything.
    pub selection: &'a Selection,
    /// A part of the tests' paths.
    pub filter: Option<&'a str>,
}

impl Scope<'_> {
    pub(super) fn admits_name(&self, name: &str) -> bool {
        self.filter.is_none_or(|filter| name.contains(filter))
    }

    /// Whether `test` is in a selected package and target.
    pub(super) fn admits_target(
        &self,
        workspace: Option<&Workspace>,
        test: &TestDescriptor,
    ) -> bool {
        let flags = &self.selection.targets;
        let is_target_selected = match workspace.and_then(|workspace| workspace.target_of(test)) {
            Some(target) => target.is_admitted_by(flags),
            None => may_admit(flags, test),
        };
        is_target_selected && self.selection.packages.admit(&test.plan.package)
    }

    /// Whether `record` is of a selected target, built with the selected flags.
    pub(super) fn admits_record(&self, workspace: Option<&Workspace>, record: &Record) -> bool {
        let test = &record.results.test;
        let package = workspace.and_then(|workspace| workspace.package(&test.plan.package));
        self.admits_target(workspace, test)
            && BuildSettings::of(test, &record.run).could_be(self.selection, package)
    }

    /// Applies the filter, and refuses one that leaves no result.
    pub(super) fn finish(&self, mut suite: SuiteResults) -> Result<SuiteResults> {
        let with_results = suite.tests.iter().filter(|results| !results.has_no_result);
        let names: Vec<String> = with_results
            .map(|results| results.test.name().to_owned())
            .collect();
        suite
            .tests
            .retain(|results| self.admits_name(results.test.name()));
        if suite.tests.is_empty() {
            let reason = match self.filter {
                Some(filter) => text::hint(
                    filter,
                    "tests with results",
                    names.iter().map(String::as_str),
                ),
                None => {
                    "none ran with these packages, targets, features, profile and platform".into()
                }
            };
            return Err(NoResults::because(format!(
                "no test with results matches; {reason}"
            )));
        }
        suite.tests.sort_by_cached_key(|results| key(&results.test));
        Ok(suite)
    }
}

/// Without its workspace, all that is known of a test's target is its name and its rough kind.
fn may_admit(flags: &TargetFlags, test: &TestDescriptor) -> bool {
    let is_named = |names: &[String]| {
        names.iter().any(|name| {
            wildmatch::WildMatch::new(&name.replace('-', "_")).matches(test.crate_name())
        })
    };
    let is_selected = match test.plan.target {
        TargetKind::Library => flags.lib,
        TargetKind::Program => {
            flags.bins || flags.examples || is_named(&flags.bin) || is_named(&flags.example)
        }
        TargetKind::Test => is_named(&flags.test) || is_named(&flags.bench),
    };
    is_selected
        || flags.tests
        || flags.benches
        || flags.all_targets
        || *flags == TargetFlags::default()
}
