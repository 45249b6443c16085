//! The rows that cover most, where there may be too few to cover all.
//!
//! Weights serve to cover every interaction in the end, at any cost on the way. Here the count on the
//! way is all that matters, so this is plain annealing.

use super::array::CoverArray;
use crate::array::search::worker::Worker;
use crate::model::{Row, Value};

/// A move that uncovers one more interaction is kept once in this many times, and one that uncovers
/// two once in its square.
const KEPT_LOSS_ONE_IN: usize = 200;
/// A move changes the nearest of so many random rows. Changing fewer cells mostly loses less.
const ROWS_COMPARED: usize = 4;
/// The work of choosing a move.
const WORK_PER_MOVE: u64 = 40;

/// Drops `rows` until there are `size`, and improves those for the whole budget. The included rows
/// must be no more than that.
pub(in crate::array::search) fn shorten(
    worker: &mut Worker,
    rows: &[Row],
    size: usize,
) -> Vec<Row> {
    let space = worker.space;
    let tuples: Vec<_> = (0..space.tuple_count()).collect();
    let mut array = CoverArray::new(worker, rows, &tuples);
    while array.rows.len() > size {
        array.drop_cheap_row(&mut worker.random);
    }

    // A row holds one interaction of each tuple.
    let beyond_reach = tuples
        .iter()
        .map(|&tuple| space.required_in(tuple).count().saturating_sub(size));
    let least_uncovered: usize = beyond_reach.sum();
    let mut best = (array.uncovered_count(), array.to_rows());
    array.work = 0;
    while best.0 > least_uncovered && !worker.control.is_spent(array.work) {
        make_move(&mut array, worker);
        if array.uncovered_count() < best.0 {
            best = (array.uncovered_count(), array.to_rows());
        }
    }
    best.1
}

fn make_move(array: &mut CoverArray, worker: &mut Worker) {
    let random = &mut worker.random;
    array.work += WORK_PER_MOVE;
    let target = array
        .tracked
        .values_of(random.pick(&array.table.uncovered) as usize);
    let differences = |&row: &usize| {
        let cells = &array.rows[row];
        target
            .iter()
            .filter(|choice| cells[choice.factor] != choice.value)
            .count()
    };
    let candidates = (0..ROWS_COMPARED).map(|_| random.below(array.rows.len()));
    let row = candidates
        .min_by_key(differences)
        .expect("some rows are compared");

    let old = array.rows[row].clone();
    let fixed = array.space.fixed_values(row);
    let constraints = &array.space.constraints;
    let Some(new) = constraints.row_with(&old, &target, fixed, random, &mut array.work) else {
        return;
    };
    let before = array.uncovered_count();
    set_row(array, row, &new);
    if (before..array.uncovered_count()).any(|_| random.below(KEPT_LOSS_ONE_IN) != 0) {
        set_row(array, row, &old);
    }
}

fn set_row(array: &mut CoverArray, row: usize, cells: &[Value]) {
    for (factor, &value) in cells.iter().enumerate() {
        if array.rows[row][factor] != value {
            array.set_cell(row, factor, value);
        }
    }
}
