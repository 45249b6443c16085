//! Starts a search from an orthogonal array, where a few factors have many values each.
//!
//! Such an array has every interaction equally often. No local search comes near one of any size.
//!
//! This is Bush's construction (1952). Each row is a polynomial of degree below t over a field of q
//! elements, and each column is a point at which it is evaluated. Any t values determine one
//! polynomial, so q^t rows cover everything. A locating array takes each polynomial a second time,
//! with x^t added. Each interaction is then in two rows, which have no other value in common.

use super::field::{Field, digits};
use crate::Error;
use crate::array::search::collision_estimate::CollisionEstimate;
use crate::array::search::constraints::unconstrained_row;
use crate::array::search::space::{Scope, Space};
use crate::array::search::worker::Worker;
use crate::model::{ArrayKind, Choice, Row, Value};

/// A factor is *large* if it has more than so many thirds of the most values that any has. Each
/// large one needs a column. Smaller ones are easily fitted into so many rows.
const LARGE_THIRDS: usize = 2;

/// The constraints must allow at least so many quarters of the largest tuple's interactions.
/// Otherwise too little is left of the array once its rows are made valid.
const MIN_ALLOWED_QUARTERS: usize = 3;

/// A design is worth starting from with up to so many quarters of a row for each interaction of the
/// largest tuple. If the search can do better, it soon drops the rows to spare.
const MAX_ROW_QUARTERS: usize = 9;

/// The rows to start from, unless a random start of `easy_size` rows is better. They are valid and
/// begin with the included rows, but may still have flaws.
pub(super) fn first_rows(worker: &mut Worker, easy_size: usize) -> Result<Option<Vec<Row>>, Error> {
    let space = worker.space;
    let max_size = easy_size.max(MAX_ROW_QUARTERS * space.largest_tuple_size() / 4);
    let Some(design) = Design::for_space(space).filter(|design| design.size <= max_size) else {
        return Ok(None);
    };

    let cells = (0..design.size).map(|number| design.columns(number));
    let mut rows = valid_rows_with(cells, &design.factors, worker)?;
    worker.fill(&mut rows, design.easy_size_for_the_rest(space))?;
    Ok(Some(rows))
}

/// The position of the scope that needs most rows, and the number of its large factors. `None` if a
/// design would be of no use for them.
pub(super) fn large_factors(space: &Space) -> Option<(usize, usize)> {
    let (fullest, required) = space.fullest_tuple();
    if 4 * required < MIN_ALLOWED_QUARTERS * space.tuple_size(fullest) {
        return None;
    }
    let position = space.scope_of(fullest);
    let scope = &space.scopes[position];
    let most_values = space.levels[scope.factors[0]];
    let count = scope
        .factors
        .partition_point(|&factor| 3 * space.levels[factor] > LARGE_THIRDS * most_values);
    (scope.strength >= 2 && count > scope.strength).then_some((position, count))
}

/// The included rows, and then valid rows for those of a design, whose columns are for `factors`.
/// Their other cells are random.
pub(super) fn valid_rows_with(
    design: impl Iterator<Item = Vec<usize>>,
    factors: &[usize],
    worker: &mut Worker,
) -> Result<Vec<Row>, Error> {
    let space = worker.space;
    let mut rows = Vec::new();
    worker.fill(&mut rows, space.included.len())?;
    for cells in design {
        let mut row = unconstrained_row(&space.levels, &mut worker.random);
        for (&factor, value) in factors.iter().zip(cells) {
            // Where a factor has no such value, the cell is not needed.
            if value < space.levels[factor] {
                row[factor] = value as Value;
            }
        }
        rows.extend(valid_rows_for(&row, factors, worker)?);
    }
    Ok(rows)
}

/// `row` if it is valid. Otherwise a valid row near it, and a second that has a value of `factors`
/// which the first had to give up. Between them they hold nearly all that `row` was needed for.
fn valid_rows_for(row: &Row, factors: &[usize], worker: &mut Worker) -> Result<Vec<Row>, Error> {
    let first = worker.valid_row_near(row.clone(), &[])?;
    let given_up = factors
        .iter()
        .filter(|&&factor| first[factor] != row[factor])
        .map(|&factor| Choice {
            factor,
            value: row[factor],
        })
        .find(|&choice| worker.solver.possible(&[choice]));

    let mut rows = vec![first];
    if let Some(choice) = given_up {
        rows.push(worker.valid_row_near(row.clone(), &[choice])?);
    }
    Ok(rows)
}

struct Design {
    kind: ArrayKind,
    /// The position of the scope that it is for.
    scope: usize,
    strength: usize,
    /// The factor of each column.
    factors: Vec<usize>,
    /// `None` for a Latin square, or its like at a higher strength: the last column is the sum of
    /// the others. That works for any number of values, but gives only t + 1 columns.
    field: Option<Field>,
    /// The number of values in each column.
    order: usize,
    /// The number of rows.
    size: usize,
}

impl Design {
    /// The smallest design with a column for each large factor of the scope that needs most rows.
    fn for_space(space: &Space) -> Option<Self> {
        let (position, large_count) = large_factors(space)?;
        let scope = &space.scopes[position];
        let strength = scope.strength;
        let most_values = space.levels[scope.factors[0]];

        // A covering array has a column besides the q points: the highest coefficient.
        let (copies, extra_columns) = match space.kind {
            ArrayKind::Covering => (1, 1),
            ArrayKind::Locating => (2, 0),
        };
        let field = Field::at_least(most_values.max(large_count - extra_columns));
        let is_latin = space.kind == ArrayKind::Covering
            && large_count == strength + 1
            && field.size() > most_values;
        let (order, columns) = if is_latin {
            (most_values, large_count)
        } else {
            (field.size(), field.size() + extra_columns)
        };

        Some(Self {
            kind: space.kind,
            scope: position,
            strength,
            factors: scope.factors.iter().copied().take(columns).collect(),
            field: (!is_latin).then_some(field),
            order,
            size: order.checked_pow(strength as u32)?.checked_mul(copies)?,
        })
    }

    /// The value of each column, in the row with this `number`.
    fn columns(&self, number: usize) -> Vec<usize> {
        // The digits of the number are the coefficients, the highest first.
        let digit_count = self.strength + usize::from(self.kind == ArrayKind::Locating);
        let mut digits = digits(number, self.order, digit_count);

        let Some(field) = &self.field else {
            digits.push(digits.iter().sum::<usize>() % self.order);
            return digits;
        };
        let value_at = |point: usize| {
            if point == self.order {
                return digits[0];
            }
            let step = |sum, &digit| field.add(field.multiply(sum, point), digit);
            digits.iter().fold(0, step)
        };
        (0..self.factors.len()).map(value_at).collect()
    }

    /// A number of rows at which random columns around the design's are quick to repair.
    fn easy_size_for_the_rest(&self, space: &Space) -> usize {
        let solved = Scope {
            factors: self.factors.clone(),
            strength: self.strength,
            tuples: 0..0,
        };
        let mut size = 0;
        for (position, scope) in space.scopes.iter().enumerate() {
            let mut estimate = CollisionEstimate::new(space, scope);
            if position == self.scope {
                estimate.leave_out(&CollisionEstimate::new(space, &solved));
            }
            size = size.max(estimate.easy_size());
        }
        size
    }
}
