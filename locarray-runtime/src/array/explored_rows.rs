//! The rows that `explore` runs: valid, outside the array, and each once.
//!
//! They are drawn at random. Rows that are chosen to cover ever higher strengths find no more real
//! bugs and explain them only a little better, and they cost far more to choose than to run: see
//! `docs/benchmarks.md`.

use super::valid_rows::{RandomRows, ValidRows};
use crate::Error;
use crate::descriptor::Plan;
use crate::model::{Constraint, Formula, Interaction, Model, Row};
use std::collections::HashSet;

/// After so many draws in a row that bring no new row, the rest are listed. By then nine tenths of
/// the matrix have come as a rule, in an order that is a fair sample wherever it is cut off.
const MAX_REPEATS: usize = 64;

/// The same for one plan on every run and platform. Fewer rows are the start of more.
pub struct ExploredRows {
    model: Model,
    seen: HashSet<Row>,
    random: RandomRows,
    listing: Option<ValidRows>,
}

impl ExploredRows {
    /// Those of `model` that `array` lacks.
    pub fn new(model: Model, array: &[Row], seed: u64) -> Self {
        Self {
            seen: array.iter().cloned().collect(),
            random: RandomRows::new(&model, seed),
            listing: None,
            model,
        }
    }

    /// Those of the test that has `plan`.
    pub fn of(plan: &Plan) -> Self {
        let mut model = plan.model.clone();
        let explore = plan.explore.as_ref();
        if let Some(instances) = explore.and_then(|explore| explore.instances.as_ref()) {
            model.constraints.push(having_one_of(instances));
        }
        Self::new(model, &plan.rows, plan.seed)
    }

    fn next_row(&mut self) -> Result<Option<Row>, Error> {
        if self.listing.is_none() {
            for _ in 0..MAX_REPEATS {
                let row = self.random.next_row()?;
                if self.seen.insert(row.clone()) {
                    return Ok(Some(row));
                }
            }
        }

        let listing = self
            .listing
            .get_or_insert_with(|| ValidRows::new(&self.model));
        while let Some(row) = listing.next_row()? {
            if !self.seen.contains(row) {
                return Ok(Some(row.to_vec()));
            }
        }
        Ok(None)
    }
}

/// It ends once every valid row has come. An error means that the constraints are too hard.
impl Iterator for ExploredRows {
    type Item = Result<Row, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_row().transpose()
    }
}

fn having_one_of(instances: &[Interaction]) -> Constraint {
    let mut alternatives = Vec::new();
    for instance in instances {
        let values = instance.iter().copied().map(Formula::is);
        alternatives.push(Formula::All(values.collect()));
    }
    Constraint {
        text: "the types are compiled".into(),
        formula: Formula::Any(alternatives),
    }
}
