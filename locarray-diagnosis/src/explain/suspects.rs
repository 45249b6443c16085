//! Names suspects for the failing rows that have no confirmed cause, and says how strong each is.

use super::cause::describe_cause;
use super::{group, only_when};
use crate::candidates;
use crate::condition::Condition;
use crate::diagnosis::{Cause, Confidence, UnresolvedGroup};
use crate::evidence::Evidence;
use crate::growth::Growth;
use crate::interference;
use crate::row_set::RowSet;
use locarray_runtime::array::Solver;
use locarray_runtime::random::Random;

/// A sole suspect is strong if it is in this many failing rows. In fewer, a rarer condition often
/// has just the same rows.
pub(super) const STRONG_ROWS: usize = 3;

/// Any suspect is strong if it failed in this many rows that were not chosen for their outcomes, or
/// that are nearly all that it has. Chance does not fill so large a condition.
const WELL_TRIED_ROWS: usize = 20;
const WELL_TRIED_SHARE: f64 = 0.9;

#[derive(Default)]
pub(super) struct Suspects {
    /// Those that have no rival.
    pub(super) causes: Vec<Cause>,
    pub(super) unresolved: Vec<UnresolvedGroup>,
}

pub(super) fn find(evidence: &Evidence, unexplained: &RowSet, solver: &mut Solver) -> Suspects {
    let doubtful = interference::doubtful_rows(evidence).intersection(unexplained);
    let mut groups = Vec::new();
    for rows in groups_to_explain(evidence, &unexplained.difference(&doubtful)) {
        let mut group = group::explain(evidence, &rows, solver);
        // Run alone, a doubtful row could pass and refute any explanation.
        group.has_more |= !doubtful.is_empty();
        groups.push((group, rows));
    }
    if !groups.iter().all(|(group, _)| is_located(evidence, group)) {
        for (group, _) in &mut groups {
            withhold_unions(evidence, group);
        }
    }

    let mut suspects = Suspects::default();
    let has_many_rows = evidence.is_table || evidence.rows.len() > evidence.array_rows;
    let are_rows_steady = doubtful.is_empty() && !evidence.has_flaky_row();
    for (mut group, rows) in groups {
        if is_located(evidence, &group) {
            let explanation = group.explanations.remove(0);
            suspects.add_located(evidence, explanation, &rows, solver);
        } else if has_many_rows && are_rows_steady && !group.is_explained_within(evidence.strength)
        {
            suspects.add_wide(evidence, group, rows, solver);
        } else {
            suspects.unresolved.push(group);
        }
    }

    for rows in evidence.group_by_kind(&doubtful) {
        suspects.unresolved.push(UnresolvedGroup {
            needs_run_alone: true,
            ..group::leave_unexplained(evidence, &rows)
        });
    }
    suspects
}

/// Each of `causes` must have its count of possible rows, where that can be had.
pub(super) fn strengthen_the_well_tried(evidence: &Evidence, causes: &mut [Cause]) {
    let unbiased = evidence
        .new_rows()
        .intersection(&RowSet::below(evidence.unbiased_rows));
    let failed_unbiased = unbiased.intersection(&evidence.failed());
    for cause in causes {
        let is_nearly_whole = cause
            .rows_possible
            .is_some_and(|possible| cause.rows_failed as f64 / possible as f64 >= WELL_TRIED_SHARE);
        let telling_rows = if is_nearly_whole {
            cause.rows_failed
        } else {
            evidence
                .index
                .meeting(&cause.condition, &failed_unbiased)
                .len()
        };
        if telling_rows >= WELL_TRIED_ROWS {
            cause.confidence = Confidence::Strong;
        }
    }
}

/// The guarantee of a locating array is decided here: if one explanation within the strength fits
/// and has no rival, it is named.
fn is_located(evidence: &Evidence, group: &UnresolvedGroup) -> bool {
    let has_rivals = group.has_more || group.explanations.len() > 1;
    !has_rivals && group.is_explained_within(evidence.strength)
}

/// Drops the explanations of several causes. Unless such a union leaves nothing open, it is nearly
/// always a fit by chance to one larger condition.
fn withhold_unions(evidence: &Evidence, group: &mut UnresolvedGroup) {
    // Causes that differ in one value are no union, but one condition.
    if is_located(evidence, group) && merge_siblings(evidence, &group.explanations[0]).len() == 1 {
        return;
    }
    let before = group.explanations.len();
    group.explanations.retain(|causes| causes.len() == 1);
    group.has_more |= group.explanations.len() < before;
}

/// Failing `rows`, split by how they failed, unless one cause explains them all: one bug can
/// surface in several places, and one cause is simpler than several.
fn groups_to_explain(evidence: &Evidence, rows: &RowSet) -> Vec<RowSet> {
    let groups = evidence.group_by_kind(rows);
    if groups.len() > 1 {
        let common = candidates::common_to(evidence, rows, &evidence.passed(), evidence.strength);
        if !common.found.is_empty() {
            return vec![rows.clone()];
        }
    }
    groups
}

impl Suspects {
    fn add(&mut self, suspect: Cause) {
        let is_same = |known: &Cause| known.condition == suspect.condition;
        if !self.causes.iter().any(is_same) {
            self.causes.push(suspect);
        }
    }

    /// Adds the sole `explanation` of `rows`.
    fn add_located(
        &mut self,
        evidence: &Evidence,
        explanation: Vec<Cause>,
        rows: &RowSet,
        solver: &mut Solver,
    ) {
        let has_enough_rows = evidence.count(rows) >= STRONG_ROWS * explanation.len();
        let conditions = merge_siblings(evidence, &explanation);
        let is_only_suspect = conditions.len() == 1 && rows.len() == evidence.failed().len();
        let is_strong = is_only_suspect && has_enough_rows;

        for condition in conditions {
            let mut suspect = describe_cause(evidence, &condition, rows, solver);
            if is_strong {
                suspect.confidence = Confidence::Strong;
            }
            self.add(suspect);
        }
    }

    /// Adds conditions that hold too many of the `rows` of `group` for chance. The rest of the rows
    /// stay unresolved.
    fn add_wide(
        &mut self,
        evidence: &Evidence,
        group: UnresolvedGroup,
        mut rows: RowSet,
        solver: &mut Solver,
    ) {
        let needed = only_when::of_all_failures(evidence);
        let mut random = Random::new(0, 0);
        while !rows.is_empty() && !evidence.cleared().is_empty() {
            let growth = Growth {
                alike: evidence.failed(),
                ..Growth::over(evidence, &rows)
            };
            let condition = growth.best(&mut random);
            if !growth.is_beyond_chance(&condition) {
                break;
            }
            // Where few rows meet the rest, none may have passed for want of a needed value.
            let condition = condition.completed_by(&needed);
            self.add(describe_cause(evidence, &condition, &rows, solver));
            rows.subtract(&evidence.index.meeting(&condition, &rows));
        }

        if rows.len() == group.rows.len() {
            self.unresolved.push(group);
        } else if !rows.is_empty() {
            self.unresolved
                .push(group::leave_unexplained(evidence, &rows));
        }
    }
}

/// The conditions of `suspects`, where those that differ in the value of one factor become one.
fn merge_siblings(evidence: &Evidence, suspects: &[Cause]) -> Vec<Condition> {
    let mut merged: Vec<Condition> = Vec::new();
    for Cause { condition, .. } in suspects {
        match merged
            .iter_mut()
            .find(|known| are_siblings(known, condition))
        {
            Some(sibling) => sibling.take_in(condition, &evidence.levels),
            None => merged.push(condition.clone()),
        }
    }
    merged
}

fn are_siblings(a: &Condition, b: &Condition) -> bool {
    a.terms().iter().any(|term| {
        b.values_of(term.factor).is_some() && a.without(term.factor) == b.without(term.factor)
    })
}
