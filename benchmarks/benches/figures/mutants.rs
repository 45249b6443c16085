//! Reads files of small bugs in real crates, with the outcome of every row of a test for each.

use anyhow::{Context, Result};
use indexmap::IndexMap;
use serde::Deserialize;
use std::fs;
use std::path::Path;

/// One test of one crate.
#[derive(Deserialize)]
pub struct Subject {
    /// Each factor's name, and its values' labels.
    pub factors: IndexMap<String, Vec<String>>,
    pub bugs: Vec<Bug>,
}

#[derive(Deserialize)]
pub struct Bug {
    /// A digit for each row of the full matrix, with the last factor changing fastest. Zero is a
    /// pass, and each other digit is one place of failure.
    pub outcomes: String,
}

impl Subject {
    /// Reads each `.json` file in `folder`.
    pub fn read_all(folder: &Path) -> Result<Vec<Self>> {
        let mut paths = Vec::new();
        for entry in fs::read_dir(folder).with_context(|| folder.display().to_string())? {
            paths.push(entry?.path());
        }
        paths.retain(|path| {
            path.extension()
                .is_some_and(|extension| extension == "json")
        });
        paths.sort();
        paths
            .iter()
            .map(|path| Ok(serde_json::from_slice(&fs::read(path)?)?))
            .collect()
    }

    /// The labels of the row at `rank` in the full matrix.
    pub fn labels_of(&self, mut rank: usize) -> Vec<&str> {
        let mut row = Vec::new();
        for labels in self.factors.values().rev() {
            row.push(labels[rank % labels.len()].as_str());
            rank /= labels.len();
        }
        row.reverse();
        row
    }
}
