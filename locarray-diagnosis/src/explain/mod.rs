//! What the outcomes so far show, with nothing run again.

mod cause;
mod chance;
pub(crate) mod exact;
mod group;
mod only_when;
mod set_cover;
mod size;
mod suspects;
mod ways;

pub(crate) use cause::describe_cause;
pub(crate) use ways::Needs;

use crate::condition::Condition;
use crate::diagnosis::{Basis, Cause, Confidence, Diagnosis, Stop, UnresolvedGroup, Verdict};
use crate::evidence::Evidence;
use crate::row_set::RowSet;
use suspects::Suspects;
use ways::Findings;

impl Evidence<'_> {
    /// Explains the failures from the outcomes in hand.
    pub fn diagnose(self) -> Diagnosis {
        let new_rows = self.new_rows();
        if let Some(first) = new_rows.first()
            && !self.has_new_row_passed()
        {
            let stop = Stop::NothingNewPasses {
                rows_tried: new_rows.len(),
                failure: self.failure(first).clone(),
            };
            let stop = Some(stop).filter(|_| !self.passed().is_empty());
            return conclude_without_new_rows(self, stop);
        }
        conclude_unconfirmed(self, None)
    }

    /// [`Self::diagnose`], where each of `confirmed` was confirmed from a part of these rows. It
    /// stays so unless a row that meets it has passed in another part.
    pub fn diagnose_given(self, confirmed: &[Condition]) -> Diagnosis {
        let failed = self.failed();
        let cleared = self.cleared();
        let mut standing = confirmed.to_vec();
        standing.retain(|condition| {
            self.meeting(condition, &cleared).is_empty()
                && !self.meeting(condition, &failed).is_empty()
        });
        standing.sort();
        standing.dedup();
        if standing.is_empty() || (exact::is_possible(&self) && self.has_new_row_passed()) {
            return self.diagnose();
        }

        let mut solver = self.solver();
        let mut proved = Proved::default();
        for condition in &standing {
            let is_wider = |other: &Condition| other != condition && condition.implies(other);
            if !standing.iter().any(is_wider) {
                let simplest = self.simplest(&self.meeting(condition, &failed));
                let examples = simplest.into_iter().collect();
                let mut cause = describe_cause(&self, condition, &examples, &mut solver);
                cause.confirm(false);
                proved.causes.push(cause);
            }
        }
        let unexplained = self.meeting_none(&standing, &failed);
        conclude(self, proved, &unexplained, None)
    }
}

/// What confirming has shown.
#[derive(Default)]
pub(crate) struct Proved {
    pub(crate) causes: Vec<Cause>,
    pub(crate) needs: Needs,
}

/// The diagnosis: what was `proved`, and suspects for the failing rows still `unexplained`.
pub(crate) fn conclude(
    evidence: Evidence,
    proved: Proved,
    unexplained: &RowSet,
    stop: Option<Stop>,
) -> Diagnosis {
    let mut found = suspects::find(&evidence, unexplained, &mut evidence.solver());
    let is_proved = |suspect: &Cause| {
        let mut causes = proved.causes.iter();
        causes.any(|cause| suspect.condition.implies(&cause.condition))
    };
    found.causes.retain(|suspect| !is_proved(suspect));
    found.causes.extend(proved.causes);

    let basis = if evidence.runs.is_empty() && evidence.rows.len() == evidence.array_rows {
        Basis::Array
    } else {
        Basis::Sample
    };
    assemble(evidence, basis, found, &proved.needs, stop)
}

/// The diagnosis where no row was run again, or too few to show anything.
pub(crate) fn conclude_unconfirmed(evidence: Evidence, stop: Option<Stop>) -> Diagnosis {
    if exact::is_possible(&evidence) {
        let cover = exact::cover(&evidence);
        return conclude_exactly(evidence, &cover, false, stop);
    }
    let failed = evidence.failed();
    conclude(evidence, Proved::default(), &failed, stop)
}

/// The diagnosis where every valid row is known. `is_checked` says that rows of the `cover` have
/// been repeated, and came out as before.
pub(crate) fn conclude_exactly(
    evidence: Evidence,
    cover: &[Condition],
    is_checked: bool,
    stop: Option<Stop>,
) -> Diagnosis {
    let is_confirmed = is_checked || exact::is_borne_out(&evidence, cover);
    let is_scattered = exact::is_scattered(&evidence, cover);
    let confidence_of = |suspect: &Cause| {
        if !is_scattered && suspect.rows_failed >= suspects::STRONG_ROWS {
            Confidence::Strong
        } else {
            Confidence::Weak
        }
    };

    let left = evidence.meeting_none(cover, &evidence.failed());
    let found = Suspects {
        causes: exact::describe(&evidence, cover, is_confirmed, confidence_of),
        unresolved: unexplained_groups(&evidence, &left),
    };
    assemble(evidence, Basis::EveryRow, found, &Needs::new(), stop)
}

/// The diagnosis where every row outside the array has failed, as in a snapshot test. Those
/// failures say nothing of the rows' values.
pub(crate) fn conclude_without_new_rows(mut evidence: Evidence, stop: Option<Stop>) -> Diagnosis {
    let failed = evidence.ever_failed();
    if failed.is_subset(&evidence.new_rows()) {
        // They are the only failures, and without them the test would seem to have passed.
        let found = Suspects {
            causes: Vec::new(),
            unresolved: unexplained_groups(&evidence, &failed),
        };
        return assemble(evidence, Basis::Sample, found, &Needs::new(), stop);
    }

    evidence.forget_new_rows();
    evidence.runs.clear();
    conclude_unconfirmed(evidence, stop)
}

fn unexplained_groups(evidence: &Evidence, rows: &RowSet) -> Vec<UnresolvedGroup> {
    let groups = evidence.group_by_kind(rows);
    let unexplained = |rows| group::leave_unexplained(evidence, rows);
    groups.iter().map(unexplained).collect()
}

fn assemble(
    evidence: Evidence,
    basis: Basis,
    mut found: Suspects,
    needs: &Needs,
    stop: Option<Stop>,
) -> Diagnosis {
    cause::size_and_sort(&evidence, &mut found.causes, &evidence.solver());
    if basis != Basis::EveryRow {
        suspects::strengthen_the_well_tried(&mut found.causes);
    }

    let has_new_rows = evidence.rows.len() > evidence.array_rows;
    // In a wrong setting, whichever rows were run again have failed.
    let is_setting_wrong = matches!(stop, Some(Stop::NothingPasses));
    let findings = Findings {
        evidence: &evidence,
        basis,
        causes: &found.causes,
        unresolved: &found.unresolved,
        needs,
        are_failures_in_doubt: is_setting_wrong || (has_new_rows && !evidence.has_new_row_passed()),
    };

    Diagnosis {
        verdict: verdict(&evidence, &found),
        basis,
        ways: findings.ways(),
        rows: evidence.rows,
        outcomes: evidence.outcomes,
        array_rows: evidence.array_rows,
        unbiased_rows: evidence.unbiased_rows,
        extra_runs: evidence.runs.len(),
        causes: found.causes,
        unresolved: found.unresolved,
        passed_alone: None,
        stop,
    }
}

/// The highest-ranking verdict that applies.
fn verdict(evidence: &Evidence, found: &Suspects) -> Verdict {
    let is_explained = |group: &UnresolvedGroup| group.is_explained_within(evidence.strength);
    if evidence.has_flaky_row() {
        Verdict::Flaky
    } else if !evidence.unknown().is_empty() {
        Verdict::Incomplete
    } else if !found.unresolved.iter().all(is_explained) {
        Verdict::Unexplained
    } else if !found.unresolved.is_empty() {
        Verdict::Ambiguous
    } else if !found.causes.is_empty() {
        Verdict::Located
    } else {
        Verdict::Passed
    }
}
