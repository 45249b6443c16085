//! Tells state that rows share from chance, when a row fails with the others and passes alone.
//!
//! Chance fails a row alone as often as in company. Shared state never fails it alone.

use super::confirmer::Confirmer;
use crate::diagnosis::{PassedAlone, Stop};
use crate::evidence::Evidence;
use crate::interference::{self, is_poisoned_lock};
use crate::row_set::RowSet;
use crate::runner::Purpose;
use locarray_runtime::outcome::Outcome;

/// Shared state is reported if chance would give what was seen less often than this.
const SIGNIFICANCE: f64 = 0.01;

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

    if let Some(alone) = passed_alone(confirmer)
        && alone.shows_shared_state
    {
        for row in alone.rows {
            let Outcome::Flaky(failure) = confirmer.evidence.outcomes[row].clone() else {
                unreachable!("a row that failed together and passed alone is flaky");
            };
            confirmer.evidence.set_outcome(row, Outcome::Passed);
            confirmer.excused.push((row, failure));
        }
    }
    // Rows that were witnesses may have passed, or failed in another way.
    confirmer.unsettle_all();
    Ok(())
}

/// The least-run row that passes alone, while more runs could tell shared state from chance.
fn next_to_repeat(confirmer: &Confirmer) -> Option<usize> {
    let evidence = &confirmer.evidence;
    let alone = passed_alone(confirmer)?;
    let is_decidable = is_beyond_chance(evidence, alone.rows.len(), MAX_RUNS_ALONE);
    if alone.shows_shared_state || (!is_decidable && alone.runs >= RUNS_ALONE_IF_UNDECIDABLE) {
        return None;
    }
    let rows = alone.rows.into_iter();
    rows.min_by_key(|&row| evidence.histories[row].passes_alone)
}

/// The rows that fail together and pass alone. `None` if there are none, or chance is to blame.
pub(super) fn passed_alone(confirmer: &Confirmer) -> Option<PassedAlone> {
    let evidence = &confirmer.evidence;
    let passing = interference::passing_alone(evidence);
    let poisoned: RowSet = passing
        .iter()
        .filter(|&row| met_poisoned_lock(confirmer, row))
        .collect();

    // A test that is flaky even alone needs no shared state to explain it, short of a poisoned
    // lock.
    let is_flaky_alone = !evidence.flaky().is_subset(&passing);
    let rows = if is_flaky_alone { &poisoned } else { &passing };
    if rows.is_empty() {
        return None;
    }

    let runs = rows
        .iter()
        .map(|row| usize::from(evidence.histories[row].passes_alone))
        .sum();
    Some(PassedAlone {
        rows: rows.iter().collect(),
        runs,
        shows_shared_state: !poisoned.is_empty() || is_beyond_chance(evidence, rows.len(), runs),
    })
}

/// Whether `row`, which passes alone, met a poisoned lock in the array's run.
fn met_poisoned_lock(confirmer: &Confirmer, row: usize) -> bool {
    if let Outcome::Flaky(failure) = &confirmer.evidence.outcomes[row] {
        return is_poisoned_lock(failure);
    }
    let mut excused = confirmer.excused.iter();
    excused.any(|(excused_row, failure)| *excused_row == row && is_poisoned_lock(failure))
}

/// Fisher's exact test. If company made no difference, each of the `failures` could as well have
/// fallen on any of the `runs_alone`. Is it unlikely that all fell on the array's runs?
fn is_beyond_chance(evidence: &Evidence, failures: usize, runs_alone: usize) -> bool {
    let mut probability = 1.0;
    for earlier_failures in 0..failures {
        let runs_together = evidence.array_rows - earlier_failures;
        probability *= runs_together as f64 / (runs_together + runs_alone) as f64;
    }
    probability < SIGNIFICANCE
}
