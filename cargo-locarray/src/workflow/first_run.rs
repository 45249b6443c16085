//! Has cargo or nextest run the arrays of locating tests, and listens to what it says.

use super::limits::RunLimits;
use super::quiet_output::QuietOutput;
use crate::cargo::nextest::{self, NextestConfig};
use crate::cargo::{self, Harness, Selection, Workspace};
use crate::files;
use crate::process::{self, Ending};
use crate::results::log::LogParser;
use crate::results::select::{FirstRun, Selected};
use crate::results::{BinaryReport, OtherFailure, SuiteResults, TestFilter, junit, test_of};
use crate::terminal::exit::{Interrupted, NoResults};
use crate::terminal::output;
use anyhow::{Context, Result, bail};
use locarray_runtime::descriptor::{ROW_VARIABLE, TestDescriptor};
use locarray_runtime::harness::{RUN_VARIABLE, TIMEOUT_VARIABLE};
use locarray_runtime::stored::record::micros;
use std::ffi::OsString;
use std::io::{IsTerminal, Write};
use std::process::Command;
use std::time::{Duration, SystemTime};

pub struct TestRequest<'a> {
    pub selection: &'a Selection,
    pub harness: Harness,
    pub filter: Option<&'a str>,
    /// For the test binaries, or for `cargo nextest run`.
    pub arguments: &'a [OsString],
}

/// What the harness said. There is no ending if it was interrupted.
struct Heard {
    ending: Option<Ending>,
    reports: Vec<BinaryReport>,
    selected: Selected,
}

impl TestRequest<'_> {
    pub(super) fn run(&self, workspace: &Workspace, limits: &RunLimits) -> Result<SuiteResults> {
        if self.harness == Harness::Nextest && !cargo::has_command("nextest") {
            bail!(
                "cargo-nextest is not installed; run `cargo install cargo-nextest`, or leave out --runner"
            );
        }
        // Cargo exits with 101 for a failed build and for a failed test alike, so the build goes
        // first.
        let binaries = cargo::build(self.selection)?;
        if binaries.iter().all(|binary| binary.tests.is_empty()) {
            return Err(NoResults::because(
                "the selected targets have no locating tests; try --workspace",
            ));
        }

        let filter = TestFilter::parse(&self.libtest_arguments());
        for test in binaries.iter().flat_map(|binary| &binary.tests) {
            if filter.selects(&test.row_path(0), test.plan.ignored) {
                limits.check_extent(test.name(), &test.plan.model)?;
            }
        }

        let name = format!("{}-{}", std::process::id(), micros(SystemTime::now()));
        let mut command = self.command(&name, limits);
        if std::env::var_os(process::PROFILE_VARIABLE).is_none() {
            process::divert_profiles(&mut command, &workspace.profile_folder());
        }
        let is_quiet = !limits.verbose && !self.asks_for_output();
        let Heard {
            ending,
            reports,
            selected,
        } = match self.harness {
            Harness::Cargo => {
                let tests = binaries.iter().flat_map(|binary| &binary.tests);
                let quiet = is_quiet.then(|| QuietOutput::new(tests.clone()));
                let patience = |line: &str| {
                    let limit = limits.test_timeout(Duration::ZERO);
                    limit.filter(|_| tests.clone().any(|test| runs_without_clock(test, line)))
                };
                self.run_cargo(command, quiet, &patience)?
            }
            Harness::Nextest => self.run_nextest(command, workspace, is_quiet)?,
        };

        let first_run = FirstRun {
            workspace,
            binaries: &binaries,
            name: &name,
            reports: &reports,
            selected,
        };
        let mut suite = match (first_run.results(), ending) {
            (Err(_), None) => return Err(Interrupted.into()),
            (suite, _) => suite?,
        };
        for results in &mut suite.tests {
            results.harness = self.harness;
            results.harness_arguments = self.arguments.to_vec();
            results.selection = self.selection.clone();
        }
        if let Some(ending) =
            ending.filter(|ending| !ending.is_success() && !shows_a_failure(&suite))
        {
            suite.other_failures.push(OtherFailure::Binary {
                target: "the test run".into(),
                how: format!("failed with {}", ending.failure().message),
                tests: Vec::new(),
            });
        }
        Ok(suite)
    }

    /// Whether the user has told the harness to show what tests print.
    fn asks_for_output(&self) -> bool {
        let flags = ["--nocapture", "--no-capture", "--show-output"];
        self.arguments
            .iter()
            .any(|word| flags.iter().any(|flag| word == flag))
    }

    /// Those that select tests as libtest does. Nextest has a language of its own for the rest.
    fn libtest_arguments(&self) -> Vec<String> {
        let mut arguments: Vec<String> = self.filter.into_iter().map(str::to_owned).collect();
        if self.harness == Harness::Cargo {
            arguments.extend(self.arguments.iter().map(|word| word.display().to_string()));
        }
        arguments
    }

    fn command(&self, run_name: &str, limits: &RunLimits) -> Command {
        let mut command = self.selection.test_command(self.harness);
        command.env(RUN_VARIABLE, run_name).env_remove(ROW_VARIABLE);
        if let Some(limit) = limits.test_timeout(Duration::ZERO) {
            command.env(TIMEOUT_VARIABLE, limit.as_millis().to_string());
        }
        // A diagnosis leaves the checkout as it found it, with no snapshots waiting for review.
        if std::env::var_os("INSTA_UPDATE").is_none() {
            command.env("INSTA_UPDATE", "no");
        }
        command
    }

    fn run_cargo(
        &self,
        mut command: Command,
        mut quiet: Option<QuietOutput>,
        patience: &dyn Fn(&str) -> Option<Duration>,
    ) -> Result<Heard> {
        // Cargo is about to write to a pipe, which we copy to the terminal.
        let has_colour =
            anstream::AutoStream::choice(&std::io::stderr()) != anstream::ColorChoice::Never;
        if has_colour
            && std::io::stderr().is_terminal()
            && std::env::var_os("CARGO_TERM_COLOR").is_none()
        {
            command.arg("--color=always");
        }
        command
            .arg("--no-fail-fast")
            .args(self.filter)
            .arg("--")
            .args(self.arguments);

        let mut parser = LogParser::default();
        let ending = unless_interrupted(process::run_watching(
            command,
            quiet.is_none(),
            &mut |line| {
                parser.read_line(line);
                for shown in quiet
                    .iter_mut()
                    .flat_map(|quiet| quiet.filter(&String::from_utf8_lossy(line)))
                {
                    // The child must not block, even if nobody reads our standard error.
                    let _ = writeln!(std::io::stderr(), "{shown}");
                }
            },
            patience,
        ))?;
        let reports = parser.finish().unwrap_or_else(|error| {
            output::warning(format!("only the records are used, as {error}"));
            Vec::new()
        });

        Ok(Heard {
            ending,
            reports,
            selected: Selected::ByArguments(self.libtest_arguments()),
        })
    }

    fn run_nextest(
        &self,
        mut command: Command,
        workspace: &Workspace,
        is_quiet: bool,
    ) -> Result<Heard> {
        let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
        let our_report = scratch.path().join("junit.xml");
        command.args(nextest::configure(scratch.path(), &our_report, is_quiet)?);

        let words: Vec<String> = self
            .arguments
            .iter()
            .map(|word| word.display().to_string())
            .collect();
        let may_stop_early = words
            .iter()
            .any(|word| word == "--fail-fast" || word == "--ff" || word.starts_with("--max-fail"));
        if !may_stop_early
            && !words
                .iter()
                .any(|word| word == "--no-fail-fast" || word == "--nff")
        {
            command.arg("--no-fail-fast");
        }
        command
            .args(self.filter)
            .args(self.arguments)
            .stdout(std::io::stderr());

        let users_report = NextestConfig::load(workspace, self.arguments).junit_report();
        let before = users_report.as_deref().and_then(files::modified);
        let ending = unless_interrupted(process::run(command, None))?;

        let users_report = users_report.filter(|path| files::modified(path) != before);
        let report = users_report.unwrap_or(our_report);
        // An interruption may have cut the report short.
        let reports = if report.exists() && ending.is_some() {
            junit::read(&report)?
        } else {
            Vec::new()
        };
        let ran_to_the_end = ending.is_some_and(|ending| ending.is_success() || !may_stop_early);
        let selected = if ran_to_the_end {
            Selected::AsReported
        } else {
            Selected::Unknown
        };
        Ok(Heard {
            ending,
            reports,
            selected,
        })
    }
}

/// Whether `open_line` shows that a row of `test` is running on WebAssembly, where it cannot time
/// itself. There the harness runs one test at a time, and names each before it starts.
fn runs_without_clock(test: &TestDescriptor, open_line: &str) -> bool {
    let running = open_line
        .strip_prefix("test ")
        .and_then(|rest| rest.split(' ').next());
    running.and_then(test_of) == Some(test.name()) && cargo::is_for_wasm(test)
}

/// What an interrupted run has finished is still worth a report.
fn unless_interrupted(ending: Result<Ending>) -> Result<Option<Ending>> {
    match ending {
        Ok(ending) => Ok(Some(ending)),
        Err(error) if error.is::<Interrupted>() => Ok(None),
        Err(error) => Err(error),
    }
}

fn shows_a_failure(suite: &SuiteResults) -> bool {
    let has_failing_row = suite.tests.iter().any(|results| {
        !results.unfinished.is_empty()
            || results.explored.shows_failure()
            || results
                .outcomes
                .iter()
                .any(|outcome| outcome.any_failure().is_some())
    });
    has_failing_row || !suite.other_failures.is_empty()
}
