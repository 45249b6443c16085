//! Makes a *cover*, which is conditions that between them hold the failing rows, plain to read.

use crate::condition::{Condition, Term};
use crate::evidence::Evidence;
use crate::row_set::RowSet;
use locarray_runtime::model::Choice;

/// The same rows, with no condition that is needless or that runs two bugs together.
pub(crate) fn tidy(evidence: &Evidence, conditions: Vec<Condition>) -> Vec<Condition> {
    let mut conditions = drop_needless(evidence, conditions);
    for index in 0..conditions.len() {
        drop_borrowed_values(evidence, &mut conditions, index);
    }
    conditions
        .iter()
        .flat_map(|condition| split_by_kind(evidence, condition))
        .collect()
}

/// Gives each condition the values with which it lies within another, so that two parts of one
/// condition become that one.
pub(crate) fn widened_by_each_other(
    evidence: &Evidence,
    mut conditions: Vec<Condition>,
) -> Vec<Condition> {
    for index in 0..conditions.len() {
        for choice in conditions[index].excluded_values(&evidence.levels) {
            let moved = conditions[index].with_only(choice);
            if conditions.iter().any(|other| moved.implies(other)) {
                conditions[index].allow(choice, &evidence.levels);
            }
        }
    }
    conditions
}

/// The failing rows that meet the condition at `index`, and none of the others.
pub(crate) fn own_rows(evidence: &Evidence, conditions: &[Condition], index: usize) -> RowSet {
    let rows = evidence
        .index
        .meeting(&conditions[index], &evidence.failed());
    let others = conditions[..index].iter().chain(&conditions[index + 1..]);
    evidence.index.meeting_none(others, &rows)
}

/// Drops, from the last, each condition whose rows the others hold.
pub(crate) fn drop_needless(evidence: &Evidence, mut conditions: Vec<Condition>) -> Vec<Condition> {
    let failed = evidence.failed();
    let mut holders = vec![0_u16; evidence.rows.len()];
    for condition in &conditions {
        for row in evidence.index.meeting(condition, &failed).iter() {
            holders[row] += 1;
        }
    }

    for index in (0..conditions.len()).rev() {
        let rows = evidence.index.meeting(&conditions[index], &failed);
        if rows.iter().all(|row| holders[row] > 1) {
            for row in rows.iter() {
                holders[row] -= 1;
            }
            conditions.remove(index);
        }
    }
    conditions
}

/// A term takes in any value that no row passes with: one that another bug fails, or one that the
/// constraints keep from the rows in which it would pass. It keeps those of its own rows.
fn drop_borrowed_values(evidence: &Evidence, conditions: &mut [Condition], index: usize) {
    if conditions[index].as_interaction().is_some() {
        return;
    }
    let own = evidence.index.hull(&own_rows(evidence, conditions, index));
    let narrowed: Condition = conditions[index]
        .terms()
        .iter()
        .map(|term| Term {
            factor: term.factor,
            values: own.values_of(term.factor).unwrap_or(&term.values).to_vec(),
        })
        .collect();
    if needs_each_term(evidence, &narrowed) {
        conditions[index] = narrowed;
    }
}

/// `condition`, or one for each value of a term if each of those has its own one way of failing.
fn split_by_kind(evidence: &Evidence, condition: &Condition) -> Vec<Condition> {
    let ways = evidence.group_by_kind(&evidence.index.meeting(condition, &evidence.failed()));
    for term in condition
        .terms()
        .iter()
        .filter(|term| term.values.len() == ways.len())
    {
        let parts: Vec<Condition> = term
            .values
            .iter()
            .map(|&value| {
                condition.with_only(Choice {
                    factor: term.factor,
                    value,
                })
            })
            .collect();
        let is_one_way = |part: &Condition| {
            ways.iter()
                .filter(|rows| !evidence.index.meeting(part, rows).is_empty())
                .count()
                == 1
        };
        if parts
            .iter()
            .all(|part| is_one_way(part) && needs_each_term(evidence, part))
        {
            return parts;
        }
    }
    vec![condition.clone()]
}

fn needs_each_term(evidence: &Evidence, condition: &Condition) -> bool {
    condition.terms().iter().all(|term| {
        let rest = condition.without(term.factor);
        !evidence
            .index
            .meeting(&rest, &evidence.cleared())
            .is_empty()
    })
}
