//! Checks that a model's constraints can be met.

use super::solver::Solver;
use crate::Error;
use crate::model::{Choice, Interaction, Model};

/// Checks that some row is valid and that each of the `included` rows can be completed to one.
/// Returns the values that no valid row has.
pub fn check_constraints(model: &Model, included: &[Interaction]) -> Result<Vec<Choice>, Error> {
    if model.constraints.is_empty() {
        return Ok(Vec::new());
    }
    let levels = model.levels();
    let mut solver = Solver::new(&levels, model.formulas());

    // A solver that has given up says "impossible" too, so each such answer is checked first.
    if !solver.possible(&[]) {
        solver.decided()?;
        let constraints = Solver::conflict(&levels, model.formulas(), &[]);
        return Err(Error::Contradiction(constraints));
    }
    if let Some(row) = included.iter().position(|row| !solver.possible(row)) {
        solver.decided()?;
        let constraints = Solver::conflict(&levels, model.formulas(), &included[row]);
        return Err(Error::IncludedRow { row, constraints });
    }

    let impossible = model
        .values()
        .filter(|&choice| !solver.possible(&[choice]))
        .collect();
    solver.decided()?;
    Ok(impossible)
}
