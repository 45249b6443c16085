//! The run that this command has just made. Here the harness's own verdicts are in hand, and they
//! win over the records, which cannot see what happens after a row's test has returned.

use super::other_failures::other_failures;
use crate::cargo::{TestBinary, Workspace};
use crate::results::harness_report::{BinaryReport, Completion, HarnessVerdict};
use crate::results::matching::{Match, Matcher};
use crate::results::records::{self, Record};
use crate::results::test_filter::TestFilter;
use crate::results::test_results::{SuiteResults, TestResults, key};
use crate::results::{ExploreState, Explored, postscript};
use crate::terminal::exit::NoResults;
use crate::terminal::output;
use anyhow::Result;
use locarray_runtime::descriptor::TestDescriptor;
use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::text::count;
use std::collections::BTreeSet;

/// How to tell which rows were meant to run.
pub enum Selected {
    /// By the arguments that libtest got.
    ByArguments(Vec<String>),
    /// Nextest ran to its end, so they are those that it reports.
    AsReported,
    /// Nextest may have stopped early, so a row that it does not report may have been.
    Unknown,
}

pub struct FirstRun<'a> {
    pub workspace: &'a Workspace,
    pub binaries: &'a [TestBinary],
    /// What the identifiers of the run's records start with.
    pub name: &'a str,
    pub reports: &'a [BinaryReport],
    pub selected: Selected,
}

impl FirstRun<'_> {
    pub fn results(&self) -> Result<SuiteResults> {
        let mut records = records::read(&self.workspace.record_folders()?)?.whole;
        records.retain(|record| {
            record
                .run
                .id
                .split_once('/')
                .is_some_and(|(name, _)| name == self.name)
        });

        let mut suite = SuiteResults::default();
        let matcher = Matcher {
            workspace: self.workspace,
            binaries: self.binaries,
            reports: self.reports,
        };
        let mut reported: Vec<(&TestBinary, &BinaryReport)> = Vec::new();
        for report in self.reports {
            // A report that fits several binaries, as with `-q`, leaves their records to speak.
            let tests = match matcher.find(report) {
                Ok(Match::Built(binary)) => {
                    reported.push((binary, report));
                    binary.tests.clone()
                }
                _ => self
                    .binaries
                    .iter()
                    .flat_map(|binary| binary.tests.clone())
                    .collect(),
            };
            suite.other_failures.extend(other_failures(report, &tests));
        }

        for binary in self.binaries {
            let report = reported
                .iter()
                .find(|(other, _)| other.path == binary.path)
                .map(|(_, report)| *report);
            if let Some(report) = report {
                self.selected.warn_of_tests_cut_off(report, &binary.tests);
            }
            for test in &binary.tests {
                let record = records
                    .iter()
                    .find(|record| key(&record.results.test) == key(test));
                suite
                    .tests
                    .extend(self.selected.results_of(test, record, report));
            }
        }
        if suite.tests.is_empty() {
            return Err(NoResults::because("no row of a locating test ran"));
        }
        suite.tests.sort_by_cached_key(|results| key(&results.test));
        Ok(suite)
    }
}

impl Selected {
    /// The rows that a crash has kept from running can be run later, but the binary's other tests are
    /// not.
    fn warn_of_tests_cut_off(&self, report: &BinaryReport, tests: &[TestDescriptor]) {
        let (Self::ByArguments(arguments), Completion::CutShort) = (self, report.completion) else {
            return;
        };
        let filter = TestFilter::parse(arguments);
        let mut accounted_for = BTreeSet::new();
        for test in tests {
            let rows = (0..test.plan.rows.len()).map(|position| test.row_path(position));
            let parts = rows.chain(test.explore_path());
            accounted_for.extend(parts.filter(|name| filter.selects(name, false)));
        }
        for (name, entry) in &report.tests {
            if entry.verdict != HarnessVerdict::Unfinished {
                accounted_for.insert(name.clone());
            }
        }
        if let missed @ 1.. = report.announced.saturating_sub(accounted_for.len()) {
            output::warning(format!(
                "{} ended early, so {} outside the rows of locating tests had no verdict; \
                 with `--runner nextest`, each test has a process of its own",
                report.target_name(),
                count(missed, "test")
            ));
        }
    }

    /// `None` for a test of which no row was selected.
    fn results_of(
        &self,
        test: &TestDescriptor,
        record: Option<&Record>,
        report: Option<&BinaryReport>,
    ) -> Option<TestResults> {
        let mut results = record.map_or_else(
            || TestResults::unknown(test.clone()),
            |record| record.results.clone(),
        );
        let rows = test.plan.rows.len();
        for position in 0..rows {
            if let Some(report) = report {
                take_verdict(&mut results, position, report);
            }
            if results.has_run(position) {
                continue;
            }
            if !self.was_selected(test, &test.row_path(position), report) {
                results.unselected.push(position);
            } else if report.is_some_and(is_quiet_and_finished) && record.is_none() {
                results.outcomes[position] = Outcome::Passed;
            }
        }

        let is_explore_selected = self.take_explore(&mut results, report, record.is_some());

        if let Some(record) = record {
            postscript::note_verdicts(&results, &record.results);
        }

        let has_unknown_rows = (0..rows).any(|position| !results.has_run(position));
        if matches!(self, Self::Unknown) && has_unknown_rows {
            results.has_skipped_rows = true;
            results.has_no_result =
                (0..rows).all(|position| !results.has_run(position)) && !results.has_explored();
        }
        results.has_skipped_rows |= !results.unselected.is_empty();
        results.is_cut_off_by_panic = report.is_some_and(BinaryReport::has_aborted)
            && results.outcomes.contains(&Outcome::Unknown)
            && !results.has_skipped_rows;
        (results.unselected.len() < rows || is_explore_selected).then_some(results)
    }

    /// Takes in what `report` says of the test that `explore` adds, and says whether that test was
    /// meant to run.
    fn take_explore(
        &self,
        results: &mut TestResults,
        report: Option<&BinaryReport>,
        is_recorded: bool,
    ) -> bool {
        let Some(name) = results.test.explore_path() else {
            return false;
        };
        let explored = &mut results.explored;
        match report.and_then(|report| report.tests.get(&name)) {
            Some(entry) if !explored.has_run() => {
                *explored = Explored::from_report(entry, &results.test.plan);
            }
            Some(entry) if entry.has_failed() => explored.note_failure(),
            _ => {}
        }

        if explored.has_run() {
            return true;
        }
        let is_selected = self.was_selected(&results.test, &name, report);
        if !is_selected {
            explored.state = ExploreState::Unselected;
        } else if report.is_some_and(is_quiet_and_finished) && !is_recorded {
            explored.state = ExploreState::PassedUnlisted;
        }
        is_selected
    }

    /// For the part of `test` called `name`, which did not run.
    fn was_selected(
        &self,
        test: &TestDescriptor,
        name: &str,
        report: Option<&BinaryReport>,
    ) -> bool {
        let entry = report.and_then(|report| report.tests.get(name));
        if entry.is_some_and(|entry| entry.verdict == HarnessVerdict::Ignored) {
            return false;
        }
        match self {
            // `--list` runs nothing, whatever else it is given.
            Self::ByArguments(arguments) if arguments.iter().any(|word| word == "--list") => false,
            Self::ByArguments(arguments) => {
                TestFilter::parse(arguments).selects(name, test.plan.ignored)
            }
            Self::AsReported => false,
            Self::Unknown => !test.plan.ignored,
        }
    }
}

/// Whether every selected test that `report` does not name has passed.
fn is_quiet_and_finished(report: &BinaryReport) -> bool {
    matches!(report.completion, Completion::Finished { ignored: 0, .. })
        && report.tests.values().all(|test| test.has_failed())
}

/// Puts the harness's verdict on the row at `position` in place of its recorded outcome.
fn take_verdict(results: &mut TestResults, position: usize, report: &BinaryReport) {
    let entry = report.tests.get(&results.test.row_path(position));
    let verdict = entry.map_or(Outcome::Unknown, |entry| {
        entry.outcome(&results.test.plan.model)
    });
    let recorded = &mut results.outcomes[position];

    if verdict == Outcome::Unknown {
        // The row's test returned, and the process ended before the harness said so: the destructor
        // of a thread-local value can do that.
        let is_unvouched =
            *recorded == Outcome::Passed && report.completion == Completion::CutShort;
        let has_started = entry.is_some_and(|entry| entry.verdict == HarnessVerdict::Unfinished);
        if (is_unvouched || (has_started && *recorded == Outcome::Unknown))
            && !results.unfinished.contains(&position)
        {
            *recorded = Outcome::Unknown;
            results.unfinished.push(position);
            results.unfinished.sort_unstable();
        }
        return;
    }

    // Nextest goes by the exit code, and so passes a row that ends its process with 0.
    if verdict == Outcome::Passed && results.unfinished.contains(&position) {
        return;
    }

    // Where they agree, the record knows better how the row failed. But only the harness knows which
    // threads were the row's, as it captures their output with the row's own.
    if std::mem::discriminant(recorded) != std::mem::discriminant(&verdict) {
        if *recorded != Outcome::Unknown {
            results.overruled.push(position);
        }
        *recorded = verdict;
    } else if recorded.failure().is_some_and(Failure::is_relay)
        && verdict.failure().is_some_and(Failure::is_panic)
    {
        *recorded = verdict;
    }
    results.unfinished.retain(|&row| row != position);
}

#[cfg(test)]
mod tests {
    use super::super::samples::{finished, letters, record, report, test};
    use super::*;

    fn arguments(words: &str) -> Selected {
        Selected::ByArguments(words.split_whitespace().map(Into::into).collect())
    }

    #[test]
    fn the_harness_overrules_a_record_and_a_crash_vouches_for_no_pass() {
        let (done, crashed) = (finished(0, 0), Completion::CutShort);
        // The record, the report and its end; then what counts, and the overruled rows.
        let table = [
            ("PFU", "FPF", done, "FPF", vec![0, 1]),
            ("PPU", "PPP", done, "PPU", vec![]),
            ("PF.", "PFF", done, "PFF", vec![]),
            ("U..", ".P.", done, "UP.", vec![]),
            ("PF.", "...", done, "PF.", vec![]),
            ("PF.", "...", crashed, "UF.", vec![]),
            ("UF.", "UUU", crashed, "UFU", vec![]),
            ("P..", "U.P", done, "P.P", vec![]),
        ];
        for (recorded, reported, end, counted, overruled) in table {
            let (record, report) = (record(recorded), report(reported, end));
            let results = arguments("").results_of(&test(), Some(&record), Some(&report));
            let results = results.unwrap();
            let case = format!("{recorded} and {reported}");
            assert_eq!(letters(&results), counted, "{case}");
            assert_eq!(results.unfinished.len(), counted.matches('U').count());
            assert_eq!(results.overruled, overruled, "{case}");
            assert!(!results.has_skipped_rows, "{case}");
        }
    }

    #[test]
    fn without_a_record_silence_is_a_pass_only_in_a_quiet_run_that_finished() {
        let table = [
            (".F.", finished(0, 0), "PFP"),
            (".F.", finished(1, 0), ".F."),
            (".F.", Completion::CutShort, ".F."),
            ("PF.", finished(0, 0), "PF."),
        ];
        for (reported, end, counted) in table {
            let results = arguments("").results_of(&test(), None, Some(&report(reported, end)));
            assert_eq!(letters(&results.unwrap()), counted, "{reported}");
        }
    }

    #[test]
    fn a_row_that_did_not_run_is_missed_unless_it_was_left_out() {
        // What counts, whether rows were skipped, and whether the test has no result.
        let table = [
            (
                arguments("--skip row_03"),
                "P..",
                Some(("P.-", true, false)),
            ),
            (arguments("works"), "PI.", Some(("P-.", true, false))),
            (arguments("--list"), "...", None),
            (arguments("other"), "...", None),
            (Selected::AsReported, "P..", Some(("P--", true, false))),
            (Selected::Unknown, "PPP", Some(("PPP", false, false))),
            (Selected::Unknown, "P..", Some(("P..", true, false))),
            (Selected::Unknown, "...", Some(("...", true, true))),
        ];
        for (selected, reported, expected) in table {
            let report = report(reported, Completion::CutShort);
            let results = selected.results_of(&test(), None, Some(&report));
            let found = results.map(|of| (letters(&of), of.has_skipped_rows, of.has_no_result));
            let expected = expected.map(|(rows, skipped, none)| (rows.to_owned(), skipped, none));
            assert_eq!(found, expected, "{reported}");
        }
    }
}
