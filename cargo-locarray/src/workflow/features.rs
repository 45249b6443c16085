//! Plans the builds that test the features of some packages.

use super::planned_job::PlannedJob;
use super::sources::Sources;
use crate::cargo::features::{
    self, CargoCommand, FeatureGraph, FeatureModel, FeatureQuery, FeatureSettings, LeadingRows,
};
use crate::cargo::{PackageFlags, Selection, Workspace};
use crate::model_file::{self, IncludedRows, NamedGroup};
use crate::report::Subject;
use crate::run::BuildJob;
use crate::terminal::exit::Interrupted;
use crate::terminal::output;
use anyhow::{Context, Result, bail};
use cargo_metadata::Package;
use locarray_runtime::array::{Effort, Request, check_constraints};
use locarray_runtime::model::{ArrayKind, Group, Model, Row};
use std::path::PathBuf;

/// A build costs seconds, so saving one is worth this many times the attribute's search.
const EXTRA_WORK: u64 = 15;

/// With more features than this, a build for each would take over three times as long as the small
/// array, and is made only on request. The help and the docs state this number.
const MAX_FEATURES_ALONE: usize = 100;

/// With more features than this, the search for a locating array takes from ten seconds to hours. A
/// covering array is then the default. The docs state this number.
const MAX_FEATURES_TO_LOCATE: usize = 200;

pub struct FeatureRequest {
    pub settings: FeatureSettings,
    /// The packages, and cargo's flags for each build. It has no features.
    pub selection: Selection,
    pub cargo_command: CargoCommand,
    pub kind: Option<ArrayKind>,
    pub strength: usize,
    pub groups: Vec<NamedGroup>,
    pub seed: u64,
    /// Whether to go on with a package that fails alike with no features, the defaults and all.
    pub keep_going: bool,
    /// Whether the builds are only listed, for other machines to make.
    pub is_job_matrix: bool,
}

/// One job for each package. Every model is checked here, before anything is built.
pub fn plan_builds<'a>(
    workspace: &Workspace,
    request: &'a FeatureRequest,
) -> Result<Vec<PlannedJob<'a>>> {
    workspace.check_names(&request.selection)?;
    let flags = &request.settings;
    let of_workspace = FeatureSettings::of_workspace(&workspace.metadata)?;
    let packages =
        features::select_packages(workspace, &request.selection.packages, &of_workspace, flags)?;
    flags.check(&packages)?;

    let mut jobs = Vec::new();
    for package in packages {
        let planner = Planner {
            workspace,
            package,
            settings: FeatureSettings::for_package(package, &of_workspace, flags)?,
        };
        let job = planner.plan(request);
        jobs.push(job.with_context(|| package.name.to_string())?);
    }

    for group in &request.groups {
        if jobs.iter().all(|job| group.in_model(&job.model).is_err()) {
            group.in_model(&jobs[0].model)?;
        }
    }
    Ok(jobs)
}

/// Plans the builds of one package.
struct Planner<'a> {
    workspace: &'a Workspace,
    package: &'a Package,
    settings: FeatureSettings,
}

impl Planner<'_> {
    fn plan<'r>(&self, request: &'r FeatureRequest) -> Result<PlannedJob<'r>> {
        let (typed, exact) = if self.needs_stripped_workspace(request)? {
            self.selections_without_dev_dependencies(&request.selection)?
        } else {
            self.selections(&request.selection, self.package)
        };
        let graph = self.graph(&exact, &request.cargo_command)?;
        let features = FeatureModel::new(graph, &self.settings)?;
        let model = features.model.clone();
        self.check_model(&model)?;

        let mut notes = Vec::new();
        let is_too_large = model.factors.len() > MAX_FEATURES_ALONE && !self.settings.each_feature;
        if is_too_large && !self.settings.small_array {
            notes.push(format!(
                "with more than {MAX_FEATURES_ALONE} features, only the small array is built; \
                 --each-feature adds no features, the defaults, all, and each alone"
            ));
        }
        let leading = if is_too_large || self.settings.small_array {
            LeadingRows::required(&features, &self.settings)?
        } else {
            LeadingRows::each_feature(&features, &self.settings)?
        };

        let mut kind = request.kind.unwrap_or_default();
        if request.kind.is_none() && model.factors.len() > MAX_FEATURES_TO_LOCATE {
            kind = ArrayKind::Covering;
            notes.push(format!(
                "with more than {MAX_FEATURES_TO_LOCATE} features, the array is a covering one, and \
                 confirming finds the cause; --array locating takes far longer to plan"
            ));
        }

        let strength = request.strength.min(model.factors.len());
        Ok(PlannedJob {
            name: self.package.name.to_string(),
            subject: Subject::Features,
            rows: array(&model, &leading.rows, kind, strength, request)?,
            model,
            kind,
            strength,
            landmarks: if request.keep_going {
                0
            } else {
                leading.landmarks
            },
            share: None,
            notes,
            sources: Sources::Packages(source_folders(self.workspace)),
            baseline_row: Some(features.all_off()),
            job: Box::new(BuildJob {
                features,
                cargo_command: &request.cargo_command,
                typed,
                exact,
                spare_targets: self.workspace.scratch().join("targets"),
            }),
        })
    }

    /// Warns if it would be needed, and was not asked for.
    fn needs_stripped_workspace(&self, request: &FeatureRequest) -> Result<bool> {
        if request
            .cargo_command
            .needs_dev_dependencies(&request.selection)
        {
            // In a manifest, the setting is for the commands that can have it.
            if request.settings.no_dev_deps {
                bail!(
                    "--no-dev-deps is for `check`, `build`, `clippy` and `doc` without tests, \
                     examples or benchmarks, which need dev-dependencies; leave it out"
                );
            }
            if let Some(warning) = features::test_leak_warning(self.package) {
                self.warn(&warning);
            }
            return Ok(false);
        }
        if !features::shares_dev_features(self.workspace)? {
            return Ok(false);
        }
        if !self.settings.no_dev_deps
            && let Some(warning) = features::leak_warning(self.package)
        {
            self.warn(&warning);
        }
        if self.settings.no_dev_deps && request.is_job_matrix {
            bail!(
                "a job matrix cannot have --no-dev-deps under resolver 1, as its builds need a \
                 stand-in for the workspace that only this machine has; share the builds with \
                 --partition instead"
            );
        }
        Ok(self.settings.no_dev_deps)
    }

    /// [`BuildJob::typed`] and [`BuildJob::exact`].
    fn selections(&self, given: &Selection, package: &Package) -> (Selection, Selection) {
        let typed = Selection {
            packages: self.workspace.package_flags(package),
            ..given.clone()
        };
        // A name alone is ambiguous where a dependency has another version of the package.
        let exact = Selection {
            packages: PackageFlags::only(&package.id.repr),
            manifest_path: Some(package.manifest_path.clone().into()),
            ..given.clone()
        };
        (typed, exact)
    }

    fn selections_without_dev_dependencies(
        &self,
        given: &Selection,
    ) -> Result<(Selection, Selection)> {
        // Cargo has to drop the dev-dependencies from the copy of the lock file.
        let given = Selection {
            manifest_path: Some(features::strip_dev_dependencies(self.workspace)?),
            locked: false,
            frozen: false,
            offline: given.offline || given.frozen,
            ..given.clone()
        };
        let stripped = Workspace::load(&given)?;
        let package = stripped.package(&self.package.name).context(
            "--no-dev-deps cannot build a package that is outside the workspace's folder, or is a \
             member only as a dev-dependency; leave it out with --exclude",
        )?;

        let (typed, mut exact) = self.selections(&given, package);
        exact.target_dir = Some(self.workspace.metadata.target_directory.clone().into());
        Ok((typed, exact))
    }

    fn graph(&self, selection: &Selection, cargo_command: &CargoCommand) -> Result<FeatureGraph> {
        let mut graph = FeatureGraph::new(self.package);
        let query = FeatureQuery {
            package: self.package,
            selection,
            cargo_command,
        };
        match query.correct(&mut graph, &self.settings) {
            Ok(forced) if forced.is_empty() => {}
            Ok(forced) => self.warn(&format!(
                "a dev-dependency depends on this package in turn, and keeps `{}` on in every \
                 build of this command, which can hide a failure; run `features --no-dev-deps` \
                 too, or give that dependency `default-features = false` and fewer features",
                forced.join("`, `")
            )),
            Err(error) if error.is::<Interrupted>() => return Err(error),
            Err(error) => self.warn(&format!(
                "cargo cannot say which features are on, so the manifest is taken at its word: {error:#}"
            )),
        }
        Ok(graph)
    }

    fn check_model(&self, model: &Model) -> Result<()> {
        let impossible_values = check_constraints(model, &[])
            .map_err(|error| model_file::explain(error, model, &IncludedRows::default()))?;
        for value in impossible_values {
            let (name, state) = model.labels(value);
            self.warn(&format!(
                "`{name}` can never be {state} under these settings"
            ));
        }
        Ok(())
    }

    fn warn(&self, message: &str) {
        output::warning(format!("{}: {message}", self.package.name));
    }
}

/// The workspace, and the packages outside it that its members depend on by path.
fn source_folders(workspace: &Workspace) -> Vec<PathBuf> {
    let dependencies = workspace
        .metadata
        .packages
        .iter()
        .flat_map(|package| &package.dependencies);
    let mut folders: Vec<PathBuf> = dependencies
        .filter_map(|dependency| Some(dependency.path.clone()?.into()))
        .collect();
    folders.retain(|folder| !folder.starts_with(workspace.root()));
    folders.push(workspace.root().to_owned());
    folders
}

/// The array that `request` asks for, starting with `leading`.
fn array(
    model: &Model,
    leading: &[Row],
    kind: ArrayKind,
    strength: usize,
    request: &FeatureRequest,
) -> Result<Vec<Row>> {
    if model.factors.is_empty() {
        return Ok(vec![Row::new()]);
    }
    // A group is for those packages that have its features.
    let groups: Vec<Group> = request
        .groups
        .iter()
        .filter_map(|group| group.in_model(model).ok())
        .collect();
    let request = Request {
        kind,
        groups: &groups,
        seed: request.seed,
        ..Request::new(model, strength)
    };
    let is_huge = model.factors.len() > MAX_FEATURES_TO_LOCATE;
    let effort = Effort {
        extra_work: if is_huge { 0 } else { EXTRA_WORK },
        may_differ: is_huge,
        ..Effort::default()
    };
    model_file::search(request, &IncludedRows::whole(leading), effort)
}
