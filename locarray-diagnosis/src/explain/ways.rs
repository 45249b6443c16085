//! Sums up each way of failing: what it needs, how often it then fails, and its simplest row.

use super::{only_when, size};
use crate::absence;
use crate::condition::Condition;
use crate::diagnosis::{Basis, Cause, Status, WayOfFailing};
use crate::evidence::Evidence;
use crate::interference;
use crate::row_set::RowSet;
use locarray_runtime::outcome::FailureKind;
use std::cmp::Reverse;

/// What has been found out about the failing rows.
pub(super) struct Findings<'a> {
    pub(super) evidence: &'a Evidence<'a>,
    pub(super) basis: Basis,
    pub(super) causes: &'a [Cause],
    /// What confirming has shown that each way of failing needs.
    pub(super) needs: &'a [(FailureKind, Condition)],
    /// Whether the failing rows may have failed whatever their values.
    pub(super) are_failures_in_doubt: bool,
}

impl Findings<'_> {
    /// The commonest way comes first.
    pub(super) fn ways(&self) -> Vec<WayOfFailing> {
        let mut groups = self.evidence.group_by_kind(&self.evidence.ever_failed());
        groups.sort_by_key(|rows| Reverse(rows.len()));
        groups.iter().map(|rows| self.way(rows)).collect()
    }

    fn way(&self, rows: &RowSet) -> WayOfFailing {
        let evidence = self.evidence;
        let causes: Vec<usize> = (0..self.causes.len())
            .filter(|&index| rows.contains(self.causes[index].example))
            .collect();

        let unconfirmed_rows = evidence.index.meeting_none(self.confirmed(), rows);
        let (only_when, is_tested) = self.only_when(rows);
        let only_when = absence::loosened(&only_when, evidence.model);
        let is_confirmed = unconfirmed_rows.len() < rows.len() || is_tested;

        let simplest = self.simplest(rows, &unconfirmed_rows, &causes);

        WayOfFailing {
            simplest,
            failure: evidence.failure(simplest).clone(),
            rows_failed: evidence.count(rows),
            rate: self.rate(rows, &only_when).unwrap_or_else(|| {
                failing_share(
                    evidence,
                    rows,
                    &evidence.index.meeting(&only_when, &evidence.all_rows()),
                )
            }),
            only_when,
            status: if is_confirmed {
                Status::Confirmed
            } else {
                Status::Suspected
            },
            causes,
        }
    }

    /// The row to show for `rows`. It should fail every time, and for a reason that is given.
    fn simplest(&self, rows: &RowSet, unconfirmed_rows: &RowSet, causes: &[usize]) -> usize {
        let evidence = self.evidence;
        let widest = causes.first().map(|&index| &self.causes[index]);
        if let Some(cause) = widest.filter(|cause| cause.status == Status::Confirmed) {
            return cause.example;
        }
        let by_preference = [
            widest.map_or_else(RowSet::default, |cause| {
                evidence.index.meeting(&cause.condition, rows)
            }),
            rows.difference(unconfirmed_rows),
            rows.intersection(&evidence.failed()),
            rows.clone(),
        ];
        by_preference
            .iter()
            .find_map(|rows| evidence.simplest(rows))
            .expect("a group has a row")
    }

    /// What the failures of `rows` need, and whether confirming has shown that.
    fn only_when(&self, rows: &RowSet) -> (Condition, bool) {
        let evidence = self.evidence;
        let kind = &evidence.failure(rows.nth(0)).kind;
        let shown = self.needs.iter().find(|(known, _)| known == kind);

        if self.are_failures_in_doubt || !interference::doubtful_rows(evidence).is_empty() {
            (Condition::default(), false)
        } else if self.basis == Basis::EveryRow {
            (only_when::exactly(evidence, rows), false)
        } else if let Some((_, needed)) = shown {
            (needed.clone(), !needed.is_empty())
        } else {
            (self.needed_beyond_chance(rows), false)
        }
    }

    fn needed_beyond_chance(&self, rows: &RowSet) -> Condition {
        let evidence = self.evidence;
        // A rare way has too few rows to show what the others show of all failures.
        let of_all = only_when::of_all_failures(evidence);
        let needed = only_when::beyond_chance(evidence, rows).completed_by(&of_all);

        // So has a rare bug for each value by itself, though its values together are beyond chance.
        let mut causes = self.causes.iter().map(|cause| &cause.condition);
        let holds_all = |cause: &&Condition| evidence.index.all_meet(cause, rows);
        match causes.find(holds_all) {
            Some(cause) if evidence.unbiased_rows > evidence.array_rows => {
                needed.completed_by(&Condition::of(&cause.fixed_values()))
            }
            _ => needed,
        }
    }

    /// About what share of the rows that meet `only_when` fail as `rows` did. `None` if the only
    /// rows to go by were chosen for their outcomes.
    pub(super) fn rate(&self, rows: &RowSet, only_when: &Condition) -> Option<f64> {
        let evidence = self.evidence;
        let index = &evidence.index;
        let known = evidence.all_rows().difference(&evidence.unknown());
        let tried = index.meeting(only_when, &known.difference(&evidence.copies));
        if self.basis != Basis::Sample {
            return Some(failing_share(evidence, rows, &tried));
        }

        // Most rows that confirming chose lie in a cause or just outside one. So its causes count
        // by their sizes, and the rows that nobody chose stand for the rest.
        let causes = self.confirmed();
        let explained = size::share(evidence, &causes, only_when)?;
        let mut rest = index.meeting_none(causes, &tried);
        let inside = tried.difference(&rest);
        rest.intersect(&RowSet::below(evidence.unbiased_rows));
        if explained == 0.0 && rest.is_disjoint(rows) {
            return None;
        }
        Some(
            explained * failing_share(evidence, rows, &inside)
                + (1.0 - explained) * failing_share(evidence, rows, &rest),
        )
    }

    fn confirmed(&self) -> Vec<&Condition> {
        self.causes
            .iter()
            .filter(|cause| cause.status == Status::Confirmed)
            .map(|cause| &cause.condition)
            .collect()
    }
}

/// The share of `tried` that is in `failing`. A flaky row counts by its first run: failing rows are
/// the ones that get repeated, so later runs would only lower the share.
fn failing_share(evidence: &Evidence, failing: &RowSet, tried: &RowSet) -> f64 {
    let flaky = evidence.flaky();
    let failing = failing.intersection(tried);
    let counted = failing
        .iter()
        .filter(|&row| !flaky.contains(row) || evidence.histories[row].began_by_failing);
    counted.count() as f64 / tried.len().max(1) as f64
}
