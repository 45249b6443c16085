//! Asks cargo which flags give a test binary as it is, before rows are run through cargo.
//!
//! Cargo has no dry run. So it is asked to build, with a compiler that refuses to: the artifacts
//! that it still reports are the ones that it would not have built again. That takes cargo's lock,
//! and can run build scripts and link programs into place, so it is no part of merely reading.

use super::build::artifacts;
use super::compiler_stub;
use super::lock_notice::noticing_locks;
use super::selection::{Selection, TargetFlags};
use super::target::TestTarget;
use super::workspace::is_same_file;
use crate::process;
use anyhow::{Context, Result};
use locarray_runtime::descriptor::ROW_VARIABLE;
use std::fs::File;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Probe {
    /// The fresh programs under each selection that cargo has been asked about.
    answers: Vec<(Selection, Vec<PathBuf>)>,
}

impl Probe {
    /// The first of `candidates` under which cargo finds `binary`, of `target`, up to date.
    pub fn selection_that_gives(
        &mut self,
        binary: &Path,
        target: &TestTarget,
        candidates: Vec<Selection>,
    ) -> Result<Option<Selection>> {
        for candidate in candidates {
            let targets = if target.target.test {
                usual_targets()
            } else {
                target.flags()
            };
            let fresh = self.ask(Selection {
                targets,
                ..candidate.clone()
            })?;
            if fresh.iter().any(|path| is_same_file(path, binary)) {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    fn ask(&mut self, selection: Selection) -> Result<&[PathBuf]> {
        let known = self
            .answers
            .iter()
            .position(|(asked, _)| *asked == selection);
        let position = known.unwrap_or(self.answers.len());
        if known.is_none() {
            let programs = fresh_programs(&selection)?;
            self.answers.push((selection, programs));
        }
        Ok(&self.answers[position].1)
    }
}

/// The targets of `selection` are [`usual_targets`] or a single one.
fn fresh_programs(selection: &Selection) -> Result<Vec<PathBuf>> {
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
    let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
    let log = scratch.path().join("cargo.log");
    process::divert_profiles(&mut command, scratch.path());
    command
        .arg("--message-format=json")
        .env(compiler_stub::VARIABLE, "1")
        // Cargo's note of the compiler's answers is for one wrapper: it stays the user's.
        .env("CARGO_CACHE_RUSTC_INFO", "0")
        .env_remove(ROW_VARIABLE)
        .stderr(File::create(&log)?);

    let (_, messages) = noticing_locks(&log, || process::run_for_output(command))?;
    Ok(artifacts(&messages)
        .into_iter()
        .filter(|artifact| artifact.fresh)
        .filter_map(|artifact| artifact.executable.map(PathBuf::from))
        .collect())
}

/// Every target with `test = true`.
fn usual_targets() -> TargetFlags {
    TargetFlags {
        tests: true,
        ..TargetFlags::default()
    }
}
