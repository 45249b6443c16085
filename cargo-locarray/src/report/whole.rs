//! All that one command has found, and the exit code that it amounts to.

use super::finding::{Finding, Subject};
use super::provenance::{OtherFailure, Staleness};
use crate::terminal::exit::Exit;
use locarray_diagnosis::Verdict;
use locarray_runtime::outcome::Outcome;

#[derive(Default)]
pub struct Report {
    pub findings: Vec<Finding>,
    pub other_failures: Vec<OtherFailure>,
    /// Records that could not be read, and whose tests may be missing from the findings.
    pub damaged_records: Vec<String>,
}

impl Report {
    /// Has each finding name `command`, unless it would refuse that finding or add nothing to it.
    pub fn suggest_confirming(&mut self, command: &str) {
        for finding in &mut self.findings {
            if would_gain_by_confirming(finding) {
                finding.confirm_command = Some(command.to_owned());
            }
        }
    }

    /// The findings that get a section of their own. The others are only named.
    pub(super) fn with_results(&self) -> impl Iterator<Item = &Finding> {
        self.findings
            .iter()
            .filter(|finding| !finding.provenance.has_no_result)
    }

    pub(super) fn exit(&self) -> Exit {
        if !self.other_failures.is_empty() {
            return Exit::Inconclusive;
        }
        // What is missing keeps a run from passing. It takes nothing from a failure that was
        // located.
        let is_partial =
            !self.damaged_records.is_empty() || self.with_results().count() < self.findings.len();
        match self.with_results().map(exit_of_finding).max() {
            Some(Exit::Passed) if is_partial => Exit::Inconclusive,
            Some(exit) => exit,
            None => Exit::Inconclusive,
        }
    }
}

fn would_gain_by_confirming(finding: &Finding) -> bool {
    let provenance = &finding.provenance;
    let can_run_rows = matches!(finding.subject, Subject::Test(_))
        && matches!(provenance.staleness, None | Some(Staleness::Unverified))
        && provenance.unselected.is_empty();
    let mut outcomes = finding.diagnosis.outcomes.iter();
    let is_in_doubt = outcomes.any(|outcome| *outcome != Outcome::Passed);
    can_run_rows && is_in_doubt && !provenance.is_confirmed
}

fn exit_of_finding(finding: &Finding) -> Exit {
    let diagnosis = &finding.diagnosis;
    let unselected = &finding.provenance.unselected;
    let unknown = diagnosis.array_rows_that(|outcome| *outcome == Outcome::Unknown);
    let lacks_only_unselected_rows = diagnosis.verdict == Verdict::Incomplete
        && !unselected.is_empty()
        && unknown == *unselected
        && !finding.reach.is_cut_short();
    if !lacks_only_unselected_rows {
        Exit::of_verdict(diagnosis.verdict)
    } else if !diagnosis.unresolved.is_empty() {
        Exit::Inconclusive
    } else if diagnosis.causes.is_empty() {
        Exit::Passed
    } else {
        Exit::Failed
    }
}
