//! What earlier builds have left in a target directory: the compiler's lists of inputs, and what
//! build scripts printed. Nothing here runs cargo, or writes.

use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// How deep these files can be: `PLATFORM/PROFILE/build/PACKAGE/HASH/out/FILE` is the deepest place
/// in any of cargo's layouts.
const MAX_DEPTH: usize = 7;

/// These hold most of a target directory's files, and none that is wanted here.
const SKIPPED_FOLDERS: [&str; 5] = ["incremental", ".fingerprint", "doc", "tmp", "locarray"];

/// What a library's output can end in, but for the `rmeta` of a mere check.
const LIBRARY_EXTENSIONS: [&str; 4] = ["rlib", "so", "dylib", "dll"];

pub(super) struct BuildFiles {
    /// Each dep-info file, `CRATE-HASH.d`, with the crate's name.
    lists: Vec<(String, PathBuf)>,
    /// The standard output of each run of a build script.
    script_outputs: Vec<PathBuf>,
}

impl BuildFiles {
    pub(super) fn under(build_root: &Path) -> Self {
        let mut files = Self {
            lists: Vec::new(),
            script_outputs: Vec::new(),
        };
        let walk = WalkDir::new(build_root).max_depth(MAX_DEPTH).into_iter();
        let entries = walk.filter_entry(|entry| {
            let is_skipped = SKIPPED_FOLDERS
                .iter()
                .any(|name| entry.file_name() == *name);
            !(is_skipped && (1..=3).contains(&entry.depth()))
        });
        for entry in entries.flatten() {
            let name = entry.file_name().display().to_string();
            let stem = name.strip_suffix(".d");
            if let Some((crate_name, _hash)) = stem.and_then(|stem| stem.rsplit_once('-')) {
                files.lists.push((crate_name.to_owned(), entry.into_path()));
            } else if name == "output" || entry.path().ends_with("run/stdout") {
                files.script_outputs.push(entry.into_path());
            }
        }
        files
    }

    /// The dep-info file of each build of a crate with this name.
    pub(super) fn lists_of(&self, crate_name: &str) -> impl Iterator<Item = &Path> {
        self.lists
            .iter()
            .filter(move |(name, _)| name == crate_name)
            .map(|(_, list)| list.as_path())
    }

    /// Those of its builds as a library that others can link, and not as unit tests.
    pub(super) fn lists_of_library(&self, crate_name: &str) -> impl Iterator<Item = &Path> {
        self.lists_of(crate_name).filter(|list| is_of_library(list))
    }

    /// The dep-info file of each build of the build script of `package`.
    pub(super) fn lists_of_script(&self, package: &str) -> impl Iterator<Item = &Path> {
        self.lists
            .iter()
            .filter(move |(name, list)| {
                name.starts_with("build_script_") && is_in_folder_of(list, package)
            })
            .map(|(_, list)| list.as_path())
    }

    /// The paths that the build script of `package` has named with `rerun-if-changed`.
    pub(super) fn watched_by_script(&self, package: &str) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        for file in &self.script_outputs {
            if !is_in_folder_of(file, package) {
                continue;
            }
            let output = std::fs::read(file).unwrap_or_default();
            for line in String::from_utf8_lossy(&output).lines() {
                let order = line.strip_prefix("cargo::").or(line.strip_prefix("cargo:"));
                let path = order.and_then(|order| order.strip_prefix("rerun-if-changed="));
                paths.extend(path.map(PathBuf::from));
            }
        }
        paths
    }
}

/// Whether `file` is in `build/PACKAGE-HASH` or, in cargo's coming layout, under `build/PACKAGE`.
fn is_in_folder_of(file: &Path, package: &str) -> bool {
    file.ancestors().take(4).any(|folder| {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let without_hash = name.rsplit_once('-').filter(|(_, hash)| hash.len() == 16);
        folder
            .parent()
            .is_some_and(|above| above.ends_with("build"))
            && (name == package || without_hash.is_some_and(|(name, _)| name == package))
    })
}

/// The source files that the dep-info file `list` names, the crate's root first.
pub(super) fn inputs(list: &Path, workspace_root: &Path) -> Vec<PathBuf> {
    let text = std::fs::read_to_string(list).unwrap_or_default();
    // It has a line `FILE:` for each.
    text.lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.strip_suffix(':'))
        .map(|file| workspace_root.join(file.replace("\\ ", " ")))
        .collect()
}

fn is_of_library(list: &Path) -> bool {
    let stem = list.file_stem().unwrap_or_default().to_string_lossy();
    LIBRARY_EXTENSIONS.iter().any(|extension| {
        ["lib", ""].iter().any(|prefix| {
            list.with_file_name(format!("{prefix}{stem}.{extension}"))
                .exists()
        })
    })
}

/// The program that was built beside `list`, if one was.
pub(super) fn executable_of(list: &Path) -> Option<PathBuf> {
    ["", "exe", "wasm"]
        .iter()
        .map(|extension| list.with_extension(extension))
        .find(|path| path.is_file())
}
