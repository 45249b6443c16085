//! Diagnoses the records that the partitions of an `exec` or `features` run have left.

use super::all_runs::AllRuns;
use super::diagnosing;
use super::limits::RunLimits;
use crate::report::{Finding, Report, Subject};
use crate::results::job_record::{JobResults, read_and_join};
use crate::terminal::exit::NoResults;
use anyhow::{Result, bail};
use std::path::PathBuf;

/// `None` if `folders` have no such records.
pub fn diagnose_job_records(
    folders: &[PathBuf],
    filter: Option<&str>,
    limits: &RunLimits,
) -> Result<Option<Report>> {
    let mut jobs = read_and_join(folders)?;
    if jobs.is_empty() {
        return Ok(None);
    }
    if limits.runs_rows() {
        bail!(
            "these are records of `exec` or `features`, whose rows only that command can run; leave out the flags that run rows"
        );
    }
    if crate::results::has_test_records(folders) {
        bail!(
            "these folders have records both of tests and of `exec` or `features`; diagnose each kind by itself"
        );
    }
    jobs.retain(|job| filter.is_none_or(|filter| job.name.contains(filter)));
    if jobs.is_empty() {
        return Err(NoResults::because("no job with results matches"));
    }
    let findings = jobs.iter().map(|job| finding(job, limits)).collect();
    Ok(Some(Report {
        findings,
        ..Report::default()
    }))
}

fn finding(job: &JobResults, limits: &RunLimits) -> Finding {
    let mut runs = AllRuns::new(&job.model, job.strength, &job.rows, &job.outcomes);
    let options = job.confirm_options(limits.confirm_options());
    let diagnosis = diagnosing::recall(&mut runs, job.further.as_ref(), &options);

    let subject = if job.is_features {
        Subject::Features
    } else {
        Subject::Other
    };
    let mut finding = runs.into_finding(job.name.clone(), subject, diagnosis);
    finding.kind = job.kind;
    // All of such a record is from an earlier command, and its reader knows that.
    finding.reach.remembered_runs = 0;
    finding.add_known_commands(|row| job.commands.get(row).cloned());
    finding.add_excerpts(|row| job.excerpts.get(row).cloned());
    finding.notes.clone_from(&job.notes);
    finding
}
