//! The causes, where every row's outcome is known: a greedy cover of the failing rows by
//! conditions that no passing row meets.

use super::cause::describe_cause;
use super::group::contrast;
use crate::chance::Coincidence;
use crate::condition::Condition;
use crate::diagnosis::{Cause, Confidence};
use crate::evidence::Evidence;
use crate::growth::{Growth, TRIES};
use crate::row_set::RowSet;
use crate::{cover, coverage, interference};
use locarray_runtime::random::Random;
use std::cmp::Reverse;

/// Each condition that is grown costs about the number of rows times the number of values. The
/// cover ends after this much work in all, which takes about a second.
const MAX_WORK: usize = 20_000_000_000;

/// The most causes in a cover. Failures that need more follow no rule that a list would show.
const MAX_CAUSES: usize = 2_000;

/// Failures are *scattered* if they take at least this many causes, and chance could have made them
/// fit so many.
const SCATTERED_CAUSES: usize = 10;

/// Whether the evidence allows an exact answer.
pub(crate) fn is_possible(evidence: &Evidence) -> bool {
    !evidence.has_flaky_row()
        && !evidence.failed().is_empty()
        && interference::doubtful_rows(evidence).is_empty()
        && evidence.unknown().is_empty()
        && coverage::is_exhaustive(evidence.model, &evidence.rows)
}

/// Conditions that between them hold the failing rows, up to the limits.
pub(crate) fn cover(evidence: &Evidence) -> Vec<Condition> {
    // One bug can surface in several places. But if no row passes, only the ways tell rows apart.
    let groups = if evidence.passed().is_empty() {
        evidence.group_by_kind(&evidence.failed())
    } else {
        vec![evidence.failed()]
    };
    cover::tidy(evidence, widest_first(evidence, groups))
}

/// Conditions for each of `groups` in turn, from the largest. Each is as wide as it can be.
pub(crate) fn widest_first(evidence: &Evidence, mut groups: Vec<RowSet>) -> Vec<Condition> {
    let mut left = evidence.failed();
    groups.sort_by_key(|group| Reverse(group.len()));

    let work_per_try = (evidence.rows.len() * evidence.levels.iter().sum::<usize>()).max(1);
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
            // The first and widest causes are sought with most care.
            let tries = tries_left.isqrt().min(TRIES);
            tries_left -= tries;

            let growth = Growth {
                evidence,
                wanted: &wanted,
                alike: group.clone(),
                barred: barred.clone(),
            };
            let condition = growth.best_of(tries, &mut random);
            left.subtract(&evidence.index.meeting(&condition, &left));
            conditions.push(condition);
        }
    }
    conditions
}

/// Whether the failures are spread over the rows as chance would spread them.
pub(super) fn is_scattered(evidence: &Evidence, cover: &[Condition]) -> bool {
    cover.len() >= SCATTERED_CAUSES && !is_beyond_chance(evidence, cover)
}

fn is_beyond_chance(evidence: &Evidence, cover: &[Condition]) -> bool {
    let failed = evidence.failed();
    let failures_inside = Coincidence {
        drawn: failed.len() - evidence.index.meeting_none(cover, &failed).len(),
        part: failed.len(),
        whole: evidence.rows.len(),
    };
    failures_inside.bears_out(cover, &evidence.levels)
}

/// Whether the rows bear `cover` out, though none of them has been repeated.
///
/// One run of an array stays a first verdict, even if the array is every row: its rows may have
/// shared a process. So do the rows of `explore`. A table may be just such a run, and counts if it
/// is too long to fit by chance.
pub(super) fn is_borne_out(evidence: &Evidence, cover: &[Condition]) -> bool {
    if evidence.is_table {
        return is_beyond_chance(evidence, cover);
    }
    evidence.has_new_row_passed()
        && interference::not_run_alone(evidence).is_disjoint(&evidence.new_rows())
        && !is_scattered(evidence, cover)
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
        let own_rows = evidence.index.meeting(condition, &left);
        left.subtract(&own_rows);

        let examples = evidence
            .simplest(&evidence.usual_rows(&own_rows))
            .into_iter()
            .collect();
        let mut cause = describe_cause(evidence, condition, &examples, &mut solver);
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
