//! The tests that `diagnose` was asked about.

use crate::cargo::{BuildSettings, Selection, TargetFlags, TestTarget, Workspace};
use crate::results::harness_report::test_of;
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
        self.filter.is_none_or(|filter| {
            let of_rows = filter.split_once("::row_").map(|(test, _)| test);
            let test = of_rows.or(test_of(filter));
            let is_in_each_row = format!("{name}::row_").contains(filter);
            is_in_each_row || test.is_some_and(|test| name.ends_with(test))
        })
    }

    pub(super) fn admits(&self, target: &TestTarget) -> bool {
        target.is_admitted_by(&self.selection.targets)
            && self.selection.packages.admit(&target.package.name)
    }

    /// Whether `record` is of a selected target, built with the selected flags.
    pub(super) fn admits_record(&self, workspace: Option<&Workspace>, record: &Record) -> bool {
        let test = &record.results.test;
        let is_selected = match workspace.and_then(|workspace| workspace.target_of(test)) {
            Some(target) => self.admits(&target),
            None => {
                may_admit(&self.selection.targets, test)
                    && self.selection.packages.admit(&test.plan.package)
            }
        };
        let package = workspace.and_then(|workspace| workspace.package(&test.plan.package));
        is_selected && BuildSettings::of(test, &record.run).could_be(self.selection, package)
    }

    /// Drops the `records` that have more features than were asked for. A package that a member
    /// depends on can get more from that member, so it keeps them if it has no other records.
    pub(super) fn keep_exact_features(&self, workspace: &Workspace, records: &mut Vec<Record>) {
        for package in &workspace.metadata.packages {
            let is_own = |record: &Record| record.results.test.plan.package == *package.name;
            let has_more = |record: &Record| {
                BuildSettings::of(&record.results.test, &record.run)
                    .exceeds(&self.selection.features, package)
            };
            let members = workspace.metadata.packages.iter();
            let is_dependency = members
                .flat_map(|member| &member.dependencies)
                .any(|dependency| dependency.name == *package.name);
            let has_exact_record = records
                .iter()
                .any(|record| is_own(record) && !has_more(record));
            if has_exact_record || !is_dependency {
                records.retain(|record| !(is_own(record) && has_more(record)));
            }
        }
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

#[cfg(test)]
mod tests {
    use super::super::samples::{record, test};
    use super::*;
    use crate::results::test_results::TestResults;
    use clap::{Args, Command, FromArgMatches};

    fn selection(flags: &str) -> Selection {
        let command = Selection::augment_args(Command::new("diagnose").no_binary_name(true));
        Selection::from_arg_matches(&command.get_matches_from(flags.split_whitespace())).unwrap()
    }

    #[test]
    fn without_a_workspace_flags_select_by_name_and_rough_kind() {
        use TargetKind::{Library, Program, Test};
        let all = [Library, Program, Test];
        let table: [(&str, &[TargetKind]); 14] = [
            ("", &all),
            ("--tests", &all),
            ("--benches", &all),
            ("--all-targets", &all),
            ("-p my-app", &all),
            ("-p other", &[]),
            ("--lib", &[Library]),
            ("--bins", &[Program]),
            ("--examples", &[Program]),
            ("--bin my-app", &[Program]),
            ("--example my*", &[Program]),
            ("--test my-app", &[Test]),
            ("--bench my_app", &[Test]),
            ("--test other --bin other", &[]),
        ];
        for (flags, expected) in table {
            let scope = Scope {
                selection: &selection(flags),
                filter: None,
            };
            let admitted = all.into_iter().filter(|&kind| {
                let mut record = record("");
                record.results.test.plan.target = kind;
                scope.admits_record(None, &record)
            });
            assert_eq!(Vec::from_iter(admitted), expected, "{flags}");
        }
    }

    #[test]
    fn a_filter_that_matches_nothing_is_offered_only_tests_with_results() {
        let mut unrun = TestResults::without_result(test());
        unrun.test.module = "my_app::never_ran".into();
        let suite = SuiteResults {
            tests: vec![record("PPP").results, unrun],
            ..SuiteResults::default()
        };
        let scope = Scope {
            selection: &Selection::default(),
            filter: Some("zzz"),
        };
        let error = scope.finish(suite).err().unwrap().to_string();
        assert!(
            error.contains("works") && !error.contains("never_ran"),
            "{error}"
        );
    }
}
