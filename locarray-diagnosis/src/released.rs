//! The conclusions of a record that commit 4ead781 wrote.
//!
//! That release stored the runs of confirming, and came to its causes again by repeating its own
//! steps. Here they are read off the runs instead: they are the conditions that the runs prove, by
//! what that release promised of a confirmed cause. The numbers here are that release's, and do not
//! follow any change to confirming. Where a bug's conditions overlap, the runs can prove a wider or
//! a narrower one than that release had named; `docs/formats.md` says how often.

use crate::conclusions::{Conclusions, ConfirmedCause};
use crate::condition::Condition;
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use crate::explain::exact;
use crate::row_set::RowSet;
use crate::{cover, coverage};
use locarray_runtime::model::choices;
use std::collections::BTreeSet;

/// The fewest runs that a cause had to fail after it was suspected.
const FAILING_RUNS: usize = 2;
/// The fewest passes that showed a term to be needed.
const PASSES_WITHOUT_TERM: usize = 3;

/// What such a record has besides its runs.
pub struct ReleasedRecord {
    /// The limit that confirming had.
    pub max_runs: usize,
    /// The confirmed causes, which only the record of a job names.
    pub confirmed: Option<Vec<Condition>>,
    /// Whether the rows are builds.
    pub are_runs_builds: bool,
}

impl Evidence<'_> {
    /// What the release had concluded from this evidence, whose runs are those of `record`.
    pub fn conclusions_of(mut self, record: ReleasedRecord) -> Conclusions {
        self.excuse_shared_state();
        self.is_array_a_control = record.are_runs_builds;
        let mut conclusions = Conclusions {
            is_array_a_control: record.are_runs_builds,
            stop: (self.runs.len() >= record.max_runs).then_some(Stop::OutOfRuns),
            ..Conclusions::default()
        };
        if self.lacks_control() {
            return conclusions;
        }

        conclusions.is_exact = exact::is_possible(&self);
        let causes = match record.confirmed {
            Some(confirmed) => confirmed,
            None if conclusions.is_exact && conclusions.stop.is_none() => exact_causes(&self),
            None if conclusions.is_exact => Vec::new(),
            None => proved_conditions(&self),
        };
        for (index, condition) in causes.iter().enumerate() {
            let others = [&causes[..index], &causes[index + 1..]].concat();
            let witnesses = cover::own_rows(&self, &causes, index);
            let example = if record.are_runs_builds {
                self.simplest(&witnesses)
            } else {
                self.usual_rows(&witnesses).first()
            };
            conclusions.causes.push(ConfirmedCause {
                every_pair_tried: is_varied(&self, condition, &others, true),
                example: example.map(|row| self.rows[row].to_vec()),
                ..ConfirmedCause::of(condition.clone())
            });
        }

        // With every failure explained, no smaller cause was left masked.
        if conclusions.stop.is_none() && self.index.meeting_none(&causes, &self.failed()).is_empty()
        {
            for rows in self.group_by_kind(&self.failed()) {
                let kind = self.failure(rows.nth(0)).kind.clone();
                let needed = needed_by(&self, &rows, &causes);
                conclusions.needs.push((kind, needed));
            }
        }
        conclusions
    }
}

/// With every row known, that release covered each way of failing by itself.
fn exact_causes(evidence: &Evidence) -> Vec<Condition> {
    let widest = exact::widest_first(evidence, evidence.group_by_kind(&evidence.failed()));
    if evidence.model.constraints.is_empty() {
        cover::drop_needless(evidence, widest)
    } else {
        cover::tidy(evidence, widest)
    }
}

/// The terms of all the `causes` in `rows`, where rows have passed with each value that they lack.
fn needed_by(evidence: &Evidence, rows: &RowSet, causes: &[Condition]) -> Condition {
    let hull = evidence.index.hull(rows);
    let mut needed = hull.clone();
    for choice in hull.excluded_values(&evidence.levels) {
        let has_near_miss = causes.iter().any(|cause| {
            let moved = cause.with_only(choice);
            cause.implies(&hull)
                && !evidence
                    .index
                    .meeting(&moved, &evidence.passed())
                    .is_empty()
        });
        if !has_near_miss {
            needed = needed.without(choice.factor);
        }
    }
    needed
}

/// A proof is a stretch of failing runs, and its cause is what they have in common. Later proofs
/// kept clear of the earlier causes, so the causes are taken in the order of their runs.
fn proved_conditions(evidence: &Evidence) -> Vec<Condition> {
    let mut proved = Vec::new();
    while let Some(next) = earliest_proved(evidence, &proved) {
        proved.push(next);
    }
    proved
}

fn earliest_proved(evidence: &Evidence, earlier: &[Condition]) -> Option<Condition> {
    let left = evidence.index.meeting_none(earlier, &evidence.failed());
    let mut runs = evidence.runs.clone();
    runs.retain(|&row| left.contains(row));
    let candidates: BTreeSet<Condition> = (0..runs.len())
        .map(|start| shared_by(evidence, &runs[start..], &left))
        .collect();

    let mut proved = Vec::new();
    for condition in candidates {
        let times: Vec<usize> = (0..runs.len())
            .filter(|&time| condition.holds(&evidence.rows[runs[time]]))
            .collect();
        // Only the array's own guarantee could spare a cause the pairs of other values.
        let needs_pairs = !condition.is_interaction_within(evidence.strength);
        if times.len() >= FAILING_RUNS
            && needs_each_term(evidence, &condition)
            && is_varied(evidence, &condition, earlier, needs_pairs)
        {
            proved.push((times[times.len() / 2], condition));
        }
    }
    proved.into_iter().min().map(|(_, condition)| condition)
}

/// The first of `runs`, widened by each later row that failed alike, and then by any other of
/// `left`, as far as no row has passed with the result. It has no needless term.
fn shared_by(evidence: &Evidence, runs: &[usize], left: &RowSet) -> Condition {
    let cleared = evidence.cleared();
    let alike = evidence.of_kind(evidence.kind(runs[0]), left);
    let later = runs.iter().copied().filter(|&row| alike.contains(row));

    let mut condition = Condition::of(&choices(&evidence.rows[runs[0]]));
    for row in later.chain(alike.iter()) {
        if condition.holds(&evidence.rows[row]) {
            continue;
        }
        let mut wider = condition.clone();
        wider.take_in(
            &Condition::of(&choices(&evidence.rows[row])),
            &evidence.levels,
        );
        if evidence.index.meeting(&wider, &cleared).is_empty() {
            condition = wider;
        }
    }
    for term in condition.terms().to_vec() {
        let rest = condition.without(term.factor);
        if evidence.index.meeting(&rest, &cleared).is_empty() {
            condition = rest;
        }
    }
    condition
}

fn needs_each_term(evidence: &Evidence, condition: &Condition) -> bool {
    condition.terms().iter().all(|term| {
        let rows = evidence
            .index
            .meeting(&condition.without(term.factor), &evidence.cleared());
        let passes = rows.iter().map(|row| evidence.histories[row].passes());
        passes.sum::<usize>() >= PASSES_WITHOUT_TERM
    })
}

/// Whether `condition` has failed with every value, or every pair, that it can have in a valid row
/// without any of `others`.
fn is_varied(
    evidence: &Evidence,
    condition: &Condition,
    others: &[Condition],
    needs_pairs: bool,
) -> bool {
    let mut solver = evidence.solver();
    solver.require(&condition.formula());
    for other in others {
        solver.require(&!other.formula());
    }

    let rows = evidence.index.meeting(condition, &evidence.failed());
    let values = evidence.varying_values(condition);
    let size = if needs_pairs { 2 } else { 1 };
    coverage::covers(&evidence.index, &values, &rows, size, &mut solver)
}
