//! Which of a package's features enable which others, as Cargo defines it.

use cargo_metadata::Package;
use std::collections::{BTreeMap, BTreeSet};

pub struct Graph {
    enables: BTreeMap<String, Vec<String>>,
}

impl Graph {
    /// Cargo's metadata already lists the implicit feature of each optional dependency.
    pub fn new(package: &Package) -> Self {
        let is_optional = |name: &str| {
            package
                .dependencies
                .iter()
                .any(|d| d.optional && d.rename.as_ref().unwrap_or(&d.name) == name)
        };
        // `dep:name` and `name?/feature` match no feature. `name/feature` switches an optional
        // dependency on, and with it the feature of that name, if there is one.
        let own = |entry: &String| {
            let name = entry
                .split_once('/')
                .map_or(Some(entry.as_str()), |(name, _)| is_optional(name).then_some(name));
            name.filter(|&name| package.features.contains_key(name)).map(str::to_owned)
        };
        let each = package
            .features
            .iter()
            .map(|(name, entries)| (name.clone(), entries.iter().filter_map(own).collect()));
        Self { enables: each.collect() }
    }

    pub fn features(&self) -> impl Iterator<Item = &String> {
        self.enables.keys()
    }

    /// `start`, and all that it enables.
    pub fn closure(&self, start: &[String]) -> BTreeSet<String> {
        let (mut reached, mut pending) = (BTreeSet::new(), start.iter().collect::<Vec<_>>());
        while let Some(name) = pending.pop() {
            if reached.insert(name.clone()) {
                pending.extend(self.enables.get(name).into_iter().flatten());
            }
        }
        reached
    }

    /// The shortest flags that switch on exactly `enabled`, a set that is its own closure.
    pub fn flags(&self, enabled: &BTreeSet<String>) -> Vec<String> {
        let mut named: Vec<String> = enabled.iter().cloned().collect();
        for name in enabled.iter().filter(|name| *name != "default") {
            let others: Vec<String> =
                named.iter().filter(|other| *other != name).cloned().collect();
            if self.closure(&others).contains(name) {
                named = others;
            }
        }
        named.retain(|name| name != "default");
        let lacks_default = self.enables.contains_key("default") && !enabled.contains("default");
        let mut flags = Vec::from_iter(lacks_default.then(|| "--no-default-features".to_owned()));
        flags.extend(
            (!named.is_empty())
                .then(|| ["--features".into(), named.join(",")])
                .into_iter()
                .flatten(),
        );
        flags
    }
}
