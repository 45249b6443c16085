//! Turns the hypotheses that were proved into confirmed causes.

use super::confirmer::Confirmer;
use super::needed::{self, Need};
use super::{implied, probe, proof, shared_state, variation};
use crate::diagnosis::{Cause, Diagnosis, Stop, Verdict};
use crate::explain::{self, Proved, describe_cause, exact};
use crate::row_set::RowSet;
use locarray_runtime::outcome::Outcome;

/// The diagnosis, once no more rows will run.
pub(super) fn conclude(mut confirmer: Confirmer, stop: Option<Stop>) -> Diagnosis {
    let extra_runs = confirmer.evidence.runs.len();
    let passed_alone = shared_state::passed_alone(&confirmer);
    let excused = std::mem::take(&mut confirmer.excused);
    let mut diagnosis = Diagnosis {
        extra_runs,
        passed_alone,
        ..explain_failures(confirmer, stop)
    };

    // An excused row counted as a pass while causes were sought, but the user saw it fail.
    for (row, failure) in excused {
        diagnosis.outcomes.set(row, Outcome::Flaky(failure));
        diagnosis.verdict = Verdict::Flaky;
    }
    diagnosis
}

/// `stop` is why rows could not be run, if so.
fn explain_failures(mut confirmer: Confirmer, stop: Option<Stop>) -> Diagnosis {
    let evidence = &confirmer.evidence;
    if !evidence.new_rows().is_empty() && !evidence.has_new_row_passed() {
        return explain::conclude_without_new_rows(confirmer.evidence, stop);
    }
    if let Some(cover) = &confirmer.checked_cover {
        return explain::conclude_exactly(confirmer.evidence, cover, true, stop);
    }
    if exact::is_possible(evidence) {
        return explain::conclude_unconfirmed(confirmer.evidence, stop);
    }

    drop_unproved(&mut confirmer);
    while implied::drop_one(&mut confirmer) {
        drop_unproved(&mut confirmer);
    }

    let mut proved = Proved {
        causes: confirmed_causes(&confirmer),
        ..Proved::default()
    };
    if stop.is_none() {
        proved.needs = probe::shown_needs(&confirmer);
    }
    let unexplained = confirmer.unexplained();
    let stop = stop.or(confirmer.gave_up);
    explain::conclude(confirmer.evidence, proved, &unexplained, stop)
}

/// Drops the hypotheses that are not proved. Dropping one can reopen the proof of another, so this
/// repeats until none is dropped.
fn drop_unproved(confirmer: &mut Confirmer) {
    loop {
        let mut shown = Vec::new();
        for hypothesis in &confirmer.hypotheses {
            if needed::assess(confirmer, hypothesis) == Need::Shown {
                shown.push(hypothesis.condition.clone());
            }
        }
        let count_before = confirmer.hypotheses.len();
        confirmer.retain_hypotheses(|hypothesis| shown.contains(&hypothesis.condition));
        proof::drop_unfinished(confirmer);
        if confirmer.hypotheses.len() == count_before {
            return;
        }
    }
}

/// Each hypothesis as a cause.
fn confirmed_causes(confirmer: &Confirmer) -> Vec<Cause> {
    let evidence = &confirmer.evidence;
    let mut solver = evidence.solver();
    let mut causes = Vec::new();
    for (index, hypothesis) in confirmer.hypotheses.iter().enumerate() {
        let examples = best_examples(confirmer, index);
        let mut cause = describe_cause(evidence, &hypothesis.condition, &examples, &mut solver);
        let others = confirmer.conditions_except(index);
        cause.confirm(variation::has_tried_every_pair(
            evidence, hypothesis, others,
        ));
        causes.push(cause);
    }
    causes
}

/// The witnesses of the hypothesis at `index` that failed in its usual way; for builds, the one
/// with the fewest features.
fn best_examples(confirmer: &Confirmer, index: usize) -> RowSet {
    let evidence = &confirmer.evidence;
    let hypothesis = &confirmer.hypotheses[index];
    let mut witnesses = hypothesis.witnesses(evidence, &confirmer.conditions_except(index));
    if let Some(&usual_kind) = hypothesis.kinds.first() {
        witnesses = evidence.of_kind(usual_kind, &witnesses);
    }

    if confirmer.options.are_runs_builds() {
        evidence.simplest(&witnesses).into_iter().collect()
    } else {
        witnesses
    }
}
