//! Asks cargo which features are on, where the manifest alone does not say.
//!
//! `name/feature` enables the feature `name` only on the platforms that have that dependency, and
//! under resolver 1 on all. A dev-dependency can depend on the package itself, with any features.

use super::cargo_command::CargoCommand;
use super::graph::{FeatureGraph, dependencies_named};
use super::settings::FeatureSettings;
use crate::cargo::program;
use crate::cargo::selection::Selection;
use anyhow::Result;
use cargo_metadata::{Dependency, DependencyKind, Package};
use std::collections::BTreeSet;

pub struct FeatureQuery<'a> {
    pub package: &'a Package,
    /// Selects that package, with the flags of its builds.
    pub selection: &'a Selection,
    pub cargo_command: &'a CargoCommand,
}

impl FeatureQuery<'_> {
    /// Brings `graph` into line with what cargo does. Returns the features that dev-dependencies
    /// switch on in every build.
    pub fn correct(
        &self,
        graph: &mut FeatureGraph,
        settings: &FeatureSettings,
    ) -> Result<Vec<String>> {
        let mut by_dev_dependencies = BTreeSet::new();
        if self.package.dependencies.iter().any(may_lead_back) {
            by_dev_dependencies = self.enabled_by(&[])?;
        }
        graph.forced.clone_from(&by_dev_dependencies);

        let mut of_dependencies = settings.kept_on();
        of_dependencies.retain(|name| name.contains('/'));
        if !of_dependencies.is_empty() {
            graph.forced.extend(self.enabled_by(&of_dependencies)?);
        }

        for (name, entries) in &self.package.features {
            if entries.iter().any(|entry| self.is_in_doubt(entry)) {
                let enabled = self.enabled_by(std::slice::from_ref(name))?;
                let others = enabled.difference(&by_dev_dependencies).cloned();
                graph.enables.insert(name.clone(), others.collect());
            }
        }
        Ok(by_dev_dependencies.into_iter().collect())
    }

    fn is_in_doubt(&self, entry: &str) -> bool {
        let Some((name, _)) = entry.split_once('/') else {
            return false;
        };
        let has_feature = self.package.features.contains_key(name);
        dependencies_named(self.package, name).any(|dependency| {
            (has_feature && dependency.target.is_some()) || may_lead_back(dependency)
        })
    }

    /// The package's features that are on in a build which asks for `features` alone.
    fn enabled_by(&self, features: &[String]) -> Result<BTreeSet<String>> {
        let resolving = Selection {
            packages: self.selection.packages.clone(),
            manifest_path: self.selection.manifest_path.clone(),
            target: self.selection.target.clone(),
            config: self.selection.config.clone(),
            locked: self.selection.locked,
            offline: self.selection.offline,
            frozen: self.selection.frozen,
            ..Selection::default()
        };
        let mut command = resolving.command("tree");
        for flag in ["--target", "--config"] {
            for value in self.cargo_command.values_of(flag) {
                command.args([flag, value]);
            }
        }
        for flag in ["--locked", "--offline", "--frozen"] {
            if self.cargo_command.has_flag(flag) {
                command.arg(flag);
            }
        }
        if !self.cargo_command.needs_dev_dependencies(self.selection) {
            command.arg("--edges=no-dev");
        }
        command.args([
            "--depth=0",
            "--prefix=none",
            "--format={f}",
            "--color=never",
        ]);
        command.args(["--no-default-features", "--features", &features.join(",")]);

        let output = program::output_of(command)?;
        let names = String::from_utf8_lossy(&output)
            .split([',', ' ', '\r', '\n'])
            .filter(|name| self.package.features.contains_key(*name))
            .map(str::to_owned)
            .collect();
        Ok(names)
    }
}

/// Only a dev-dependency can depend on the package in turn, and only a local one gets this copy of
/// it.
fn may_lead_back(dependency: &Dependency) -> bool {
    dependency.kind == DependencyKind::Development && dependency.path.is_some()
}
