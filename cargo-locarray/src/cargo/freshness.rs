//! Whether the sources of a test have changed since it ran.

use super::Workspace;
use super::workspace::package_root;
use cargo_metadata::{DependencyKind, Package};
use locarray_runtime::manifest::{Manifest, TargetSort};
use locarray_runtime::record::{self, Run};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Change {
    /// Relative to the workspace, if it is inside.
    pub file: PathBuf,
    /// In microseconds since 1970.
    pub at: u64,
}

/// The latest change to what `test` was built from: its own files, and the manifests and libraries
/// of the local packages that it uses.
pub fn changed_since(workspace: &Workspace, test: &Manifest, run: &Run) -> Option<Change> {
    let mut files = Vec::new();
    if let Some(package) = workspace.package(&test.plan.package) {
        files.push(package.manifest_path.clone().into());
        if test.plan.target != TargetSort::Library {
            library_sources(package, &mut files);
        }
        dependency_sources(workspace, package, true, &mut BTreeSet::new(), &mut files);
    }
    let own = compiled_files(&run.binary)
        .into_iter()
        .map(|file| (workspace.root().join(file), run.build.modified));
    let changes =
        own.chain(files.into_iter().map(|file| (file, run.started))).filter_map(|(file, since)| {
            // A file that is gone went at some time after the run.
            let at = file
                .metadata()
                .and_then(|found| found.modified())
                .map_or(run.started + 1, record::micros);
            let file = file.strip_prefix(workspace.root()).unwrap_or(&file).to_owned();
            (at > since).then_some(Change { file, at })
        });
    changes.max_by_key(|change| change.at)
}

/// The files named in the dependency list that rustc writes beside `binary`.
fn compiled_files(binary: &Path) -> Vec<String> {
    let list = std::fs::read_to_string(binary.with_extension("d")).unwrap_or_default();
    let files = list
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.strip_suffix(':'));
    files.map(|file| file.replace("\\ ", " ")).collect()
}

fn dependency_sources(
    workspace: &Workspace,
    package: &Package,
    with_dev: bool,
    seen: &mut BTreeSet<PathBuf>,
    files: &mut Vec<PathBuf>,
) {
    let used =
        package.dependencies.iter().filter(|d| with_dev || d.kind != DependencyKind::Development);
    for folder in
        used.filter_map(|dependency| dependency.path.as_ref()).map(|path| path.as_std_path())
    {
        if !seen.insert(folder.to_owned()) {
            continue;
        }
        files.push(folder.join("Cargo.toml"));
        match workspace.metadata.packages.iter().find(|member| package_root(member) == folder) {
            Some(member) => {
                library_sources(member, files);
                dependency_sources(workspace, member, false, seen, files);
            }
            None => rust_files(&folder.join("src"), files),
        }
    }
}

fn library_sources(package: &Package, files: &mut Vec<PathBuf>) {
    let is_runnable =
        |t: &&cargo_metadata::Target| t.is_bin() || t.is_test() || t.is_example() || t.is_bench();
    let mut found = Vec::new();
    for target in package.targets.iter().filter(|target| !is_runnable(target)) {
        match target.src_path.parent() {
            Some(folder) if !target.is_custom_build() => {
                rust_files(folder.as_std_path(), &mut found)
            }
            _ => found.push(target.src_path.clone().into()),
        }
    }
    found.retain(|file| {
        package.targets.iter().filter(is_runnable).all(|target| target.src_path != *file)
    });
    files.append(&mut found);
}

fn rust_files(folder: &Path, files: &mut Vec<PathBuf>) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let (path, name) = (entry.path(), entry.file_name());
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            let is_other = ["target", "bin", "tests", "examples", "benches", ".git"]
                .iter()
                .any(|n| name == *n);
            if !is_other {
                rust_files(&path, files);
            }
        } else if path.extension().is_some_and(|extension| extension == "rs") && path.exists() {
            files.push(path);
        }
    }
}
