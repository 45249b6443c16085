//! Turns the hypotheses that were proved into confirmed causes.

use super::confirmer::Confirmer;
use super::needed::{self, Need};
use super::{implied, probe, proof, variation};
use crate::conclusions::{Conclusions, ConfirmedCause};
use crate::diagnosis::Stop;
use crate::explain::exact;
use crate::row_set::RowSet;

/// What has been shown, once no more rows will run. `stop` is why rows could not be run, if so.
pub(super) fn conclude(confirmer: &mut Confirmer, stop: Option<Stop>) -> Conclusions {
    let evidence = &confirmer.evidence;
    let mut conclusions = Conclusions {
        is_array_a_control: evidence.is_array_a_control,
        stop,
        ..Conclusions::default()
    };
    if let Some(cover) = confirmer.checked_cover.take() {
        conclusions.causes = cover.into_iter().map(ConfirmedCause::of).collect();
        conclusions.is_exact = true;
        return conclusions;
    }
    if evidence.lacks_control() || exact::is_possible(evidence) {
        return conclusions;
    }

    drop_unproved(confirmer);
    while implied::drop_one(confirmer) {
        drop_unproved(confirmer);
    }
    conclusions.causes = confirmed_causes(confirmer);
    if conclusions.stop.is_none() {
        conclusions.needs = probe::shown_needs(confirmer);
        conclusions.stop = confirmer.gave_up.take();
    }
    conclusions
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
fn confirmed_causes(confirmer: &Confirmer) -> Vec<ConfirmedCause> {
    let evidence = &confirmer.evidence;
    let mut causes = Vec::new();
    for (index, hypothesis) in confirmer.hypotheses.iter().enumerate() {
        let rows = evidence.meeting(&hypothesis.condition, &evidence.failed());
        let example = best_examples(confirmer, index).first().or(rows.first());
        let kinds = hypothesis.kinds.iter();
        let others = confirmer.conditions_except(index);
        causes.push(ConfirmedCause {
            condition: hypothesis.condition.clone(),
            kinds: kinds
                .map(|&kind| evidence.outcomes.named(kind).clone())
                .collect(),
            every_pair_tried: variation::has_tried_every_pair(evidence, hypothesis, others),
            example: example.map(|row| evidence.rows[row].to_vec()),
        });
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
