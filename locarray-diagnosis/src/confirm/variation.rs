//! How widely the other factors must vary around a hypothesis before it is confirmed.
//!
//! As a rule it must fail with every pair of other values, so that an exception such as "unless
//! `b = 1 and c = 2`" is found. Where factors have many values that takes many rows, and less is
//! asked of a uniquely located hypothesis.

use super::coverage;
use super::hypothesis::Hypothesis;
use super::row_builder::RowBuilder;
use crate::condition::Condition;
use crate::evidence::Evidence;
use crate::row_set::RowSet;
use locarray_runtime::model::{ArrayKind, Choice, Interaction, Value};

/// Every pair is always tried if the two largest other factors have at most this many pairs, each
/// of which needs a row. Any higher, and the usual bug, one pair, takes well over ten runs.
const FEW_ROWS: usize = 9;

/// The same after a covering array, whose user wants few rows. A sample takes as many as this.
const FEW_ROWS_IF_COVERING: usize = 6;

/// The most rows that every pair may need where it matters most: for one value, which is the
/// widest claim, and in a small model, where one exception is a large share of the rows. This
/// stays well within the default number of runs.
const AFFORDABLE_ROWS: usize = 100;

/// The values and pairs of other factors that the hypothesis has yet to fail with.
pub(super) fn untried(
    evidence: &Evidence,
    hypothesis: &Hypothesis,
    witnesses: &RowSet,
    is_intricate: bool,
    array: ArrayKind,
    builder: &mut RowBuilder,
) -> Vec<Interaction> {
    let values = evidence.varying_values(&hypothesis.condition);
    if is_intricate || needs_every_pair(evidence, hypothesis, array) {
        return coverage::uncovered(evidence, &values, witnesses, 2);
    }

    let mut wanted = coverage::uncovered(evidence, &values, witnesses, 1);
    for (first, second) in never_absent_together(evidence, &values, witnesses) {
        wanted.extend(pair_with_neither(evidence, builder, first, second));
    }
    wanted
}

/// Whether the hypothesis has failed with every pair that it can have without one of `others`.
pub(super) fn has_tried_every_pair(
    evidence: &Evidence,
    hypothesis: &Hypothesis,
    others: Vec<Condition>,
) -> bool {
    let values = evidence.varying_values(&hypothesis.condition);
    let witnesses = hypothesis.witnesses(evidence, &others);
    let untried = coverage::uncovered(evidence, &values, &witnesses, 2);

    let mut builder = RowBuilder::within(evidence, &hypothesis.condition, others);
    !untried.iter().any(|pair| builder.can_add(&[], pair)) && builder.check_decided().is_ok()
}

fn needs_every_pair(evidence: &Evidence, hypothesis: &Hypothesis, array: ArrayKind) -> bool {
    if !hypothesis.uniquely_located {
        return true;
    }

    let mut other_levels = evidence.levels.clone();
    for term in hypothesis.condition.terms() {
        other_levels[term.factor] = 1;
    }
    other_levels.sort_unstable();
    let rows_for_pairs: usize = other_levels.iter().rev().take(2).product();
    let rows_in_all = other_levels.into_iter().fold(1, usize::saturating_mul);

    let is_one_value = hypothesis.condition.terms().len() == 1;
    let few_rows = match array {
        ArrayKind::Locating => FEW_ROWS,
        ArrayKind::Covering => FEW_ROWS_IF_COVERING,
    };
    rows_for_pairs <= few_rows
        || rows_in_all <= AFFORDABLE_ROWS
        || (is_one_value && rows_for_pairs <= AFFORDABLE_ROWS)
}

/// Each two of `values` of which every witness has at least one. Two larger causes, the hypothesis
/// with the one and with the other, then fit as well as the hypothesis does.
fn never_absent_together(
    evidence: &Evidence,
    values: &[Choice],
    witnesses: &RowSet,
) -> Vec<(Choice, Choice)> {
    let mut found = Vec::new();
    for (index, &first) in values.iter().enumerate() {
        let without_first = witnesses.difference(evidence.rows_with(first));
        for &second in &values[index + 1..] {
            if second.factor != first.factor && without_first.is_subset(evidence.rows_with(second))
            {
                found.push((first, second));
            }
        }
    }
    found
}

/// Values to take the places of `first` and `second`, which an allowed row can have.
fn pair_with_neither(
    evidence: &Evidence,
    builder: &mut RowBuilder,
    first: Choice,
    second: Choice,
) -> Option<Interaction> {
    for not_first in alternatives(evidence, first) {
        for not_second in alternatives(evidence, second) {
            let pair = vec![not_first, not_second];
            if builder.can_add(&[], &pair) {
                return Some(pair);
            }
        }
    }
    None
}

/// The other values of the factor of `choice`, starting from the next one.
fn alternatives(evidence: &Evidence, choice: Choice) -> impl Iterator<Item = Choice> {
    let level = evidence.levels[choice.factor];
    (1..level).map(move |step| Choice {
        factor: choice.factor,
        value: ((usize::from(choice.value) + step) % level) as Value,
    })
}
