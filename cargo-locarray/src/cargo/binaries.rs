//! Builds test binaries, and finds the locating tests in them.

use super::{Harness, Selection};
use crate::exit::Exit;
use anyhow::{Context, Result};
use cargo_metadata::Message;
use locarray_runtime::manifest::{MARK, Manifest};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Builds the selected targets, and returns their locating tests. Cargo's messages go to standard
/// error.
pub fn build(selection: &Selection) -> Result<Vec<Manifest>> {
    let mut command = super::command();
    command.arg("test").args(selection.flags(Harness::Cargo)).stderr(Stdio::inherit());
    let mut tests: Vec<Manifest> =
        test_binaries(&mut command)?.iter().flat_map(|b| manifests_in(b)).collect();
    tests.sort_by_cached_key(crate::results::key);
    Ok(tests)
}

/// Has a `cargo test` command only build, and returns the test binaries.
pub(super) fn test_binaries(command: &mut Command) -> Result<Vec<PathBuf>> {
    command.args(["--no-run", "--message-format=json-render-diagnostics"]);
    let output = command.stdin(Stdio::null()).output().context("cannot start cargo")?;
    if !output.status.success() {
        return Err(Exit::NoResults.because("the build failed"));
    }
    let binaries = Message::parse_stream(&output.stdout[..]).filter_map(|message| match message {
        Ok(Message::CompilerArtifact(artifact)) if artifact.profile.test => artifact.executable,
        _ => None,
    });
    Ok(binaries.map(Into::into).collect())
}

/// The locating tests compiled into `binary`. Nothing is run, so it may be for any platform.
pub fn manifests_in(binary: &Path) -> Vec<Manifest> {
    let bytes = std::fs::read(binary).unwrap_or_default();
    let starts = memchr::memmem::find_iter(&bytes, MARK);
    let mut tests: Vec<Manifest> =
        starts.filter_map(|start| Manifest::parse(&bytes[start..])).collect();
    tests.sort_by(|a, b| a.module.cmp(&b.module));
    tests.dedup();
    tests
}
