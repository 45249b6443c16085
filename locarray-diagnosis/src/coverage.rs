//! What a set of rows covers, and what it leaves out.

use crate::limits::MAX_STEPS;
use crate::row_set::RowSet;
use crate::rows::Rows;
use crate::value_index::ValueIndex;
use locarray_runtime::array::{Solver, ValidRows};
use locarray_runtime::model::{Choice, Interaction, Model};

/// Whether `rows` has every valid row of `model`.
pub fn is_exhaustive(model: &Model, rows: &Rows) -> bool {
    let mut valid = ValidRows::new(model);
    loop {
        match valid.next_row() {
            Ok(Some(row)) if rows.contains(row) => {}
            Ok(None) => return true,
            Ok(Some(_)) | Err(_) => return false,
        }
    }
}

/// The largest strength at which every possible interaction is known to be in one of `rows`, given
/// that it is at least `claimed`. A strength that takes too long to check is missed.
pub fn covered_strength(model: &Model, rows: &Rows, claimed: usize) -> usize {
    let levels = model.levels();
    let mut index = ValueIndex::new(&levels);
    for row in 0..rows.len() {
        index.insert(row, &rows[row]);
    }
    let values: Vec<Choice> = model.values().collect();
    let all_rows = RowSet::below(rows.len());
    let mut solver = Solver::new(&levels, model.formulas());

    let covered = (claimed + 1..=levels.len())
        .take_while(|&strength| covers(&index, &values, &all_rows, strength, &mut solver));
    covered.last().unwrap_or(claimed)
}

/// Whether `rows` are known to hold each interaction of up to `size` of `values` that `solver`
/// allows.
pub(crate) fn covers(
    index: &ValueIndex,
    values: &[Choice],
    rows: &RowSet,
    size: usize,
    solver: &mut Solver,
) -> bool {
    visit_uncovered(index, values, rows, size, &mut |interaction| {
        !solver.possible(interaction) && solver.decided().is_ok()
    })
}

/// Shows `visit` each interaction of up to `size` of `values` that is in none of `rows`, for as
/// long as it returns true. Such an interaction stands for the longer ones that hold it. Returns
/// whether all were visited.
pub(crate) fn visit_uncovered(
    index: &ValueIndex,
    values: &[Choice],
    rows: &RowSet,
    size: usize,
    visit: &mut dyn FnMut(&[Choice]) -> bool,
) -> bool {
    let mut walk = Walk {
        index,
        size,
        visit,
        chosen: Vec::new(),
        steps: 0,
    };
    walk.extend(values, rows)
}

struct Walk<'a> {
    index: &'a ValueIndex,
    size: usize,
    visit: &'a mut dyn FnMut(&[Choice]) -> bool,
    chosen: Interaction,
    steps: usize,
}

impl Walk<'_> {
    /// Adds each of `values` to `chosen` in turn. `holders` are the rows that hold `chosen`.
    fn extend(&mut self, values: &[Choice], holders: &RowSet) -> bool {
        let last_factor = self.chosen.last().map(|choice| choice.factor);
        for (position, &choice) in values.iter().enumerate() {
            if Some(choice.factor) == last_factor {
                continue;
            }
            self.steps += 1;
            let rows_with_choice = self.index.rows_with(choice);
            self.chosen.push(choice);
            let goes_on = if holders.is_disjoint(rows_with_choice) {
                (self.visit)(&self.chosen)
            } else if self.chosen.len() < self.size {
                // Intersecting a thousand rows costs about as much as one step.
                self.steps += holders.span() / 1_000;
                self.extend(
                    &values[position + 1..],
                    &holders.intersection(rows_with_choice),
                )
            } else {
                true
            };
            self.chosen.pop();
            if !goes_on || self.steps > MAX_STEPS {
                return false;
            }
        }
        true
    }
}
