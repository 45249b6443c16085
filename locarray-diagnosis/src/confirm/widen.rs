//! Gives each term of a hypothesis every value with which the rest of it fails.

use super::confirmer::Confirmer;
use super::row_builder::RowBuilder;
use locarray_runtime::model::Row;

/// Widens the hypothesis at `index` by the values that have failed with the rest of it. Returns a
/// row that tries another value, if one is left.
pub(super) fn next_row(confirmer: &mut Confirmer, index: usize) -> Option<Row> {
    let others = confirmer.conditions_except(index);
    let evidence = &confirmer.evidence;
    let hypothesis = &confirmer.hypotheses[index];
    let witnesses = evidence.usual_rows(&hypothesis.witnesses(evidence, &others));
    let kind = evidence.kind(witnesses.first()?);

    let cleared = evidence.cleared();
    let unexplained = evidence.meeting_none(&others, &evidence.failed());
    let mut condition = hypothesis.condition.clone();
    let mut next = None;
    for choice in condition.excluded_values(&evidence.levels) {
        let moved = condition.with_only(choice);
        if !evidence.meeting(&moved, &cleared).is_empty() {
            continue;
        }

        let failing = evidence.meeting(&moved, &unexplained);
        if failing.is_empty() && next.is_none() {
            // Among other values than the witnesses have, a failure is a test of the rest as well.
            let base = &evidence.rows[cleared.nth(confirmer.random.below(cleared.len()))];
            let mut builder = RowBuilder::within(evidence, &moved, others.clone());
            next = builder.near(&[], base);
        } else if !evidence.of_kind(kind, &failing).is_empty() {
            condition.allow(choice, &evidence.levels);
        }
    }

    if condition != hypothesis.condition {
        confirmer.hypotheses[index].condition = condition;
        confirmer.hypotheses[index].uniquely_located = false;
        confirmer.unsettle_all();
    }
    next
}
