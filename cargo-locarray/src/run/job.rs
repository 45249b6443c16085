//! What it means to run a row.

use crate::process::Ending;
use crate::terminal::shell::CommandLine;
use anyhow::Result;
use locarray_runtime::model::Value;
use locarray_runtime::outcome::Outcome;
use std::path::Path;
use std::process::Command;

/// One run of one row.
#[derive(Clone, Copy)]
pub struct JobRun<'a> {
    pub row: &'a [Value],
    /// Such as `row_04` or `extra_001`. No other run of this job has it.
    pub name: &'a str,
    /// The file that takes what the run prints. It is the run's own, so a job may keep further
    /// files beside it, under other extensions.
    pub output: &'a Path,
    /// Where the job may make a folder for this run. The driver removes it.
    pub folder: &'a Path,
    /// From 0. No two runs that go on at once have the same.
    pub worker: usize,
}

pub trait Job: Sync {
    /// The process that makes `run`.
    fn command(&self, run: JobRun) -> Result<Command>;

    /// The row's outcome, given how that process ended.
    fn outcome(&self, run: JobRun, ending: Ending) -> Result<Outcome>;

    /// Whether that process is cargo, which may have to wait for another.
    fn runs_cargo(&self) -> bool {
        false
    }

    /// What sets `row` apart, if each run is slow enough to deserve a line in a log.
    fn summary(&self, _row: &[Value]) -> Option<String> {
        None
    }
}

/// A job whose rows a user can run by hand.
pub trait Reproducible: Job {
    /// The command of the run called `name`, as a user would type it.
    fn command_line(&self, row: &[Value], name: &str) -> CommandLine;

    /// The same without what makes no difference, for a report.
    fn short_command_line(&self, row: &[Value], name: &str) -> CommandLine {
        self.command_line(row, name)
    }

    /// The lines of a failing run's `output` that a report should quote.
    fn excerpt(&self, _output: &Path) -> Option<String> {
        None
    }
}
