//! Runs rows alone, until [`interference`] can tell state that they share from chance.

use super::confirmer::Confirmer;
use crate::diagnosis::Stop;
use crate::interference::{self, Company};
use crate::runner::Purpose;

/// The most runs alone that are made to rule out chance. This is enough for three failing rows in
/// an array of fourteen. One failing row would take a hundred times the array.
const MAX_RUNS_ALONE: usize = 50;

/// How many runs alone are made where [`MAX_RUNS_ALONE`] would not be enough. They show up any
/// frequent chance failure.
const RUNS_ALONE_IF_UNDECIDABLE: usize = 10;

/// The most ways of failing that are probed. Where messages hold the row's data, every row can fail
/// in a way of its own.
const MAX_PROBES: usize = 3;

/// Runs alone one row for each way of failing. It is the last such row, since a row is harmed by
/// those that ran before it.
pub(super) fn probe(confirmer: &mut Confirmer) -> Result<(), Stop> {
    let evidence = &confirmer.evidence;
    if !interference::doubtful_rows(evidence).is_empty() {
        // There is a sign already, so `check` will run them all.
        return Ok(());
    }

    let groups = evidence.group_by_kind(&interference::not_run_alone(evidence));
    for group in groups.iter().rev().take(MAX_PROBES) {
        let last = group.iter().last().expect("a group has a row");
        confirmer.repeat(last, Purpose::Repeat)?;
    }
    Ok(())
}

/// At the first sign of interference, runs alone every row that failed together. If they share
/// state, those that pass are excused.
pub(super) fn check(confirmer: &mut Confirmer) -> Result<(), Stop> {
    let evidence = &confirmer.evidence;
    let has_sign = !interference::doubtful_rows(evidence).is_empty()
        || !interference::passing_alone(evidence).is_empty();
    if !has_sign || confirmer.has_checked_shared_state {
        return Ok(());
    }
    confirmer.has_checked_shared_state = true;

    while let Some(row) = interference::not_run_alone(&confirmer.evidence).first() {
        confirmer.repeat(row, Purpose::Repeat)?;
    }
    while let Some(row) = next_to_repeat(confirmer) {
        confirmer.repeat(row, Purpose::Repeat)?;
    }

    confirmer.evidence.excuse_shared_state();
    // Rows that were witnesses may have passed, or failed in another way.
    confirmer.unsettle_all();
    Ok(())
}

/// The least-run row that passes alone, while more runs could tell shared state from chance.
fn next_to_repeat(confirmer: &Confirmer) -> Option<usize> {
    let evidence = &confirmer.evidence;
    let alone = interference::judge(evidence)?;
    let at_best = Company {
        runs: evidence.runs_in_company,
        failures: alone.rows.len(),
        passes_alone: MAX_RUNS_ALONE,
    };
    let is_decidable = at_best.shows_shared_state();
    if alone.shows_shared_state || (!is_decidable && alone.runs >= RUNS_ALONE_IF_UNDECIDABLE) {
        return None;
    }
    let rows = alone.rows.into_iter();
    rows.min_by_key(|&row| evidence.histories[row].passes_alone)
}
