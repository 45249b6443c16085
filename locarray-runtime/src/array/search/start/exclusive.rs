//! Starts a search with enough rows for values of which a row has at most one, such as negative
//! values.
//!
//! Each needs rows of its own, so a hundred need many times the rows that the model's shape
//! suggests. Growing a random start to that size would take most of the budget.

use crate::Error;
use crate::array::search::space::Space;
use crate::array::search::worker::Worker;
use crate::model::{ArrayKind, Choice, Row, bounds};

/// The rows to start from, if they are more than `easy_size`, the rows of a random start. They are
/// valid and begin with the included rows, but still have flaws.
pub(super) fn first_rows(worker: &mut Worker, easy_size: usize) -> Result<Option<Vec<Row>>, Error> {
    let space = worker.space;
    let mut values = space.constraints.most_exclusive_values().to_vec();
    values.retain(|choice| space.scopes[0].factors.contains(&choice.factor));
    let rows_each = rows_for_each(space, &values);
    if values.len() * rows_each <= easy_size {
        return Ok(None);
    }

    let mut rows = Vec::new();
    worker.fill(&mut rows, space.included.len())?;
    for &choice in &values {
        if worker.solver.possible(&[choice]) {
            for _ in 0..rows_each {
                rows.push(worker.random_row(&[choice])?);
            }
        }
    }
    worker.fill(&mut rows, easy_size)?;
    Ok(Some(rows))
}

/// About the fewest rows that one of `exclusive` needs. Taken alone, its rows are an array of one
/// strength less, for the values that it can be with.
fn rows_for_each(space: &Space, exclusive: &[Choice]) -> usize {
    let scope = &space.scopes[0];
    let mut usable = space.levels.clone();
    for choice in exclusive {
        usable[choice.factor] -= 1;
    }
    let mut levels: Vec<usize> = scope.factors.iter().map(|&factor| usable[factor]).collect();
    levels.retain(|&level| level > 1);

    if scope.strength == 1 || levels.is_empty() {
        return 1;
    }
    match space.kind {
        ArrayKind::Locating => bounds::lower_bound(&levels, scope.strength - 1),
        ArrayKind::Covering => bounds::covering_lower_bound(&levels, scope.strength - 1),
    }
}
