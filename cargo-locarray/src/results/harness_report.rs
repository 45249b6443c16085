//! What the test harness itself said of a run, in a log or a JUnit report.

use super::failure_text;
use super::platform::Platform;
use locarray_runtime::descriptor::EXPLORE_NAME;
use locarray_runtime::model::Model;
use locarray_runtime::outcome::Outcome;
use std::collections::BTreeMap;

/// How a report names a test binary.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum BinaryLabel {
    /// By cargo's `Running` line. With `--verbose`, that has no source file.
    Cargo {
        source: Option<String>,
        file_stem: String,
    },
    /// By nextest's identifier for it.
    Nextest(String),
    /// The documentation tests of this crate.
    DocTests(String),
    /// It does not, as with `-q`.
    #[default]
    Unknown,
}

/// The run of one test binary.
#[derive(Default)]
pub struct BinaryReport {
    pub label: BinaryLabel,
    /// What the binary's path shows of it, if the report has that.
    pub platform: Option<Platform>,
    /// By name, the tests that the report mentions.
    pub tests: BTreeMap<String, TestReport>,
    /// How many tests the harness said that it would run, if the report has that.
    pub announced: usize,
    pub completion: Completion,
    /// What cargo said, if the binary failed.
    pub cargo_error: Option<CargoError>,
}

/// Whether the harness got to the end of a binary's tests.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Completion {
    /// The binary does not use the standard harness, or never started it.
    #[default]
    NotStarted,
    /// It crashed or exited, or the log breaks off.
    CutShort,
    /// Every selected test has a verdict, though `-q` names only those that failed.
    Finished { ignored: usize, filtered_out: usize },
}

#[derive(Clone, Default)]
pub struct CargoError {
    /// The flags that would run the binary again, such as `-p app --test it`.
    pub rerun_flags: String,
    /// How the process ended, where that was not as the harness does after a failing test.
    pub status: Option<String>,
}

impl CargoError {
    pub fn package(&self) -> Option<&str> {
        self.rerun_flags.strip_prefix("-p ")?.split(' ').next()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum HarnessVerdict {
    Passed,
    /// With the harness's words for how, in case the output shows no more.
    Failed(String),
    /// It failed so, and passed on a retry.
    Flaky(String),
    Ignored,
    /// It started, and the report has no more of it.
    Unfinished,
}

#[derive(Clone)]
pub struct TestReport {
    pub verdict: HarnessVerdict,
    /// What it printed.
    pub output: String,
}

impl TestReport {
    pub fn has_failed(&self) -> bool {
        matches!(self.verdict, HarnessVerdict::Failed(_))
    }

    /// The fingerprint of the array that the row called `name` said it belongs to.
    pub fn fingerprint(&self, name: &str) -> Option<&str> {
        let (_, rest) = self
            .output
            .split_once(&format!("locarray: {name} (array "))?;
        rest.split_once(')').map(|(fingerprint, _)| fingerprint)
    }

    pub fn outcome(&self, model: &Model) -> Outcome {
        match &self.verdict {
            HarnessVerdict::Passed => Outcome::Passed,
            HarnessVerdict::Failed(how) => {
                Outcome::Failed(failure_text::failure(&self.output, how, model))
            }
            HarnessVerdict::Flaky(how) => {
                Outcome::Flaky(failure_text::failure(&self.output, how, model))
            }
            HarnessVerdict::Ignored | HarnessVerdict::Unfinished => Outcome::Unknown,
        }
    }
}

impl BinaryReport {
    /// What to call the binary in a message.
    pub fn target_name(&self) -> String {
        match (&self.label, &self.cargo_error) {
            (BinaryLabel::Nextest(id), _) => id.clone(),
            (_, Some(error)) => error.rerun_flags.clone(),
            (BinaryLabel::Cargo { source, file_stem }, None) => {
                source.as_ref().unwrap_or(file_stem).clone()
            }
            (BinaryLabel::DocTests(crate_name), None) => {
                format!("the documentation of {crate_name}")
            }
            (BinaryLabel::Unknown, None) => "a test binary".into(),
        }
    }

    /// Whether it aborts on a panic, and a locating test's has kept the tests after that from running.
    pub fn has_aborted(&self) -> bool {
        let mut outputs = self.tests.values().map(|test| &test.output);
        self.completion == Completion::CutShort
            && outputs.any(|output| failure_text::has_aborted(output))
    }

    /// How the binary failed, if it did so in a way that no failing test accounts for.
    pub fn failure_of_its_own(&self) -> Option<String> {
        if self.has_aborted() {
            return None;
        }
        let has_failing_test = self.tests.values().any(TestReport::has_failed);
        match (&self.cargo_error, self.completion) {
            (
                Some(CargoError {
                    status: Some(status),
                    ..
                }),
                _,
            ) => Some(format!("ended with {status}")),
            (_, Completion::CutShort) => Some("ended before its tests did".into()),
            (Some(_), _) if !has_failing_test => {
                Some("failed, though none of its tests did".into())
            }
            _ => None,
        }
    }
}

/// The path of the test and the row's number, if `name` is like that of a row.
pub fn split_row_name(name: &str) -> Option<(&str, usize)> {
    let (test, digits) = name.rsplit_once("::row_")?;
    let number = digits.parse().ok().filter(|_| digits.len() >= 2)?;
    Some((test, number))
}

/// The path of the locating test, if `name` is like that of a row or of the test that `explore` adds.
pub fn test_of(name: &str) -> Option<&str> {
    match name.rsplit_once("::") {
        Some((test, EXPLORE_NAME)) => Some(test),
        _ => split_row_name(name).map(|(test, _)| test),
    }
}
