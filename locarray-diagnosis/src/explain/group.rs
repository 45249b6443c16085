//! Explains one group of failing rows, and notices where the explanation has rivals.

use super::cause::describe_cause;
use super::set_cover::{self, Explanation};
use crate::candidates;
use crate::condition::Condition;
use crate::diagnosis::{Cause, UnresolvedGroup};
use crate::evidence::Evidence;
use crate::interference;
use crate::row_set::RowSet;
use locarray_runtime::array::Solver;

/// How many explanations of one group are reported. A longer list is not read, and confirming is
/// the better way to choose.
const MAX_REPORTED: usize = 5;

/// The best explanations of the failing rows in `group`.
pub(super) fn explain(evidence: &Evidence, group: &RowSet, solver: &mut Solver) -> UnresolvedGroup {
    let contrast = contrast(evidence, group);
    let smallest = set_cover::smallest_explanations(evidence, group, &contrast);
    let mut found = smallest.found;
    let mut has_more = smallest.is_partial;
    has_more |= found
        .iter()
        .any(|causes| causes.len() > 1 && has_thin_cause(evidence, causes, group));

    // The array's guarantee is for one cause behind all failures. Otherwise a cause of one more
    // value explains as well as several smaller ones, or as one that rests on a single row.
    let has_single_cause = found.first().is_some_and(|causes| causes.len() == 1);
    let is_lone_row_among_others =
        evidence.count(group) == 1 && evidence.count(&evidence.failed()) > 1;
    if !has_single_cause || is_lone_row_among_others {
        let larger = candidates::common_to(evidence, group, &contrast, evidence.strength + 1);
        has_more |= larger.is_partial;
        found.extend(larger.found.into_iter().map(|cause| vec![cause]));
    }

    let mut explanations: Vec<Vec<Cause>> = Vec::new();
    for explanation in best_first(found, evidence.strength) {
        // Under constraints, two explanations can have the same simplest form.
        let suspects = describe_suspects(evidence, &explanation, group, solver);
        if explanations.contains(&suspects) {
            continue;
        }
        if explanations.len() == MAX_REPORTED {
            has_more = true;
            break;
        }
        explanations.push(suspects);
    }

    let first = group.first().expect("a group has a row");
    UnresolvedGroup {
        rows: group.iter().collect(),
        failure: evidence.failure(first).clone(),
        explanations,
        has_more,
        needs_run_alone: false,
    }
}

/// A group of rows whose values are blamed for nothing.
pub(super) fn leave_unexplained(evidence: &Evidence, group: &RowSet) -> UnresolvedGroup {
    let first = group.first().expect("a group has a row");
    UnresolvedGroup {
        rows: group.iter().collect(),
        failure: evidence.failure(first).clone(),
        explanations: Vec::new(),
        has_more: false,
        needs_run_alone: false,
    }
}

/// The rows that a cause of `group` cannot be in.
///
/// A row that failed in another way is no evidence, since its own cause may mask this one. But if
/// no row passed, such rows are the only contrast there is.
pub(super) fn contrast(evidence: &Evidence, group: &RowSet) -> RowSet {
    let passed = evidence.passed();
    if passed.is_empty() {
        let own_failures = evidence
            .failed()
            .difference(&interference::doubtful_rows(evidence));
        own_failures.difference(group)
    } else {
        passed
    }
}

/// Whether one of `causes` is needed for just one row. Any larger cause in that row fits as well.
fn has_thin_cause(evidence: &Evidence, causes: &Explanation, group: &RowSet) -> bool {
    causes.iter().any(|cause| {
        let mut left_by_others = group.clone();
        for other in causes.iter().filter(|&other| other != cause) {
            left_by_others.subtract(&evidence.index.holding(other, group));
        }
        evidence.index.holding(cause, &left_by_others).len() == 1
    })
}

/// Orders explanations by their number of values, counting no more than `strength` for a cause.
fn best_first(mut explanations: Vec<Explanation>, strength: usize) -> Vec<Explanation> {
    explanations.sort_by_key(|causes| {
        let sizes = causes.iter().map(|cause| cause.len().min(strength));
        sizes.sum::<usize>()
    });

    // The verdict depends on whether anything within the strength fits. So the best explanation
    // that does goes first, where the cut to `MAX_REPORTED` cannot lose it.
    let is_within_strength = |causes: &Explanation| causes.iter().all(|c| c.len() <= strength);
    if let Some(index) = explanations.iter().position(is_within_strength) {
        explanations[..=index].rotate_right(1);
    }
    explanations
}

fn describe_suspects(
    evidence: &Evidence,
    explanation: &Explanation,
    group: &RowSet,
    solver: &mut Solver,
) -> Vec<Cause> {
    let mut suspects: Vec<Cause> = explanation
        .iter()
        .map(|cause| describe_cause(evidence, &Condition::of(cause), group, solver))
        .collect();
    suspects.sort_by(|a, b| a.interaction.cmp(&b.interaction));
    suspects
}
