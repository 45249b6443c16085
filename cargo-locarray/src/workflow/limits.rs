//! Which rows a command runs after the array, and within what bounds.

use super::sweep::SweepTime;
use crate::matrix::{Extent, Partition};
use anyhow::{Context, Result};
use locarray_diagnosis::ConfirmOptions;
use locarray_runtime::model::Model;
use std::time::{Duration, Instant};

/// How long a row of a test may take by default: as long as libtest waits before it warns.
const TEST_TIMEOUT: Duration = Duration::from_secs(60);
/// A further row may take this many times the slowest row of the array, if that is longer.
const SLOWEST_ROW_MARGIN: u32 = 5;
/// When `--explore`'s time is up, a row is waited for at least this long before it is called
/// unfinished. A busy machine can hold up the quickest row for a second or two.
const MIN_OVERTIME: Duration = Duration::from_secs(5);

#[derive(Clone, Copy)]
pub struct RunLimits {
    pub confirm: bool,
    /// Whether the rows that failed last time run again.
    pub repeats_failures: bool,
    /// The most runs that confirming makes, if the user gave a limit.
    pub max_runs: Option<usize>,
    /// As given by `--timeout`, where zero means never.
    pub timeout: Option<Duration>,
    /// Whether to print the rows' own output and each row that confirming runs, and to report all.
    pub verbose: bool,
    /// How far to go beyond the array before confirming.
    pub extent: Option<Extent>,
    pub partition: Option<Partition>,
    /// How many rows run at once, if the user said.
    pub jobs: Option<usize>,
}

impl RunLimits {
    pub fn runs_rows(&self) -> bool {
        self.confirm || self.extent.is_some()
    }

    /// Refuses an extent that is too much for the `model` of the test or job called `name`.
    pub fn check_extent(&self, name: &str, model: &Model) -> Result<()> {
        self.extent
            .map_or(Ok(()), |extent| extent.check(model))
            .with_context(|| name.to_owned())
    }

    /// The time limit for a command or a build: by default there is none.
    pub fn command_timeout(&self) -> Option<Duration> {
        self.timeout.filter(|limit| !limit.is_zero())
    }

    /// The time limit for a row of a test whose slowest row so far took `slowest`.
    pub fn test_timeout(&self, slowest: Duration) -> Option<Duration> {
        match self.timeout {
            Some(_) => self.command_timeout(),
            None => Some(TEST_TIMEOUT.max(slowest * SLOWEST_ROW_MARGIN)),
        }
    }

    /// The time of `--explore`, for so many tests.
    pub fn explore_time(&self, tests: usize) -> SharedTime {
        match self.extent {
            Some(Extent::Explore(time)) => SharedTime::new(time, tests),
            _ => SharedTime::new(Duration::ZERO, tests),
        }
    }

    /// When a sweep that starts now must end, if `--explore` gives it this `share` of the time. The
    /// slowest row so far took `slowest`.
    pub fn sweep_time(&self, share: Duration, slowest: Duration) -> Option<SweepTime> {
        let deadline = Instant::now() + share;
        let overtime = share.max(slowest * SLOWEST_ROW_MARGIN).max(MIN_OVERTIME);
        // Where the user has said how long a row may take, it is waited for that long.
        let cutoff = self
            .command_timeout()
            .is_none()
            .then(|| deadline + overtime);
        matches!(self.extent, Some(Extent::Explore(_))).then_some(SweepTime { deadline, cutoff })
    }

    pub fn confirm_options(&self) -> ConfirmOptions {
        ConfirmOptions {
            max_runs: self.max_runs.unwrap_or(ConfirmOptions::MAX_RUNS),
            ..ConfirmOptions::default()
        }
    }
}

/// Shares some time out among tests. What one leaves goes to those after it.
pub struct SharedTime {
    left: Duration,
    tests_left: u32,
}

impl SharedTime {
    pub fn new(time: Duration, tests: usize) -> Self {
        Self {
            left: time,
            tests_left: tests as u32,
        }
    }

    /// Gives `work` the next test's share.
    pub fn spend<T>(&mut self, work: impl FnOnce(Duration) -> T) -> T {
        let started = Instant::now();
        let result = work(self.left / self.tests_left.max(1));
        self.left = self.left.saturating_sub(started.elapsed());
        self.tests_left = self.tests_left.saturating_sub(1);
        result
    }
}
