//! The packages on this machine that a package's tests are built from.
//!
//! Only cargo's resolver knows that exactly, and asking it takes a lock and may use the network. So
//! the members are followed by their manifests, and every other package that the lock file has by
//! path is taken to be used.

use super::target::TestTarget;
use super::workspace::{Workspace, package_root};
use cargo_metadata::{DependencyKind, Package};
use locarray_runtime::descriptor::TargetKind;
use std::path::{Path, PathBuf};
use toml::{Table, Value};

pub(super) struct LocalPackage {
    pub name: String,
    /// Unknown for one that no member names by its path, such as a `[patch]`.
    pub folder: Option<PathBuf>,
    /// The name of its library's crate.
    pub library: String,
}

/// `package` is among them.
pub(super) fn used_by(workspace: &Workspace, package: &Package) -> Vec<LocalPackage> {
    let mut members = vec![package];
    let mut next = 0;
    while let Some(&member) = members.get(next) {
        for dependency in &member.dependencies {
            let is_built = dependency.kind != DependencyKind::Development || next == 0;
            // A `[patch]` can put a member in the place of a dependency that has no path.
            if is_built
                && let Some(used) = workspace.package(&dependency.name)
                && !members.iter().any(|known| known.id == used.id)
            {
                members.push(used);
            }
        }
        next += 1;
    }

    let mut packages: Vec<LocalPackage> = members.into_iter().map(of_member).collect();
    for name in names_by_path(workspace) {
        if workspace.package(&name).is_none() {
            packages.push(outside_workspace(workspace, name));
        }
    }
    packages
}

/// Those that are compiled for the tests of `package` whatever the features and the platform, apart
/// from `package` itself.
pub(super) fn always_used_by(workspace: &Workspace, package: &Package) -> Vec<LocalPackage> {
    let mut used: Vec<LocalPackage> = Vec::new();
    let mut pending = vec![package];
    while let Some(member) = pending.pop() {
        for dependency in &member.dependencies {
            let is_built = (dependency.kind != DependencyKind::Development
                || member.id == package.id)
                && !dependency.optional
                && dependency.target.is_none();
            let is_new = dependency.name != *package.name
                && !used.iter().any(|known| known.name == dependency.name);
            if is_built && is_new && dependency.path.is_some() {
                let next = workspace.package(&dependency.name);
                pending.extend(next);
                used.push(next.map_or_else(
                    || outside_workspace(workspace, dependency.name.clone()),
                    of_member,
                ));
            }
        }
    }
    used
}

pub(super) fn of_member(package: &Package) -> LocalPackage {
    let library = package
        .targets
        .iter()
        .map(|target| TestTarget { package, target })
        .find(|found| found.kind() == TargetKind::Library && !found.target.is_custom_build());
    LocalPackage {
        name: package.name.to_string(),
        folder: Some(package_root(package).to_owned()),
        library: library.map_or(String::new(), |library| library.crate_name()),
    }
}

fn outside_workspace(workspace: &Workspace, name: String) -> LocalPackage {
    let members = workspace.metadata.packages.iter();
    let folder = members
        .flat_map(|member| &member.dependencies)
        .filter(|dependency| dependency.name == name)
        .find_map(|dependency| Some(PathBuf::from(dependency.path.as_ref()?)));
    let manifest = folder
        .as_ref()
        .map(|folder| read_table(&folder.join("Cargo.toml")));
    let library = manifest
        .as_ref()
        .and_then(|manifest| manifest.get("lib")?.get("name")?.as_str());
    LocalPackage {
        library: library.unwrap_or(&name).replace('-', "_"),
        folder,
        name,
    }
}

/// The packages of the lock file that come from no registry and no repository.
fn names_by_path(workspace: &Workspace) -> Vec<String> {
    let lock = read_table(&workspace.root().join("Cargo.lock"));
    let packages = lock.get("package").and_then(Value::as_array);
    packages
        .into_iter()
        .flatten()
        .filter(|package| package.get("source").is_none())
        .filter_map(|package| Some(package.get("name")?.as_str()?.to_owned()))
        .collect()
}

/// Cargo itself reports a file that cannot be read.
fn read_table(path: &Path) -> Table {
    let text = std::fs::read_to_string(path).unwrap_or_default();
    text.parse().unwrap_or_default()
}
