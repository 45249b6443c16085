//! The causes, where every row's outcome is known: a greedy cover of the failing rows by
//! conditions that no passing row meets.

use super::cause::describe_cause;
use super::chance::{Fit, is_beyond_chance};
use super::group::contrast;
use crate::completeness::has_every_row;
use crate::condition::Condition;
use crate::diagnosis::{Cause, Confidence};
use crate::evidence::Evidence;
use crate::growth::Growth;
use crate::interference;
use crate::row_set::RowSet;
use locarray_runtime::model::Choice;
use locarray_runtime::random::Random;
use std::cmp::Reverse;

/// The most conditions that are grown in search of each cause. More seldom find a wider one.
const MAX_TRIES: usize = 48;

/// Each condition that is grown costs about the number of rows times the number of values. The
/// cover ends after this much work in all, which takes about a second.
const MAX_WORK: usize = 20_000_000_000;

/// The search for one cause may use this part of the work that is left, so that the first and
/// widest causes are sought with most care.
const WORK_DIVISOR: usize = 8;

/// The most causes in a cover. Failures that need more follow no rule that a list would show.
const MAX_CAUSES: usize = 2_000;

/// Failures are *scattered*, as chance would scatter them, if they take at least this many causes
/// and the three widest explain less than [`SCATTERED_PERCENT`] of them.
const SCATTERED_CAUSES: usize = 10;
const SCATTERED_PERCENT: usize = 40;

/// Whether the evidence allows an exact answer.
pub(crate) fn is_possible(evidence: &Evidence) -> bool {
    !evidence.has_flaky_row()
        && !evidence.failed().is_empty()
        && interference::doubtful_rows(evidence).is_empty()
        && has_every_row(evidence)
}

/// Conditions that between them hold the failing rows, up to the limits. None is needless, and each
/// is as wide as it can be. Those of the commonest way of failing come first, the widest first.
///
/// A record of commit 4ead781 that has every row gets its causes from here too.
pub(crate) fn cover(evidence: &Evidence) -> Vec<Condition> {
    let mut left = evidence.failed();
    let mut groups = evidence.group_by_kind(&left);
    groups.sort_by_key(|group| Reverse(group.len()));

    let work_per_try = (evidence.rows.len() * evidence.value_count()).max(1);
    let mut tries_left = MAX_WORK / work_per_try;
    let mut random = Random::new(0, 0);
    let mut conditions = Vec::new();
    for group in &groups {
        let barred = contrast(evidence, group);
        while !barred.is_empty() && !group.is_disjoint(&left) {
            if tries_left == 0 || conditions.len() == MAX_CAUSES {
                break;
            }
            let wanted = group.intersection(&left);
            let tries = (tries_left / WORK_DIVISOR).clamp(1, MAX_TRIES);
            tries_left -= tries;

            let growth = Growth {
                evidence,
                wanted: &wanted,
                alike: group,
                barred: &barred,
            };
            let condition = growth.best(tries, &mut random);
            left.subtract(&evidence.meeting(&condition, &left));
            conditions.push(condition);
        }
    }
    let mut conditions = drop_needless(evidence, conditions);
    if !evidence.model.constraints.is_empty() {
        drop_accidental_values(evidence, &mut conditions);
    }
    conditions
}

/// A term can take in a value only because the constraints forbid the rows in which that value
/// would pass. Such a value has fewer rows than its fellows, and is dropped if other causes hold
/// them.
fn drop_accidental_values(evidence: &Evidence, conditions: &mut [Condition]) {
    let failed = evidence.failed();
    for index in 0..conditions.len() {
        for mut term in conditions[index].terms().to_vec() {
            if term.values.len() == 1 {
                continue;
            }
            let rows = evidence.meeting(&conditions[index], &failed);
            let others = conditions[..index].iter().chain(&conditions[index + 1..]);
            let own_rows = evidence.meeting_none(others, &rows);

            let factor = term.factor;
            let rows_with = |value| evidence.rows_with(Choice { factor, value });
            let sizes = term.values.iter().map(|&v| rows.count_common(rows_with(v)));
            let largest = sizes.fold(0, usize::max);
            term.values.retain(|&value| {
                rows.count_common(rows_with(value)) == largest
                    || !own_rows.is_disjoint(rows_with(value))
            });

            let mut terms = conditions[index].without(factor).terms().to_vec();
            terms.push(term);
            conditions[index] = terms.into_iter().collect();
        }
    }
}

/// Drops, from the last, each condition whose rows the others hold.
fn drop_needless(evidence: &Evidence, mut conditions: Vec<Condition>) -> Vec<Condition> {
    let failed = evidence.failed();
    let mut holders = vec![0_u16; evidence.rows.len()];
    for condition in &conditions {
        for row in evidence.meeting(condition, &failed).iter() {
            holders[row] += 1;
        }
    }

    for index in (0..conditions.len()).rev() {
        let rows = evidence.meeting(&conditions[index], &failed);
        if rows.iter().all(|row| holders[row] > 1) {
            for row in rows.iter() {
                holders[row] -= 1;
            }
            conditions.remove(index);
        }
    }
    conditions
}

/// Whether the failures are spread over the rows as chance would spread them.
pub(super) fn is_scattered(evidence: &Evidence, cover: &[Condition]) -> bool {
    let failed = evidence.failed();
    let left = evidence.meeting_none(cover.iter().take(3), &failed);
    let explained = failed.len() - left.len();
    cover.len() >= SCATTERED_CAUSES && explained * 100 < failed.len() * SCATTERED_PERCENT
}

/// Whether the rows bear `cover` out, though none of them has been repeated.
///
/// One run of an array stays a first verdict, even if the array is every row: its rows may have
/// shared a process. So do the rows of `explore`. A table may be just such a run, and counts if it
/// is too long to fit by chance.
pub(super) fn is_borne_out(evidence: &Evidence, cover: &[Condition]) -> bool {
    if !evidence.is_table {
        return evidence.has_new_row_passed()
            && interference::not_run_alone(evidence).is_disjoint(&evidence.new_rows())
            && !is_scattered(evidence, cover);
    }
    let failed = evidence.failed();
    let fit = Fit {
        rows: evidence.rows.len(),
        failing: failed.len(),
        explained: failed.len() - evidence.meeting_none(cover, &failed).len(),
    };
    is_beyond_chance(evidence, cover, &fit)
}

/// Each condition of `cover` as a cause. `confidence_of` judges one that is not confirmed.
pub(super) fn describe(
    evidence: &Evidence,
    cover: &[Condition],
    is_confirmed: bool,
    confidence_of: impl Fn(&Cause) -> Confidence,
) -> Vec<Cause> {
    let mut solver = evidence.solver();
    let mut left = evidence.failed();
    let mut causes = Vec::new();
    for condition in cover {
        // A row that an earlier cause holds may have failed in that cause's way.
        let own_rows = evidence.meeting(condition, &left);
        left.subtract(&own_rows);

        let example = best_example(evidence, &evidence.usual_rows(&own_rows));
        let mut cause = describe_cause(evidence, condition, &example, &mut solver);
        cause.rows_possible = Some(cause.rows_failed as u64);
        if is_confirmed {
            cause.confirm(true);
        } else {
            cause.confidence = confidence_of(&cause);
        }
        causes.push(cause);
    }
    causes
}

/// The simplest of `rows`.
fn best_example(evidence: &Evidence, rows: &RowSet) -> RowSet {
    evidence.simplest(rows).into_iter().collect()
}
