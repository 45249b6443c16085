//! Does what a covering array leaves undone: tells apart the interactions that fit the failures.
//!
//! Each row holds about half of those *suspects*, so either outcome rules out half of them. Neither
//! outcome is wasted: a pass clears interactions that the failure masked, and a failure shows the
//! cause among other values, as its proof will ask.

use super::confirmer::Confirmer;
use super::coverage;
use super::row_builder::RowBuilder;
use crate::candidates;
use crate::condition::Condition;
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use crate::row_set::RowSet;
use crate::runner::Purpose;
use locarray_runtime::model::{Choice, Interaction, Row, Value, holds};
use locarray_runtime::random::Random;
use std::collections::BTreeSet;

/// Enough rows to halve thousands of suspects down to one.
const MAX_ROWS: usize = 14;

/// How many rows are built in search of the most even split. More seldom save a run.
const ATTEMPTS: usize = 24;

/// Runs rows until at most one interaction within the strength fits the commonest failure.
pub(super) fn halve_suspects(confirmer: &mut Confirmer) -> Result<(), Stop> {
    for _ in 0..MAX_ROWS {
        let Some(values) = next_row(&confirmer.evidence, &mut confirmer.random) else {
            break;
        };
        confirmer.run_row(&values, Purpose::Narrow)?;
    }

    if !confirmer.evidence.has_new_row_passed()
        && let Some(values) = unmasking_control(&confirmer.evidence, &mut confirmer.random)
    {
        confirmer.run_row(&values, Purpose::Control)?;
    }
    Ok(())
}

/// The interactions within the strength that fit the commonest failure, and its rows.
fn suspects(evidence: &Evidence) -> Option<(Vec<Interaction>, RowSet)> {
    let cleared = evidence.cleared();
    let failing = evidence.usual_rows(&evidence.failed());
    // Where chance has a part, one outcome rules nothing out.
    if cleared.is_empty() || failing.is_empty() || evidence.has_flaky_row() {
        return None;
    }
    let found = candidates::common_to(evidence, &failing, &cleared, evidence.strength).found;
    Some((found, failing))
}

/// A new row without the one suspect that is left, and with interactions that it masked. Such rows
/// are needed in any case, and one that passes is a control as well.
fn unmasking_control(evidence: &Evidence, random: &mut Random) -> Option<Row> {
    let (suspects, _) = suspects(evidence)?;
    let [suspect] = &suspects[..] else {
        return None;
    };
    let values = evidence.varying_values(&Condition::default());
    let mut masked = coverage::uncovered(evidence, &values, &evidence.cleared(), evidence.strength);
    let base = evidence.random_values(random);
    RowBuilder::new(evidence, vec![Condition::of(suspect)])
        .covering(&mut masked, &base, random)
        .filter(|row| evidence.position(row).is_none())
}

/// `None` if no valid row is found that holds some suspects and not others.
fn next_row(evidence: &Evidence, random: &mut Random) -> Option<Row> {
    let (suspects, failing) = suspects(evidence)?;
    if suspects.len() < 2 {
        return None;
    }

    let mut builder = RowBuilder::new(evidence, Vec::new());
    let mut rows = Vec::new();
    for _ in 0..ATTEMPTS {
        let kept = values_for_half(&suspects, random);
        let base = row_unlike(evidence, &failing, random);
        rows.extend(builder.near(&kept, &base));
    }

    // A row that has run is of no use: it holds all the suspects, or none.
    let smaller_part = |row: &Row| {
        let held = count_held(row, &suspects);
        held.min(suspects.len() - held)
    };
    rows.retain(|row| smaller_part(row) > 0 && evidence.position(row).is_none());

    // If the row fails, the pairs that no failing row has had are what it adds to the proof.
    let values = evidence.varying_values(&Condition::default());
    let untried = coverage::uncovered(evidence, &values, &failing, 2);
    rows.into_iter()
        .max_by_key(|row| (smaller_part(row), count_held(row, &untried)))
}

fn count_held(row: &[Value], interactions: &[Interaction]) -> usize {
    let held = interactions.iter().filter(|values| holds(row, values));
    held.count()
}

/// Values of the suspects, taken in a random order until they make up half of them.
fn values_for_half(suspects: &[Interaction], random: &mut Random) -> Vec<Choice> {
    let distinct: BTreeSet<Choice> = suspects.iter().flatten().copied().collect();
    let mut values = Vec::from_iter(distinct);
    random.shuffle(&mut values);

    // For each suspect, how many of the values must be taken before it is whole.
    let mut lengths = Vec::new();
    for suspect in suspects {
        let last = values.iter().rposition(|value| suspect.contains(value));
        lengths.push(last.map_or(0, |position| position + 1));
    }
    lengths.sort_unstable();
    values.truncate(lengths[suspects.len() / 2 - 1]);
    values
}

/// Gives each factor a value that the fewest of `rows` have, whatever the constraints say.
fn row_unlike(evidence: &Evidence, rows: &RowSet, random: &mut Random) -> Row {
    let mut row = Row::new();
    for (factor, &level) in evidence.levels.iter().enumerate() {
        let start = random.below(level);
        let rarest = (0..level)
            .map(|step| ((start + step) % level) as Value)
            .min_by_key(|&value| rows.count_common(evidence.rows_with(Choice { factor, value })));
        row.push(rarest.expect("a factor has a value"));
    }
    row
}
