//! Finds a source file that has changed, from the lists of inputs that the compiler writes.

use super::target::TestTarget;
use super::workspace::{Workspace, package_root};
use cargo_metadata::{DependencyKind, Package};
use locarray_runtime::descriptor::TargetKind;
use locarray_runtime::stored::record::{Run, micros};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// How deep a dep-info file can be in a target directory:
/// `PLATFORM/PROFILE/build/PACKAGE/HASH/out/` is the deepest place in any of cargo's layouts.
const MAX_DEPTH: usize = 7;

#[derive(Clone)]
pub struct Change {
    /// Relative to the workspace, if it is inside.
    pub file: PathBuf,
    /// In microseconds since 1970.
    pub at: u64,
}

/// The latest change to a file that was compiled into the binary of `run` itself.
pub(super) fn own_change(workspace: &Workspace, run: &Run) -> Option<Change> {
    let files = inputs(workspace, &run.binary.with_extension("d"));
    latest_change(workspace, files, run.build.modified, run)
}

/// The latest change to a local library, program or manifest that `target` uses.
///
/// Without cargo's help, which of a crate's builds was used is unknown. So this may name a file
/// that was only in another, and is no more than a reason for what cargo has found already.
pub(super) fn dependency_change(
    workspace: &Workspace,
    target: &TestTarget,
    run: &Run,
    build_root: &Path,
) -> Option<Change> {
    let mut files = Vec::new();
    let mut crate_names = BTreeSet::new();
    for folder in local_dependencies(workspace, target.package) {
        files.push(folder.join("Cargo.toml"));
        match workspace
            .metadata
            .packages
            .iter()
            .find(|member| package_root(member) == folder)
        {
            Some(member) => {
                let used = workspace
                    .targets()
                    .filter(|other| other.package.id == member.id && is_used_by(other, target));
                crate_names.extend(used.map(|other| other.crate_name()));
            }
            // Outside the workspace, the folder's name is all that there is to go by.
            None => crate_names.extend(
                folder
                    .file_name()
                    .map(|name| name.display().to_string().replace('-', "_")),
            ),
        }
    }

    for list in dep_info_files(build_root, &crate_names) {
        files.extend(inputs(workspace, &list));
    }
    // Lists that earlier builds left behind may name files that have been gone for long.
    files.retain(|file| file.exists());
    latest_change(workspace, files, run.started, run)
}

/// Libraries are linked in, and cargo builds a package's programs for its integration tests to run.
fn is_used_by(other: &TestTarget, target: &TestTarget) -> bool {
    let is_own_program = other.target.is_bin() && other.package.id == target.package.id;
    other.kind() == TargetKind::Library || (is_own_program && target.kind() == TargetKind::Test)
}

/// The folders of `package`, and of the packages on this machine that its tests depend on.
fn local_dependencies<'a>(workspace: &'a Workspace, package: &'a Package) -> BTreeSet<&'a Path> {
    let mut folders = BTreeSet::from([package_root(package)]);
    let mut pending = vec![package];
    while let Some(next) = pending.pop() {
        for dependency in &next.dependencies {
            let is_built = dependency.kind != DependencyKind::Development || next.id == package.id;
            if is_built
                && let Some(folder) = &dependency.path
                && folders.insert(folder.as_std_path())
            {
                pending.extend(
                    workspace
                        .metadata
                        .packages
                        .iter()
                        .find(|member| package_root(member) == folder),
                );
            }
        }
    }
    folders
}

/// The dep-info files under `build_root` of the crates with these names, as `NAME-HASH.d`.
fn dep_info_files(build_root: &Path, crate_names: &BTreeSet<String>) -> Vec<PathBuf> {
    let walk = WalkDir::new(build_root)
        .max_depth(MAX_DEPTH)
        .into_iter()
        .filter_entry(|entry| {
            // These hold most of a target directory's files, and no dep-info.
            !["incremental", ".fingerprint", "doc", "tmp", "locarray"]
                .iter()
                .any(|name| entry.depth() <= 3 && entry.file_name() == *name)
        });
    let mut lists = Vec::new();
    for entry in walk.flatten() {
        let name = entry.file_name().display().to_string();
        let crate_name = name
            .strip_suffix(".d")
            .and_then(|stem| stem.rsplit_once('-'));
        if crate_name.is_some_and(|(crate_name, _hash)| crate_names.contains(crate_name)) {
            lists.push(entry.into_path());
        }
    }
    lists
}

/// The inputs that the dep-info file at `path` lists. It has a line `FILE:` for each.
fn inputs(workspace: &Workspace, path: &Path) -> Vec<PathBuf> {
    let Ok(list) = std::fs::read_to_string(path) else {
        return Vec::new();
    };
    let files = list
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.strip_suffix(':'));
    files
        .map(|file| workspace.root().join(file.replace("\\ ", " ")))
        .collect()
}

fn latest_change(
    workspace: &Workspace,
    files: Vec<PathBuf>,
    since: u64,
    run: &Run,
) -> Option<Change> {
    let mut changes = Vec::new();
    for file in files {
        // A file that is gone went at some time after the run.
        let at = file
            .metadata()
            .and_then(|found| found.modified())
            .map_or(run.started + 1, micros);
        if at > since {
            let file = file
                .strip_prefix(workspace.root())
                .unwrap_or(&file)
                .to_owned();
            changes.push(Change { file, at });
        }
    }
    changes.into_iter().max_by_key(|change| change.at)
}
