//! What a job leaves in its folder: the journal for `--resume`, and the record for
//! `diagnose --records`.

use super::planned_job::{JobOptions, PlannedJob};
use crate::matrix::Partition;
use crate::report::Subject;
use crate::results::FurtherRuns;
use crate::results::job_record::JobResults;
use crate::run::{Journal, Setting};
use anyhow::Result;
use locarray_runtime::hash::Fingerprint;
use locarray_runtime::outcome::Outcome;
use std::collections::BTreeMap;

/// A record keeps the excerpts of this many failing rows: all that an array and its confirming
/// have, and not all of a sweep's.
const MAX_STORED_EXCERPTS: usize = 1000;

pub struct JobStore<'a> {
    planned: &'a PlannedJob<'a>,
    options: &'a JobOptions,
    pub journal: Journal,
    /// See [`JobResults::sources`]. It is taken before any run can change a file.
    sources: String,
}

impl<'a> JobStore<'a> {
    /// The folder is named after the commands, so that only the very same run can be resumed.
    pub fn open(planned: &'a PlannedJob<'a>, options: &'a JobOptions) -> Result<Self> {
        let commands = planned.commands();
        let identity = Fingerprint::default()
            .text(&planned.name)
            .text(&commands)
            .short();
        let folder = options.output_folder.join(match options.limits.partition {
            Some(Partition { number, count }) => format!("{identity}-{number}-of-{count}"),
            None => identity,
        });
        let setting = setting(planned, options);
        let journal = if options.resume {
            Journal::resume(&folder, &setting)?
        } else {
            Journal::start(&folder)?
        };
        journal.checkpoint(setting, false)?;

        let sources = Fingerprint::default()
            .text(&commands)
            .text(&planned.sources.digest_for_joining())
            .long();
        let store = Self {
            planned,
            options,
            journal,
            sources,
        };
        // If this job is never reached, its record says so, and no earlier one stands in for it.
        store.results_before_running().write(&folder)?;
        Ok(store)
    }

    /// The runs may have changed files that their own arguments name, so those are hashed again.
    pub fn close(&self, is_finished: bool) -> Result<()> {
        self.journal
            .checkpoint(setting(self.planned, self.options), is_finished)
    }

    /// `outcomes` are those of the first of [`PlannedJob::own_rows`].
    pub fn record(&self, outcomes: &[Outcome], further: Option<FurtherRuns>) -> Result<()> {
        let mut results = self.results_before_running();
        results.further = further;
        for (index, outcome) in outcomes.iter().enumerate() {
            results.outcomes[self.planned.position_in_array(index)] = outcome.clone();
        }

        let job = &self.planned.job;
        for (row, name) in self.journal.failing_runs() {
            if results.excerpts.len() < MAX_STORED_EXCERPTS
                && let Some(excerpt) = job.excerpt(&self.journal.output_file(&name))
            {
                results.excerpts.insert(row.clone(), excerpt);
            }
            let command = job.short_command_line(&row, &name).text();
            results.commands.insert(row, command);
        }
        results.write(self.journal.folder())
    }

    fn results_before_running(&self) -> JobResults {
        let planned = self.planned;
        JobResults {
            name: planned.name.clone(),
            is_features: matches!(planned.subject, Subject::Features),
            model: planned.model.clone(),
            kind: planned.kind,
            strength: planned.strength,
            rows: planned.rows.clone(),
            outcomes: vec![Outcome::Unknown; planned.rows.len()],
            further: None,
            seed: self.options.seed,
            baseline_row: planned.baseline_row.clone(),
            commands: BTreeMap::new(),
            excerpts: BTreeMap::new(),
            notes: planned.notes.clone(),
            sources: self.sources.clone(),
        }
    }
}

fn setting(planned: &PlannedJob, options: &JobOptions) -> Setting {
    let timeout = options
        .limits
        .command_timeout()
        .map_or(0.0, |limit| limit.as_secs_f64());
    let mut limits = format!(
        "--timeout {timeout} --max-runs {}",
        options.limits.confirm_options().max_runs
    );
    if let Some(extent) = options.limits.extent {
        limits += &format!(" {extent}");
    }
    if let Some(pattern) = &options.group_by {
        limits += &format!(" --group-by {pattern}");
    }
    Setting {
        sources: planned.sources.digest(),
        limits,
    }
}
