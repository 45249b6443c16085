//! What every failure needs, as far as the rows in hand show it.

use crate::chance::Coincidence;
use crate::condition::{Condition, Term};
use crate::evidence::Evidence;
use crate::row_set::RowSet;
use locarray_runtime::model::Choice;
use locarray_runtime::outcome::FailureKind;

/// What every failing row has, less what every row has.
pub(super) fn shared_by_all(evidence: &Evidence) -> Condition {
    let failing = evidence.ever_failed();
    if failing.is_empty() {
        return Condition::default();
    }
    let of_all_rows = evidence.index.hull(&evidence.all_rows());
    evidence
        .index
        .hull(&failing)
        .keeping(|term| !of_all_rows.terms().contains(term))
}

/// What all of `rows` have, where every valid row is known.
pub(super) fn exactly(evidence: &Evidence, rows: &RowSet) -> Condition {
    let mut needed = evidence.index.hull(rows);
    let all_rows = evidence.all_rows();
    let row_count = evidence.index.meeting(&needed, &all_rows).len();

    // A term that the constraints force, given the others, says nothing. Sets go before single
    // values, which are the plainer way to say the same.
    let mut terms = needed.terms().to_vec();
    terms.sort_by_key(|term| term.values.len());
    for term in terms.iter().rev() {
        let rest = needed.without(term.factor);
        if evidence.index.meeting(&rest, &all_rows).len() == row_count {
            needed = rest;
        }
    }
    needed
}

/// What all of `rows` have, and would not all have by chance. Only the rows that were not chosen
/// for their outcomes count.
pub(super) fn beyond_chance(evidence: &Evidence, rows: &RowSet) -> Condition {
    let unbiased = RowSet::below(evidence.unbiased_rows).difference(&evidence.copies);
    // A row that failed in another way might have failed in this one too.
    let compared = evidence.passed().union(rows).intersection(&unbiased);
    evidence.index.hull(rows).keeping(|term| {
        let claim = Condition::from_iter([term.clone()]);
        let failures_with_term = Coincidence {
            drawn: rows.count_common(&unbiased),
            part: evidence.index.meeting(&claim, &compared).len(),
            whole: compared.len(),
        };
        failures_with_term.bears_out([&claim], &evidence.levels)
    })
}

/// The values that all failures have, whatever their way, and would not all have by chance. Sets are
/// left out: a rare bug's few rows often fall within those of a common one.
pub(super) fn of_all_failures(evidence: &Evidence) -> Condition {
    beyond_chance(evidence, &evidence.ever_failed()).keeping(|term| term.values.len() == 1)
}

/// The narrowest condition that holds every failing row, and all the rows of `causes`.
pub(crate) fn shared_with(evidence: &Evidence, causes: &[Condition]) -> Condition {
    let mut shared = evidence.index.hull(&evidence.ever_failed());
    for cause in causes {
        shared.take_in(cause, &evidence.levels);
    }
    shared
}

/// The values that `term` of `shared` rules out, while too few of `rows` have passed without it.
/// Those that have been tried least come first.
pub(crate) fn doubtful_values(
    evidence: &Evidence,
    shared: &Condition,
    term: &Term,
    rows: &RowSet,
) -> Vec<Choice> {
    let index = &evidence.index;
    let near = index.meeting(&shared.without(term.factor), rows);
    let failures_with_term = Coincidence {
        drawn: evidence.ever_failed().count_common(rows),
        part: index.meeting(shared, &near).len(),
        whole: near.len(),
    };
    let claim = Condition::from_iter([term.clone()]);
    // A steady failure is tested by changing its row. Chance failures can only be counted, and the
    // term was fitted to them.
    let is_shown = if evidence.has_flaky_row() {
        failures_with_term.bears_out([&claim], &evidence.levels)
    } else {
        failures_with_term.is_beyond_chance()
    };
    let mut values = claim.excluded_values(&evidence.levels);
    values.sort_by_key(|&choice| near.count_common(index.rows_with(choice)));
    if is_shown {
        values.retain(|&choice| near.is_disjoint(index.rows_with(choice)));
    }
    values
}

/// What each way of failing has been shown to need, by confirming that has run to its end.
pub(crate) fn shown(evidence: &Evidence, causes: &[Condition]) -> Vec<(FailureKind, Condition)> {
    let failing = evidence.ever_failed();
    if failing.is_empty() {
        return Vec::new();
    }
    let shared = shared_with(evidence, causes);
    let mut solver = evidence.solver();
    // The rows of a cause say nothing of what chance failures outside it need.
    let mut rows = evidence.index.meeting_none(causes, &evidence.all_rows());
    if rows.is_disjoint(&evidence.flaky()) {
        rows = evidence.all_rows();
    }
    let of_all = shared.keeping(|term| {
        let doubtful = doubtful_values(evidence, &shared, term, &rows);
        !doubtful
            .into_iter()
            .any(|choice| solver.possible(&shared.with_only(choice).fixed_values()))
    });

    let mut needs = Vec::new();
    for rows in &evidence.group_by_kind(&failing) {
        let holds_all = |cause: &&Condition| evidence.index.all_meet(cause, rows);
        let needed = causes.iter().find(holds_all).unwrap_or(&of_all);
        needs.push((evidence.failure(rows.nth(0)).kind.clone(), needed.clone()));
    }
    needs
}
