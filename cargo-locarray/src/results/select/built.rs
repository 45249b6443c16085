//! The locating tests that are built here, whether or not they ran.

use crate::cargo::{self, BuildSettings, Inspector, TestTarget, Workspace};
use crate::process;
use anyhow::{Context, Result};
use locarray_runtime::descriptor::TestDescriptor;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// What the builds of a target's present sources say of its locating tests.
pub(super) enum BuiltTests {
    /// This binary has them.
    In(PathBuf, Vec<TestDescriptor>),
    /// It has none, or none with the features that count.
    None,
    /// It has not been built as a test.
    Unknown,
}

impl BuiltTests {
    /// Looks where `settings` build, for the newest binary that has just `features`, if those are
    /// given.
    pub(super) fn find(
        inspector: &mut Inspector,
        workspace: &Workspace,
        target: &TestTarget,
        settings: &BuildSettings,
        features: Option<&BTreeSet<String>>,
    ) -> Result<Self> {
        let mut binaries = inspector.executables(target, settings.root(workspace));
        binaries.retain(|(path, _)| settings.could_have_built(path));
        binaries.sort_by_key(|&(_, built)| std::cmp::Reverse(built));

        let mut found = Self::Unknown;
        for (path, _) in binaries {
            let tests = cargo::descriptors_in(&path)?;
            let Some(test) = tests.first() else {
                // A program's own build has no tests either, and says nothing of them.
                if !target.target.is_bin() || cargo::has_standard_harness(&path)? {
                    found = Self::None;
                }
                continue;
            };
            // Workspaces that share a target directory can have targets of one name and path.
            if test.plan.package != *target.package.name {
                continue;
            }
            let built_with = test.plan.build.as_ref().map(|facts| &facts.features);
            if features.zip(built_with).is_none_or(|(wanted, built_with)| {
                *wanted == BTreeSet::from_iter(built_with.iter().cloned())
            }) {
                return Ok(Self::In(path, tests));
            }
            found = Self::None;
        }
        Ok(found)
    }
}

/// Drops the tests that are marked `#[ignore]`. Where another attribute has done that, only their
/// binary knows, and is asked for its list.
pub(super) fn drop_ignored(binary: &Path, tests: &mut Vec<TestDescriptor>) -> Result<()> {
    tests.retain(|test| !test.plan.ignored);
    let facts = tests.first().and_then(|test| test.plan.build.as_ref());
    let is_for_this_machine = facts.is_some_and(|facts| facts.platform.is_none());
    // A harness of the user's own might run its tests, whatever it is asked.
    if !is_for_this_machine || !cargo::has_standard_harness(binary)? {
        return Ok(());
    }

    let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
    let mut command = Command::new(binary);
    command
        .args(["--list", "--ignored", "--format=terse"])
        .stderr(Stdio::null());
    process::divert_profiles(&mut command, scratch.path());
    let (_, listing) = process::run_for_output(command)?;
    let listing = String::from_utf8_lossy(&listing);
    tests.retain(|test| {
        !listing
            .lines()
            .any(|line| line.strip_suffix(": test") == Some(&test.row_path(0)))
    });
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use super::super::samples::test;
    use super::*;
    use std::os::unix::fs::PermissionsExt;

    #[test]
    fn only_a_standard_harness_for_this_machine_is_asked_what_it_ignores() {
        let folder = tempfile::tempdir().unwrap();
        let standard = "# RUST_TEST_THREADS";
        let table = [
            (standard, None, "works", 0),
            (standard, None, "other", 1),
            (standard, Some("wasm32-wasip1"), "works", 1),
            ("", None, "works", 1),
        ];
        for (index, (harness, platform, listed, kept)) in table.into_iter().enumerate() {
            let binary = folder.path().join(index.to_string());
            let script = format!("#!/bin/sh\n{harness}\necho '{listed}::row_01: test'");
            std::fs::write(&binary, script).unwrap();
            std::fs::set_permissions(&binary, std::fs::Permissions::from_mode(0o700)).unwrap();

            let mut tests = vec![test()];
            tests[0].plan.build.as_mut().unwrap().platform = platform.map(Into::into);
            drop_ignored(&binary, &mut tests).unwrap();
            assert_eq!(tests.len(), kept, "case {index}");
        }
    }
}
