//! A row as a run of a test binary that is already built.

use super::build_error::BuildError;
use super::job::{Job, JobRun};
use super::kept_output;
use super::launcher::Launcher;
use super::leftovers::Leftovers;
use crate::cargo::{self, Selection, TestTarget, Workspace, package_root};
use crate::process::{self, Ending, PROFILE_VARIABLE};
use crate::results::attempts::{attempts, events, printed_events};
use crate::results::{
    Origin, TestResults, ended_the_process, has_aborted, key, stack_overflow, with_printed_reason,
};
use crate::terminal::exit::NoResults;
use crate::terminal::output;
use anyhow::{Context, Result, anyhow, bail};
use locarray_runtime::descriptor::{ROW_VARIABLE, TestDescriptor, extra_row, extra_row_name};
use locarray_runtime::harness::EVENTS_VARIABLE;
use locarray_runtime::model::{Row, Value};
use locarray_runtime::outcome::Outcome;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Once, OnceLock};
use std::time::{Duration, UNIX_EPOCH};

/// Runs rows of one test, each in a process of its own.
pub struct TestJob<'a> {
    test: &'a TestDescriptor,
    launcher: Launcher,
    /// Builds the test in a folder of our own, so that the user's build stays fresh.
    rebuild: Selection,
    notice_of_rebuild: Once,
    leftovers: Leftovers,
    /// Whether the rows from now on are ones that nobody asked for.
    is_unasked: AtomicBool,
    /// The file because of which no such row runs any more.
    left_file: OnceLock<PathBuf>,
    profile_folder: PathBuf,
    has_ended_a_process: AtomicBool,
}

impl<'a> TestJob<'a> {
    /// `results` are those of the array, of a test in `target`.
    pub fn new(
        workspace: &Workspace,
        target: &TestTarget,
        results: &'a TestResults,
        launcher: Launcher,
    ) -> Self {
        let own_run = results
            .run
            .as_ref()
            .filter(|_| results.origin == Origin::Here);
        let array_started = own_run.map(|run| UNIX_EPOCH + Duration::from_micros(run.started));
        let rebuild = Selection {
            targets: target.flags(),
            target_dir: Some(workspace.scratch().join("rebuild")),
            ..results.selection.clone()
        };
        Self {
            test: &results.test,
            launcher,
            rebuild,
            notice_of_rebuild: Once::new(),
            leftovers: Leftovers::new(package_root(target.package), array_started),
            is_unasked: AtomicBool::new(false),
            left_file: OnceLock::new(),
            profile_folder: workspace.profile_folder(),
            has_ended_a_process: AtomicBool::new(false),
        }
    }

    /// Whether some row crashed, exited or hung. In the first run, it took its neighbours with it.
    pub fn has_ended_a_process(&self) -> bool {
        self.has_ended_a_process.load(Relaxed)
    }

    /// A file that rows have written in the package since the last call, if there is one.
    pub fn next_written_file(&self) -> Option<PathBuf> {
        self.leftovers.next_written_file()
    }

    /// Says that nobody has asked for the rows from now on, so that they must stop at the first to
    /// leave a file. With `left_file`, one has done so already.
    pub fn go_on_unasked(&self, left_file: Option<PathBuf>) {
        self.leftovers.next_written_file();
        self.is_unasked.store(true, Relaxed);
        if let Some(file) = left_file {
            let _ = self.left_file.set(file);
        }
    }

    /// The file that has stopped the rows that nobody asked for, if one has.
    pub fn left_file(&self) -> Option<&Path> {
        self.left_file.get().map(PathBuf::as_path)
    }

    /// Refuses to go on if rows that nobody asked for have left a file.
    pub(super) fn check_leftovers(&self) -> Result<()> {
        if self.is_unasked.load(Relaxed)
            && let Some(file) = self.leftovers.next_written_file()
        {
            let _ = self.left_file.set(file);
        }
        let Some(file) = self.left_file() else {
            return Ok(());
        };
        let remedy = if self.leftovers.is_ours(file) {
            "it has been removed"
        } else {
            "it and any like it may hold wrong output, so remove or restore them"
        };
        bail!(
            "a row outside the array wrote {}; {remedy}\n\
             a row that stores what it finds missing passes whatever its values\n\
             to confirm, have such a row fail, and keep scratch files outside the package",
            file.display()
        )
    }

    /// Runs all the array's rows in one process, as `cargo test` does, and returns the positions of
    /// those that do not pass. None do where rows cannot be started so.
    pub fn failing_together(&self, timeout: Option<Duration>) -> Result<Vec<usize>> {
        if self.runs_cargo() {
            return Ok(Vec::new());
        }
        let rows = self.test.plan.rows.len();
        let names: Vec<String> = (0..rows).map(|row| self.test.row_path(row)).collect();
        let file = tempfile::NamedTempFile::new().context("cannot make a temporary file")?;
        let mut command = self.start(&names, None);
        command
            .env(EVENTS_VARIABLE, file.path())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        process::run(command, timeout.map(|limit| limit * rows as u32))?;

        let attempts = attempts(events(&fs::read_to_string(file.path())?)).into_iter();
        Ok(attempts
            .filter(|attempt| attempt.outcome != Some(Outcome::Passed))
            .map(|attempt| attempt.row - 1)
            .collect())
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
        command.arg(format!("--test-threads={workers}"));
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
        match std::env::var_os(PROFILE_VARIABLE) {
            Some(wanted) if !self.is_unasked.load(Relaxed) => {
                command.env(PROFILE_VARIABLE, wanted);
            }
            _ => process::divert_profiles(&mut command, &self.profile_folder),
        }
        command
    }

    /// Why a process that `printed` this made no attempt at its row.
    fn no_attempt(&self, ending: Ending, printed: &str) -> anyhow::Error {
        let name = self.test.name();
        if printed.contains("running 1 test") && self.runs_cargo() {
            return anyhow!(
                "`{name}` was not told which row to run; have its runner pass on the variables \
                 that start with LOCARRAY_"
            );
        }
        let how = ending.failure().message;
        anyhow!(
            "`{name}` did not start ({how}): {}",
            kept_output::last_line(printed)
        )
    }

    /// Builds a binary that has `row` compiled in. Cargo's messages go to `log`.
    fn rebuild(&self, row: &[Value], log: &Path) -> Result<PathBuf> {
        self.notice_of_rebuild.call_once(|| {
            output::status(format!(
                "building {} again, for types that its array does not have; the first time, its dependencies are built too",
                self.test.name()
            ));
        });
        let plan = &self.test.plan;
        let extra = extra_row(&plan.fingerprint, row);
        let binaries = match cargo::build_with_row(&self.rebuild, &extra, log) {
            Err(error) if error.is::<NoResults>() => {
                let output = kept_output::read(log)?;
                let reason = BuildError::first_in(&output).map_or_else(
                    || kept_output::last_line(&output).into(),
                    |error| error.text,
                );
                let values = plan.model.describe_row(row);
                // One build has every combination of types, where those are few.
                bail!(
                    "some types that the array lacks do not compile; rule them out with a constraint\n\
                     {reason}\nthat build was for the row {values}, and may have had other types too"
                );
            }
            binaries => binaries?,
        };
        let binary = binaries
            .into_iter()
            .find(|binary| binary.tests.iter().any(|test| key(test) == key(self.test)));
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
            self.check_leftovers()?;
            let extra = extra_row(&plan.fingerprint, row);
            let must_rebuild = plan.rebuilds && matches!(self.launcher, Launcher::Direct { .. });
            let log = output.with_extension("build");
            let rebuilt = must_rebuild.then(|| self.rebuild(row, &log)).transpose()?;
            self.leftovers.expect(&extra_row_name(&extra));
            command = self.start(&[self.test.row_path(0)], rebuilt.as_deref());
            self.launcher.give(&mut command, ROW_VARIABLE, extra);
        }

        File::create(events_file(output))?;
        self.launcher
            .give(&mut command, EVENTS_VARIABLE, events_file(output));
        Ok(command)
    }

    fn runs_cargo(&self) -> bool {
        matches!(self.launcher, Launcher::ThroughHarness(_))
    }

    fn outcome(&self, run: JobRun, ending: Ending) -> Result<Outcome> {
        let output = run.output;
        let printed = kept_output::read(output)?;
        let mut events = events(&fs::read_to_string(events_file(output))?);
        if events.is_empty() {
            events = printed_events(&printed);
        }
        // Any later attempt was made by a child of the row.
        let Some(attempt) = attempts(events).into_iter().next() else {
            return Err(self.no_attempt(ending, &printed));
        };
        if has_aborted(&printed) {
            self.has_ended_a_process.store(true, Relaxed);
        }
        let is_in_array = self.test.plan.rows.iter().any(|known| known == run.row);
        if is_in_array && self.is_unasked.load(Relaxed) {
            // Its files are the user's, as they would be under `cargo test`.
            self.leftovers.next_written_file();
        }
        // A failure counts even if its row has left a file. The next row is then refused.
        let leftovers = self.check_leftovers();
        match attempt.outcome {
            Some(Outcome::Passed) if ending.is_success() && is_in_array => {
                return Ok(Outcome::Passed);
            }
            Some(Outcome::Passed) if ending.is_success() => {
                return leftovers.map(|()| Outcome::Passed);
            }
            Some(failed @ Outcome::Failed(_)) => return Ok(failed),
            _ => {}
        }

        self.has_ended_a_process.store(true, Relaxed);
        let failure = stack_overflow(&printed).unwrap_or_else(|| match ending {
            Ending::Exited(_) if !ending.is_crash() => {
                with_printed_reason(ended_the_process(&ending.failure().message), &printed)
            }
            Ending::Exited(_) => with_printed_reason(ending.failure(), &printed),
            // Where the output broke off is chance.
            Ending::TimedOut(_) | Ending::WantedTerminal => ending.failure(),
        });
        Ok(Outcome::Failed(failure))
    }
}

fn events_file(output: &Path) -> PathBuf {
    output.with_extension("events")
}
