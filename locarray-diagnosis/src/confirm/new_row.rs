//! Chooses a row outside the array that ought to pass.

use super::coverage;
use super::row_builder::RowBuilder;
use crate::condition::Condition;
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use locarray_runtime::model::{Interaction, Row, Value, choices, holds};
use locarray_runtime::random::Random;

/// How many neighbours of passing rows are compared. With one cause most neighbours pass, and this
/// many is for tests in which nearly every value is under suspicion.
const NEIGHBOURS_COMPARED: usize = 64;

/// Once this many rows have run, a new one is sought only among those neighbours. Telling the
/// solver of every row would take long, and one more row would show nothing.
const MAX_ROWS_AVOIDED: usize = 2_000;

/// A valid row that has not run, and is as likely to pass as any. `None` if every one has run.
pub(super) fn likeliest_to_pass(
    evidence: &Evidence,
    random: &mut Random,
) -> Result<Option<Row>, Stop> {
    let suspects = weighted_suspects(evidence);
    let neighbours = neighbours_of_passes(evidence, random);
    let safest = neighbours
        .into_iter()
        .min_by_key(|values| risk(values, &suspects));
    if safest.is_some() || evidence.rows.len() > MAX_ROWS_AVOIDED {
        return Ok(safest);
    }

    // The model is small, or tightly constrained. Any row will do that has not run.
    let rows = evidence.rows.iter();
    let known = rows.map(|row| Condition::of(&choices(row))).collect();
    let mut builder = RowBuilder::new(evidence, known);
    let row = builder.near(&[], &evidence.rows[0]);
    builder.check_decided()?;
    Ok(row)
}

/// New rows that differ from a passing row in one value, and in whatever the constraints then
/// force.
fn neighbours_of_passes(evidence: &Evidence, random: &mut Random) -> Vec<Row> {
    let values = evidence.varying_values(&Condition::default());
    let mut changes = Vec::new();
    for row in evidence.passed().iter() {
        changes.extend(values.iter().map(|&choice| (row, choice)));
    }
    random.shuffle(&mut changes);

    let mut builder = RowBuilder::new(evidence, Vec::new());
    changes
        .into_iter()
        .filter_map(|(row, choice)| builder.near(&[choice], &evidence.rows[row]))
        .filter(|neighbour| evidence.position(neighbour).is_none())
        .take(NEIGHBOURS_COMPARED)
        .collect()
}

/// The interactions within the strength that have never passed, each with its number of failing
/// rows.
fn weighted_suspects(evidence: &Evidence) -> Vec<(Interaction, usize)> {
    let failed = evidence.failed();
    let mut suspects = Vec::new();
    let values = evidence.varying_values(&Condition::default());
    for suspect in coverage::uncovered(evidence, &values, &evidence.cleared(), evidence.strength) {
        let failing_rows = evidence.holding(&suspect, &failed).len();
        suspects.push((suspect, failing_rows));
    }
    suspects
}

/// The number of failing rows of the strongest suspect that `values` hold.
fn risk(values: &[Value], suspects: &[(Interaction, usize)]) -> usize {
    let held = suspects
        .iter()
        .filter(|(suspect, _)| holds(values, suspect));
    held.map(|&(_, failing_rows)| failing_rows)
        .fold(0, usize::max)
}
