//! The workspace that the command was run in.

use super::Selection;
use anyhow::{Result, anyhow};
use cargo_metadata::{Metadata, MetadataCommand, Package, Target};
use locarray_runtime::manifest::{Manifest, TargetSort};
use locarray_runtime::{paths, record};
use std::path::{Path, PathBuf};

pub struct Workspace {
    /// Without dependencies, so reading it needs no network and writes no lock file.
    pub metadata: Metadata,
}

impl Workspace {
    pub fn load(manifest_path: Option<&Path>, target_dir: Option<&Path>) -> Result<Self> {
        let mut command = MetadataCommand::new();
        manifest_path.map(|path| command.manifest_path(path));
        target_dir.map(|path| command.env("CARGO_TARGET_DIR", path));
        let metadata = command.no_deps().exec().map_err(|error| match error {
            cargo_metadata::Error::CargoMetadata { stderr } => {
                anyhow!("{}", stderr.trim().trim_start_matches("error: "))
            }
            other => other.into(),
        })?;
        Ok(Self { metadata })
    }

    pub fn selected(selection: &Selection) -> Result<Self> {
        Self::load(selection.manifest_path.as_deref(), selection.target_dir.as_deref())
    }

    pub fn root(&self) -> &Path {
        self.metadata.workspace_root.as_std_path()
    }

    /// locarray's own folder in the target directory.
    pub fn scratch(&self) -> PathBuf {
        self.metadata.target_directory.as_std_path().join("locarray")
    }

    /// The folder that test binaries are built under.
    pub fn build_folder(&self) -> &Path {
        self.metadata
            .build_directory
            .as_ref()
            .unwrap_or(&self.metadata.target_directory)
            .as_std_path()
    }

    /// The folders that this workspace's rows may have recorded in, the likeliest first.
    pub fn record_folders(&self) -> Vec<PathBuf> {
        let mut folders: Vec<PathBuf> = match paths::from_variable(record::FOLDER_VARIABLE) {
            Some(given) => {
                self.metadata.packages.iter().map(|p| package_root(p).join(&given)).collect()
            }
            None => {
                let platforms = self.build_folder().read_dir().into_iter().flatten().flatten();
                let roots = std::iter::once(self.build_folder().to_owned())
                    .chain(platforms.map(|e| e.path()));
                roots.map(|root| root.join("locarray").join("records")).collect()
            }
        };
        folders.dedup();
        folders
    }

    pub fn package(&self, name: &str) -> Option<&Package> {
        self.metadata.packages.iter().find(|package| *package.name == name)
    }

    /// The package and target that `test` was compiled in.
    pub fn target_of(&self, test: &Manifest) -> Option<(&Package, &Target)> {
        let package = self.package(&test.plan.package)?;
        let named = package
            .targets
            .iter()
            .filter(|target| target.name.replace('-', "_") == test.crate_name());
        let sort = |target: &Target| match () {
            () if target.is_test() || target.is_bench() => TargetSort::Test,
            () if target.is_bin() || target.is_example() => TargetSort::Program,
            () => TargetSort::Library,
        };
        named.min_by_key(|target| sort(target) != test.plan.target).map(|target| (package, target))
    }

    /// Whether `run` was of a target that this workspace has. One from another checkout of the same
    /// package is not, unless that checkout is gone: then this one has been moved.
    pub fn has_run(&self, test: &Manifest, run: &record::Run) -> bool {
        let theirs = run
            .environment
            .get("CARGO_MANIFEST_DIR")
            .and_then(|folder| std::fs::canonicalize(folder).ok());
        self.target_of(test).is_some_and(|(package, _)| {
            theirs.is_none() || theirs == package_root(package).canonicalize().ok()
        })
    }

    /// `-p NAME`, where the workspace has more than one package.
    pub fn package_flags(&self, package: &Package) -> Vec<String> {
        let flags = ["-p".to_owned(), package.name.to_string()];
        if self.metadata.packages.len() > 1 { flags.into() } else { Vec::new() }
    }
}

pub fn package_root(package: &Package) -> &Path {
    package.manifest_path.parent().map_or(Path::new(""), |folder| folder.as_std_path())
}
