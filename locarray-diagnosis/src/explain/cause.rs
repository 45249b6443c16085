//! Describes a condition as a cause: its simplest form, its rows and an example.

use super::size;
use crate::absence;
use crate::condition::Condition;
use crate::diagnosis::{Cause, Confidence, Status};
use crate::equivalents::simplest_forms;
use crate::evidence::Evidence;
use crate::row_set::RowSet;
use locarray_runtime::array::Solver;

/// `condition` as a weak suspect. Its example is a failing row that meets it: the first such row of
/// `preferred_examples`, if there is one.
pub(crate) fn describe_cause(
    evidence: &Evidence,
    condition: &Condition,
    preferred_examples: &RowSet,
    solver: &mut Solver,
) -> Cause {
    let mut condition = condition.clone();
    let mut equivalents = Vec::new();
    if let Some(interaction) = condition.as_interaction() {
        equivalents = simplest_forms(evidence, solver, &interaction);
        condition = Condition::of(&equivalents.remove(0));
    }

    let rows = evidence.index.meeting(&condition, &evidence.failed());
    let preferred = rows.intersection(preferred_examples).first();
    let example = preferred
        .or(rows.first())
        .expect("a cause is in some failing row");

    let in_array = rows.iter().take_while(|&row| row < evidence.array_rows);
    Cause {
        interaction: condition.values_in(&evidence.rows[example]),
        condition,
        equivalents,
        status: Status::Suspected,
        confidence: Confidence::Weak,
        every_pair_tried: false,
        rows: in_array.collect(),
        rows_failed: evidence.count(&rows),
        rows_possible: None,
        example,
        failure: evidence.failure(example).clone(),
    }
}

/// `causes`, with none that blames a factor in rows where it does not apply.
pub(super) fn without_absence(evidence: &Evidence, causes: Vec<Cause>) -> Vec<Cause> {
    let model = evidence.model;
    let (mut solver, failed) = (evidence.solver(), evidence.failed());
    let has_failed = |part: &Condition| !evidence.index.meeting(part, &failed).is_empty();

    let mut restated: Vec<Cause> = Vec::new();
    for cause in causes {
        if !absence::speaks_of_absence(&cause.condition, model) {
            restated.push(cause);
            continue;
        }
        for part in absence::split(&cause.condition, model, &has_failed) {
            let rows = evidence.index.meeting(&part, &failed);
            let example = Some(cause.example).filter(|&row| rows.contains(row));
            let examples = example.or(evidence.simplest(&rows)).into_iter().collect();
            restated.push(Cause {
                status: cause.status,
                confidence: cause.confidence,
                every_pair_tried: cause.every_pair_tried,
                ..describe_cause(evidence, &part, &examples, &mut solver)
            });
        }
    }

    let mut distinct: Vec<Cause> = Vec::new();
    for mut cause in restated {
        cause.condition = absence::with_guards(&cause.condition, model);
        cause.interaction = cause.condition.values_in(&evidence.rows[cause.example]);
        let is_part_of = |part: &Cause, whole: &Cause| {
            part.condition.implies(&whole.condition)
                && (whole.status == Status::Confirmed || part.status == Status::Suspected)
        };
        if !distinct.iter().any(|other| is_part_of(&cause, other)) {
            distinct.retain(|other| !is_part_of(other, &cause));
            distinct.push(cause);
        }
    }
    distinct
}

impl Cause {
    pub(crate) fn confirm(&mut self, every_pair_tried: bool) {
        self.status = Status::Confirmed;
        self.confidence = Confidence::Strong;
        self.every_pair_tried = every_pair_tried;
    }
}

/// Counts the valid rows of each cause that has no count yet. Then puts the confirmed causes before
/// the suspects, and each widest first.
pub(super) fn size_and_sort(evidence: &Evidence, causes: &mut [Cause]) {
    for cause in causes.iter_mut() {
        if cause.rows_possible.is_none() {
            cause.rows_possible = size::count_rows(evidence.model, &cause.condition);
        }
    }

    let are_all_counted = causes.iter().all(|cause| cause.rows_possible.is_some());
    let width = |cause: &Cause| match cause.rows_possible {
        Some(rows) if are_all_counted => rows as f64,
        _ => cause.condition.width(&evidence.levels),
    };
    causes.sort_by(|a, b| {
        let is_suspected = |cause: &Cause| cause.status == Status::Suspected;
        let by_status = is_suspected(a).cmp(&is_suspected(b));
        let by_width = width(b).total_cmp(&width(a));
        by_status.then(by_width).then(a.condition.cmp(&b.condition))
    });
}
