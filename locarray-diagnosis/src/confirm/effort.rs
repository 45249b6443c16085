//! When more runs are no longer worth making, well before `--max-runs`.
//!
//! A real bug can take a dozen conditions to describe, each rarer than the last and as dear to
//! prove. One that depends on a hash, or on chance, has no such description at all.

use super::confirmer::Confirmer;
use super::needed::{self, Need};
use super::options::ConfirmOptions;
use crate::diagnosis::Stop;

/// The search for causes ends after this many runs in a row that proved nothing, and
/// [`PATIENCE_PER_VALUE`] for each value in the model. Bisecting a cause of eight values takes
/// half.
const PATIENCE: usize = 20;
const PATIENCE_PER_VALUE: usize = 2;

/// The search for the conditions of an intricate bug ends after this many runs for each two values
/// in the model. That is enough for the four or five widest, which hold most failing rows.
const RUNS_PER_TWO_VALUES: usize = 11;

/// A small model is given the runs of one with this many values, and so is explained whole.
const MIN_VALUES: usize = 24;

/// How many more runs the proofs that are under way may then take.
const RUNS_TO_FINISH: usize = 25;

/// The search also ends once this many hypotheses have turned out to be parts of a bug that strikes
/// by chance. Each leads only to a narrower one, but stopping at the first could lose a steady
/// cause.
const MAX_HOPELESS: usize = 3;

/// Starts the count of fruitless runs again, if a hypothesis has been proved since the last call.
pub(super) fn note_progress(confirmer: &mut Confirmer) {
    for index in 0..confirmer.hypotheses.len() {
        let hypothesis = &confirmer.hypotheses[index];
        let is_rare = hypothesis.is_long() && !confirmer.options.are_runs_builds();
        if !hypothesis.is_settled || hypothesis.is_counted || is_rare {
            continue;
        }

        // Amid chance failures, a narrow hypothesis settles now and then by luck.
        if !confirmer.evidence.has_flaky_row()
            || needed::assess(confirmer, hypothesis) == Need::Shown
        {
            confirmer.hypotheses[index].is_counted = true;
            confirmer.fruitless_runs = 0;
            confirmer.refutations = 0;
        }
    }
}

/// Why no more hypotheses should be formed, if that is so.
pub(super) fn reason_to_give_up(confirmer: &Confirmer) -> Option<Stop> {
    let evidence = &confirmer.evidence;
    let patience = scaled(confirmer, PATIENCE + PATIENCE_PER_VALUE * values(confirmer));
    let is_fruitless = confirmer.fruitless_runs >= patience;
    let is_spent = is_fruitless || evidence.runs.len() >= allowance(confirmer);

    if !evidence.has_flaky_row() {
        return is_spent.then_some(Stop::NoShortRule);
    }
    (is_spent || needed::count_hopeless(confirmer) >= MAX_HOPELESS).then_some(Stop::TooFlaky)
}

/// Whether the hypotheses that have been formed may still have rows run for their proofs.
pub(super) fn may_prove(confirmer: &Confirmer) -> bool {
    confirmer.evidence.runs.len() < allowance(confirmer).saturating_add(RUNS_TO_FINISH)
}

/// After how many runs the search ends. Small interactions are likelier to be separate bugs,
/// and are each followed up.
fn allowance(confirmer: &Confirmer) -> usize {
    let size = confirmer.evidence.strength + 1;
    let conditions = confirmer.conditions().into_iter();
    let larger = conditions.filter(|condition| !condition.is_interaction_within(size));
    if confirmer.is_intricate() && larger.count() > 1 {
        scaled(confirmer, RUNS_PER_TWO_VALUES * values(confirmer) / 2)
    } else {
        usize::MAX
    }
}

fn values(confirmer: &Confirmer) -> usize {
    confirmer.evidence.value_count().max(MIN_VALUES)
}

/// A user who raises `--max-runs` wants the search to go further.
fn scaled(confirmer: &Confirmer, runs: usize) -> usize {
    let max_runs = confirmer.options.max_runs.max(ConfirmOptions::MAX_RUNS);
    runs.saturating_mul(max_runs) / ConfirmOptions::MAX_RUNS
}
