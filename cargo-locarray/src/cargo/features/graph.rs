//! Which of a package's features enable which others, as Cargo defines it.

use crate::cargo::selection::FeatureFlags;
use cargo_metadata::{Dependency, Package};
use std::collections::{BTreeMap, BTreeSet};

pub(super) const DEFAULT: &str = "default";

pub struct FeatureGraph {
    pub(super) enables: BTreeMap<String, Vec<String>>,
    /// The features that something besides features switches on in every build: a dev-dependency,
    /// or a dependency's feature that is kept on.
    pub(super) forced: BTreeSet<String>,
}

impl FeatureGraph {
    /// Cargo's metadata already lists the implicit feature of each optional dependency.
    pub fn new(package: &Package) -> Self {
        let mut enables = BTreeMap::new();
        for (name, entries) in &package.features {
            let enabled = entries
                .iter()
                .filter_map(|entry| feature_enabled_by(entry, package));
            enables.insert(name.clone(), enabled.map(str::to_owned).collect());
        }
        Self {
            enables,
            forced: BTreeSet::new(),
        }
    }

    pub fn features(&self) -> impl Iterator<Item = &String> {
        self.enables.keys()
    }

    /// `start`, and all that it enables.
    pub fn closure(&self, start: &[String]) -> BTreeSet<String> {
        let mut reached = BTreeSet::new();
        let mut pending: Vec<&String> = start.iter().collect();
        while let Some(name) = pending.pop() {
            if reached.insert(name.clone()) {
                pending.extend(self.enables.get(name).into_iter().flatten());
            }
        }
        reached
    }

    /// The shortest flags that switch on exactly `enabled`, a set that is its own closure.
    pub fn flags(&self, enabled: &BTreeSet<String>) -> FeatureFlags {
        let mut enablers = BTreeMap::<String, Vec<&String>>::new();
        for enabler in enabled {
            for name in self.closure(std::slice::from_ref(enabler)) {
                enablers.entry(name).or_default().push(enabler);
            }
        }
        // Of features that enable each other, the last stays.
        let mut named: BTreeSet<&String> = enabled.iter().collect();
        for name in enabled.iter().filter(|name| *name != DEFAULT) {
            let mut others = enablers[name].iter().filter(|&&other| other != name);
            if others.any(|other| named.contains(other)) {
                named.remove(name);
            }
        }
        let mut named: Vec<&str> = named.into_iter().map(String::as_str).collect();
        named.retain(|&name| name != DEFAULT);

        FeatureFlags {
            features: if named.is_empty() {
                Vec::new()
            } else {
                vec![named.join(",")]
            },
            all_features: false,
            no_default_features: self.enables.contains_key(DEFAULT) && !enabled.contains(DEFAULT),
        }
    }
}

/// The feature of `package` that an entry of a feature's list switches on.
///
/// `name/feature` switches an optional dependency on, and with it the feature of that name, if
/// there is one. `dep:name` and `name?/feature` match no feature.
fn feature_enabled_by<'a>(entry: &'a str, package: &Package) -> Option<&'a str> {
    let name = match entry.split_once('/') {
        Some((dependency, _)) if is_optional(dependency, package) => dependency,
        Some(_) => return None,
        None => entry,
    };
    package.features.contains_key(name).then_some(name)
}

fn is_optional(name: &str, package: &Package) -> bool {
    dependencies_named(package, name).any(|dependency| dependency.optional)
}

pub(super) fn has_dependency(package: &Package, name: &str) -> bool {
    dependencies_named(package, name).next().is_some()
}

/// A dependency is listed once for each kind and each platform.
pub(super) fn dependencies_named<'a>(
    package: &'a Package,
    name: &'a str,
) -> impl Iterator<Item = &'a Dependency> {
    package
        .dependencies
        .iter()
        .filter(move |dependency| dependency.rename.as_ref().unwrap_or(&dependency.name) == name)
}
