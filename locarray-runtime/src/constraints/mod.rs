//! Which rows are valid: formulas over factors, and a solver for questions about them.

mod formula;
mod solver;

pub use formula::Formula;
pub use solver::Solver;

use crate::Error;
use crate::model::{Choice, Interaction, Model};

/// Checks that some row is valid and that each of the `included` rows can be completed to one.
/// Returns the values that no valid row has.
pub fn check(model: &Model, included: &[Interaction]) -> Result<Vec<Choice>, Error> {
    if model.constraints.is_empty() {
        return Ok(Vec::new());
    }
    let levels = model.levels();
    let mut solver = Solver::new(&levels, model.formulas());
    if !solver.possible(&[]) {
        solver.decided()?;
        return Err(Error::Contradiction(Solver::conflict(&levels, model.formulas(), &[])));
    }
    if let Some(row) = included.iter().position(|row| !solver.possible(row)) {
        solver.decided()?;
        let constraints = Solver::conflict(&levels, model.formulas(), &included[row]);
        return Err(Error::IncludedRow { row, constraints });
    }
    let impossible = model.values().filter(|&choice| !solver.possible(&[choice])).collect();
    solver.decided().map(|()| impossible)
}
