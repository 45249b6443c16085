//! The failures in a harness's report that are no rows.

use crate::results::harness_report::{BinaryReport, split_row_name};
use crate::results::test_results::{OtherFailure, key};
use locarray_runtime::descriptor::TestDescriptor;

/// `tests` are the locating tests of the binary that `report` is about.
pub fn other_failures(report: &BinaryReport, tests: &[TestDescriptor]) -> Vec<OtherFailure> {
    let mut failures = Vec::new();
    for (name, entry) in &report.tests {
        let is_row = split_row_name(name)
            .is_some_and(|(path, _)| tests.iter().any(|test| test.name() == path));
        let is_explore = tests
            .iter()
            .any(|test| test.explore_path().as_ref() == Some(name));
        if entry.has_failed() && !is_row && !is_explore {
            failures.push(OtherFailure::Test {
                name: name.clone(),
                target: report.target_name(),
            });
        }
    }
    if let Some(how) = report.failure_of_its_own() {
        failures.push(OtherFailure::Binary {
            target: report.target_name(),
            how,
            tests: tests.iter().map(key).collect(),
        });
    }
    failures
}
