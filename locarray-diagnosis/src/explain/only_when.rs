//! What every failure of one kind needs, as far as the rows in hand show it.

use crate::condition::{Condition, Term};
use crate::evidence::Evidence;
use crate::row_set::RowSet;

/// A value is called needed if, of all the values in the model, this many would be expected to be
/// in every failing row by chance. Any higher, and one such claim in ten is wrong.
const EXPECTED_BY_CHANCE: f64 = 0.1;
/// The same with rows beyond the array. A real bug fails enough of those to meet it, and the few
/// failures of a rare race should not.
const EXPECTED_BY_CHANCE_BEYOND_ARRAY: f64 = 0.01;

/// What every failing row has, less what every row has.
pub(super) fn shared_by_all(evidence: &Evidence) -> Condition {
    let failing = evidence.ever_failed();
    if failing.is_empty() {
        return Condition::default();
    }
    let of_all_rows = evidence.hull(&evidence.all_rows());
    let hull = evidence.hull(&failing);
    let terms = hull.terms().iter();
    terms
        .filter(|term| !of_all_rows.terms().contains(term))
        .cloned()
        .collect()
}

/// What all of `rows` have, where every valid row is known.
pub(super) fn exactly(evidence: &Evidence, rows: &RowSet) -> Condition {
    let mut needed = evidence.hull(rows);
    let all_rows = evidence.all_rows();
    let row_count = evidence.meeting(&needed, &all_rows).len();

    // A term that the constraints force, given the others, says nothing. Sets go before single
    // values, which are the plainer way to say the same.
    let mut terms = needed.terms().to_vec();
    terms.sort_by_key(|term| term.values.len());
    for term in terms.iter().rev() {
        let rest = needed.without(term.factor);
        if evidence.meeting(&rest, &all_rows).len() == row_count {
            needed = rest;
        }
    }
    needed
}

/// What all of `rows` have, and would not all have by chance.
pub(super) fn beyond_chance(evidence: &Evidence, rows: &RowSet) -> Condition {
    let unbiased = RowSet::below(evidence.unbiased_rows).difference(&evidence.copies);
    let failing = rows.count_common(&unbiased);
    // A row that failed in another way might have failed in this one too.
    let compared = evidence.passed().union(rows).intersection(&unbiased);

    let limit = if evidence.unbiased_rows > evidence.array_rows {
        EXPECTED_BY_CHANCE_BEYOND_ARRAY
    } else {
        EXPECTED_BY_CHANCE
    };
    let hull = evidence.hull(rows);
    let terms = hull.terms().iter();
    terms
        .filter(|term| expected_by_chance(evidence, term, failing, &compared) < limit)
        .cloned()
        .collect()
}

/// The values that all failures have, whatever their way, and would not all have by chance. Sets are
/// left out: a rare bug's few rows often fall within those of a common one.
pub(super) fn of_all_failures(evidence: &Evidence) -> Condition {
    Condition::of(&beyond_chance(evidence, &evidence.ever_failed()).fixed_values())
}

/// How many terms like `term` would be in all of `failing` rows that were drawn from `compared`.
fn expected_by_chance(evidence: &Evidence, term: &Term, failing: usize, compared: &RowSet) -> f64 {
    let condition = Condition::from_iter([term.clone()]);
    let with_term = evidence.meeting(&condition, compared).len();
    let all = compared.len();

    let mut expected = evidence.value_count() as f64;
    if term.values.len() > 1 {
        // A factor has far more sets of values than values.
        expected *= 2_f64.powi(evidence.levels[term.factor].min(64) as i32 - 1);
    }
    for earlier in 0..failing {
        expected *= (with_term - earlier) as f64 / (all - earlier) as f64;
    }
    expected
}
