//! Starts further rows of a test as its first rows were started.
//!
//! Cargo and nextest give a test its folder and many variables: from `[env]`, `--config`, build
//! scripts and set-up scripts. So the harness is asked to start the test once more, and the test
//! writes all that down and runs nothing. Further rows then start the binary directly, which is a
//! hundred times quicker.

use crate::cargo::nextest::{KeptReport, NextestConfig};
use crate::cargo::{self, Harness, Selection, TestTarget, package_root};
use crate::process::{self, PROFILE_VARIABLE};
use crate::stored::{Launch, Run};
use anyhow::{Context, Result};
use locarray_runtime::descriptor::{ROW_VARIABLE, TestDescriptor};
use locarray_runtime::harness::{CAPTURE_ONLY_VARIABLE, CAPTURE_VARIABLE, FOLDER_VARIABLE};
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

/// How to have cargo or nextest run one test of one target.
pub struct HarnessCall {
    selection: Selection,
    nextest: Option<(NextestConfig, String)>,
    _kept_report: Option<KeptReport>,
}

impl HarnessCall {
    /// `selection` keeps its packages, which decide the features of dependencies.
    pub fn new(
        target: &TestTarget,
        selection: &Selection,
        nextest: Option<NextestConfig>,
    ) -> Result<Self> {
        let report = nextest.as_ref().and_then(NextestConfig::junit_report);
        Ok(Self {
            selection: Selection {
                targets: target.flags(),
                ..selection.clone()
            },
            nextest: nextest.map(|config| (config, target.nextest_id())),
            _kept_report: report.map(KeptReport::new).transpose()?,
        })
    }

    fn command(&self, test_name: &str) -> Command {
        let Some((config, binary_id)) = &self.nextest else {
            let mut command = self.selection.test_command(Harness::Cargo);
            command.args(["--", "--exact", test_name, "--include-ignored"]);
            return command;
        };
        let mut command = self.selection.test_command(Harness::Nextest);
        command.args(&config.options);
        command.args([
            "--run-ignored=all",
            "--ignore-default-filter",
            "--retries=0",
            "--no-capture",
            "-E",
        ]);
        command.arg(format!("binary_id(={binary_id}) & test(={test_name})"));
        command
    }

    /// Whether the harness may put a program in front of the binary that we cannot find out.
    fn has_unknown_wrapper(&self) -> bool {
        let may_set_runner = |option: &String| option.contains("runner") || !option.contains('=');
        self.selection.config.iter().any(may_set_runner)
            || self
                .nextest
                .as_ref()
                .is_some_and(|(config, _)| config.has_wrapper_scripts())
    }

    /// `None` if no launch came that could be repeated here. A runner may keep the test from our
    /// files, or give it those of another system, as wine does. And an early release of the attribute
    /// wrote none.
    fn capture(&self, test: &TestDescriptor) -> Result<Option<Launch>> {
        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
        let output_path = folder.path().join("output.log");
        let output = File::create(&output_path)?;
        let mut command = self.command(&test.row_path(0));
        command
            .env(CAPTURE_VARIABLE, folder.path())
            .env(CAPTURE_ONLY_VARIABLE, "1")
            .env(FOLDER_VARIABLE, folder.path().join("records"))
            .env_remove(ROW_VARIABLE)
            .stdout(output.try_clone()?)
            .stderr(output);
        process::divert_profiles(&mut command, folder.path());
        cargo::noticing_locks(&output_path, || process::run(command, None))?;

        // Other packages may have a target and a test of the same name.
        for entry in folder.path().read_dir()? {
            let Ok(bytes) = std::fs::read(entry?.path()) else {
                continue;
            };
            let Ok(launch) = serde_json::from_slice::<Launch>(&bytes) else {
                continue;
            };
            let is_package = |(name, value): &(OsString, OsString)| {
                name == "CARGO_PKG_NAME" && *value == *test.plan.package
            };
            if launch.variables.iter().any(is_package) {
                return Ok(Some(launch));
            }
        }
        Ok(None)
    }
}

#[derive(Clone)]
pub enum Launcher {
    /// The binary itself, behind the runner of cargo's configuration if there is one.
    Direct {
        runner: Vec<OsString>,
        launch: Launch,
    },
    /// Cargo or nextest for each row. It is slow, and always right.
    ThroughHarness(Arc<HarnessCall>),
}

impl Launcher {
    /// For a test that cargo finds up to date.
    pub fn by_asking(call: HarnessCall, test: &TestDescriptor) -> Result<Self> {
        if call.has_unknown_wrapper() || cargo::is_for_wasm(test) {
            return Ok(Self::ThroughHarness(Arc::new(call)));
        }
        match call.capture(test)? {
            Some(launch) => Self::direct(launch, call.selection.target.as_deref(), test),
            None => Ok(Self::ThroughHarness(Arc::new(call))),
        }
    }

    /// For a test that cargo would build again, and so must not be asked to run: it gets our own
    /// variables, those of `[env]`, and those that its record has kept.
    pub fn from_record(target: &TestTarget, test: &TestDescriptor, run: &Run) -> Result<Self> {
        let mut variables: Vec<(OsString, OsString)> = std::env::vars_os().collect();
        variables.extend(
            cargo::configured_variables()?
                .into_iter()
                .map(|(name, value)| (name.into(), value)),
        );
        // A record has this variable only if Windows made it, and wine must be found by ours.
        variables.extend(
            run.environment
                .iter()
                .filter(|(name, _)| cfg!(windows) || *name != "PATH")
                .map(|(name, value)| (name.into(), value.into())),
        );
        let launch = Launch {
            binary: run.binary.clone(),
            folder: package_root(target.package).to_owned(),
            variables,
        };
        Self::direct(launch, None, test)
    }

    fn direct(mut launch: Launch, platform: Option<&str>, test: &TestDescriptor) -> Result<Self> {
        let only_for_capture = [
            CAPTURE_VARIABLE,
            CAPTURE_ONLY_VARIABLE,
            FOLDER_VARIABLE,
            PROFILE_VARIABLE,
        ];
        launch
            .variables
            .retain(|(name, _)| !only_for_capture.iter().any(|ours| name == ours));
        let compiled_for = test
            .plan
            .build
            .as_ref()
            .and_then(|build| build.platform.as_deref());
        Ok(Self::Direct {
            runner: cargo::configured_runner(compiled_for.or(platform))?,
            launch,
        })
    }

    /// The value that the rows get for the variable `name`, where that is known.
    pub fn variable(&self, name: &str) -> Option<&OsString> {
        let Self::Direct { launch, .. } = self else {
            return None;
        };
        let found = launch.variables.iter().rfind(|(known, _)| known == name);
        found.map(|(_, value)| value)
    }

    /// Gives the rows of `command` a variable of ours. A runner may pass none on, so behind cargo it
    /// goes in the arguments too, where a test on WebAssembly looks for it.
    pub fn give(&self, command: &mut Command, name: &str, value: impl AsRef<OsStr>) {
        let value = value.as_ref();
        command.env(name, value);
        if matches!(self, Self::ThroughHarness(call) if call.nextest.is_none()) {
            command.arg(format!("{name}={}", value.display()));
        }
    }

    /// The command that runs the tests with these names, in `rebuilt` if that is given.
    pub fn command(&self, test_names: &[String], rebuilt: Option<&Path>) -> Command {
        let (runner, launch) = match self {
            Self::Direct { runner, launch } => (runner, launch),
            // It runs no batches, so there is one name.
            Self::ThroughHarness(call) => return call.command(&test_names[0]),
        };
        let mut words = runner.clone();
        words.push(rebuilt.unwrap_or(&launch.binary).into());

        let mut command = Command::new(&words[0]);
        // The harness would keep all that the rows print in memory, and lose it in a crash.
        command
            .args(&words[1..])
            .args(["--exact", "--include-ignored", "--nocapture"])
            .args(test_names);
        command
            .current_dir(&launch.folder)
            .env_clear()
            .envs(launch.variables.iter().cloned());
        command
    }
}
