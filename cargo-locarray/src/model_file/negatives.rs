//! Keeps negative values from masking the valid ones.
//!
//! A row with an invalid input is mostly refused before its other values are looked at. So an
//! interaction of valid values is tested only in a *positive* row: one with no negative value.

use crate::terminal::output;
use locarray_runtime::Error;
use locarray_runtime::array::{Effort, Request, Solver, generate};
use locarray_runtime::model::{ArrayKind, Constraint, Formula, Interaction, Model, Row, choices};
use locarray_runtime::text::count;

/// Warns if `rows` have interactions of valid values only beside a negative one.
pub fn warn_of_masked_values(request: &Request, rows: &[Row]) -> Result<(), Error> {
    if let Some(positive) = PositiveRows::of(request.model)
        && let Some(warning) = positive.warning(request, rows)?
    {
        output::warning(warning);
    }
    Ok(())
}

/// The positive rows of a model that has negative values, as a model of their own.
pub(super) struct PositiveRows(Model);

impl PositiveRows {
    /// `None` if `model` has no negative value, or no row without one.
    pub fn of(model: &Model) -> Option<Self> {
        let mut is_negative = Vec::new();
        for (position, factor) in model.factors.iter().enumerate() {
            if !factor.negatives.is_empty() {
                is_negative.push(Formula::In(position, factor.negatives.clone()));
            }
        }
        if is_negative.is_empty() {
            return None;
        }

        let mut positive = model.clone();
        for formula in is_negative {
            positive.constraints.push(Constraint {
                text: "a row has no negative value".into(),
                formula: !formula,
            });
        }
        let mut solver = Solver::new(&positive.levels(), positive.formulas());
        solver.possible(&[]).then_some(Self(positive))
    }

    /// The positive rows that `rows` lack, to cover the valid interactions of `request`.
    pub fn to_add(
        &self,
        request: &Request,
        rows: &[Row],
        effort: &Effort,
    ) -> Result<Vec<Row>, Error> {
        let positive = self.among(rows);
        let included: Vec<Interaction> = positive.iter().map(|row| choices(row)).collect();
        let request = Request {
            included: &included,
            ..self.covering(request)
        };
        Ok(generate(&request, effort)?.split_off(included.len()))
    }

    /// What to warn of, if `rows` have valid interactions in no positive row.
    fn warning(&self, request: &Request, rows: &[Row]) -> Result<Option<String>, Error> {
        let found = self.covering(request).verify(&self.among(rows))?;
        let Some(example) = found.uncovered_examples.first() else {
            return Ok(None);
        };
        Ok(Some(format!(
            "a negative value can mask {} of valid values, such as {}, as no row without one has \
             them; to add such rows, give this array to `generate --array covering --include`",
            count(found.uncovered as usize, "interaction"),
            self.0.describe(example, " and ")
        )))
    }

    fn among(&self, rows: &[Row]) -> Vec<Row> {
        let is_positive = |row: &&Row| self.0.broken_by(row).is_none();
        rows.iter().filter(is_positive).cloned().collect()
    }

    fn covering<'a>(&'a self, request: &Request<'a>) -> Request<'a> {
        Request {
            model: &self.0,
            kind: ArrayKind::Covering,
            included: &[],
            ..*request
        }
    }
}
