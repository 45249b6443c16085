//! Looks for causes that other causes mask.
//!
//! A row that holds a cause fails whatever else is in it, so its other interactions go untested.

use super::confirmer::Confirmer;
use super::coverage;
use super::row_builder::RowBuilder;
use crate::condition::Condition;
use crate::diagnosis::Stop;
use crate::evidence::{Evidence, without_value};
use crate::row_set::RowSet;
use crate::runner::Purpose;
use locarray_runtime::model::{Choice, Interaction, Row, Value};

/// How many new rows make up for each row of the array that a cause of one value masked. With one,
/// the triples behind the benchmark's hsqldb bug are missed one time in 25.
const ROWS_PER_MASKED_ROW: usize = 2;

/// The most rows that are made up, so that the simplest of bugs stays cheap in a long array.
const MAX_ROWS_MADE_UP: usize = 24;

/// A row that holds masked interactions and no hypothesis, if there is one.
pub(super) fn next_unmasking_row(confirmer: &mut Confirmer) -> Option<Row> {
    let evidence = &confirmer.evidence;
    let max_size = evidence.strength + usize::from(has_rows_to_make_up(confirmer));
    let values = evidence.varying_values(&Condition::default());
    let cleared = evidence.cleared();
    let mut masked = coverage::uncovered(evidence, &values, &cleared, max_size);

    // The array promises nothing about causes beyond its strength, and bugs come in families.
    for hypothesis in &confirmer.hypotheses {
        let condition = &hypothesis.condition;
        if condition.terms().len() > evidence.strength && !confirmer.options.are_runs_builds() {
            let example = evidence.meeting(condition, &evidence.failed()).nth(0);
            let cause = condition.values_in(&evidence.rows[example]);
            masked.extend(untested_neighbours(evidence, &cause, &cleared));
        }
    }

    // A row that has run already is one that was set aside, and would only fail again.
    let row = confirmer.row_covering(masked);
    row.filter(|values| confirmer.evidence.position(values).is_none())
}

/// A cause of one value masks up to half of the array, and with it any larger cause that those rows
/// would have hit. So until enough new rows have passed, they aim one size beyond the strength.
fn has_rows_to_make_up(confirmer: &Confirmer) -> bool {
    let evidence = &confirmer.evidence;
    if confirmer.is_model_large() || confirmer.options.are_runs_builds() {
        return false;
    }

    let mut wide_causes = confirmer.conditions();
    wide_causes.retain(|cause| cause.terms().len() == 1);

    let unmasked = evidence.meeting_none(&wide_causes, &RowSet::below(evidence.array_rows));
    let masked_rows = evidence.array_rows - unmasked.len();
    let made_up = evidence.cleared().count_common(&evidence.new_rows());
    made_up < (ROWS_PER_MASKED_ROW * masked_rows).min(MAX_ROWS_MADE_UP)
}

/// The interactions that differ from `cause` in one value, and that no `cleared` row holds.
fn untested_neighbours(
    evidence: &Evidence,
    cause: &[Choice],
    cleared: &RowSet,
) -> Vec<Interaction> {
    let mut neighbours = Vec::new();
    for index in 0..cause.len() {
        let rest = without_value(cause, index);
        let holders = evidence.holding(&rest, cleared);
        let values = evidence.varying_values(&Condition::of(&rest));
        for value in coverage::uncovered(evidence, &values, &holders, 1) {
            neighbours.push([rest.as_slice(), &value].concat());
        }
    }
    neighbours
}

/// `row` holds a hypothesis, but failed in another way than the hypothesis does. Either the row
/// holds a second cause, or one cause surfaces in several places. Running the row without the
/// hypothesis tells which.
pub(super) fn check_masking(confirmer: &mut Confirmer, row: usize) -> Result<(), Stop> {
    let values = confirmer.evidence.rows[row].to_vec();
    let kind = confirmer.evidence.kind(row);
    let mut held = confirmer.conditions();
    held.retain(|condition| condition.holds(&values));

    // A second cause may share a value with the hypothesis, so each value is changed in turn.
    for choice in held.iter().flat_map(|held| held.values_in(&values)) {
        let Some(changed) = row_without(confirmer, &values, choice) else {
            continue;
        };
        if confirmer.evidence.position(&changed).is_some() {
            continue;
        }

        let changed = confirmer.run_row(&changed, Purpose::Unmask)?;
        if confirmer.evidence.outcomes[changed].failure().is_some() {
            // The new row holds no hypothesis, so it is investigated next.
            return Ok(());
        }
    }

    for hypothesis in &mut confirmer.hypotheses {
        if hypothesis.condition.holds(&values) {
            hypothesis.kinds.push(kind);
        }
    }
    Ok(())
}

/// A row like `values` that has another value in place of `unwanted`, and holds no hypothesis.
fn row_without(confirmer: &Confirmer, values: &[Value], unwanted: Choice) -> Option<Row> {
    let mut builder = RowBuilder::new(&confirmer.evidence, confirmer.conditions());
    let factor = unwanted.factor;
    let level = confirmer.evidence.levels[factor] as Value;
    (0..level)
        .filter(|&value| value != unwanted.value)
        .find_map(|value| builder.near(&[Choice { factor, value }], values))
}
