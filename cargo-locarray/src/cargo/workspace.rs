//! The workspace that the command was run in.

use super::config::configured_variables;
use super::selection::{PackageFlags, Selection};
use super::target::TestTarget;
use crate::stored::Run;
use anyhow::{Context, Result, bail};
use cargo_metadata::{Metadata, Package};
use locarray_runtime::descriptor::TestDescriptor;
use locarray_runtime::harness::FOLDER_VARIABLE;
use locarray_runtime::{paths, text};
use std::path::{Path, PathBuf};

pub struct Workspace {
    /// Without dependencies, so reading it needs no network and writes no lock file.
    pub metadata: Metadata,
}

impl Workspace {
    /// Of `selection`, only the flags that say where the workspace and its output are count.
    pub fn load(selection: &Selection) -> Result<Self> {
        let place = Selection {
            manifest_path: selection.manifest_path.clone(),
            config: selection.config.clone(),
            ..Selection::default()
        };
        let mut command = place.command("metadata");
        command.args(["--no-deps", "--format-version=1"]);
        if let Some(folder) = &selection.target_dir {
            command.env("CARGO_TARGET_DIR", folder);
        }
        let output = super::program::output_of(command)?;
        let metadata = serde_json::from_slice(&output).context("cannot read cargo's metadata")?;
        Ok(Self { metadata })
    }

    pub fn root(&self) -> &Path {
        self.metadata.workspace_root.as_std_path()
    }

    /// Where rows write profiles of their coverage, unless the user wants those.
    pub fn profile_folder(&self) -> PathBuf {
        self.scratch().join("profiles")
    }

    /// locarray's own folder in the target directory.
    pub fn scratch(&self) -> PathBuf {
        self.metadata
            .target_directory
            .as_std_path()
            .join("locarray")
    }

    /// The folder that test binaries are built under.
    pub fn build_folder(&self) -> &Path {
        let metadata = &self.metadata;
        metadata
            .build_directory
            .as_ref()
            .unwrap_or(&metadata.target_directory)
            .as_std_path()
    }

    /// The folders that this workspace's rows record in.
    pub fn record_folders(&self) -> Result<Vec<PathBuf>> {
        let configured = configured_variables()?
            .into_iter()
            .find(|(name, _)| name == FOLDER_VARIABLE);
        let named = configured
            .map(|(_, folder)| PathBuf::from(folder))
            .or_else(|| paths::from_variable(FOLDER_VARIABLE));

        let mut folders = Vec::new();
        if let Some(named) = named {
            folders.extend(
                self.metadata
                    .packages
                    .iter()
                    .map(|package| package_root(package).join(&named)),
            );
        } else {
            // Tools such as cargo-llvm-cov build in a folder of their own inside the usual one.
            let nested = self
                .build_folder()
                .read_dir()
                .into_iter()
                .flatten()
                .flatten();
            let roots = nested
                .map(|entry| entry.path())
                .chain([self.build_folder().to_owned()]);
            folders.extend(roots.map(|root| root.join("locarray").join("records")));
        }
        folders.dedup();
        Ok(folders)
    }

    pub fn package(&self, name: &str) -> Option<&Package> {
        self.metadata
            .packages
            .iter()
            .find(|package| *package.name == name)
    }

    pub(super) fn unknown_package(&self, name: &str) -> String {
        let known = self
            .metadata
            .packages
            .iter()
            .map(|package| package.name.as_str());
        format!(
            "there is no package `{name}` in the workspace; {}",
            text::hint(name, "packages", known)
        )
    }

    /// Every target that can have tests.
    pub fn targets(&self) -> impl Iterator<Item = TestTarget<'_>> {
        self.metadata.packages.iter().flat_map(|package| {
            let targets = package
                .targets
                .iter()
                .filter(|target| !target.is_custom_build());
            targets.map(move |target| TestTarget { package, target })
        })
    }

    /// The target that `test` was compiled in.
    pub fn target_of(&self, test: &TestDescriptor) -> Option<TestTarget<'_>> {
        let root_source = test
            .plan
            .build
            .as_ref()
            .and_then(|build| build.root.as_ref());
        let root_source = root_source.map(|source| self.root().join(source));
        self.targets()
            .filter(|target| {
                *target.package.name == test.plan.package
                    && target.crate_name() == test.crate_name()
            })
            // A test and a benchmark, or a binary and an example, can have one name.
            .max_by_key(|target| {
                let has_same_source =
                    root_source.as_deref() == Some(target.target.src_path.as_std_path());
                (target.kind() == test.plan.target, has_same_source)
            })
    }

    /// Whether `run` was made in this very checkout. Others may share its target directory.
    pub fn made(&self, test: &TestDescriptor, run: &Run) -> bool {
        let Some(target) = self.target_of(test) else {
            return false;
        };
        // A binary that was started by hand, or by a debugger, has no such variable.
        let Some(folder) = run.environment.get("CARGO_MANIFEST_DIR") else {
            return true;
        };
        is_same_file(Path::new(folder), package_root(target.package))
    }

    /// The flags that select `package` alone; none where the workspace has no other.
    pub fn package_flags(&self, package: &Package) -> PackageFlags {
        if self.metadata.packages.len() > 1 {
            PackageFlags::only(&package.name)
        } else {
            PackageFlags::default()
        }
    }

    /// Refuses a package, target or feature that the workspace does not have, as cargo would.
    pub fn check_names(&self, selection: &Selection) -> Result<()> {
        for spec in &selection.packages.package {
            let flags = PackageFlags::only(spec);
            if !self
                .metadata
                .packages
                .iter()
                .any(|package| flags.admit(&package.name))
            {
                bail!(self.unknown_package(spec));
            }
        }

        let targets = &selection.targets;
        let named = [
            ("test", &targets.test),
            ("bench", &targets.bench),
            ("bin", &targets.bin),
            ("example", &targets.example),
        ];
        for (kind, patterns) in named {
            let of_kind = self
                .targets()
                .filter(|found| found.target.kind.contains(&kind.into()));
            let known: Vec<&str> = of_kind.map(|found| found.target.name.as_str()).collect();
            for pattern in patterns {
                if !known
                    .iter()
                    .any(|name| wildmatch::WildMatch::new(pattern).matches(name))
                {
                    let hint = text::hint(pattern, &format!("{kind} targets"), known);
                    bail!("there is no {kind} target `{pattern}`; {hint}");
                }
            }
        }

        let features = self
            .metadata
            .packages
            .iter()
            .flat_map(|package| package.features.keys());
        let known: Vec<&str> = features.map(String::as_str).collect();
        for name in selection.features.names() {
            if !name.contains('/') && !known.contains(&name) {
                bail!(
                    "there is no feature `{name}`; {}",
                    text::hint(name, "features", known)
                );
            }
        }
        Ok(())
    }
}

pub fn package_root(package: &Package) -> &Path {
    package
        .manifest_path
        .parent()
        .expect("a manifest is in a folder")
        .as_std_path()
}

/// Whether both paths exist, and lead to one place.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    match (first.canonicalize(), second.canonicalize()) {
        (Ok(first), Ok(second)) => first == second,
        _ => false,
    }
}
