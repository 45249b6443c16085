//! Which combinations of features to leave out, from the command line and the manifest.

use anyhow::{Context, Result, bail};
use cargo_metadata::Package;
use clap::Args;
use locarray_runtime::text;
use serde::Deserialize;

/// Features' names, as a list or as one text with commas or spaces between them.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a list of features' names")]
enum Names {
    Text(String),
    List(Vec<String>),
}

impl From<String> for Names {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl Names {
    fn each(&self) -> Vec<String> {
        let mut names = match self {
            Self::Text(text) => {
                text.split([',', ' ']).filter(|name| !name.is_empty()).map(Into::into).collect()
            }
            Self::List(names) => names.clone(),
        };
        names.sort();
        names.dedup();
        names
    }
}

#[derive(Args, Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[command(next_help_heading = "Features (also keys of [package.metadata.locarray])")]
pub struct Settings {
    /// Never ask for these features
    #[arg(long, value_name = "FEATURES", alias = "skip")]
    exclude_features: Vec<Names>,
    /// Switch on at most one of these; may be repeated
    #[arg(long, value_name = "FEATURES")]
    mutually_exclusive_features: Vec<Names>,
    /// Switch on at least one of these; may be repeated
    #[arg(long, value_name = "FEATURES")]
    at_least_one_of: Vec<Names>,
    /// Switch these on and off together; may be repeated
    #[arg(long, value_name = "FEATURES")]
    group_features: Vec<Names>,
}

impl Settings {
    fn lists(&mut self) -> [(&'static str, &mut Vec<Names>); 4] {
        [
            ("exclude-features", &mut self.exclude_features),
            ("mutually-exclusive-features", &mut self.mutually_exclusive_features),
            ("at-least-one-of", &mut self.at_least_one_of),
            ("group-features", &mut self.group_features),
        ]
    }

    /// Refuses a name that none of `packages` has, and a set that says nothing.
    pub fn check(&self, packages: &[&Package]) -> Result<()> {
        let known =
            || packages.iter().flat_map(|package| package.features.keys()).map(String::as_str);
        for (key, sets) in self.clone().lists() {
            for set in sets.iter().map(Names::each) {
                if let Some(name) = set.iter().find(|name| !known().any(|known| known == *name)) {
                    bail!(
                        "{key}: there is no feature `{name}`; {}",
                        text::hint(name, "features", known())
                    );
                } else if set.len() < 2
                    && ["mutually-exclusive-features", "group-features"].contains(&key)
                {
                    bail!(
                        "{key}: a set needs two features or more; write `a,b`, or in a manifest \
                         `[[\"a\", \"b\"]]`"
                    );
                }
            }
        }
        Ok(())
    }

    /// What the manifest of `package` says, and those of these settings that name its features.
    pub fn for_package(&self, package: &Package) -> Result<Self> {
        let place = || format!("[package.metadata.locarray] in {}", package.manifest_path);
        let mut own = package
            .metadata
            .get("locarray")
            .map_or(Ok(Self::default()), Self::deserialize)
            .with_context(place)?;
        // A flat list is one set here, where it could only be meant as one.
        if own
            .at_least_one_of
            .iter()
            .all(|set| matches!(set, Names::Text(_)) && set.each().len() == 1)
        {
            let flat: Vec<String> =
                own.at_least_one_of.drain(..).flat_map(|set| set.each()).collect();
            own.at_least_one_of.extend((!flat.is_empty()).then_some(Names::List(flat)));
        }
        own.check(&[package]).with_context(place)?;
        for ((_, own), (_, given)) in own.lists().into_iter().zip(self.clone().lists()) {
            let present = |set: &Names| {
                set.each().into_iter().filter(|name| package.features.contains_key(name)).collect()
            };
            own.extend(
                given
                    .iter()
                    .map(present)
                    .filter(|set: &Vec<String>| !set.is_empty())
                    .map(Names::List),
            );
        }
        Ok(own)
    }

    pub fn is_excluded(&self, name: &String) -> bool {
        self.exclude_features.iter().any(|set| set.each().contains(name))
    }

    pub fn groups(&self) -> Result<Vec<Vec<String>>> {
        let mut groups: Vec<Vec<String>> = self.group_features.iter().map(Names::each).collect();
        groups.sort();
        groups.dedup();
        for name in groups.iter().flatten() {
            if self.is_excluded(name)
                || groups.iter().filter(|group| group.contains(name)).count() > 1
            {
                bail!(
                    "`{name}` is in a group, and also excluded or in another group; keep one of \
                     these"
                );
            }
        }
        Ok(groups)
    }

    /// Each set, and whether at most one of it may be on, or else at least one must.
    pub fn rules(&self) -> impl Iterator<Item = (bool, Vec<String>)> {
        let exclusive = self.mutually_exclusive_features.iter().map(|set| (true, set.each()));
        exclusive.chain(self.at_least_one_of.iter().map(|set| (false, set.each())))
    }
}
