//! Diagnoses a table of results.

use super::all_runs::AllRuns;
use super::diagnosing;
use crate::model_file::LoadedModel;
use crate::report::{Report, Subject};
use crate::results;
use anyhow::Result;
use locarray_diagnosis::ConfirmOptions;
use std::path::Path;

pub fn diagnose_table(loaded: LoadedModel, path: &Path) -> Result<Report> {
    let LoadedModel {
        name,
        model,
        strength,
        ..
    } = loaded;
    let (rows, outcomes) = results::table::read(path, &model)?;
    let mut runs = AllRuns::new(&model, strength, &rows, &outcomes);
    runs.mark_as_table();
    // Whoever filled the table in may have run its rows in one process.
    let diagnosis = diagnosing::diagnose(
        &runs,
        &ConfirmOptions {
            shared_process: true,
            ..ConfirmOptions::default()
        },
    );
    Ok(Report {
        findings: vec![runs.into_finding(name, Subject::Other, diagnosis)],
        ..Report::default()
    })
}
