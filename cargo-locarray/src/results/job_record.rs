//! The record of an `exec` or `features` run, by which `diagnose --records` joins its partitions.

use super::further::FurtherRuns;
use super::stored_conclusions::StoredCondition;
use crate::stored::{StoredArrayKind, StoredModel, StoredOutcome};
use anyhow::{Context, Result, bail};
use locarray_diagnosis::ConfirmOptions;
use locarray_runtime::model::{ArrayKind, Model, Row};
use locarray_runtime::outcome::Outcome;
use locarray_runtime::paths;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

const FORMAT: u32 = 1;
const FILE_NAME: &str = "job-record.json";

/// How the rows of one job went.
pub struct JobResults {
    pub name: String,
    /// Whether the factors are Cargo features.
    pub is_features: bool,
    pub model: Model,
    pub kind: ArrayKind,
    pub strength: usize,
    pub rows: Vec<Row>,
    pub outcomes: Vec<Outcome>,
    pub further: Option<FurtherRuns>,
    /// The seed of the array, and of confirming.
    pub seed: u64,
    pub baseline_row: Option<Row>,
    /// A command for each row that failed.
    pub commands: BTreeMap<Row, String>,
    /// What a report quotes of the output of some of those rows.
    pub excerpts: BTreeMap<Row, String>,
    pub notes: Vec<String>,
    /// A hash of the commands and of the files that they depend on.
    pub sources: String,
}

/// This is a stored type. A field added here needs `#[serde(default)]`.
#[derive(Serialize, Deserialize)]
struct StoredJob {
    format: u32,
    name: String,
    is_features: bool,
    model: StoredModel,
    #[serde(default, with = "StoredArrayKind")]
    array: ArrayKind,
    strength: usize,
    rows: Vec<Row>,
    outcomes: Vec<StoredOutcome>,
    further: Option<FurtherRuns>,
    /// The confirmed causes, where commit 4ead781 kept them.
    #[serde(default, skip_serializing)]
    confirmed: Vec<StoredCondition>,
    seed: u64,
    baseline_row: Option<Row>,
    commands: Vec<(Row, String)>,
    #[serde(default)]
    excerpts: Vec<(Row, String)>,
    #[serde(default)]
    notes: Vec<String>,
    sources: String,
}

impl JobResults {
    pub fn confirm_options(&self, others: ConfirmOptions) -> ConfirmOptions {
        ConfirmOptions {
            seed: self.seed,
            baseline_row: self.baseline_row.clone(),
            array: self.kind,
            ..others
        }
    }

    pub fn write(self, folder: &Path) -> Result<()> {
        let stored = StoredJob {
            format: FORMAT,
            name: self.name,
            is_features: self.is_features,
            model: StoredModel(self.model),
            array: self.kind,
            strength: self.strength,
            rows: self.rows,
            outcomes: self.outcomes.into_iter().map(Into::into).collect(),
            further: self.further,
            confirmed: Vec::new(),
            seed: self.seed,
            baseline_row: self.baseline_row,
            commands: self.commands.into_iter().collect(),
            excerpts: self.excerpts.into_iter().collect(),
            notes: self.notes,
            sources: self.sources,
        };
        let path = folder.join(FILE_NAME);
        paths::replace(&path, &serde_json::to_string(&stored)?)
            .with_context(|| format!("cannot write {}", path.display()))
    }

    fn read(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct AnyJob {
            format: u32,
        }
        const DAMAGED: &str = "this record is damaged; run that job again";

        let bytes = crate::files::read_bytes(path)?;
        let AnyJob { format } = serde_json::from_slice(&bytes).ok().context(DAMAGED)?;
        if format > FORMAT {
            bail!(
                "this record is of format {format}, from a newer locarray; update cargo-locarray"
            );
        }
        let stored: StoredJob = serde_json::from_slice(&bytes).ok().context(DAMAGED)?;
        let mut job = Self {
            name: stored.name,
            is_features: stored.is_features,
            model: stored.model.0,
            kind: stored.array,
            strength: stored.strength,
            rows: stored.rows,
            outcomes: stored.outcomes.into_iter().map(Into::into).collect(),
            further: stored.further,
            seed: stored.seed,
            baseline_row: stored.baseline_row,
            commands: stored.commands.into_iter().collect(),
            excerpts: stored.excerpts.into_iter().collect(),
            notes: stored.notes,
            sources: stored.sources,
        };
        if !job.is_sound() || !stored.confirmed.iter().all(|cause| cause.fits(&job.model)) {
            bail!(DAMAGED);
        }
        if let Some(further) = &mut job.further {
            further.released_causes = Some(stored.confirmed.into_iter().map(Into::into).collect());
        }
        Ok(job)
    }

    fn is_sound(&self) -> bool {
        self.model.is_sound()
            && self.strength <= self.model.factors.len()
            && self.rows.len() == self.outcomes.len()
            && self
                .rows
                .iter()
                .chain(&self.baseline_row)
                .all(|row| self.model.is_row(row))
            && self
                .further
                .as_ref()
                .is_none_or(|further| further.fits(&self.model))
    }
}

/// The jobs that have records under `folders`, each with its partitions joined.
pub fn read_and_join(folders: &[PathBuf]) -> Result<Vec<JobResults>> {
    let mut by_name: BTreeMap<String, Vec<(PathBuf, JobResults)>> = BTreeMap::new();
    for entry in folders.iter().flat_map(WalkDir::new).flatten() {
        if entry.file_name() == FILE_NAME {
            let job = JobResults::read(entry.path())
                .with_context(|| entry.path().display().to_string())?;
            by_name
                .entry(job.name.clone())
                .or_default()
                .push((entry.into_path(), job));
        }
    }
    by_name.into_values().map(join).collect()
}

fn join(mut parts: Vec<(PathBuf, JobResults)>) -> Result<JobResults> {
    let (first_path, mut whole) = parts.remove(0);
    let mut further = Vec::from_iter(whole.further.take());
    for (path, part) in parts {
        if part.sources != whole.sources || part.model != whole.model || part.rows != whole.rows {
            bail!(
                "{} and {} are of different commands, models or sources; join only the partitions of one run",
                first_path.display(),
                path.display()
            );
        }
        for (known, outcome) in whole.outcomes.iter_mut().zip(part.outcomes) {
            known.merge(outcome);
        }
        whole.commands.extend(part.commands);
        whole.excerpts.extend(part.excerpts);
        further.extend(part.further);
    }
    whole.further = FurtherRuns::join(&whole.model, further).with_context(|| whole.name.clone())?;
    Ok(whole)
}
