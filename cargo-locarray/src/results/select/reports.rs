//! A run made elsewhere, from its logs or JUnit reports and the same tests built here.

use super::other_failures::other_failures;
use super::scope::Scope;
use crate::cargo::{Harness, TestBinary, Workspace};
use crate::results::harness_report::{
    BinaryReport, Completion, HarnessVerdict, TestReport, split_row_name, test_of,
};
use crate::results::matching::{Match, Matcher};
use crate::results::test_results::{Origin, OtherFailure, SuiteResults, TestKey, TestResults, key};
use crate::results::{ExploreState, Explored, junit, log};
use crate::terminal::exit::NoResults;
use anyhow::{Context, Result, bail};
use locarray_runtime::descriptor::TestDescriptor;
use locarray_runtime::outcome::Outcome;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const REMEDY: &str = "check out the commit that it was made from, and select the same features";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReportKind {
    Log,
    Junit,
}

/// `build` is called once the files have been read, so that a wrong path costs no build.
pub fn from_reports(
    kind: ReportKind,
    paths: &[PathBuf],
    workspace: &Workspace,
    scope: Scope,
    build: impl FnOnce() -> Result<Vec<TestBinary>>,
) -> Result<SuiteResults> {
    let read = if kind == ReportKind::Log {
        log::read
    } else {
        junit::read
    };
    let files = paths
        .iter()
        .map(|path| read(path))
        .collect::<Result<Vec<_>>>()?;
    let binaries = build()?;

    let mut gathered = Gathered {
        scope,
        tests: BTreeMap::new(),
        ignored: BTreeSet::new(),
        other_failures: Vec::new(),
    };
    for (path, reports) in paths.iter().zip(&files) {
        gathered.add_file(
            path,
            &Matcher {
                workspace,
                binaries: &binaries,
                reports,
            },
        )?;
    }
    for test in binaries.iter().flat_map(|binary| &binary.tests) {
        if !test.plan.ignored && !gathered.ignored.contains(&key(test)) {
            gathered
                .tests
                .entry(key(test))
                .or_insert_with(|| TestResults {
                    origin: Origin::Elsewhere(None),
                    ..TestResults::without_result(test.clone())
                });
        }
    }

    let mut tests: Vec<TestResults> = gathered.tests.into_values().collect();
    for results in &mut tests {
        results.harness = if kind == ReportKind::Log {
            Harness::Cargo
        } else {
            Harness::Nextest
        };
        results.selection = scope.selection.widened();
    }
    scope.finish(SuiteResults {
        tests,
        other_failures: gathered.other_failures,
        ..SuiteResults::default()
    })
}

struct Gathered<'a> {
    scope: Scope<'a>,
    tests: BTreeMap<TestKey, TestResults>,
    /// The tests whose rows the harness ignored.
    ignored: BTreeSet<TestKey>,
    other_failures: Vec<OtherFailure>,
}

impl Gathered<'_> {
    fn add_file(&mut self, path: &Path, matcher: &Matcher) -> Result<()> {
        let mut has_rows = false;
        for report in matcher.reports {
            has_rows |= self
                .add_binary(report, matcher)
                .with_context(|| path.display().to_string())?;
        }
        if !has_rows {
            return Err(NoResults::because(format!(
                "{}: no row of a locating test of the selected targets is in it; \
                 give --log the whole output of `cargo test`, or --junit the report of nextest",
                path.display()
            )));
        }
        Ok(())
    }

    /// Returns whether `report` has any row.
    fn add_binary(&mut self, report: &BinaryReport, matcher: &Matcher) -> Result<bool> {
        let tests = match matcher.find(report)? {
            Match::Built(binary) => &binary.tests[..],
            Match::Unselected => return Ok(false),
            Match::Unknown => &[],
        };
        check_arrays(report, tests)?;

        let scope = self.scope;
        let failures = other_failures(report, tests)
            .into_iter()
            .filter(|failure| match failure {
                OtherFailure::Test { name, .. } => scope.admits_name(name),
                OtherFailure::Binary { .. } => {
                    scope.filter.is_none()
                        || tests.iter().any(|test| scope.admits_name(test.name()))
                }
            });
        self.other_failures.extend(failures);

        let mut has_rows = false;
        for test in tests {
            has_rows |= self.add_test(report, test)?;
        }
        Ok(has_rows)
    }

    /// Returns whether `report` has any row of `test`.
    fn add_test(&mut self, report: &BinaryReport, test: &TestDescriptor) -> Result<bool> {
        let names: Vec<String> = (0..test.plan.rows.len())
            .map(|row| test.row_path(row))
            .collect();
        let rows: Vec<Option<&TestReport>> =
            names.iter().map(|name| report.tests.get(name)).collect();
        let explore = test.explore_path().and_then(|name| report.tests.get(&name));
        let entries: Vec<&TestReport> = rows.iter().copied().chain([explore]).flatten().collect();
        let is_ignored = |entry: &&TestReport| entry.verdict == HarnessVerdict::Ignored;
        if entries.iter().any(is_ignored) {
            self.ignored.insert(key(test));
        }
        let has_run = !entries.iter().all(is_ignored);
        // `-q` names only the tests that failed. If none was left out, the others passed.
        let silence_is_a_pass = match report.completion {
            Completion::Finished {
                filtered_out: 0,
                ignored,
            } => has_run || ignored == 0,
            _ => false,
        };
        if !has_run && !silence_is_a_pass {
            return Ok(false);
        }

        let has_fingerprint = names
            .iter()
            .zip(&rows)
            .any(|(name, row)| row.is_some_and(|row| row.fingerprint(name).is_some()));
        let has_failed = rows.iter().flatten().any(|row| row.has_failed());
        // A crash takes the captured output with it. Then only confirming can say more.
        if has_failed && !has_fingerprint && report.completion != Completion::CutShort {
            bail!(
                "rows of `{}` failed, but their output is missing, and with it the fingerprint that shows \
                 which array they belong to; keep the output of failing tests",
                test.module
            );
        }

        let results = self
            .tests
            .entry(key(test))
            .or_insert_with(|| TestResults::unknown(test.clone()));
        results.origin = Origin::Elsewhere(report.platform.clone());
        let is_quiet = report.tests.values().all(TestReport::has_failed);
        match explore {
            Some(entry) => results
                .explored
                .absorb(Explored::from_report(entry, &test.plan)),
            None if silence_is_a_pass && is_quiet => {
                results.explored.state = results.explored.state.max(ExploreState::PassedUnlisted);
            }
            None => {}
        }
        for (position, row) in rows.into_iter().enumerate() {
            match row {
                Some(row) if row.verdict == HarnessVerdict::Unfinished => {
                    results.unfinished.push(position)
                }
                Some(row) if row.has_failed() && !has_fingerprint => {
                    results.unfinished.push(position)
                }
                Some(row) => results.outcomes[position].merge(row.outcome(&test.plan.model)),
                None if silence_is_a_pass && is_quiet => {
                    results.outcomes[position].merge(Outcome::Passed)
                }
                None => {}
            }
        }
        Ok(true)
    }
}

/// Refuses rows of any array but those of `tests`.
fn check_arrays(report: &BinaryReport, tests: &[TestDescriptor]) -> Result<()> {
    for (name, entry) in &report.tests {
        let Some(path) = test_of(name) else {
            continue;
        };
        let number = split_row_name(name).map_or(0, |(_, number)| number);
        let test = tests.iter().find(|test| test.name() == path);
        match (test, entry.fingerprint(name)) {
            (None, Some(_)) => {
                bail!("it has rows of `{path}`, which is no locating test here; {REMEDY}")
            }
            (Some(test), Some(theirs)) if theirs != test.plan.fingerprint => bail!(
                "its rows of `{path}` belong to another array ({theirs}; the fingerprint here is {}); {REMEDY}",
                test.plan.fingerprint
            ),
            (Some(test), _) if number > test.plan.rows.len() => bail!(
                "it has `{name}`, and the array here has {} rows, so it is of another array; {REMEDY}",
                test.plan.rows.len()
            ),
            _ => {}
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::samples::{FINGERPRINT, finished, letters, report, test};
    use super::*;
    use crate::cargo::Selection;

    /// What counts of the rows in a report, if any does; and whether the test was ignored.
    fn gather(rows: &str, end: Completion) -> Result<(Option<String>, bool)> {
        let mut gathered = Gathered {
            scope: Scope {
                selection: &Selection::default(),
                filter: None,
            },
            tests: BTreeMap::new(),
            ignored: BTreeSet::new(),
            other_failures: Vec::new(),
        };
        let has_rows = gathered.add_test(&report(rows, end), &test())?;
        let counted = gathered.tests.values().next().map(letters);
        assert_eq!(has_rows, counted.is_some());
        Ok((counted, !gathered.ignored.is_empty()))
    }

    #[test]
    fn a_row_that_a_report_does_not_name_has_passed_only_in_a_whole_quiet_run() {
        let table = [
            ("PFP", finished(0, 0), Some("PFP")),
            ("PF.", finished(0, 0), Some("PF.")),
            (".F.", finished(0, 0), Some("PFP")),
            (".F.", finished(2, 0), Some("PFP")),
            (".F.", finished(0, 1), Some(".F.")),
            ("...", finished(0, 0), Some("PPP")),
            ("...", finished(3, 0), None),
            ("...", finished(0, 3), None),
            ("PU.", Completion::CutShort, Some("PU.")),
            ("Pf.", Completion::CutShort, Some("PU.")),
            ("Ff.", Completion::CutShort, Some("FF.")),
        ];
        for (rows, end, counted) in table {
            let expected = (counted.map(Into::into), false);
            assert_eq!(gather(rows, end).unwrap(), expected, "{rows}");
        }
        assert_eq!(gather("III", finished(3, 0)).unwrap(), (None, true));
    }

    #[test]
    fn rows_that_cannot_be_shown_to_be_of_this_array_are_refused() {
        let error = gather("PfP", finished(0, 0)).unwrap_err().to_string();
        assert!(error.contains("their output is missing"), "{error}");

        let mut other_array = test();
        other_array.plan.fingerprint = FINGERPRINT.to_uppercase();
        let check = |rows, tests: &[_]| check_arrays(&report(rows, finished(0, 0)), tests);
        let table = [
            ("PFP", vec![], "no locating test here"),
            ("PFP", vec![other_array], "belong to another array"),
            ("PPPP", vec![test()], "the array here has 3 rows"),
        ];
        for (rows, tests, reason) in table {
            let error = check(rows, &tests).unwrap_err().to_string();
            assert!(error.contains(reason), "{error}");
        }
        check("PFP", &[test()]).unwrap();
        // A plain test may be called like a row.
        check("PPP", &[]).unwrap();
    }
}
