//! The largest models that are accepted.
//!
//! Each limit is well above real use. A model past one is refused in microseconds, where trying it
//! could take hours or all the memory.

use super::coverage::Coverage;
use crate::Error;
use crate::text::grouped;

/// The most factors in a model. The search keeps a factor's position in 16 bits.
pub const MAX_FACTORS: usize = 5_000;
/// The most values of one factor. A [`Value`](super::Value) has 16 bits.
pub const MAX_VALUES: usize = 10_000;
/// The most values of all factors together.
pub const MAX_TOTAL_VALUES: usize = 100_000;
/// The most groups. The search numbers them in 16 bits, and each may be as long as the model.
pub const MAX_GROUPS: usize = 1_000;
/// The deepest nesting of a constraint. Formulas are read and evaluated by recursion, so this
/// bounds the stack.
pub const MAX_DEPTH: usize = 48;

/// The most rows that `explore` runs. A million trivial ones take minutes, and 50 MB of records.
const MAX_EXPLORED_ROWS: usize = 1_000_000;
/// The most values in all those rows, so that memory and records are no larger for many factors.
const MAX_EXPLORED_CELLS: usize = 50_000_000;

/// The most rows that `explore` runs in a model of `factor_count` factors.
pub fn max_explored_rows(factor_count: usize) -> usize {
    MAX_EXPLORED_ROWS.min(MAX_EXPLORED_CELLS / factor_count.max(1))
}

/// How large a job may be.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// The most t-way interactions, which is what the search's memory grows with.
    pub interactions: u128,
    /// The highest lower bound on the rows.
    pub rows: u128,
    /// The most interactions times rows, which is what one pass of the verifier costs.
    pub product: u128,
}

/// The limits of the command and the library.
pub const COMMAND: Size = Size {
    interactions: 30_000_000,
    rows: 100_000,
    product: 20_000_000_000,
};
/// The limits of the attribute, which runs unoptimised and makes a function of each row.
pub const ATTRIBUTE: Size = Size {
    interactions: 1_000_000,
    rows: 10_000,
    product: 500_000_000,
};

impl Size {
    /// Refuses a model that is malformed, or too large for a locating array of this strength.
    pub fn check(self, levels: &[usize], strength: usize) -> Result<(), Error> {
        self.check_coverage(levels, Coverage::locating(strength))
    }

    /// Refuses a model or a group that is malformed, or too large for `coverage`.
    pub fn check_coverage(self, levels: &[usize], coverage: Coverage) -> Result<(), Error> {
        check_levels(levels)?;
        let strength = coverage.strength;
        if strength == 0 || strength > levels.len() {
            return Err(Error::Strength {
                strength,
                factors: levels.len(),
            });
        }

        let without_groups = Coverage {
            groups: &[],
            ..coverage
        };
        self.check_size(levels, without_groups, &format!("at strength {strength}"))?;
        if coverage.groups.is_empty() {
            return Ok(());
        }

        check_count(coverage.groups.len(), "groups", MAX_GROUPS)?;
        if !coverage.groups.iter().all(|group| group.fits(levels.len())) {
            return Err(Error::Invalid("a group does not fit the model".into()));
        }
        self.check_size(levels, coverage, "with its groups")
    }

    /// `when` tells the user which `coverage` is meant.
    fn check_size(self, levels: &[usize], coverage: Coverage, when: &str) -> Result<(), Error> {
        // In this order, since the lower bound can only be computed for so many interactions.
        let interactions = coverage.interactions(levels);
        check_measure(when, interactions, "interactions", self.interactions)?;
        let rows = coverage.settled_lower_bound(levels) as u128;
        check_measure(when, rows, "rows or more", self.rows)?;
        let product = interactions * rows;
        check_measure(when, product, "interactions times rows", self.product)
    }
}

fn check_measure(when: &str, count: u128, what: &str, limit: u128) -> Result<(), Error> {
    if count <= limit {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "the model is too large: {when} it has {} {what}, and the limit is {}; \
         use fewer factors or values, or a lower strength",
        grouped(count),
        grouped(limit)
    )))
}

/// Refuses level counts that no strength could make acceptable.
pub fn check_levels(levels: &[usize]) -> Result<(), Error> {
    if levels.is_empty() {
        return Err(Error::Invalid(
            "the model has no factors; add at least one".into(),
        ));
    }
    if let Some(empty) = levels.iter().position(|&level| level == 0) {
        return Err(Error::Invalid(format!(
            "factor {} has no values; give it one",
            empty + 1
        )));
    }

    check_factors(levels.len())?;
    for &level in levels {
        check_values(level)?;
    }
    check_total_values(levels.iter().sum())
}

/// Refuses more than [`MAX_TOTAL_VALUES`].
pub fn check_total_values(count: usize) -> Result<(), Error> {
    check_count(count, "values in all", MAX_TOTAL_VALUES)
}

/// Refuses more than [`MAX_FACTORS`].
pub fn check_factors(count: usize) -> Result<(), Error> {
    check_count(count, "factors", MAX_FACTORS)
}

/// Refuses more than [`MAX_VALUES`].
pub fn check_values(count: usize) -> Result<(), Error> {
    check_count(count, "values in one factor", MAX_VALUES)
}

fn check_count(count: usize, what: &str, limit: usize) -> Result<(), Error> {
    if count <= limit {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "the model is too large: it has {} {what}, and the limit is {}; use fewer",
        grouped(count as u128),
        grouped(limit as u128)
    )))
}
