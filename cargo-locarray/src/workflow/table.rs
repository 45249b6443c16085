//! Diagnoses a table of results.

use super::further::{AllRuns, Conclusion};
use crate::model_file::LoadedModel;
use crate::report::{Finding, Report, Subject};
use crate::results;
use anyhow::Result;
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
    let diagnosis = runs.diagnose();
    let Conclusion { diagnosis, reach } = runs.conclude(diagnosis);

    let mut finding = Finding::new(name, Subject::Other, model, strength, diagnosis);
    finding.reach = reach;
    Ok(Report {
        findings: vec![finding],
        ..Report::default()
    })
}
