//! A target of the workspace, and the names that cargo and nextest know it by.

use super::features::FeatureGraph;
use super::selection::TargetFlags;
use cargo_metadata::{Package, Target};
use locarray_runtime::descriptor::TargetKind;
use std::collections::BTreeSet;
use wildmatch::WildMatch;

#[derive(Clone, Copy)]
pub struct TestTarget<'a> {
    pub package: &'a Package,
    pub target: &'a Target,
}

impl PartialEq for TestTarget<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.target, other.target)
    }
}

impl TestTarget<'_> {
    pub fn crate_name(&self) -> String {
        self.target.name.replace('-', "_")
    }

    /// The kind as the attribute sees it, which is coarser than cargo's.
    pub fn kind(&self) -> TargetKind {
        if self.target.is_test() || self.target.is_bench() {
            TargetKind::Test
        } else if self.target.is_bin() || self.target.is_example() {
            TargetKind::Program
        } else {
            TargetKind::Library
        }
    }

    /// The root source file as cargo's `Running` line gives it: from the package's folder.
    pub fn source_in_package(&self) -> String {
        let folder = self
            .package
            .manifest_path
            .parent()
            .expect("a manifest is in a folder");
        let source = &self.target.src_path;
        source
            .strip_prefix(folder)
            .unwrap_or(source)
            .as_str()
            .replace('\\', "/")
    }

    /// The flags that select this target alone, within its package.
    pub fn flags(&self) -> TargetFlags {
        let mut flags = TargetFlags::default();
        let name = self.target.name.clone();
        if self.target.is_test() {
            flags.test.push(name);
        } else if self.target.is_bench() {
            flags.bench.push(name);
        } else if self.target.is_bin() {
            flags.bin.push(name);
        } else if self.target.is_example() {
            flags.example.push(name);
        } else {
            flags.lib = true;
        }
        flags
    }

    /// Whether `flags` take in this target, where no flags mean every target.
    pub fn is_admitted_by(&self, flags: &TargetFlags) -> bool {
        let target = self.target;
        let is_named = |patterns: &[String]| {
            patterns
                .iter()
                .any(|pattern| WildMatch::new(pattern).matches(&target.name))
        };
        if *flags == TargetFlags::default() || flags.all_targets || (flags.tests && target.test) {
            true
        } else if target.is_test() {
            is_named(&flags.test)
        } else if target.is_bench() {
            flags.benches || is_named(&flags.bench)
        } else if target.is_example() {
            flags.examples || is_named(&flags.example)
        } else if target.is_bin() {
            // Libraries and binaries have `bench = true` by default.
            flags.bins || flags.benches || is_named(&flags.bin)
        } else {
            flags.lib || flags.benches
        }
    }

    /// Whether it has its `required-features` among `features`, or else among the defaults.
    pub fn is_enabled_by(&self, features: Option<&BTreeSet<String>>) -> bool {
        let defaults = FeatureGraph::new(self.package).closure(&["default".into()]);
        let mut required = self.target.required_features.iter();
        required.all(|name| features.unwrap_or(&defaults).contains(name))
    }

    /// `package` for a library, `package::name` for a test, and `package::kind/name` for the rest.
    pub fn nextest_id(&self) -> String {
        let package = &self.package.name;
        let name = &self.target.name;
        if self.target.is_test() {
            format!("{package}::{name}")
        } else if self.target.is_bench() {
            format!("{package}::bench/{name}")
        } else if self.target.is_bin() {
            format!("{package}::bin/{name}")
        } else if self.target.is_example() {
            format!("{package}::example/{name}")
        } else {
            package.to_string()
        }
    }
}
