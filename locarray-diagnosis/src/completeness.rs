//! Whether the evidence has the outcome of every valid row.

use crate::evidence::Evidence;
use locarray_runtime::array::Solver;
use locarray_runtime::model::{Choice, Interaction, Value};

pub(crate) fn has_every_row(evidence: &Evidence) -> bool {
    let mut solver = evidence.solver();
    let free_factors = (0..evidence.levels.len()).filter(|&factor| !solver.constrains(factor));
    let free_combinations = free_factors
        .map(|factor| evidence.levels[factor])
        .fold(1, usize::saturating_mul);

    // The free factors multiply the valid combinations of the others.
    let distinct_rows = evidence.count(&evidence.all_rows());
    if !distinct_rows.is_multiple_of(free_combinations) || !evidence.unknown().is_empty() {
        return false;
    }
    if evidence.model.constraints.is_empty() {
        return true;
    }

    let mut sorted: Vec<usize> = (0..evidence.rows.len()).collect();
    sorted.sort_unstable_by_key(|&row| &evidence.rows[row]);
    !has_gap(evidence, &sorted, &mut solver) && solver.decided().is_ok()
}

/// Whether a valid row is missing from the `sorted` rows.
///
/// A missing row follows some known row up to a factor, and there has a value that no row with the
/// same start has. So it is enough to ask the solver about each such start and value.
fn has_gap(evidence: &Evidence, sorted: &[usize], solver: &mut Solver) -> bool {
    let mut stack = vec![(sorted, Interaction::new())];
    while let Some((rows, start)) = stack.pop() {
        let factor = start.len();
        let Some(&level) = evidence.levels.get(factor) else {
            continue;
        };

        let mut rest = rows;
        for value in 0..level as Value {
            let end = rest.partition_point(|&row| evidence.rows[row][factor] <= value);
            let longer = [&start[..], &[Choice { factor, value }]].concat();
            if end > 0 {
                stack.push((&rest[..end], longer));
            } else if solver.possible(&longer) {
                return true;
            }
            rest = &rest[end..];
        }
    }
    false
}
