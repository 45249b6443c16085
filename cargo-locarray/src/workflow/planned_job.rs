//! What `exec` or `features` is to run, before any of it has.

use super::limits::RunLimits;
use super::sources::Sources;
use crate::matrix::Partition;
use crate::report::Subject;
use crate::run::Reproducible;
use locarray_runtime::model::{ArrayKind, Model, Row, row_name};
use locarray_runtime::text::count;
use std::path::PathBuf;

pub struct JobOptions {
    pub limits: RunLimits,
    pub seed: u64,
    /// Whether to take what an interrupted run finished as done.
    pub resume: bool,
    /// Each job keeps its output in a folder under this one.
    pub output_folder: PathBuf,
    /// The pattern that tells failures apart, if the job has one.
    pub group_by: Option<String>,
}

/// A job with its array, ready to run.
pub struct PlannedJob<'a> {
    pub name: String,
    pub subject: Subject,
    pub model: Model,
    pub kind: ArrayKind,
    pub strength: usize,
    pub rows: Vec<Row>,
    /// If so many rows at the start all fail alike, the rest are not run.
    pub landmarks: usize,
    /// Given if other partitions run the rest of the array.
    pub share: Option<Share>,
    /// What a report is to say of how the array was chosen.
    pub notes: Vec<String>,
    /// See [`locarray_diagnosis::ConfirmOptions::baseline_row`].
    pub baseline_row: Option<Row>,
    pub job: Box<dyn Reproducible + 'a>,
    pub sources: Sources,
}

/// One partition's part of an array.
pub struct Share {
    partition: Partition,
    positions: Vec<usize>,
}

/// Leaves each job only those rows of its array that are `partition`'s.
pub fn share_arrays(jobs: &mut [PlannedJob], partition: Partition) {
    // The count goes on from job to job, so that many short arrays are shared evenly too.
    let mut rows_before = 0;
    for job in jobs {
        let positions = (0..job.rows.len())
            .filter(|position| partition.has(rows_before + position))
            .collect();
        job.share = Some(Share {
            partition,
            positions,
        });
        rows_before += job.rows.len();
    }
}

impl PlannedJob<'_> {
    /// The rows of the array that this command is to run.
    pub fn own_rows(&self) -> Vec<Row> {
        match &self.share {
            Some(share) => share
                .positions
                .iter()
                .map(|&row| self.rows[row].clone())
                .collect(),
            None => self.rows.clone(),
        }
    }

    /// The command of each of the array's rows, one a line.
    pub(super) fn commands(&self) -> String {
        let mut commands = String::new();
        for (position, row) in self.rows.iter().enumerate() {
            let name = row_name(position, self.rows.len());
            commands += &self.job.command_line(row, &name).text();
            commands += "\n";
        }
        commands
    }

    /// The position in the array of the row at `index` of [`Self::own_rows`].
    pub(super) fn position_in_array(&self, index: usize) -> usize {
        self.share
            .as_ref()
            .map_or(index, |share| share.positions[index])
    }

    pub(super) fn note_on_rows_left_out(&self, rows_run: usize) -> Option<String> {
        let left_out = self.rows.len() - rows_run;
        if let Some(Share { partition, .. }) = &self.share {
            return Some(format!(
                "partition {partition} has {rows_run} of the {}; `diagnose --records` joins the partitions",
                count(self.rows.len(), "build")
            ));
        }
        (left_out > 0).then(|| {
            format!(
                "it fails alike with no features, the defaults and all; --keep-going makes the {}",
                count(left_out, "other build")
            )
        })
    }
}
