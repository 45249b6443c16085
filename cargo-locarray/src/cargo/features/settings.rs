//! Which combinations of features to build, from the command line and the manifests.

use super::feature_set::{FeatureSet, Requirement, all_names, join_bare_names};
use super::graph::has_dependency;
use crate::terminal::output;
use anyhow::{Context, Result, bail};
use cargo_metadata::{Metadata, Package};
use clap::Args;
use locarray_runtime::text;
use serde::Deserialize;

#[derive(Args, Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[command(
    next_help_heading = "Features (also keys of [package.metadata.locarray] and [workspace.metadata.locarray])"
)]
pub struct FeatureSettings {
    /// Always on. The flag is among cargo's.
    #[arg(skip)]
    features: Vec<FeatureSet>,
    /// Ask for no features but these
    #[arg(long, value_name = "FEATURES")]
    include_features: Vec<FeatureSet>,
    /// Never ask for these features
    #[arg(long, value_name = "FEATURES", alias = "skip")]
    exclude_features: Vec<FeatureSet>,
    /// Switch on at most one of these; may be repeated
    #[arg(long, value_name = "FEATURES")]
    mutually_exclusive_features: Vec<FeatureSet>,
    /// Switch on at least one of these; may be repeated
    #[arg(long, value_name = "FEATURES")]
    at_least_one_of: Vec<FeatureSet>,
    /// Switch these on and off together; may be repeated
    #[arg(long, value_name = "FEATURES")]
    group_features: Vec<FeatureSet>,
    /// Switch A on only with B: `a=b,c` for both, `a=b|c` for either; may be repeated
    #[arg(long, value_name = "A=B")]
    #[serde(deserialize_with = "Requirement::deserialize_table")]
    pub(super) requires: Vec<Requirement>,
    /// Also build exactly this set; may be repeated
    #[arg(long, value_name = "FEATURES")]
    must_build: Vec<FeatureSet>,
    /// Build only a small locating array [default: above 100 features]
    #[arg(long, conflicts_with = "each_feature")]
    pub small_array: bool,
    /// Build each feature alone too, however many there are
    #[arg(long)]
    pub each_feature: bool,
    /// Keep dev-dependencies from switching features on, as they do under resolver 1
    #[arg(long)]
    pub no_dev_deps: bool,
    /// Leave out the packages with `publish = false`
    #[arg(long)]
    pub(super) ignore_private: bool,
    /// Packages to leave out. The flag is among cargo's.
    #[arg(skip)]
    pub(super) exclude: Vec<String>,
}

impl FeatureSettings {
    pub fn keep_on(&mut self, lists: Vec<String>) {
        self.features.extend(lists.into_iter().map(Into::into));
    }

    pub fn of_workspace(metadata: &Metadata) -> Result<Self> {
        let manifest = metadata.workspace_root.join("Cargo.toml");
        Self::read(&metadata.workspace_metadata, &metadata.workspace_packages())
            .with_context(|| format!("[workspace.metadata.locarray] in {manifest}"))
    }

    /// All that is said of the features of `package`. Where two cannot both hold, later
    /// settings overrule earlier ones: the workspace's, the package's, then the command line's.
    pub fn for_package(package: &Package, workspace: &Self, flags: &Self) -> Result<Self> {
        let place = || format!("[package.metadata.locarray] in {}", package.manifest_path);
        let own = Self::read(&package.metadata, &[package]).with_context(place)?;
        if own.ignore_private || !own.exclude.is_empty() {
            bail!(
                "{}: `exclude` and `ignore-private` choose packages, and belong in \
                 [workspace.metadata.locarray]; for features, write `exclude-features`",
                place()
            );
        }

        let mut merged = Self::default();
        for settings in [workspace, &own, flags] {
            merged.add(settings, package);
        }
        Ok(merged)
    }

    fn read(metadata: &serde_json::Value, packages: &[&Package]) -> Result<Self> {
        let Some(table) = metadata.get("locarray") else {
            return Ok(Self::default());
        };
        let mut settings = Self::deserialize(table).map_err(|error| with_key(error, table))?;
        if settings.small_array && settings.each_feature {
            bail!("`small-array` and `each-feature` are opposites; keep one");
        }
        join_bare_names(&mut settings.at_least_one_of);
        join_bare_names(&mut settings.must_build);
        settings.check(packages)?;
        Ok(settings)
    }

    /// Takes in `other`, cut down to the features that `package` has.
    fn add(&mut self, other: &Self, package: &Package) {
        let has = |name: &String| package.features.contains_key(name);

        for name in all_names(&other.features) {
            let entry = entry_for(&name, package);
            self.features.extend(entry.map(FeatureSet::Text));
        }
        // A list of other packages' features must not leave this one's untested.
        let included = within(package, &other.include_features);
        if !included.is_empty() {
            self.include_features = included;
        }
        self.exclude_features
            .extend(within(package, &other.exclude_features));
        self.mutually_exclusive_features
            .extend(within(package, &other.mutually_exclusive_features));
        self.at_least_one_of
            .extend(within(package, &other.at_least_one_of));
        self.group_features
            .extend(within(package, &other.group_features));

        for requirement in other.requires.iter().filter(|found| has(&found.feature)) {
            let mut requirement = requirement.clone();
            requirement.needs.retain(|needed| needed.iter().any(has));
            self.requires.push(requirement);
        }
        for set in &other.must_build {
            if set.names().iter().all(has) {
                self.must_build.push(set.clone());
            }
        }

        if other.small_array || other.each_feature {
            self.small_array = other.small_array;
            self.each_feature = other.each_feature;
        }
        self.no_dev_deps |= other.no_dev_deps;
    }

    /// Refuses a name that none of `packages` has, and a set that says nothing. Warns of a rule
    /// that applies to none of them.
    pub fn check(&self, packages: &[&Package]) -> Result<()> {
        let mut kept_on = all_names(&self.features);
        kept_on.retain(|name| {
            packages
                .iter()
                .all(|package| entry_for(name, package).is_none())
        });
        let required = self.requires.iter().flat_map(Requirement::names).collect();
        let exclusive = &self.mutually_exclusive_features;
        let names_by_key = [
            ("features", kept_on),
            ("include-features", all_names(&self.include_features)),
            ("exclude-features", all_names(&self.exclude_features)),
            ("mutually-exclusive-features", all_names(exclusive)),
            ("at-least-one-of", all_names(&self.at_least_one_of)),
            ("group-features", all_names(&self.group_features)),
            ("requires", required),
            ("must-build", all_names(&self.must_build)),
        ];
        for (key, names) in names_by_key {
            check_names(&names, packages).context(key)?;
        }

        check_has_pairs(exclusive).context("mutually-exclusive-features")?;
        check_has_pairs(&self.group_features).context("group-features")?;
        for names in self.required_sets() {
            let has_all =
                |package: &&Package| names.iter().all(|name| package.features.contains_key(name));
            if !packages.iter().any(has_all) {
                bail!("must-build: no one package has all of {}", names.join(","));
            }
        }
        self.warn_of_idle_rules(packages);
        Ok(())
    }

    /// Each package is built by itself, so a rule cannot tie its features to another's.
    fn warn_of_idle_rules(&self, packages: &[&Package]) {
        let warn = |key: &str, rule: String| {
            output::warning(format!(
                "{key}: `{rule}` has no effect, as its features belong to different packages, \
                 and each is built by itself; name features of one package"
            ));
        };

        for (key, sets) in [
            (
                "mutually-exclusive-features",
                &self.mutually_exclusive_features,
            ),
            ("group-features", &self.group_features),
        ] {
            for names in sets.iter().map(FeatureSet::names) {
                if packages
                    .iter()
                    .all(|package| count_known(package, &names) < 2)
                {
                    warn(key, names.join(","));
                }
            }
        }

        for Requirement { feature, needs } in &self.requires {
            for needed in needs {
                let mut owners = packages
                    .iter()
                    .filter(|package| package.features.contains_key(feature));
                if owners.all(|package| count_known(package, needed) == 0) {
                    warn("requires", format!("{feature}={}", needed.join("|")));
                }
            }
        }
    }

    /// Features of the package, and entries such as `serde/std`.
    pub(super) fn kept_on(&self) -> Vec<String> {
        all_names(&self.features)
    }

    /// Whether builds may ask for the feature.
    pub(super) fn admits(&self, name: &String) -> bool {
        let included = all_names(&self.include_features);
        (included.is_empty() || included.contains(name)) && !self.is_excluded(name)
    }

    fn is_excluded(&self, name: &String) -> bool {
        all_names(&self.exclude_features).contains(name)
    }

    pub(super) fn groups(&self) -> Result<Vec<Vec<String>>> {
        let mut groups: Vec<Vec<String>> =
            self.group_features.iter().map(FeatureSet::names).collect();
        groups.sort();
        groups.dedup();
        for name in groups.iter().flatten() {
            let memberships = groups.iter().filter(|group| group.contains(name)).count();
            if memberships > 1 || self.is_excluded(name) {
                bail!(
                    "`{name}` is in a group, and also excluded or in another group; keep one of these"
                );
            }
        }
        Ok(groups)
    }

    pub(super) fn mutually_exclusive_sets(&self) -> impl Iterator<Item = Vec<String>> {
        self.mutually_exclusive_features
            .iter()
            .map(FeatureSet::names)
    }

    pub(super) fn at_least_one_sets(&self) -> impl Iterator<Item = Vec<String>> {
        self.at_least_one_of.iter().map(FeatureSet::names)
    }

    pub(super) fn required_sets(&self) -> impl Iterator<Item = Vec<String>> {
        self.must_build.iter().map(FeatureSet::names)
    }
}

/// `error`, after the key of `table` that it is about. Serde names a key only if it is unknown.
fn with_key(error: serde_json::Error, table: &serde_json::Value) -> anyhow::Error {
    for (key, value) in table.as_object().into_iter().flatten() {
        if let Err(error) = FeatureSettings::deserialize(serde_json::json!({ key: value })) {
            return anyhow::Error::new(error).context(key.clone());
        }
    }
    error.into()
}

fn check_names(names: &[String], packages: &[&Package]) -> Result<()> {
    let known: Vec<&str> = packages
        .iter()
        .flat_map(|package| package.features.keys())
        .map(String::as_str)
        .collect();
    if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
        let hint = text::hint(name, "features", known);
        bail!("there is no feature `{name}`; {hint}");
    }
    Ok(())
}

fn check_has_pairs(sets: &[FeatureSet]) -> Result<()> {
    if sets.iter().any(|set| set.names().len() < 2) {
        bail!(r#"a set needs two features or more; write `a,b`, or in a manifest `[["a", "b"]]`"#);
    }
    Ok(())
}

/// How many of `names` are features of `package`.
fn count_known(package: &Package, names: &[String]) -> usize {
    names
        .iter()
        .filter(|name| package.features.contains_key(*name))
        .count()
}

/// What `--features name` means to `package`, if anything. Cargo also takes `package/feature` and
/// `dependency/feature`.
fn entry_for(name: &str, package: &Package) -> Option<String> {
    let feature = match name.split_once('/') {
        Some((owner, feature)) if *package.name == owner => feature,
        Some((owner, _)) => {
            let dependency = owner.trim_end_matches('?');
            return has_dependency(package, dependency).then(|| name.to_owned());
        }
        None => name,
    };
    let is_known = package.features.contains_key(feature);
    is_known.then(|| feature.to_owned())
}

/// `sets`, cut down to the features that `package` has.
fn within(package: &Package, sets: &[FeatureSet]) -> Vec<FeatureSet> {
    let mut kept = Vec::new();
    for set in sets {
        let mut names = set.names();
        names.retain(|name| package.features.contains_key(name));
        if !names.is_empty() {
            kept.push(FeatureSet::List(names));
        }
    }
    kept
}
