//! How the rows of a test went, and the tests of a suite.

use super::explored::Explored;
use super::further::FurtherRuns;
use super::last_time::LastTime;
use super::platform::Platform;
use crate::cargo::{Freshness, Harness, Selection};
use crate::stored::Run;
use locarray_runtime::descriptor::{TargetKind, TestDescriptor};
use locarray_runtime::outcome::Outcome;
use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

/// Tells a test from every other in a workspace. Two binaries can hold the same test path, and a
/// test and a benchmark can even have the same name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct TestKey {
    package: String,
    kind: TargetKind,
    module: String,
    root_source: Option<String>,
}

impl TestKey {
    /// The key that all tests of this one's target share.
    pub fn of_target(&self) -> Self {
        let crate_name = self
            .module
            .split_once("::")
            .map_or(self.module.as_str(), |(name, _)| name);
        Self {
            module: crate_name.to_owned(),
            ..self.clone()
        }
    }
}

pub fn key(test: &TestDescriptor) -> TestKey {
    let root_source = test
        .plan
        .build
        .as_ref()
        .and_then(|build| build.root.as_ref());
    TestKey {
        package: test.plan.package.clone(),
        kind: test.plan.target,
        module: test.module.clone(),
        // The run may have been on another platform.
        root_source: root_source.map(|path| path.replace('\\', "/")),
    }
}

/// Where a run was made.
#[derive(Clone, PartialEq, Eq)]
pub enum Origin {
    /// In this checkout, by the binary that further rows would run in.
    Here,
    /// Anywhere, with any features and variables.
    Elsewhere(Option<Platform>),
}

/// How the rows of one test went. Rows are given by their positions in the array.
#[derive(Clone)]
pub struct TestResults {
    pub test: TestDescriptor,
    pub outcomes: Vec<Outcome>,
    /// How the rows of `explore` went.
    pub explored: Explored,
    /// The rows that started and never finished.
    pub unfinished: Vec<usize>,
    /// The rows that recorded one outcome, and got another from the harness.
    pub overruled: Vec<usize>,
    /// The rows that this command was told to leave out, so that it can pass without them.
    pub unselected: Vec<usize>,
    /// Whether the user left out any row. A further row could hold the very values they avoid.
    pub has_skipped_rows: bool,
    /// Whether this command meant to run rows that a panic then kept from running.
    pub is_cut_off_by_panic: bool,
    /// Whether no row ran, and nothing says that one was meant to. It is then named, and never run.
    pub has_no_result: bool,
    pub slowest: Duration,
    /// The median time of the rows that finished.
    pub typical_time: Duration,
    pub harness: Harness,
    /// The user's arguments to the harness, where this command made the run.
    pub harness_arguments: Vec<OsString>,
    /// Known only from records.
    pub run: Option<Run>,
    /// The record, if it is this checkout's own and so can be added to.
    pub record_file: Option<PathBuf>,
    /// What an earlier command ran after the array.
    pub further: Option<FurtherRuns>,
    /// What earlier runs have left for this one.
    pub last_time: LastTime,
    pub origin: Origin,
    pub freshness: Freshness,
    /// The flags that build the test as it was run.
    pub selection: Selection,
}

impl TestResults {
    /// A test that was meant to run, with no outcomes yet.
    pub fn unknown(test: TestDescriptor) -> Self {
        Self {
            outcomes: vec![Outcome::Unknown; test.plan.rows.len()],
            explored: Explored::unknown(&test.plan),
            test,
            unfinished: Vec::new(),
            overruled: Vec::new(),
            unselected: Vec::new(),
            has_skipped_rows: false,
            is_cut_off_by_panic: false,
            has_no_result: false,
            slowest: Duration::ZERO,
            harness: Harness::Cargo,
            harness_arguments: Vec::new(),
            run: None,
            record_file: None,
            further: None,
            last_time: LastTime::default(),
            origin: Origin::Here,
            typical_time: Duration::ZERO,
            freshness: Freshness::Current,
            selection: Selection::default(),
        }
    }

    pub fn without_result(test: TestDescriptor) -> Self {
        Self {
            has_no_result: true,
            ..Self::unknown(test)
        }
    }

    /// Whether every row that was selected passed.
    pub fn has_passed(&self) -> bool {
        let mut rows = self.outcomes.iter().enumerate();
        rows.all(|(row, outcome)| *outcome == Outcome::Passed || self.unselected.contains(&row))
            && self.explored.has_passed()
    }

    /// How many rows ran at once, or would on this machine.
    pub fn threads(&self) -> usize {
        let given = self.run.as_ref().and_then(|run| run.threads);
        let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
        given.unwrap_or(cores).max(1)
    }

    /// Whether the test that `explore` adds so much as started.
    pub fn has_explored(&self) -> bool {
        self.test.plan.explore.is_some() && self.explored.has_run()
    }

    /// Whether the row at `position` so much as started.
    pub fn has_run(&self, position: usize) -> bool {
        self.outcomes[position] != Outcome::Unknown || self.unfinished.contains(&position)
    }
}

/// A failure in the same run that is no row of a locating test.
pub enum OtherFailure {
    /// A plain test or a documentation test, by its name.
    Test { name: String, target: String },
    /// A test binary that failed as a whole. `tests` are the locating tests in it, whose rows may
    /// turn out to be why.
    Binary {
        target: String,
        how: String,
        tests: Vec<TestKey>,
    },
}

/// The results that count.
#[derive(Default)]
pub struct SuiteResults {
    pub tests: Vec<TestResults>,
    pub other_failures: Vec<OtherFailure>,
    /// Records that could not be read, and whose tests nothing else would show to be missing.
    pub damaged_records: Vec<String>,
    /// The root source of each target that seems to have locating tests, and has no build.
    pub unbuilt_targets: Vec<String>,
}
