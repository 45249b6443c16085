//! A row as a run of a test binary that is already built.

use super::job::{Job, JobRun};
use super::kept_output;
use super::launcher::Launcher;
use super::leftovers::Leftovers;
use crate::cargo::{self, Selection, TestTarget, Workspace, package_root};
use crate::process::Ending;
use crate::results::attempts::{attempts, events};
use crate::results::{key, stack_overflow};
use crate::terminal::output;
use anyhow::{Context, Result, bail};
use locarray_runtime::descriptor::{ROW_VARIABLE, TestDescriptor, extra_row, extra_row_name};
use locarray_runtime::harness::EVENTS_VARIABLE;
use locarray_runtime::model::Row;
use locarray_runtime::outcome::{Failure, Outcome};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Runs rows of one test, each in a process of its own.
pub struct TestJob<'a> {
    test: &'a TestDescriptor,
    launcher: Launcher,
    /// Builds the test in a folder of our own, so that the user's build stays fresh.
    rebuild: Selection,
    notice_of_rebuild: Once,
    leftovers: Leftovers,
    has_ended_a_process: AtomicBool,
}

impl<'a> TestJob<'a> {
    /// `selection` is what `target` was built with.
    pub fn new(
        workspace: &Workspace,
        target: &TestTarget,
        test: &'a TestDescriptor,
        selection: &Selection,
        launcher: Launcher,
    ) -> Self {
        let rebuild = Selection {
            targets: target.flags(),
            target_dir: Some(workspace.scratch().join("rebuild")),
            ..selection.clone()
        };
        Self {
            test,
            launcher,
            rebuild,
            notice_of_rebuild: Once::new(),
            leftovers: Leftovers::new(package_root(target.package)),
            has_ended_a_process: AtomicBool::new(false),
        }
    }

    /// Whether some row crashed, exited or hung. In the first run, it took its neighbours with it.
    pub fn has_ended_a_process(&self) -> bool {
        self.has_ended_a_process.load(Relaxed)
    }

    /// Whether a row starts in milliseconds, with no cargo and no compiler before it.
    pub fn starts_quickly(&self) -> bool {
        matches!(self.launcher, Launcher::Direct { .. }) && !self.test.plan.rebuilds
    }

    pub(super) fn can_batch(&self) -> bool {
        self.test.plan.batches && self.starts_quickly()
    }

    /// Whether rows in separate processes can run at the same time. Builds cannot, and the lock of
    /// `#[serial]` holds within one process only.
    pub(super) fn can_run_side_by_side(&self) -> bool {
        !self.test.plan.serial && self.starts_quickly()
    }

    /// Whether nextest limits how many of this test's rows run at once.
    pub fn is_in_nextest_group(&self) -> bool {
        self.launcher
            .variable("NEXTEST_TEST_GROUP")
            .is_some_and(|group| group != "@global")
    }

    /// The command for a batch of `rows`, with up to `workers` of them running at once.
    pub(super) fn batch_command(&self, rows: &[Row], workers: usize) -> Command {
        let plan = &self.test.plan;
        for row in rows {
            self.leftovers
                .expect(&extra_row_name(&extra_row(&plan.fingerprint, row)));
        }
        let workers = if plan.serial {
            1
        } else {
            workers.min(plan.rows.len())
        };
        let hosts: Vec<String> = (0..workers).map(|row| self.test.row_path(row)).collect();
        let mut command = self.start(&hosts, None);
        // The harness would keep all that the rows print in memory.
        command
            .arg("--nocapture")
            .arg(format!("--test-threads={workers}"));
        command
    }

    fn start(&self, test_names: &[String], rebuilt: Option<&Path>) -> Command {
        let mut command = self.launcher.command(test_names, rebuilt);
        command.env_remove(ROW_VARIABLE);
        // A row outside the array has no stored snapshot. It must not store one, or pass for that.
        command
            .env("INSTA_UPDATE", "no")
            .env_remove("INSTA_FORCE_PASS");
        // Nobody reads a further row's backtrace, and it takes longer than a hundred rows.
        command.env("RUST_BACKTRACE", "0");
        command
    }

    /// Builds a binary that has the row `extra` compiled in.
    fn rebuild(&self, extra: &str) -> Result<PathBuf> {
        self.notice_of_rebuild.call_once(|| {
            output::status(format!(
                "building {} again, for types that its array does not have; the first time, its dependencies are built too",
                self.test.name()
            ));
        });
        let mut binaries = cargo::build_with_row(&self.rebuild, extra)?.into_iter();
        let binary =
            binaries.find(|binary| binary.tests.iter().any(|test| key(test) == key(self.test)));
        Ok(binary.context("cargo built no binary with the test")?.path)
    }
}

impl Job for TestJob<'_> {
    fn command(&self, run: JobRun) -> Result<Command> {
        let JobRun { row, output, .. } = run;
        let plan = &self.test.plan;
        let mut command;
        if let Some(position) = plan.rows.iter().position(|known| known == row) {
            command = self.start(&[self.test.row_path(position)], None);
        } else {
            let extra = extra_row(&plan.fingerprint, row);
            let must_rebuild = plan.rebuilds && matches!(self.launcher, Launcher::Direct { .. });
            let rebuilt = must_rebuild.then(|| self.rebuild(&extra)).transpose()?;
            self.leftovers.expect(&extra_row_name(&extra));
            command = self.start(&[self.test.row_path(0)], rebuilt.as_deref());
            command.env(ROW_VARIABLE, extra);
        }

        File::create(events_file(output))?;
        command.env(EVENTS_VARIABLE, events_file(output));
        Ok(command)
    }

    fn outcome(&self, run: JobRun, ending: Ending) -> Result<Outcome> {
        let output = run.output;
        let events = events(&fs::read_to_string(events_file(output))?);
        // Any later attempt was made by a child of the row.
        let Some(attempt) = attempts(events).into_iter().next() else {
            let output = kept_output::read(output)?;
            let how = ending.failure().message;
            bail!(
                "`{}` did not start ({how}): {}",
                self.test.name(),
                kept_output::last_line(&output)
            );
        };
        match attempt.outcome {
            Some(Outcome::Passed) if ending.is_success() => return Ok(Outcome::Passed),
            Some(failed @ Outcome::Failed(_)) => return Ok(failed),
            _ => {}
        }

        self.has_ended_a_process.store(true, Relaxed);
        let overflow = stack_overflow(&kept_output::read(output)?);
        Ok(Outcome::Failed(overflow.unwrap_or_else(|| match ending {
            Ending::Exited(status) if status.code().is_some() => Failure::plain(format!(
                "ended the process with {}",
                ending.failure().message
            )),
            _ => ending.failure(),
        })))
    }
}

fn events_file(output: &Path) -> PathBuf {
    output.with_extension("events")
}
