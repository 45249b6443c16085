//! What array is wanted.

use super::verify::{Verification, verify_coverage};
use crate::Error;
use crate::descriptor::Plan;
use crate::model::{ArrayKind, Coverage, Group, Interaction, Model, Row, holds};

/// Everything that decides which array the default search gives.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// The factors and constraints.
    pub model: &'a Model,
    /// Whether interactions must be located, or only covered.
    pub kind: ArrayKind,
    /// The number of values in each interaction.
    pub strength: usize,
    /// Factors that must also meet a higher strength.
    pub groups: &'a [Group],
    /// Chooses among the arrays for one model.
    pub seed: u64,
    /// Whole or partial rows that the array starts with, in this order.
    pub included: &'a [Interaction],
}

impl<'a> Request<'a> {
    /// A request for a locating array with the default seed, no groups and no included rows.
    pub fn new(model: &'a Model, strength: usize) -> Self {
        Self {
            model,
            kind: ArrayKind::Locating,
            strength,
            groups: &[],
            seed: 0,
            included: &[],
        }
    }

    /// What the attribute asked for to get the array of `plan`, less the included rows.
    pub fn of_plan(plan: &'a Plan) -> Self {
        Self {
            kind: plan.kind,
            groups: &plan.groups,
            seed: plan.seed,
            ..Self::new(&plan.model, plan.strength)
        }
    }

    /// What the array must do.
    pub fn coverage(&self) -> Coverage<'a> {
        Coverage {
            kind: self.kind,
            strength: self.strength,
            groups: self.groups,
        }
    }

    /// Checks `rows` against the definition of this kind of array, groups included.
    pub fn verify(&self, rows: &[Row]) -> Result<Verification, Error> {
        verify_coverage(self.model, rows, self.coverage())
    }

    /// The lower bound on the rows, which is unknown under constraints.
    pub fn lower_bound(&self) -> Option<usize> {
        if !self.model.constraints.is_empty() {
            return None;
        }
        Some(self.coverage().lower_bound(&self.model.levels()))
    }

    /// Whether `rows` are such an array, and start with the included rows.
    pub(crate) fn is_met_by(&self, rows: &[Row]) -> bool {
        // Verifying comes first, as it also refuses rows of the wrong length.
        let verification = self.verify(rows);
        verification.is_ok_and(|found| found.is_flawless()) && self.is_included_in(rows)
    }

    fn is_included_in(&self, rows: &[Row]) -> bool {
        let mut pairs = rows.iter().zip(self.included);
        rows.len() >= self.included.len() && pairs.all(|(row, included)| holds(row, included))
    }
}
