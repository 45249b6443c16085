//! Known failures: conditions that the array avoids, each of which gets one row of its own.

use crate::constraints::Condition;
use crate::errors::Errors;
use locarray_runtime::array::Solver;
use locarray_runtime::model::{Constraint, Interaction, Model, Row};
use locarray_runtime::sorting::sort_by;

/// A known failure, and the row that shows it.
pub(crate) struct KnownRow {
    pub(crate) condition: String,
    pub(crate) row: Row,
}

/// A row for each of `known`. `model` has the user's constraints alone.
pub(crate) fn rows(known: &[Condition], model: &Model, errors: &mut Errors) -> Vec<KnownRow> {
    let mut rows = Vec::new();
    for (position, condition) in known.iter().enumerate() {
        match row_for(position, known, model) {
            Ok(Some(row)) => rows.push(KnownRow {
                condition: condition.text.clone(),
                row,
            }),
            Ok(None) => errors.add(
                &condition.tokens,
                "no valid row meets this condition, so it cannot fail; remove it, or relax the constraints",
            ),
            Err(error) => errors.add(&condition.tokens, error),
        }
    }
    rows
}

/// The row that meets the condition at `position`, and otherwise has the values listed first.
fn row_for(
    position: usize,
    known: &[Condition],
    model: &Model,
) -> Result<Option<Row>, locarray_runtime::Error> {
    let mut solver = Solver::new(&model.levels(), model.formulas());
    solver.require(&known[position].formula);
    let first_values = vec![0; model.factors.len()];
    let any_row = solver.nearest(&[], &first_values, 0);

    // Another known failure in the row would keep it failing after this one was fixed.
    for (other, condition) in known.iter().enumerate() {
        if other != position {
            solver.require(&!condition.formula.clone());
        }
    }
    let row_without_others = solver.nearest(&[], &first_values, 0);

    solver.decided()?;
    Ok(row_without_others.or(any_row))
}

/// The constraint that keeps the array away from a known failure.
pub(crate) fn avoiding(condition: &Condition) -> Constraint {
    Constraint::avoiding_known(&condition.text, condition.formula.clone())
}

/// Frees the factors that make pinned rows known failures. The search then gives them other values,
/// so every row keeps its place and its name. `model` has the user's constraints alone.
pub(crate) fn steer_away(pinned: &mut [Interaction], known: &[Condition], model: &Model) {
    if pinned.is_empty() || known.is_empty() {
        return;
    }
    let mut valid = Solver::new(&model.levels(), model.formulas());
    let mut avoiding = Solver::new(&model.levels(), model.formulas());
    let mut is_mentioned = vec![false; model.factors.len()];
    for condition in known {
        avoiding.require(&!condition.formula.clone());
        condition.formula.for_each_test(&mut |factor, _| {
            is_mentioned[factor] = true;
        });
    }

    // A row that breaks a constraint is left as it is, to be reported.
    for row in pinned.iter_mut().filter(|row| valid.possible(row)) {
        // A constraint may tie a known failure to factors that it does not mention. Those go last.
        sort_by(row, |a, b| {
            is_mentioned[a.factor].cmp(&is_mentioned[b.factor])
        });
        while !row.is_empty() && !avoiding.possible(row) {
            row.pop();
        }
        sort_by(row, Ord::cmp);
    }
}
