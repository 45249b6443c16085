//! The flags that a recorded test binary seems to have been built with.
//!
//! The features and the platform are what the compiler was told. The profile and the target
//! directory come from cargo's documented layout, `TARGET-DIR/[PLATFORM/]PROFILE/`. Whether these
//! flags do give that binary is for cargo to say: see [`super::probe`].

use super::features::FeatureGraph;
use super::selection::{FeatureFlags, PackageFlags, Selection};
use super::target::TestTarget;
use super::workspace::{Workspace, is_same_file};
use crate::stored::Run;
use cargo_metadata::Package;
use locarray_runtime::descriptor::TestDescriptor;
use locarray_runtime::paths;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const TOOLCHAIN_VARIABLE: &str = "RUSTUP_TOOLCHAIN";

pub struct BuildSettings {
    /// Unknown for a test that an early release of the attribute compiled.
    pub features: Option<BTreeSet<String>>,
    pub platform: Option<String>,
    /// The name of the profile's folder, which is `debug` for both `dev` and `test`.
    profile_folder: Option<String>,
    /// The folder that cargo built under.
    root: Option<PathBuf>,
    toolchain: Option<String>,
}

impl BuildSettings {
    pub fn of(test: &TestDescriptor, run: &Run) -> Self {
        let root =
            paths::beside_build(&run.binary).and_then(|folder| Some(folder.parent()?.to_owned()));
        let mut folders = root.as_ref().map_or(Vec::new(), |root| {
            folders_above_profile_contents(&run.binary, root)
        });
        let profile_folder = folders.pop();

        let facts = test.plan.build.as_ref();
        Self {
            features: facts.map(|facts| facts.features.iter().cloned().collect()),
            platform: facts.map_or(folders.pop(), |facts| facts.platform.clone()),
            profile_folder,
            root,
            toolchain: run.environment.get(TOOLCHAIN_VARIABLE).cloned(),
        }
    }

    /// The folder that cargo built under.
    pub fn root<'a>(&'a self, workspace: &'a Workspace) -> &'a Path {
        self.root.as_deref().unwrap_or(workspace.build_folder())
    }

    /// The same profile and platform, with the build under the folder of `workspace`.
    pub fn moved_to(self, workspace: &Workspace) -> Self {
        Self {
            root: Some(workspace.build_folder().to_owned()),
            ..self
        }
    }

    /// Whether both are builds of one package with the same flags, as far as records show.
    pub fn is_like(&self, other: &Self) -> bool {
        self.features == other.features
            && self.platform == other.platform
            && self.profile_folder == other.profile_folder
            && self.root == other.root
    }

    /// Whether `binary` is where this profile and platform put their binaries.
    pub fn could_have_built(&self, binary: &Path) -> bool {
        let Some(root) = &self.root else { return true };
        let mut folders = folders_above_profile_contents(binary, root);
        folders.pop() == self.profile_folder && folders.pop() == self.platform
    }

    /// Whether this is a build with the profile and the platform that `selection` gives, if it
    /// gives any, and with at least the features that it names.
    pub fn could_be(&self, selection: &Selection, package: Option<&Package>) -> bool {
        let has_profile = selection
            .profile_name()
            .is_none_or(|name| self.profile_folder.as_deref() == Some(folder_of_profile(name)));
        let has_platform = match selection.target.as_deref() {
            None => true,
            Some("host-tuple") => self.platform.is_some(),
            Some(platform) => self.platform.as_deref() == Some(platform),
        };
        let has_features = match (&self.features, package) {
            (Some(features), Some(package)) if selection.features.are_given() => {
                features.is_superset(&requested_features(&selection.features, package))
            }
            (Some(features), None) => selection
                .features
                .names()
                .all(|name| name.contains('/') || features.contains(name)),
            _ => true,
        };
        has_profile && has_platform && has_features
    }

    /// Whether it has features that `flags` do not ask for, as another package can make it have.
    pub fn exceeds(&self, flags: &FeatureFlags, package: &Package) -> bool {
        flags.are_given()
            && self
                .features
                .as_ref()
                .is_some_and(|features| *features != requested_features(flags, package))
    }

    /// `given`, with this profile and platform where it has none of its own.
    pub fn complete(&self, given: &Selection) -> Selection {
        let mut selection = given.clone();
        if given.profile_name().is_none() {
            match self.profile_folder.as_deref() {
                None | Some("debug") => {}
                Some("release") => selection.release = true,
                Some(name) => selection.profile = Some(name.to_owned()),
            }
        }
        selection.target = given.target.clone().or(self.platform.clone());
        selection
    }

    /// The selections that may have built a binary of `target` on this machine, the likeliest
    /// first. A record does not say which packages were selected, and that decides the features of
    /// dependencies. The user's own flags are `given`, and no guess overrides them.
    pub fn likely_selections(
        &self,
        given: &Selection,
        workspace: &Workspace,
        target: &TestTarget,
    ) -> Vec<Selection> {
        let has_one_package = workspace.metadata.packages.len() == 1;
        let package_flags = if has_one_package {
            vec![PackageFlags::default()]
        } else {
            vec![
                given.widened().packages,
                PackageFlags::whole_workspace(),
                PackageFlags::default(),
                PackageFlags::only(&target.package.name),
            ]
        };
        let feature_flags = if given.features.are_given() {
            vec![given.features.clone()]
        } else {
            self.likely_features(target.package, has_one_package)
        };

        let base = self.complete_locally(given, workspace);
        let mut selections = Vec::new();
        for packages in package_flags {
            for features in &feature_flags {
                let selection = Selection {
                    packages: packages.clone(),
                    features: features.clone(),
                    ..base.clone()
                };
                if !selections.contains(&selection) {
                    selections.push(selection);
                }
            }
        }
        selections
    }

    fn likely_features(&self, package: &Package, is_only_package: bool) -> Vec<FeatureFlags> {
        let all_features = FeatureFlags {
            all_features: true,
            ..FeatureFlags::default()
        };
        let Some(features) = &self.features else {
            return vec![FeatureFlags::default(), all_features];
        };

        let mut flags = vec![FeatureGraph::new(package).flags(features)];
        if !is_only_package {
            // One member can switch on the features of another, and have features of its own.
            flags.push(FeatureFlags::default());
            if features.len() == package.features.len() {
                flags.push(all_features);
            }
        }
        flags
    }

    /// [`Self::complete`] for a run made on this machine, whose folder and toolchain count too.
    fn complete_locally(&self, given: &Selection, workspace: &Workspace) -> Selection {
        let mut selection = self.complete(given);
        if let Some(root) = &self.root
            && !is_same_file(root, workspace.build_folder())
        {
            selection.target_dir = Some(root.clone());
        }
        let own_toolchain = std::env::var(TOOLCHAIN_VARIABLE).ok();
        if own_toolchain.is_some() && self.toolchain != own_toolchain {
            selection.toolchain = self.toolchain.clone();
        }
        selection
    }
}

/// `[PROFILE]` or `[PLATFORM, PROFILE]`.
fn folders_above_profile_contents(binary: &Path, root: &Path) -> Vec<String> {
    let Ok(inside) = binary.strip_prefix(root) else {
        return Vec::new();
    };
    // Cargo refuses these as names of profiles.
    let is_inside_profile = |name: &String| ["deps", "examples", "build"].contains(&name.as_str());
    let names = inside.iter().map(|name| name.display().to_string());
    names.take_while(|name| !is_inside_profile(name)).collect()
}

fn folder_of_profile(name: &str) -> &str {
    match name {
        "dev" | "test" => "debug",
        "bench" => "release",
        other => other,
    }
}

/// The features of `package` that `flags` switch on.
fn requested_features(flags: &FeatureFlags, package: &Package) -> BTreeSet<String> {
    let own_prefix = format!("{}/", package.name);
    let mut names: Vec<String> = flags
        .names()
        .map(|name| name.trim_start_matches(&own_prefix).to_owned())
        .collect();
    if !flags.no_default_features {
        names.push("default".into());
    }
    if flags.all_features {
        names.extend(package.features.keys().cloned());
    }
    names.retain(|name| package.features.contains_key(name));
    FeatureGraph::new(package).closure(&names)
}
