//! What the outcomes so far show, with nothing run again.

mod cause;
pub(crate) mod exact;
mod group;
pub(crate) mod only_when;
mod set_cover;
pub(crate) mod size;
mod suspects;
mod ways;

use crate::absence;
use crate::conclusions::{Conclusions, ConfirmedCause};
use crate::condition::Condition;
use crate::diagnosis::{Basis, Cause, Confidence, Diagnosis, PassedAlone, Stop, UnresolvedGroup};
use crate::evidence::Evidence;
use crate::row_set::RowSet;
use cause::describe_cause;
use suspects::Suspects;
use ways::Findings;

impl Evidence<'_> {
    /// Explains the failures from the outcomes in hand.
    pub fn diagnose(self) -> Diagnosis {
        self.explain(Conclusions::default())
    }

    /// [`Self::diagnose`], given what further runs have shown. A cause stays confirmed unless a row
    /// that meets it has passed, as one can in another partition.
    pub fn explain(mut self, mut conclusions: Conclusions) -> Diagnosis {
        let extra_runs = self.runs.len();
        let passed_alone = self.excuse_shared_state();
        self.is_array_a_control = conclusions.is_array_a_control;
        let (failed, cleared) = (self.failed(), self.cleared());
        conclusions.causes.retain(|cause| {
            self.index.meeting(&cause.condition, &cleared).is_empty()
                && !self.index.meeting(&cause.condition, &failed).is_empty()
        });

        let lacks_control = self.lacks_control();
        let (basis, found) = if lacks_control && conclusions.causes.is_empty() {
            without_new_rows(&mut self, &mut conclusions)
        } else if lacks_control {
            from_sample(&self, &conclusions)
        } else {
            from_all_rows(&self, &mut conclusions)
        };
        assemble(self, basis, found, conclusions, passed_alone, extra_runs)
    }
}

fn from_all_rows(evidence: &Evidence, conclusions: &mut Conclusions) -> (Basis, Suspects) {
    if exact::is_possible(evidence) {
        (Basis::EveryRow, exactly(evidence, conclusions))
    } else {
        from_sample(evidence, conclusions)
    }
}

/// The confirmed causes, and suspects for the failing rows that those leave.
fn from_sample(evidence: &Evidence, conclusions: &Conclusions) -> (Basis, Suspects) {
    let mut solver = evidence.solver();
    let mut unexplained = evidence.failed();
    let mut confirmed = Vec::new();
    for known in &conclusions.causes {
        let rows = evidence.index.meeting(&known.condition, &evidence.failed());
        for row in rows.iter() {
            if known.kinds.is_empty() || known.kinds.contains(&evidence.failure(row).kind) {
                unexplained.remove(row);
            }
        }

        let chosen = known
            .example
            .as_ref()
            .and_then(|row| evidence.rows.position(row));
        let examples = chosen
            .or_else(|| evidence.simplest(&rows))
            .into_iter()
            .collect();
        let mut cause = describe_cause(evidence, &known.condition, &examples, &mut solver);
        cause.confirm(known.every_pair_tried);
        confirmed.push(cause);
    }

    let mut found = suspects::find(evidence, &unexplained, &mut evidence.solver());
    found.causes.retain(|suspect| {
        !confirmed
            .iter()
            .any(|cause| suspect.condition.implies(&cause.condition))
    });
    found.causes.extend(confirmed);

    let is_array_alone = evidence.runs.is_empty() && evidence.rows.len() == evidence.array_rows;
    let basis = if is_array_alone {
        Basis::Array
    } else {
        Basis::Sample
    };
    (basis, found)
}

/// The causes where every valid row is known. If the rows bear them out, they become the
/// `conclusions`.
fn exactly(evidence: &Evidence, conclusions: &mut Conclusions) -> Suspects {
    let known = conclusions.causes.iter();
    let known: Vec<Condition> = known.map(|cause| cause.condition.clone()).collect();
    let is_settled = conclusions.is_exact && !known.is_empty();
    // Partitions may have confirmed all that there is, in an array that is every row.
    let is_all_confirmed = evidence
        .index
        .meeting_none(&known, &evidence.failed())
        .is_empty();
    let cover = if is_settled {
        known
    } else {
        exact::cover(evidence)
    };

    let is_confirmed = is_settled || is_all_confirmed || exact::is_borne_out(evidence, &cover);
    if is_confirmed {
        conclusions.causes = cover.iter().cloned().map(ConfirmedCause::of).collect();
        conclusions.is_exact = true;
    }

    let is_scattered = exact::is_scattered(evidence, &cover);
    let confidence_of = |suspect: &Cause| {
        if !is_scattered && suspect.rows_failed >= suspects::STRONG_ROWS {
            Confidence::Strong
        } else {
            Confidence::Weak
        }
    };
    let left = evidence.index.meeting_none(&cover, &evidence.failed());
    Suspects {
        causes: exact::describe(evidence, &cover, is_confirmed, confidence_of),
        unresolved: unexplained_groups(evidence, &left),
    }
}

/// For where every row outside the array has failed, as in a snapshot test. Those failures say
/// nothing of the rows' values.
fn without_new_rows(evidence: &mut Evidence, conclusions: &mut Conclusions) -> (Basis, Suspects) {
    let new_rows = evidence.new_rows();
    if conclusions.stop.is_none() && !evidence.passed().is_empty() {
        conclusions.stop = Some(Stop::NothingNewPasses {
            rows_tried: new_rows.len(),
            failure: evidence.failure(new_rows.nth(0)).clone(),
        });
    }

    let failed = evidence.ever_failed();
    if failed.is_subset(&new_rows) {
        // They are the only failures, and without them the test would seem to have passed.
        let found = Suspects {
            causes: Vec::new(),
            unresolved: unexplained_groups(evidence, &failed),
        };
        return (Basis::Sample, found);
    }

    evidence.forget_new_rows();
    evidence.runs.clear();
    from_all_rows(evidence, conclusions)
}

fn unexplained_groups(evidence: &Evidence, rows: &RowSet) -> Vec<UnresolvedGroup> {
    let groups = evidence.group_by_kind(rows);
    let unexplained = |rows| group::leave_unexplained(evidence, rows);
    groups.iter().map(unexplained).collect()
}

fn restate_without_absence(evidence: &Evidence, found: &mut Suspects) {
    found.causes = cause::without_absence(evidence, std::mem::take(&mut found.causes));
    for group in &mut found.unresolved {
        for causes in std::mem::take(&mut group.explanations) {
            let mut causes = cause::without_absence(evidence, causes);
            causes.sort_by(|a, b| a.condition.cmp(&b.condition));
            if !group.explanations.contains(&causes) {
                group.explanations.push(causes);
            }
        }
    }
}

fn assemble(
    mut evidence: Evidence,
    basis: Basis,
    mut found: Suspects,
    conclusions: Conclusions,
    passed_alone: Option<PassedAlone>,
    extra_runs: usize,
) -> Diagnosis {
    if evidence
        .model
        .factors
        .iter()
        .any(|factor| factor.absent().is_some())
    {
        restate_without_absence(&evidence, &mut found);
    }
    cause::size_and_sort(&evidence, &mut found.causes);
    if basis != Basis::EveryRow {
        suspects::strengthen_the_well_tried(&evidence, &mut found.causes);
    }

    // In a wrong setting, whichever rows were run again have failed.
    let is_setting_wrong = matches!(conclusions.stop, Some(Stop::NothingPasses));
    let findings = Findings {
        evidence: &evidence,
        basis,
        causes: &found.causes,
        needs: &conclusions.needs,
        are_failures_in_doubt: is_setting_wrong || evidence.lacks_control(),
    };
    let ways = findings.ways();
    let mut only_when = ways
        .first()
        .map(|way| way.only_when.clone())
        .unwrap_or_default();
    for way in &ways {
        only_when.take_in(&way.only_when, &evidence.levels);
    }
    // Each way leaves out what its other terms force, though that may be all that the ways share.
    if basis == Basis::EveryRow
        && ways.len() > 1
        && ways.iter().all(|way| !way.only_when.is_empty())
    {
        only_when = only_when::exactly(&evidence, &evidence.ever_failed());
    }
    let only_when = absence::loosened(&only_when, evidence.model);
    let rate = findings.rate(&evidence.ever_failed(), &only_when);

    // An excused row counted as a pass while causes were sought, but the user saw it fail.
    evidence.end_excuses();
    Diagnosis {
        strength: evidence.strength,
        basis,
        all_failures_have: absence::loosened(&only_when::shared_by_all(&evidence), evidence.model),
        only_when,
        rate,
        ways,
        rows: evidence.rows,
        array_rows: evidence.array_rows,
        unbiased_rows: evidence.unbiased_rows,
        extra_runs,
        causes: found.causes,
        unresolved: found.unresolved,
        passed_alone,
        conclusions,
    }
}
