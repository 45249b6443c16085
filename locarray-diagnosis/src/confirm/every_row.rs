//! Checks an exact answer against chance.
//!
//! Each row of a sweep ran once, so a test that fails at random has an exact answer too: a cause
//! for nearly every failing row. Repeating a few rows tells the two apart.

use super::confirmer::Confirmer;
use super::hypothesis::Hypothesis;
use super::{needed, proof, suspect};
use crate::diagnosis::Stop;
use crate::explain::exact;
use crate::runner::Purpose;

/// So many causes from each end of the cover have their rows repeated. The first are the ones that
/// the report shows, and the last are the likeliest to be chance.
const CHECKED_AT_EACH_END: usize = 3;

/// Whether every valid row is known, and the rows that were repeated came out as before.
pub(super) fn check(confirmer: &mut Confirmer) -> Result<bool, Stop> {
    let evidence = &confirmer.evidence;
    if !exact::is_possible(evidence) {
        return Ok(false);
    }

    let cover = exact::cover(evidence);
    let mut checked = cover.clone();
    if checked.len() > 2 * CHECKED_AT_EACH_END {
        checked.drain(CHECKED_AT_EACH_END..cover.len() - CHECKED_AT_EACH_END);
    }
    confirmer.retain_hypotheses(|hypothesis| checked.contains(&hypothesis.condition));
    for condition in checked {
        if !confirmer.conditions().contains(&condition) {
            let mut hypothesis = Hypothesis::new(condition, &confirmer.evidence);
            hypothesis.uniquely_located =
                suspect::holds_all_alike(&confirmer.evidence, &hypothesis.condition);
            confirmer.add_hypothesis(hypothesis);
        }
    }

    while !confirmer.evidence.has_flaky_row() {
        if let Some(index) = confirmer.newest_unsettled() {
            proof::advance(confirmer, index)?;
        } else if let Some(row) = needed::pass_to_repeat(confirmer) {
            confirmer.repeat(row, Purpose::Repeat)?;
        } else {
            confirmer.checked_cover = Some(cover);
            return Ok(true);
        }
    }
    Ok(false)
}
