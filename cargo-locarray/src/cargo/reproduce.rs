//! The cargo command that runs one row.

use super::features::FeatureGraph;
use super::nextest::NextestConfig;
use super::selection::{FeatureFlags, Harness, PackageFlags, Selection};
use super::workspace::Workspace;
use crate::terminal::shell::CommandLine;
use cargo_metadata::Package;
use locarray_runtime::descriptor::{BuildFacts, ROW_VARIABLE, TestDescriptor, extra_row};
use locarray_runtime::model::Value;

/// Writes the commands that run single rows of one test.
pub struct Reproducer<'a> {
    pub test: &'a TestDescriptor,
    /// As given by [`narrowed_to`].
    pub selection: Selection,
    /// Given where the rows need nextest's scripts. Otherwise plain `cargo test` serves.
    pub nextest: Option<NextestConfig>,
    /// The position of the row whose test runs a row outside the array. It then runs its own values
    /// too, so it should be one that passes.
    pub host: usize,
}

impl Reproducer<'_> {
    pub fn command_line(&self, row: &[Value]) -> CommandLine {
        let plan = &self.test.plan;
        let mut line = CommandLine::new(["cargo"]);
        line.words.extend(
            self.selection
                .toolchain
                .iter()
                .map(|toolchain| format!("+{toolchain}")),
        );
        if let Some(config) = &self.nextest {
            line.words.extend(["nextest".into(), "run".into()]);
            line.words.extend(
                self.selection
                    .flags(Harness::Nextest)
                    .iter()
                    .map(|flag| flag.display().to_string()),
            );
            line.words.extend_from_slice(&config.options);
        } else {
            line.words.push("test".into());
            line.words.extend(self.selection.words());
        }

        let position = plan.rows.iter().position(|known| known == row);
        let name = self.test.row_path(position.unwrap_or(self.host));
        line.words.extend(["--".into(), "--exact".into(), name]);
        if plan.ignored {
            line.words.push("--ignored".into());
        }
        if position.is_none() {
            let given = extra_row(&plan.fingerprint, row);
            let is_for_wasm = is_for_wasm(self.test);
            if is_for_wasm {
                line.words.push(format!("{ROW_VARIABLE}={given}"));
            }
            if !is_for_wasm || plan.rebuilds {
                line.variables.push((ROW_VARIABLE.into(), given));
            }
        }
        line
    }
}

/// The runner of such a test may pass no variables on, so it takes them as arguments too.
pub fn is_for_wasm(test: &TestDescriptor) -> bool {
    let facts = test.plan.build.as_ref();
    facts.is_some_and(BuildFacts::is_webassembly)
}

/// The fewest flags that build the target of `test` alone, as `selection` built it among others.
pub fn narrowed_to(
    workspace: Option<&Workspace>,
    test: &TestDescriptor,
    selection: &Selection,
) -> Selection {
    let mut narrowed = Selection {
        packages: PackageFlags::only(&test.plan.package),
        targets: Default::default(),
        jobs: None,
        ..selection.clone()
    };
    let target = workspace.and_then(|workspace| workspace.target_of(test));
    if let (Some(workspace), Some(target)) = (workspace, target) {
        narrowed.packages = workspace.package_flags(target.package);
        narrowed.targets = target.flags();
    }

    if let Some(facts) = &test.plan.build {
        narrowed.features = match target {
            Some(target) => {
                let mut flags = FeatureGraph::new(target.package)
                    .flags(&facts.features.iter().cloned().collect());
                flags.features.extend(features_of_dependencies(
                    &selection.features,
                    target.package,
                ));
                flags
            }
            None => exactly(&facts.features),
        };
    }
    narrowed
}

/// The entries of `--features` that have the form `dependency/feature`.
fn features_of_dependencies(flags: &FeatureFlags, package: &Package) -> Vec<String> {
    let is_dependency = |name: &str| {
        package
            .dependencies
            .iter()
            .any(|dependency| dependency.rename.as_ref().unwrap_or(&dependency.name) == name)
    };
    let entries = flags.names().filter(|entry| {
        entry
            .split_once('/')
            .is_some_and(|(name, _)| is_dependency(name))
    });
    entries.map(str::to_owned).collect()
}

/// The flags for `features`, where what the package has by default is unknown.
fn exactly(features: &[String]) -> FeatureFlags {
    let named: Vec<&str> = features
        .iter()
        .map(String::as_str)
        .filter(|name| *name != "default")
        .collect();
    FeatureFlags {
        no_default_features: named.len() == features.len(),
        features: if named.is_empty() {
            Vec::new()
        } else {
            vec![named.join(",")]
        },
        all_features: false,
    }
}
