//! Whether conditions fit the failing rows better than chance would have them.

use crate::condition::Condition;
use crate::evidence::Evidence;

/// Conditions must beat chance by odds of twenty to one. Confirming chooses rows that are likely to
/// fail, so even odds would pass many false ones.
const LOG_ODDS_TO_SPARE: f64 = 3.0;

/// Rows of which `failing` failed, and how many of those some conditions hold, with no passing one.
pub(super) struct Fit {
    pub(super) rows: usize,
    pub(super) failing: usize,
    pub(super) explained: usize,
}

/// Whether no conditions as long as `conditions` would be expected to make such a `fit`, if
/// failures fell on rows at random.
pub(super) fn is_beyond_chance(evidence: &Evidence, conditions: &[Condition], fit: &Fit) -> bool {
    let mut log_odds = 0.0;
    for earlier in 0..fit.explained {
        log_odds += ((fit.rows - earlier) as f64 / (fit.failing - earlier) as f64).ln();
    }

    let value_count = evidence.value_count() as f64;
    let mut log_rivals = 0.0;
    for condition in conditions {
        for (earlier, term) in condition.terms().iter().enumerate() {
            log_rivals += (value_count * term.values.len() as f64 / (earlier + 1) as f64).ln();
        }
    }
    log_odds > log_rivals + LOG_ODDS_TO_SPARE
}
