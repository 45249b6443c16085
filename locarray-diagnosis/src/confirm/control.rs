//! The control: a further row's failure means something only if a row like it can pass.
//!
//! Two things can fail every further row whatever its values. The setting may differ from that of
//! the array's run. Or the test may need something that only the array's rows have, such as a
//! stored snapshot. One pass of a *new* row, a row outside the array, rules out both.

use super::confirmer::Confirmer;
use super::{coverage, new_row};
use crate::condition::Condition;
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use crate::runner::Purpose;

/// How many new rows may fail before confirming gives up. A snapshot test wastes all of these
/// runs. With fewer, a test with several wide causes would now and then be given up on.
const MAX_NEW_ROWS: usize = 8;

/// How many of the array's passing rows are repeated before the setting is blamed. One is enough
/// for a steady test; with four, a test that fails half of its runs is seldom given up on.
const MAX_REPEATED_PASSES: usize = 4;

/// How many new rows are tried in search of a pass, when every row of the array failed. Usually
/// the test is simply broken, and all of these runs are wasted.
const MAX_ROWS_SEARCHED: usize = 20;

/// Runs rows until one passes that makes further failures count, and says whether one did.
pub(super) fn find_a_pass(confirmer: &mut Confirmer) -> Result<bool, Stop> {
    if confirmer.evidence.passed().is_empty() {
        return search_for_a_pass(confirmer);
    }

    // Rows outside the array may have run in bulk before confirming began.
    if confirmer.evidence.has_new_row_passed() {
        check_setting(confirmer)?;
        return Ok(true);
    }

    for _ in 0..MAX_NEW_ROWS {
        let next = new_row::likeliest_to_pass(&confirmer.evidence, &mut confirmer.random)?;
        let Some(values) = next else {
            break;
        };
        confirmer.run_row(&values, Purpose::Control)?;
        if confirmer.evidence.has_new_row_passed() {
            return Ok(true);
        }
        check_setting(confirmer)?;
    }

    let new_rows = confirmer.evidence.new_rows();
    if !new_rows.is_empty() && confirmer.options.are_runs_builds() {
        // A build needs nothing that only the array's rows have. With few features, the few rows
        // outside the array often all hold a cause.
        confirmer.evidence.is_array_a_control = true;
    } else if let Some(first) = new_rows.first() {
        return Err(Stop::NothingNewPasses {
            rows_tried: new_rows.len(),
            failure: confirmer.evidence.failure(first).clone(),
        });
    }

    // Otherwise the array is every valid row, so confirming will only repeat its rows.
    check_setting(confirmer)?;
    Ok(true)
}

/// Repeats rows that passed in the array, until some row has passed alone.
fn check_setting(confirmer: &mut Confirmer) -> Result<(), Stop> {
    for row in confirmer.evidence.passed().iter().take(MAX_REPEATED_PASSES) {
        if !has_passed_alone(&confirmer.evidence) {
            confirmer.repeat(row, Purpose::Control)?;
        }
    }
    if !has_passed_alone(&confirmer.evidence) {
        return Err(Stop::NothingPasses);
    }
    Ok(())
}

fn has_passed_alone(evidence: &Evidence) -> bool {
    let mut histories = evidence.histories.iter();
    histories.any(|history| history.passes_alone > 0)
}

/// Tries rows unlike the failing ones: those with interactions that no failing row holds.
fn search_for_a_pass(confirmer: &mut Confirmer) -> Result<bool, Stop> {
    for _ in 0..MAX_ROWS_SEARCHED {
        let evidence = &confirmer.evidence;
        if evidence.has_new_row_passed() {
            break;
        }

        let values = evidence.varying_values(&Condition::default());
        let untried =
            coverage::uncovered(evidence, &values, &evidence.failed(), evidence.strength + 1);
        let Some(values) = confirmer.row_covering(untried) else {
            break;
        };
        confirmer.run_row(&values, Purpose::Control)?;
    }
    Ok(confirmer.evidence.has_new_row_passed())
}
