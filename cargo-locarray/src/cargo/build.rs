//! Builds test binaries, and finds the locating tests in them.

use super::lock_notice::noticing_locks;
use super::selection::Selection;
use super::target::TestTarget;
use super::workspace::Workspace;
use crate::process;
use crate::terminal::exit::NoResults;
use anyhow::{Context, Result};
use cargo_metadata::{Artifact, Message};
use locarray_runtime::descriptor::{ROW_VARIABLE, TestDescriptor};
use locarray_runtime::stored::descriptor::{MARK, parse};
use locarray_runtime::{file_list, paths};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A target, built as tests.
pub struct TestBinary {
    pub path: PathBuf,
    artifact: Artifact,
    /// The locating tests in it, if any.
    pub tests: Vec<TestDescriptor>,
}

impl TestBinary {
    /// `None` for an artifact that is no test binary.
    fn read(artifact: &Artifact) -> Result<Option<Self>> {
        let Some(path) = artifact
            .executable
            .as_ref()
            .filter(|_| artifact.profile.test)
        else {
            return Ok(None);
        };
        let path = PathBuf::from(path);
        Ok(Some(Self {
            tests: descriptors_in(&path)?,
            path,
            artifact: artifact.clone(),
        }))
    }

    pub fn target<'a>(&self, workspace: &'a Workspace) -> Option<TestTarget<'a>> {
        workspace
            .targets()
            .find(|found| is_built_from(&self.artifact, found))
    }
}

fn is_built_from(artifact: &Artifact, target: &TestTarget) -> bool {
    artifact.package_id == target.package.id
        && artifact.target.name == target.target.name
        && artifact.target.kind == target.target.kind
}

/// Builds the selected targets. Cargo's messages go to standard error.
pub fn build(selection: &Selection) -> Result<Vec<TestBinary>> {
    let build_once = || {
        let mut command = selection.command("test");
        // One that is left over would be compiled in.
        command.env_remove(ROW_VARIABLE);
        run_build(command)
    };
    let binaries = build_once()?;

    // Cargo does not notice a new file that a `files` pattern matches.
    let folder = binaries
        .first()
        .and_then(|binary| paths::beside_build(&binary.path));
    if folder.is_some_and(|folder| file_list::remove_outdated_stamps(&folder)) {
        return build_once();
    }
    Ok(binaries)
}

/// Builds the selected targets with the row `extra` compiled in, wholly inside the selection's
/// target directory. Cargo's messages go to the file `log`.
pub fn build_with_row(selection: &Selection, extra: &str, log: &Path) -> Result<Vec<TestBinary>> {
    let mut command = selection.command("test");
    command.env(ROW_VARIABLE, extra).stderr(File::create(log)?);
    if let Some(folder) = &selection.target_dir {
        command.env("CARGO_BUILD_BUILD_DIR", folder);
    }
    noticing_locks(log, || run_build(command))
}

fn run_build(mut command: Command) -> Result<Vec<TestBinary>> {
    command.args(["--no-run", "--message-format=json-render-diagnostics"]);
    // Macros and build scripts are programs too.
    let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
    process::divert_profiles(&mut command, scratch.path());
    let (ending, output) = process::run_for_output(command)?;
    if !ending.is_success() {
        return Err(NoResults::because("the build failed"));
    }

    let mut binaries = Vec::new();
    for artifact in artifacts(&output) {
        binaries.extend(TestBinary::read(&artifact)?);
    }
    Ok(binaries)
}

/// What cargo's JSON messages say that it built, or found up to date.
pub(super) fn artifacts(messages: &[u8]) -> Vec<Artifact> {
    let mut artifacts = Vec::new();
    for message in Message::parse_stream(messages) {
        if let Ok(Message::CompilerArtifact(artifact)) = message {
            artifacts.push(artifact);
        }
    }
    artifacts
}

/// The locating tests of all `binaries`, by package, kind of target and path.
pub fn all_tests(binaries: Vec<TestBinary>) -> Vec<TestDescriptor> {
    let mut tests: Vec<TestDescriptor> = binaries
        .into_iter()
        .flat_map(|binary| binary.tests)
        .collect();
    tests.sort_by_cached_key(|test| {
        (
            test.plan.package.clone(),
            test.plan.target,
            test.module.clone(),
        )
    });
    tests
}

/// The locating tests compiled into `binary`. Nothing is run, so it may be for any platform.
pub fn descriptors_in(binary: &Path) -> Result<Vec<TestDescriptor>> {
    let bytes = read_binary(binary)?;
    let starts = memchr::memmem::find_iter(&bytes, MARK);
    let mut tests: Vec<TestDescriptor> =
        starts.filter_map(|start| parse(&bytes[start..])).collect();
    tests.sort_by(|a, b| a.module.cmp(&b.module));
    tests.dedup();
    Ok(tests)
}

/// Whether `binary` has libtest in it, which names this variable.
pub fn has_standard_harness(binary: &Path) -> Result<bool> {
    Ok(memchr::memmem::find(&read_binary(binary)?, b"RUST_TEST_THREADS").is_some())
}

fn read_binary(binary: &Path) -> Result<Vec<u8>> {
    std::fs::read(binary).with_context(|| format!("cannot read {}", binary.display()))
}
