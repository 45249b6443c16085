//! Features' names, as users write them in flags and manifests.

use serde::Deserialize;
use std::collections::BTreeMap;
use std::str::FromStr;

/// A list of names, or one text with commas or spaces between them.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a list of features' names")]
pub enum FeatureSet {
    Text(String),
    List(Vec<String>),
}

impl From<String> for FeatureSet {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl FeatureSet {
    /// In order, and each once.
    pub fn names(&self) -> Vec<String> {
        let mut names = match self {
            Self::Text(text) => text
                .split([',', ' '])
                .filter(|name| !name.is_empty())
                .map(Into::into)
                .collect(),
            Self::List(names) => names.clone(),
        };
        names.sort();
        names.dedup();
        names
    }

    fn is_bare_name(&self) -> bool {
        matches!(self, Self::Text(_)) && self.names().len() == 1
    }
}

pub fn all_names(sets: &[FeatureSet]) -> Vec<String> {
    sets.iter().flat_map(FeatureSet::names).collect()
}

/// Takes a manifest's `["a", "b"]` for the one set `[["a", "b"]]`.
pub fn join_bare_names(sets: &mut Vec<FeatureSet>) {
    if !sets.is_empty() && sets.iter().all(FeatureSet::is_bare_name) {
        *sets = vec![FeatureSet::List(all_names(sets))];
    }
}

/// `a=b,c|d`: `a` is only built with `b`, and with `c` or `d`.
#[derive(Clone, Debug)]
pub struct Requirement {
    pub feature: String,
    /// Of each list, one feature or more must be on.
    pub needs: Vec<Vec<String>>,
}

impl Requirement {
    fn new(feature: &str, needs: &FeatureSet) -> Self {
        let entries = match needs {
            FeatureSet::Text(text) => text.split(',').map(Into::into).collect(),
            FeatureSet::List(entries) => entries.clone(),
        };
        Self {
            feature: feature.trim().to_owned(),
            needs: entries.iter().map(|entry| alternatives(entry)).collect(),
        }
    }

    pub fn names(&self) -> Vec<String> {
        let mut names = self.needs.concat();
        names.push(self.feature.clone());
        names
    }

    /// Reads a manifest's `{ a = ["b", "c|d"] }`.
    pub fn deserialize_table<'de, D: serde::Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Vec<Self>, D::Error> {
        let table = BTreeMap::<String, FeatureSet>::deserialize(deserializer).map_err(|_| {
            serde::de::Error::custom(r#"`requires` must be a table, as in { a = ["b"] }"#)
        })?;
        let requirements = table.iter().map(|(name, needs)| Self::new(name, needs));
        Ok(requirements.collect())
    }
}

fn alternatives(entry: &str) -> Vec<String> {
    entry.split('|').map(|name| name.trim().into()).collect()
}

impl FromStr for Requirement {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected a feature, `=` and what it requires, as in tls=net,std";

        let (feature, needs) = text.split_once('=').ok_or(EXPECTED)?;
        let requirement = Self::new(feature, &FeatureSet::Text(needs.into()));
        if requirement.names().iter().any(String::is_empty) {
            return Err(EXPECTED);
        }
        Ok(requirement)
    }
}
