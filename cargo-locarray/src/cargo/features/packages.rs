//! Which packages to build.

use super::settings::FeatureSettings;
use crate::cargo::selection::PackageFlags;
use crate::cargo::workspace::Workspace;
use crate::terminal::output;
use anyhow::{Result, bail};
use cargo_metadata::Package;

/// The packages that cargo would choose by `chosen`, less those that the settings leave out.
pub fn select_packages<'a>(
    workspace: &'a Workspace,
    chosen: &PackageFlags,
    of_workspace: &FeatureSettings,
    flags: &FeatureSettings,
) -> Result<Vec<&'a Package>> {
    let members = workspace.metadata.workspace_packages();
    for spec in chosen.exclude.iter().chain(&of_workspace.exclude) {
        let named = PackageFlags::only(spec);
        if !members.iter().any(|package| named.admit(&package.name)) {
            output::warning(format!("exclude: {}", workspace.unknown_package(spec)));
        }
    }

    // A package that is asked for by name is built, whatever the manifest leaves out.
    let is_by_name = !chosen.package.is_empty() && !chosen.workspace;
    let mut admitted = chosen.clone();
    let mut ignores_private = flags.ignore_private;
    if !is_by_name {
        admitted.exclude.extend_from_slice(&of_workspace.exclude);
        ignores_private |= of_workspace.ignore_private;
    }

    let mut packages = if chosen.workspace || is_by_name {
        members
    } else {
        workspace.metadata.workspace_default_packages()
    };
    packages.retain(|package| admitted.admit(&package.name));
    if ignores_private {
        packages.retain(|package| !is_private(package));
    }
    if packages.is_empty() {
        bail!("`exclude` and `ignore-private` leave no package to build; name one with -p");
    }
    Ok(packages)
}

/// `publish = false` is an empty list of registries.
fn is_private(package: &Package) -> bool {
    package.publish.as_ref().is_some_and(Vec::is_empty)
}
