//! Whether a recorded run was of the very build that the sources give now.
//!
//! Only cargo knows all that a build depends on, so a run is current only if cargo finds its binary
//! up to date. A record does not say which packages were selected, and that decides the features of
//! dependencies, so the few likely selections are tried in turn.

use super::build::{TestBinary, is_built_from, test_binaries};
use super::build_settings::BuildSettings;
use super::dep_info::{self, Change};
use super::features::FeatureGraph;
use super::probe;
use super::selection::{FeatureFlags, PackageFlags, Selection};
use super::target::TestTarget;
use super::workspace::{Workspace, is_same_file};
use anyhow::Result;
use cargo_metadata::Artifact;
use locarray_runtime::descriptor::{TargetKind, TestDescriptor};
use locarray_runtime::stored::record::{Run, micros};
use std::path::Path;

#[derive(Clone)]
pub enum Freshness {
    /// Cargo finds the binary up to date, or has just built it.
    Current,
    /// A source file has changed.
    Edited(Change),
    /// The binary, or a program that it runs, has been built again or removed.
    Rebuilt,
    /// No change was found, and yet cargo would not use the binary as it is. An input of a build
    /// script may have changed, or the run had flags or variables that we do not have.
    Unverified,
}

#[derive(Clone)]
pub struct Inspection {
    pub freshness: Freshness,
    /// The flags that give the binary, if it is current, and otherwise the likeliest ones.
    pub selection: Selection,
}

pub struct Inspector<'a> {
    workspace: &'a Workspace,
    /// The user's own flags, which no guess overrides.
    given: &'a Selection,
    /// Cargo's answer for each selection that it has been asked about.
    answers: Vec<(Selection, Vec<Artifact>)>,
}

impl<'a> Inspector<'a> {
    pub fn new(workspace: &'a Workspace, given: &'a Selection) -> Self {
        Self {
            workspace,
            given,
            answers: Vec::new(),
        }
    }

    /// `run` is of `test`, in `target`.
    pub fn inspect(
        &mut self,
        target: &TestTarget,
        test: &TestDescriptor,
        run: &Run,
    ) -> Result<Inspection> {
        let settings = BuildSettings::of(test, run);
        let candidates = self.candidates(target, &settings);
        let likeliest = candidates[0].clone();

        let mut freshness = Freshness::Unverified;
        if let Some(change) = dep_info::own_change(self.workspace, run) {
            return Ok(Inspection {
                freshness: Freshness::Edited(change),
                selection: likeliest,
            });
        } else if !run.is_current() {
            freshness = Freshness::Rebuilt;
        } else if let Some(selection) = self.find_build(target, &run.binary, &candidates)? {
            if has_same_programs(target, run, self.answer(&selection, target)?) {
                return Ok(Inspection {
                    freshness: Freshness::Current,
                    selection,
                });
            }
            freshness = Freshness::Rebuilt;
        }

        let root = settings
            .root
            .as_deref()
            .unwrap_or(self.workspace.build_folder());
        if let Some(change) = dep_info::dependency_change(self.workspace, target, run, root) {
            freshness = Freshness::Edited(change);
        }
        Ok(Inspection {
            freshness,
            selection: likeliest,
        })
    }

    /// The usual test binaries that are built and up to date under `selection`.
    pub fn built_with(&mut self, selection: &Selection) -> Result<Vec<TestBinary>> {
        test_binaries(self.ask(Selection {
            targets: probe::usual_targets(),
            ..selection.clone()
        })?)
    }

    /// The first of `candidates` under which cargo finds `binary` up to date.
    fn find_build(
        &mut self,
        target: &TestTarget,
        binary: &Path,
        candidates: &[Selection],
    ) -> Result<Option<Selection>> {
        for candidate in candidates {
            let mut executables = self
                .answer(candidate, target)?
                .iter()
                .filter_map(|artifact| artifact.executable.as_ref());
            if executables.any(|path| is_same_file(path.as_std_path(), binary)) {
                return Ok(Some(candidate.clone()));
            }
        }
        Ok(None)
    }

    /// The fresh artifacts under `selection`, with those of `target` among them if they are fresh.
    fn answer(&mut self, selection: &Selection, target: &TestTarget) -> Result<&[Artifact]> {
        let targets = if target.target.test {
            probe::usual_targets()
        } else {
            target.flags()
        };
        self.ask(Selection {
            targets,
            ..selection.clone()
        })
    }

    fn ask(&mut self, selection: Selection) -> Result<&[Artifact]> {
        let known = self
            .answers
            .iter()
            .position(|(asked, _)| *asked == selection);
        let position = known.unwrap_or(self.answers.len());
        if known.is_none() {
            let artifacts = probe::fresh_artifacts(&selection)?;
            self.answers.push((selection, artifacts));
        }
        Ok(&self.answers[position].1)
    }

    /// The selections that may have built a binary of `target` with `settings`. The widest come
    /// first, as those also show which other tests were built.
    fn candidates(&self, target: &TestTarget, settings: &BuildSettings) -> Vec<Selection> {
        let base = settings.complete_locally(self.given, self.workspace);
        let mut candidates = Vec::new();
        for packages in self.package_candidates(target) {
            for features in self.feature_candidates(target, settings) {
                let candidate = Selection {
                    packages: packages.clone(),
                    features,
                    ..base.clone()
                };
                if !candidates.contains(&candidate) {
                    candidates.push(candidate);
                }
            }
        }
        candidates
    }

    fn package_candidates(&self, target: &TestTarget) -> Vec<PackageFlags> {
        if self.workspace.metadata.packages.len() == 1 {
            return vec![PackageFlags::default()];
        }
        vec![
            self.given.widened().packages,
            PackageFlags::whole_workspace(),
            PackageFlags::default(),
            PackageFlags::only(&target.package.name),
        ]
    }

    fn feature_candidates(
        &self,
        target: &TestTarget,
        settings: &BuildSettings,
    ) -> Vec<FeatureFlags> {
        if self.given.features.are_given() {
            return vec![self.given.features.clone()];
        }
        let all_features = FeatureFlags {
            all_features: true,
            ..FeatureFlags::default()
        };
        let Some(features) = &settings.features else {
            return vec![FeatureFlags::default(), all_features];
        };

        let mut candidates = vec![FeatureGraph::new(target.package).flags(features)];
        if self.workspace.metadata.packages.len() > 1 {
            // One member can switch on the features of another, and have features of its own.
            candidates.push(FeatureFlags::default());
            if features.len() == target.package.features.len() {
                candidates.push(all_features);
            }
        }
        candidates
    }
}

/// Whether the programs that an integration test can run are still those that it ran. Cargo builds
/// them for the test, and does not count them among its inputs.
fn has_same_programs(target: &TestTarget, run: &Run, fresh: &[Artifact]) -> bool {
    if target.kind() != TargetKind::Test {
        return true;
    }
    let enabled = fresh
        .iter()
        .find(|artifact| is_built_from(artifact, target))
        .map(|artifact| &artifact.features);
    let programs = target.package.targets.iter().filter(|program| {
        let is_enabled =
            |feature: &String| enabled.is_some_and(|enabled| enabled.contains(feature));
        program.is_bin() && program.required_features.iter().all(is_enabled)
    });

    for program in programs {
        let program = TestTarget {
            package: target.package,
            target: program,
        };
        let artifact = fresh
            .iter()
            .find(|artifact| !artifact.profile.test && is_built_from(artifact, &program));
        let built = artifact.and_then(|artifact| {
            artifact
                .executable
                .as_ref()?
                .metadata()
                .ok()?
                .modified()
                .ok()
        });
        if built.is_none_or(|time| micros(time) > run.started) {
            return false;
        }
    }
    true
}
