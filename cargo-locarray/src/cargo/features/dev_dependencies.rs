//! Dev-dependencies switch features on in builds of tests, and under resolver 1 in every build. A
//! package can then build in its own workspace, and fail for those who depend on it.

use crate::cargo::workspace::Workspace;
use crate::files;
use anyhow::Result;
use cargo_metadata::{Dependency, DependencyKind, Edition, Package};

/// Whether the workspace has resolver 1, which cargo's metadata does not say.
pub fn shares_dev_features(workspace: &Workspace) -> Result<bool> {
    let path = workspace.root().join("Cargo.toml");
    let manifest = read_manifest(&path)?;
    let stated = ["workspace", "package"]
        .iter()
        .find_map(|table| manifest.get(*table)?.get("resolver")?.as_str());
    if let Some(resolver) = stated {
        return Ok(resolver == "1");
    }

    let packages = &workspace.metadata.packages;
    let root = packages
        .iter()
        .find(|package| package.manifest_path == path);
    Ok(root.is_none_or(|package| package.edition < Edition::E2021))
}

pub(super) fn read_manifest(path: &std::path::Path) -> Result<toml::Table> {
    let text = files::read_text(path)?;
    text.parse().map_err(|error| files::error_in(path, error))
}

/// What to tell the user of a `package` under resolver 1. `None` if it has nothing to fear.
pub fn leak_warning(package: &Package) -> Option<String> {
    let (for_tests, others) = split_dependencies(package);
    if for_tests.is_empty() || others.is_empty() {
        return None;
    }

    let leaks = direct_leaks(package);
    let effect = if leaks.is_empty() {
        "may switch on features of its dependencies".to_owned()
    } else {
        format!("switch on {}", leaks.join(", "))
    };
    Some(format!(
        "under resolver 1, its dev-dependencies {effect} in every build, which can hide a \
         failure; add --no-dev-deps, or set `resolver = \"2\"`"
    ))
}

/// What to tell the user of a command that builds the tests of `package`, under any resolver.
pub fn test_leak_warning(package: &Package) -> Option<String> {
    let leaks = direct_leaks(package);
    if leaks.is_empty() {
        return None;
    }
    Some(format!(
        "its dev-dependencies switch on {} in every build of this command, which can hide a \
         failure; run `features` with a plain `check` too",
        leaks.join(", ")
    ))
}

/// The dev-dependencies, and the others.
fn split_dependencies(package: &Package) -> (Vec<&Dependency>, Vec<&Dependency>) {
    package
        .dependencies
        .iter()
        .partition(|dependency| dependency.kind == DependencyKind::Development)
}

/// The features that `package` asks of a dependency only where it is a dev-dependency too.
fn direct_leaks(package: &Package) -> Vec<String> {
    let (for_tests, others) = split_dependencies(package);
    let mut leaks = Vec::new();
    for dev in for_tests {
        for other in others.iter().filter(|other| other.name == dev.name) {
            for feature in added_features(dev, other) {
                leaks.push(format!("`{}/{feature}`", dev.name));
            }
        }
    }
    leaks
}

fn added_features<'a>(dev: &'a Dependency, other: &Dependency) -> Vec<&'a str> {
    let mut added = Vec::new();
    if dev.uses_default_features && !other.uses_default_features {
        added.push("default");
    }
    for feature in &dev.features {
        if !other.features.contains(feature) {
            added.push(feature);
        }
    }
    added
}
