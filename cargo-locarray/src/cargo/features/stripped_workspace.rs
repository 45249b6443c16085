//! A stand-in for a workspace, whose packages have no dev-dependencies.
//!
//! It lies in the target directory. Its manifests and its lock file are its own, and everything
//! else mirrors the user's files, which are never changed.

use super::dev_dependencies::read_manifest;
use super::mirror::{self, mirror};
use crate::cargo::workspace::{Workspace, package_root};
use crate::files;
use anyhow::{Context, Result};
use locarray_runtime::hash::Fingerprint;
use locarray_runtime::paths;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};
use std::{fs, io};
use toml::{Table, Value};

const MANIFEST: &str = "Cargo.toml";
const LOCK_FILE: &str = "Cargo.lock";
const DEV_TABLES: [&str; 2] = ["dev-dependencies", "dev_dependencies"];

enum Entry {
    File(String),
    MirrorOf(PathBuf),
}

/// Makes the stand-in, or brings it up to date, and returns the path of its root manifest.
pub fn strip_dev_dependencies(workspace: &Workspace) -> Result<PathBuf> {
    let entries = entries(workspace)?;

    // It is named after its manifests, so a run never changes what another run is building.
    let mut hash = Fingerprint::default();
    hash.text(&workspace.root().to_string_lossy());
    for entry in entries.values() {
        if let Entry::File(text) = entry {
            hash.text(text);
        }
    }
    let folder = workspace.scratch().join("no-dev-deps").join(hash.short());

    remove_leftovers(&folder, &entries);
    for (inside, entry) in &entries {
        let path = folder.join(inside);
        write_if_absent(entry, &path)
            .with_context(|| format!("cannot make {} for --no-dev-deps", path.display()))?;
    }
    Ok(folder.join(MANIFEST))
}

/// Removes the mirrors of what the user has deleted since. A link would lead nowhere by itself, but
/// a copy would still be built.
fn remove_leftovers(folder: &Path, entries: &BTreeMap<PathBuf, Entry>) {
    let wanted: BTreeSet<&Path> = entries.keys().flat_map(|path| path.ancestors()).collect();
    for parent in wanted.iter().filter(|path| !entries.contains_key(**path)) {
        for found in folder
            .join(parent)
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
        {
            let inside = parent.join(found.file_name());
            // Cargo may have written a lock file.
            if !wanted.contains(inside.as_path()) && !inside.ends_with(LOCK_FILE) {
                let _ = mirror::remove(&found.path());
            }
        }
    }
}

/// What the stand-in holds, by its path from the root.
fn entries(workspace: &Workspace) -> Result<BTreeMap<PathBuf, Entry>> {
    let root = workspace.root();
    let mut with_manifest = BTreeSet::from([root]);
    with_manifest.extend(workspace.metadata.packages.iter().map(package_root));
    let on_the_way: BTreeSet<&Path> = with_manifest
        .iter()
        .flat_map(|folder| folder.ancestors())
        .filter(|folder| folder.starts_with(root))
        .collect();

    let mut entries = BTreeMap::new();
    for folder in &on_the_way {
        let listing = folder
            .read_dir()
            .with_context(|| format!("cannot read {}", folder.display()))?;
        for found in listing {
            let path = found?.path();
            if on_the_way.contains(path.as_path()) || workspace.scratch().starts_with(&path) {
                continue;
            }
            let entry = if path.ends_with(MANIFEST) && with_manifest.contains(folder) {
                Entry::File(stripped_manifest(folder, workspace)?)
            } else if path.ends_with(LOCK_FILE) {
                Entry::File(files::read_text(&path)?)
            } else {
                Entry::MirrorOf(path.clone())
            };
            let inside = path.strip_prefix(root).expect("the folder is in the root");
            entries.insert(inside.to_owned(), entry);
        }
    }
    Ok(entries)
}

fn stripped_manifest(folder: &Path, workspace: &Workspace) -> Result<String> {
    let root = workspace.root();
    let mut manifest = read_manifest(&folder.join(MANIFEST))?;
    let mut removed = remove_dev_tables(&mut manifest);
    if let Some(Value::Table(platforms)) = manifest.get_mut("target") {
        for (_, platform) in platforms.iter_mut() {
            removed.extend(
                platform
                    .as_table_mut()
                    .into_iter()
                    .flat_map(remove_dev_tables),
            );
        }
    }
    removed.retain(|name| !has_dependency(&manifest, name));
    remove_entries_for(&mut manifest, &removed);
    anchor_outside_paths(&mut manifest, folder, root);

    if folder == root && !manifest.contains_key("workspace") {
        manifest.insert("workspace".into(), lone_workspace(workspace).into());
    }
    Ok(toml::to_string(&manifest)?)
}

/// Returns the names of the dependencies that were in them.
fn remove_dev_tables(table: &mut Table) -> Vec<String> {
    let mut names = Vec::new();
    for key in DEV_TABLES {
        if let Some(Value::Table(dependencies)) = table.remove(key) {
            names.extend(dependencies.keys().cloned());
        }
    }
    names
}

/// Whether `table` lists the dependency, for any platform.
fn has_dependency(table: &Table, name: &str) -> bool {
    let is_listed = ["dependencies", "build-dependencies", "build_dependencies"]
        .iter()
        .any(|key| table.get(*key).is_some_and(|list| list.get(name).is_some()));
    let platforms = table.get("target").and_then(Value::as_table);
    let mut platforms = platforms.into_iter().flat_map(Table::values);
    is_listed
        || platforms.any(|platform| {
            platform
                .as_table()
                .is_some_and(|table| has_dependency(table, name))
        })
}

/// Cargo refuses a feature that lists `name/feature` for a dependency that is gone.
fn remove_entries_for(manifest: &mut Table, removed: &[String]) {
    let Some(Value::Table(features)) = manifest.get_mut("features") else {
        return;
    };
    for (_, entries) in features.iter_mut() {
        if let Value::Array(entries) = entries {
            entries.retain(|entry| {
                let parts = entry.as_str().and_then(|entry| entry.split_once('/'));
                parts.is_none_or(|(name, _)| !removed.iter().any(|gone| gone == name))
            });
        }
    }
}

/// A `path` that leaves the workspace would lead nowhere from the stand-in.
fn anchor_outside_paths(table: &mut Table, folder: &Path, root: &Path) {
    for (key, value) in table.iter_mut() {
        match value {
            Value::Table(inner) => anchor_outside_paths(inner, folder, root),
            Value::String(path) if key == "path" && leaves(root, folder, Path::new(path)) => {
                *path = folder.join(&path).display().to_string();
            }
            _ => {}
        }
    }
}

/// Whether following `path` from `folder` ever goes above `root`.
fn leaves(root: &Path, folder: &Path, path: &Path) -> bool {
    let mut reached = folder.to_owned();
    for component in path.components() {
        if component == Component::ParentDir {
            reached.pop();
        } else {
            reached.push(component);
        }
        if !reached.starts_with(root) {
            return true;
        }
    }
    false
}

/// A `[workspace]` of the root package alone. Without one, cargo would look for a workspace in the
/// folders above the target directory.
fn lone_workspace(workspace: &Workspace) -> Table {
    let mut exclude = Vec::new();
    for dependency in &workspace.metadata.packages[0].dependencies {
        if let Some(path) = &dependency.path
            && let Ok(inside) = path.strip_prefix(workspace.root())
            && inside != ""
        {
            exclude.push(inside.as_str());
        }
    }
    Table::from_iter([("exclude".to_owned(), exclude.into())])
}

fn write_if_absent(entry: &Entry, path: &Path) -> io::Result<()> {
    fs::create_dir_all(path.parent().expect("it is in the stand-in"))?;
    let written = match entry {
        Entry::File(_) if path.is_file() => Ok(()),
        Entry::File(text) => paths::replace(path, text),
        Entry::MirrorOf(original) => mirror(original, path),
    };
    match written {
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
        other => other,
    }
}
