//! Asks cargo what is built and up to date, and compiles nothing.
//!
//! Cargo has no dry run. So it is asked to build, with a compiler that refuses to: the artifacts
//! that it still reports are the ones that it would not have built again.

use super::build::{TestBinary, artifacts, test_binaries};
use super::compiler_stub;
use super::selection::{Selection, TargetFlags};
use crate::process;
use anyhow::{Context, Result};
use cargo_metadata::Artifact;
use locarray_runtime::descriptor::ROW_VARIABLE;
use std::process::Stdio;

/// The fresh artifacts of `selection`, whose targets are [`usual_targets`] or a single one.
pub(super) fn fresh_artifacts(selection: &Selection) -> Result<Vec<Artifact>> {
    let mut selection = selection.clone();
    // Flags that are only a guess must not change the lock file, or download anything.
    selection.frozen = true;
    let mut command = if selection.targets == usual_targets() {
        // `cargo test` stops at the first refusal, and says nothing of what comes after it. Only
        // `cargo build` can go on, and it builds no other targets than these as tests.
        if selection.profile_name().is_none() {
            selection.profile = Some("test".into());
        }
        let mut command = selection.command("build");
        command.arg("--keep-going");
        command
    } else {
        let mut command = selection.command("test");
        command.arg("--no-run");
        command
    };

    let stub = std::env::current_exe().context("cannot find this program's own file")?;
    if std::env::var_os("RUSTC_WRAPPER").is_some() {
        command.env("RUSTC_WRAPPER", stub);
    } else {
        // A build script may watch the variable, and would run again if that changed.
        let path = serde_json::to_string(&stub)?;
        command
            .arg("--config")
            .arg(format!("build.rustc-wrapper={path}"));
    }
    command
        .arg("--message-format=json")
        .env(compiler_stub::VARIABLE, "1")
        // Cargo's note of the compiler's answers is for one wrapper: it stays the user's.
        .env("CARGO_CACHE_RUSTC_INFO", "0")
        .env_remove(ROW_VARIABLE)
        .stderr(Stdio::null());

    let (_, messages) = process::run_for_output(command)?;
    let mut found = artifacts(&messages);
    found.retain(|artifact| artifact.fresh);
    Ok(found)
}

/// The targets of `selection` with `test = true` that are built and up to date.
pub fn already_built(selection: &Selection) -> Result<Vec<TestBinary>> {
    let selection = Selection {
        targets: usual_targets(),
        ..selection.clone()
    };
    test_binaries(&fresh_artifacts(&selection)?)
}

/// Every target with `test = true`.
pub(super) fn usual_targets() -> TargetFlags {
    TargetFlags {
        tests: true,
        ..TargetFlags::default()
    }
}
