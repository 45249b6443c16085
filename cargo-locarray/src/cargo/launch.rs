//! Runs one row of a test that is already built, as cargo would, and says how a user can.

use super::workspace::package_root;
use super::{Workspace, binaries};
use crate::process::{self, Ending};
use crate::results::stack_overflow;
use crate::shell::Line;
use anyhow::{Context, Result, bail};
use locarray_runtime::manifest::{self, Manifest, ROW_VARIABLE};
use locarray_runtime::model::Value;
use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::record::{self, Event, Run};
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// Runs rows of one test, each in a process of its own.
pub struct TestRunner<'a> {
    workspace: &'a Workspace,
    test: &'a Manifest,
    run: &'a Run,
    timeout: Option<Duration>,
    folder: PathBuf,
    /// The program that cargo's configuration puts in front of the binary, with its arguments.
    wrapper: Vec<OsString>,
    variables: Vec<(OsString, OsString)>,
    scratch: tempfile::TempDir,
}

impl<'a> TestRunner<'a> {
    pub fn new(
        workspace: &'a Workspace,
        test: &'a Manifest,
        run: &'a Run,
        timeout: Option<Duration>,
    ) -> Result<Self> {
        if !run.is_current() {
            bail!(
                "the test binary has been rebuilt or removed since the run; run `cargo locarray \
                 test`"
            );
        }
        let package = workspace
            .package(&test.plan.package)
            .context("its package is not in this workspace")?;
        let config = cargo_config2::Config::load()?;
        let platform = match layout(workspace, &run.binary) {
            Some((Some(platform), _)) => platform,
            _ => config.host_triple()?.to_owned(),
        };
        let wrapper = config.runner(&platform)?.into_iter();
        let wrapper = wrapper
            .flat_map(|runner| std::iter::once(runner.path.into()).chain(runner.args))
            .collect();

        let configured = config
            .env
            .into_iter()
            .filter(|(name, set)| set.force || std::env::var_os(name).is_none());
        let mut variables: Vec<(OsString, OsString)> =
            configured.map(|(name, set)| (name.into(), set.value)).collect();
        let by_cargo = build_script_variables(run).into_iter().chain(run.environment.clone());
        variables.extend(by_cargo.map(|(name, value)| (name.into(), value.into())));
        let (folder, scratch) = (package_root(package).to_owned(), tempfile::tempdir()?);
        Ok(Self { workspace, test, run, timeout, folder, wrapper, variables, scratch })
    }

    pub fn run(&self, row: &[Value]) -> Result<Outcome> {
        let (events, log) =
            (self.scratch.path().join("events"), self.scratch.path().join("output"));
        File::create(&events)?;
        let output = File::create(&log)?;
        let (name, extra) = address(self.test, row);
        let binary = match &extra {
            Some(extra) if self.test.plan.rebuilds => self.rebuild(extra)?,
            _ => self.run.binary.clone(),
        };
        let words = [&self.wrapper[..], &[binary.into()]].concat();
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .args(["--exact", &name, "--include-ignored"])
            .current_dir(&self.folder);
        command.envs(self.variables.clone()).env(record::EVENTS_VARIABLE, &events);
        command
            .env(ROW_VARIABLE, extra.unwrap_or_default())
            .stdout(output.try_clone()?)
            .stderr(output);
        let ending = process::run(&mut command, self.timeout)?;

        let events = fs::read_to_string(&events)?;
        let last =
            events.lines().filter_map(|line| serde_json::from_str::<Event>(line).ok()).next_back();
        let output = String::from_utf8_lossy(&fs::read(&log)?).into_owned();
        let failure = ending.failure()?;
        match last.map(|event| event.outcome) {
            None => bail!(
                "`{name}` did not start ({}): {}",
                failure.message,
                output.trim().lines().last().unwrap_or("")
            ),
            Some(Some(Outcome::Passed)) if ending.is_success() => Ok(Outcome::Passed),
            Some(Some(failed @ Outcome::Failed(_))) => Ok(failed),
            _ => Ok(Outcome::Failed(stack_overflow(&output).unwrap_or(match ending {
                Ending::Exited(status) if status.code().is_some() => {
                    Failure::plain(format!("ended the process with {}", failure.message))
                }
                _ => failure,
            }))),
        }
    }

    /// Compiles `extra` in, in a folder of our own so that the user's build stays fresh.
    fn rebuild(&self, extra: &str) -> Result<PathBuf> {
        let mut command = super::command();
        command.args(cargo_test(Some(self.workspace), self.test, Some(&self.run.binary)));
        command.arg("--target-dir").arg(self.workspace.scratch().join("rebuild"));
        command.env(ROW_VARIABLE, extra).current_dir(self.workspace.root());
        binaries::test_binaries(&mut command)?.pop().context("cargo built no test binary")
    }
}

/// The test that runs `row`, and what [`ROW_VARIABLE`] must be if the row is not in the array.
fn address(test: &Manifest, row: &[Value]) -> (String, Option<String>) {
    match test.plan.rows.iter().position(|known| known == row) {
        Some(position) => (test.row_path(position), None),
        None => (test.row_path(0), Some(manifest::extra_row(&test.plan.fingerprint, row))),
    }
}

/// A command that runs `row` alone, built as `binary` was.
pub fn reproduce(
    workspace: Option<&Workspace>,
    test: &Manifest,
    binary: Option<&Path>,
    row: &[Value],
) -> Line {
    let (name, extra) = address(test, row);
    let mut line = Line::new(["cargo"]);
    line.words.extend(cargo_test(workspace, test, binary));
    line.words.extend(["--".into(), "--exact".into(), name]);
    line.words.extend(test.plan.ignored.then(|| "--ignored".into()));
    line.variables.extend(extra.map(|extra| (ROW_VARIABLE.into(), extra)));
    line
}

/// The arguments to cargo that select the target of `test`.
fn cargo_test(
    workspace: Option<&Workspace>,
    test: &Manifest,
    binary: Option<&Path>,
) -> Vec<String> {
    let mut words = vec!["test".to_owned()];
    let Some((workspace, (package, target))) =
        workspace.and_then(|w| Some((w, w.target_of(test)?)))
    else {
        words.extend(["-p".into(), test.plan.package.clone()]);
        return words;
    };
    words.extend(workspace.package_flags(package));
    let kinds = [
        ("--test", target.is_test()),
        ("--bin", target.is_bin()),
        ("--example", target.is_example()),
        ("--bench", target.is_bench()),
    ];
    match kinds.into_iter().find(|(_, is_it)| *is_it) {
        Some((flag, _)) => words.extend([flag.into(), target.name.clone()]),
        None => words.push("--lib".into()),
    }
    if let Some((platform, profile)) = binary.and_then(|binary| layout(workspace, binary)) {
        match profile.as_str() {
            "debug" => {}
            "release" => words.push("--release".into()),
            _ => words.extend(["--profile".into(), profile]),
        }
        words.extend(platform.into_iter().flat_map(|platform| ["--target".into(), platform]));
    }
    if let Some(enabled) = binary.and_then(|binary| enabled_features(binary, &package.name)) {
        words.extend(crate::features::Graph::new(package).flags(&enabled));
    }
    words
}

/// The `--target` platform, if any, and the profile's folder, from
/// `[PLATFORM/]PROFILE/deps/BINARY`.
fn layout(workspace: &Workspace, binary: &Path) -> Option<(Option<String>, String)> {
    let inside = binary.strip_prefix(workspace.build_folder()).ok()?;
    let names = inside.iter().map(|name| name.to_string_lossy().into_owned());
    let mut names: Vec<String> =
        names.take_while(|name| !["deps", "examples", "build"].contains(&&**name)).collect();
    let profile = names.pop().filter(|_| names.len() < 2)?;
    Some((names.pop(), profile))
}

/// The features that `binary` was built with, from cargo's fingerprint of it. That file is no
/// public interface, so this may find nothing.
fn enabled_features(binary: &Path, package: &str) -> Option<BTreeSet<String>> {
    let (_, hash) = binary.file_stem()?.to_str()?.rsplit_once('-')?;
    let folder = binary.ancestors().nth(2)?.join(".fingerprint").join(format!("{package}-{hash}"));
    let mut files = folder.read_dir().ok()?.flatten().map(|entry| entry.path());
    let file = files.find(|file| file.extension().is_some_and(|extension| extension == "json"))?;
    let fingerprint: serde_json::Value = serde_json::from_slice(&fs::read(file).ok()?).ok()?;
    serde_json::from_str(fingerprint["features"].as_str()?).ok()
}

/// What the package's build script set with `rustc-env`, which cargo passes to tests as well.
fn build_script_variables(run: &Run) -> Vec<(String, String)> {
    let output =
        run.environment.get("OUT_DIR").map(|folder| Path::new(folder).with_file_name("output"));
    let output = output.and_then(|file| fs::read_to_string(file).ok()).unwrap_or_default();
    let setting = |line: &str| {
        let directive = line.strip_prefix("cargo:")?.trim_start_matches(':');
        let (name, value) = directive.strip_prefix("rustc-env=")?.split_once('=')?;
        Some((name.to_owned(), value.to_owned()))
    };
    output.lines().filter_map(setting).collect()
}
