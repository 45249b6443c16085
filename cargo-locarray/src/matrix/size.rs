//! How many valid rows a model has.

use locarray_diagnosis::{Condition, count_rows};
use locarray_runtime::Error;
use locarray_runtime::array::PartialRow;
use locarray_runtime::model::{Choice, Model, Value};
use locarray_runtime::random::Random;
use locarray_runtime::text::grouped;
use std::fmt;

/// How many random rows a count under constraints is estimated from. That is within a few tenths
/// for real models, and takes a moment for the largest.
const ESTIMATE_SAMPLES: usize = 64;
/// A larger number is read more easily as a power of ten.
const MAX_WRITTEN_OUT: u64 = 1_000_000_000_000;

/// How many valid rows there are.
#[derive(Clone, Copy)]
pub enum MatrixSize {
    Counted(u64),
    Estimated(f64),
}

impl MatrixSize {
    /// Fails if the constraints are too hard.
    pub fn of(model: &Model) -> Result<Self, Error> {
        Ok(match count_rows(model, &Condition::default()) {
            Some(rows) => Self::Counted(rows),
            None => Self::Estimated(estimate_rows(model)?),
        })
    }

    pub fn rows(self) -> f64 {
        match self {
            Self::Counted(rows) => rows as f64,
            Self::Estimated(rows) => rows,
        }
    }
}

/// `6,912`, `about 52,000` or `about 10^23`.
impl fmt::Display for MatrixSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Counted(rows) if rows < MAX_WRITTEN_OUT => f.write_str(&grouped(rows.into())),
            Self::Estimated(rows) if rows < MAX_WRITTEN_OUT as f64 => {
                // Only the first two digits mean anything.
                let unit = 10_f64.powf((rows.log10().floor() - 1.0).max(0.0));
                write!(
                    f,
                    "about {}",
                    grouped(((rows / unit).round() * unit) as u128)
                )
            }
            _ if self.rows().is_finite() => write!(f, "about 10^{:.0}", self.rows().log10()),
            _ => f.write_str("over 10^308"),
        }
    }
}

/// The number of valid rows: exact without constraints, and otherwise an estimate.
pub fn estimate_rows(model: &Model) -> Result<f64, Error> {
    let levels = model.levels();
    if model.constraints.is_empty() {
        return Ok(levels.iter().map(|&level| level as f64).product());
    }
    let mut partial = PartialRow::new(model);
    let mut random = Random::new(0, 0);
    let mut total = 0.0;
    for _ in 0..ESTIMATE_SAMPLES {
        total += product_of_options(&levels, &mut partial, &mut random)?;
    }
    Ok((total / ESTIMATE_SAMPLES as f64).round())
}

/// Builds a random valid row, and multiplies the numbers of values that each factor could have
/// taken. The mean of that over many rows is the number of valid rows (Knuth, 1975).
fn product_of_options(
    levels: &[usize],
    partial: &mut PartialRow,
    random: &mut Random,
) -> Result<f64, Error> {
    partial.clear();
    let mut product = 1.0;
    for (factor, &level) in levels.iter().enumerate() {
        let mut values: Vec<Value> = (0..level as Value).collect();
        values.retain(|&value| {
            let is_possible = partial.try_add(&[Choice { factor, value }]);
            partial.take_back(factor);
            is_possible
        });
        product *= values.len() as f64;
        random.shuffle(&mut values);
        let &value = values.first().ok_or(Error::TooHard)?;
        partial.try_add(&[Choice { factor, value }]);
    }
    Ok(product)
}
