//! All that one command has found, and the exit code that it amounts to.

use super::finding::{Finding, Subject};
use super::provenance::{ExploreGap, OtherFailure, Staleness};
use crate::terminal::exit::{Exit, RunFacts};
use crate::terminal::interrupt;
use locarray_diagnosis::Verdict;
use locarray_runtime::outcome::Outcome;

#[derive(Default)]
pub struct Report {
    pub findings: Vec<Finding>,
    pub other_failures: Vec<OtherFailure>,
    /// Records that could not be read, and whose tests may be missing from the findings.
    pub damaged_records: Vec<String>,
    /// The root source of each target that seems to have locating tests, and has no build.
    pub unbuilt_targets: Vec<String>,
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

    pub fn exit(&self) -> Exit {
        let verdicts: Vec<Verdict> = self
            .with_results()
            .map(Finding::verdict_on_selected_rows)
            .collect();
        Exit::of_run(&RunFacts {
            has_missing_test: verdicts.len() < self.findings.len()
                || !self.damaged_records.is_empty()
                || !self.unbuilt_targets.is_empty(),
            verdicts,
            has_other_failure: !self.other_failures.is_empty(),
            is_interrupted: interrupt::has_happened(),
        })
    }
}

fn would_gain_by_confirming(finding: &Finding) -> bool {
    let provenance = &finding.provenance;
    let can_run_rows = matches!(finding.subject, Subject::Test(_))
        && matches!(provenance.staleness, None | Some(Staleness::Unverified))
        && provenance.unselected.is_empty();
    let mut outcomes = finding.diagnosis.rows.outcomes();
    let is_in_doubt = outcomes.any(|outcome| *outcome != Outcome::Passed)
        || matches!(
            provenance.explore_gap,
            Some(ExploreGap::NotRun | ExploreGap::Unfinished(_) | ExploreGap::FailedUnlisted)
        );
    can_run_rows && is_in_doubt && !provenance.is_confirmed
}
