//! The largest models that are accepted. Every check here takes microseconds.

use crate::{Error, bounds};

/// The most factors in a model.
pub const MAX_FACTORS: usize = 5_000;
/// The most values of one factor.
pub const MAX_VALUES: usize = 10_000;
/// The most values of all factors together.
pub const MAX_TOTAL_VALUES: usize = 100_000;
/// The deepest nesting of a constraint.
pub const MAX_DEPTH: usize = 48;

/// How large a job may be.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// The most t-way interactions.
    pub interactions: u128,
    /// The highest lower bound on the rows.
    pub rows: u128,
    /// The most interactions times rows, which is what one pass of the verifier costs.
    pub product: u128,
}

/// The limits of the command and the library.
pub const COMMAND: Size = Size { interactions: 30_000_000, rows: 100_000, product: 20_000_000_000 };
/// The limits of the attribute, which runs unoptimised and makes a function of each row.
pub const ATTRIBUTE: Size = Size { interactions: 1_000_000, rows: 10_000, product: 500_000_000 };

impl Size {
    /// Refuses a model that is malformed or too large at this strength.
    pub fn check(self, levels: &[usize], strength: usize) -> Result<(), Error> {
        check_levels(levels)?;
        if strength == 0 || strength > levels.len() {
            return Err(Error::Strength { strength, factors: levels.len() });
        }
        let refuse = |size: u128, what: &str, limit: u128| {
            if size <= limit {
                return Ok(());
            }
            Err(Error::TooLarge(format!(
                "the model is too large: at strength {strength} it has {} {what}, and the limit \
                 is {}; use fewer factors or values, or a lower strength",
                grouped(size),
                grouped(limit)
            )))
        };
        let interactions = bounds::interactions(levels, strength);
        refuse(interactions, "interactions", self.interactions)?;
        let rows = bounds::lower_bound(levels, strength) as u128;
        refuse(rows, "rows or more", self.rows)?;
        refuse(interactions * rows, "interactions times rows", self.product)
    }
}

/// Refuses level counts that no strength could make acceptable.
pub fn check_levels(levels: &[usize]) -> Result<(), Error> {
    if levels.is_empty() {
        return Err(Error::Invalid("the model has no factors; add at least one".into()));
    }
    if let Some(empty) = levels.iter().position(|&level| level == 0) {
        return Err(Error::Invalid(format!("factor {} has no values; give it one", empty + 1)));
    }
    check_factors(levels.len())?;
    levels.iter().try_for_each(|&level| check_values(level))?;
    check_total_values(levels.iter().sum())
}

/// Refuses more than [`MAX_TOTAL_VALUES`].
pub fn check_total_values(count: usize) -> Result<(), Error> {
    at_most(count, "values in all", MAX_TOTAL_VALUES)
}

/// Refuses more than [`MAX_FACTORS`].
pub fn check_factors(count: usize) -> Result<(), Error> {
    at_most(count, "factors", MAX_FACTORS)
}

/// Refuses more than [`MAX_VALUES`].
pub fn check_values(count: usize) -> Result<(), Error> {
    at_most(count, "values in one factor", MAX_VALUES)
}

fn at_most(count: usize, what: &str, limit: usize) -> Result<(), Error> {
    if count <= limit {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "the model is too large: it has {} {what}, and the limit is {}; use fewer",
        grouped(count as u128),
        grouped(limit as u128)
    )))
}

/// `1,728`. A count that saturated reads `over 10^38`.
pub fn grouped(number: u128) -> String {
    if number == u128::MAX {
        return "over 10^38".into();
    }
    let mut digits = number.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}
