//! Looks for a simpler failing row, where no cause says which values to keep.

use super::confirmer::Confirmer;
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use crate::row_set::RowSet;
use crate::runner::Purpose;
use locarray_runtime::model::Row;

/// The most runs that this takes. Each puts one value back, and a row has seldom more to give.
const MAX_RUNS: usize = 8;

pub(super) fn simplify(confirmer: &mut Confirmer) -> Result<(), Stop> {
    for _ in 0..MAX_RUNS {
        let Some(values) = next_row(confirmer) else {
            break;
        };
        confirmer.run_row(&values, Purpose::Simplify)?;
    }
    Ok(())
}

fn next_row(confirmer: &Confirmer) -> Option<Row> {
    let evidence = &confirmer.evidence;
    // Where chance decides, a pass would not show that a value is needed.
    if evidence.has_flaky_row() {
        return None;
    }
    let has_cause = |rows: &RowSet| {
        let mut hypotheses = confirmer.hypotheses.iter();
        hypotheses.any(|hypothesis| !hypothesis.explained(evidence, rows).is_empty())
    };
    let groups = evidence.group_by_kind(&evidence.failed());
    groups
        .iter()
        .filter(|rows| !has_cause(rows))
        .find_map(|rows| simpler_row(evidence, rows))
}

/// A valid row that has not run: the simplest of `rows`, with one more value of the baseline.
fn simpler_row(evidence: &Evidence, rows: &RowSet) -> Option<Row> {
    let simplest = &evidence.rows[evidence.simplest(rows)?];
    let needed = evidence.hull(rows);
    let mut factors: Vec<usize> = (0..simplest.len()).collect();
    // The values that every failing row has are the likeliest to be needed.
    factors.sort_by_key(|&factor| needed.values_of(factor).is_some());

    for factor in factors {
        let mut values = simplest.to_vec();
        values[factor] = evidence.baseline[factor];
        if evidence.model.broken_by(&values).is_none() && evidence.position(&values).is_none() {
            return Some(values);
        }
    }
    None
}
