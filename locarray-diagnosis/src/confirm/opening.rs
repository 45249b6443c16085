//! The rows that come before any cause is sought: those with no outcome, those that may have failed
//! because of another row, and the control.
//!
//! Two things can fail every further row whatever its values. The setting may differ from that of
//! the array's run. Or the test may need something that only the array's rows have, such as a
//! stored snapshot. A *control* rules out both: it is a row outside the array that passes.

use super::{ConfirmOptions, Purpose, Trial};
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use crate::interference::{self, Company};
use crate::row_set::RowSet;
use crate::rows::distance;
use locarray_runtime::array::ExploredRows;
use locarray_runtime::model::Row;
use locarray_runtime::random::Random;

/// The most runs alone that are made to tell shared state from chance. This is enough for three
/// failing rows in an array of fourteen. One failing row would take a hundred times the array.
const MAX_RUNS_ALONE: usize = 50;

pub(super) fn next_trial(
    evidence: &mut Evidence,
    options: &ConfirmOptions,
    random: &mut Random,
) -> Result<Option<Trial>, Stop> {
    let effort = options.effort().0;
    if let Some(row) = evidence.unknown().first() {
        return Ok(Some(Trial::again(evidence, row, Purpose::Unknown)));
    }
    if let Some(row) = next_to_run_alone(evidence, effort) {
        return Ok(Some(Trial::again(evidence, row, Purpose::Repeat)));
    }
    if !interference::passing_alone(evidence).is_empty() {
        evidence.excuse_shared_state();
    }
    if evidence.failed().is_empty() {
        return Ok(None);
    }

    // A build needs nothing that only the array's rows have.
    evidence.is_array_a_control |= options.are_runs_builds() && !evidence.passed().is_empty();
    let has_new_row_failed = evidence.rows.len() > evidence.array_rows;
    if has_new_row_failed && let Some(trial) = check_of_setting(evidence, effort)? {
        return Ok(Some(trial));
    }
    if evidence.has_new_row_passed() {
        return check_of_setting(evidence, effort);
    }

    let new_rows = evidence.new_rows();
    let controls = evidence.runs.iter().filter(|&&row| new_rows.contains(row));
    if controls.count() < effort
        && let Some(row) = likeliest_to_pass(evidence, effort, random)?
    {
        return Ok(Some(Trial {
            row,
            purpose: Purpose::Control,
        }));
    }
    match new_rows.first() {
        Some(first) if !evidence.passed().is_empty() => Err(Stop::NothingNewPasses {
            rows_tried: new_rows.len(),
            failure: evidence.failure(first).clone(),
        }),
        // No row passes at all, or the array is every valid row.
        _ => check_of_setting(evidence, effort),
    }
}

/// A row that failed beside others, and should run alone.
fn next_to_run_alone(evidence: &Evidence, effort: usize) -> Option<usize> {
    let waiting = interference::not_run_alone(evidence);
    let has_sign = !interference::doubtful_rows(evidence).is_empty()
        || !interference::passing_alone(evidence).is_empty();
    if !has_sign {
        // One row stands for each way of failing: the last, since rows harm those after them.
        let run_alone: RowSet = evidence.runs.iter().copied().collect();
        let mut ways = evidence
            .group_by_kind(&evidence.failed())
            .into_iter()
            .rev()
            .take(effort);
        return ways.find_map(|rows| {
            let is_due = rows.is_disjoint(&run_alone);
            rows.intersection(&waiting).iter().last().filter(|_| is_due)
        });
    }
    if let Some(row) = waiting.first() {
        return Some(row);
    }

    let alone = interference::judge(evidence).filter(|alone| !alone.shows_shared_state)?;
    let at_best = Company {
        runs: evidence.runs_in_company,
        failures: alone.rows.len(),
        passes_alone: MAX_RUNS_ALONE,
    };
    // Where no number of runs would tell, a few still show up a frequent chance failure.
    let is_worth_it = at_best.shows_shared_state() || alone.runs < effort;
    let least_run = alone
        .rows
        .into_iter()
        .min_by_key(|&row| evidence.histories[row].passes_alone);
    least_run.filter(|_| is_worth_it)
}

/// A row that passed at first, unless some row has passed alone. Several are tried before the
/// setting is blamed, since the test may fail half of its runs by chance.
fn check_of_setting(evidence: &Evidence, effort: usize) -> Result<Option<Trial>, Stop> {
    if evidence
        .histories
        .iter()
        .any(|history| history.passes_alone > 0)
    {
        return Ok(None);
    }
    let histories = evidence.histories.iter();
    let failed_since = histories
        .filter(|row| row.passed_at_first && row.failures_alone > 0)
        .count();
    match evidence.passed().first() {
        Some(row) if failed_since < effort / 2 => {
            Ok(Some(Trial::again(evidence, row, Purpose::Control)))
        }
        _ if failed_since > 0 => Err(Stop::NothingPasses),
        _ => Ok(None),
    }
}

/// A valid row that has not run: one value away from a passing row if there is such a row, and as
/// unlike the failing rows as some tries find. `None` if every valid row has run.
fn likeliest_to_pass(
    evidence: &Evidence,
    effort: usize,
    random: &mut Random,
) -> Result<Option<Row>, Stop> {
    let passed = evidence.passed();
    let mut candidates = Vec::new();
    for row in passed.iter().take(effort) {
        for choice in evidence.model.values() {
            let mut values = evidence.rows[row].to_vec();
            values[choice.factor] = choice.value;
            if !evidence.rows.contains(&values) && evidence.model.broken_by(&values).is_none() {
                candidates.push(values);
            }
        }
    }
    if candidates.is_empty() {
        let known: Vec<Row> = evidence.rows.iter().map(|(row, _)| row.to_vec()).collect();
        let new_rows = ExploredRows::new(evidence.model.clone(), &known, random.bits());
        candidates = new_rows.take(effort).collect::<Result<_, _>>()?;
    }

    random.shuffle(&mut candidates);
    let failed = evidence.failed();
    Ok(candidates.into_iter().max_by_key(|values| {
        failed
            .iter()
            .map(|row| distance(values, &evidence.rows[row]))
            .min()
    }))
}
