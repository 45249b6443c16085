//! Shows what `exec` or `features` would run.

use super::planned_job::PlannedJob;
use crate::report::Format;
use crate::terminal::exit::Exit;
use crate::terminal::output;
use anyhow::Result;
use locarray_runtime::model::{choices, row_name};
use serde::Serialize;
use std::collections::BTreeMap;

const FORMAT: u32 = 1;

/// Fields may be added, and are never removed or changed.
#[derive(Serialize)]
struct JsonPlan<'a> {
    format: u32,
    runs: Vec<PlannedRun<'a>>,
}

#[derive(Serialize)]
struct PlannedRun<'a> {
    name: &'a str,
    row: String,
    values: BTreeMap<&'a str, &'a str>,
    /// Those that choose a build's features.
    flags: Option<String>,
    command: String,
}

pub fn print_dry_run(jobs: &[PlannedJob], format: Format) -> Result<Exit> {
    for job in jobs {
        for note in &job.notes {
            output::status(format!("{}: {note}", job.name));
        }
    }

    let runs: Vec<PlannedRun> = jobs.iter().flat_map(planned_runs).collect();
    let text = if format == Format::Json {
        // On one line, as the output of a CI step must be.
        serde_json::to_string(&JsonPlan {
            format: FORMAT,
            runs,
        })? + "\n"
    } else {
        runs.into_iter().map(|run| run.command + "\n").collect()
    };
    output::result(&text)?;
    Ok(Exit::Passed)
}

fn planned_runs<'a>(job: &'a PlannedJob) -> Vec<PlannedRun<'a>> {
    let rows = job.own_rows();
    let mut runs = Vec::new();
    for (position, row) in rows.iter().enumerate() {
        let name = row_name(position, rows.len());
        let values = choices(row).into_iter();
        runs.push(PlannedRun {
            name: &job.name,
            values: values.map(|choice| job.model.labels(choice)).collect(),
            flags: job.job.summary(row),
            command: job.job.command_line(row, &name).text(),
            row: name,
        });
    }
    runs
}
