//! Sums and products of whole numbers, and the formula for a comparison between two of them.

use super::parameters::{Meaning, Parameters};
use locarray_runtime::model::{Formula, Value};
use std::cmp::Ordering;
use std::collections::BTreeSet;

/// The most operands that are evaluated for all comparisons together. A formula lists the
/// combinations of values that pass, so a few short lines could otherwise take gigabytes.
pub const MAX_EVALUATIONS: usize = 10_000_000;

pub type Operation = fn(i64, i64) -> Option<i64>;

pub enum Number {
    Constant(i64),
    /// The position of an `int` parameter.
    Parameter(usize),
    /// A number, and what is done to it from left to right.
    Chain(Box<Number>, Vec<(Operation, Number)>),
}

impl Number {
    /// `None` after a division by zero or an overflow.
    fn evaluate(&self, parameters: &Parameters, row: &[Value]) -> Option<i64> {
        match self {
            Self::Constant(number) => Some(*number),
            Self::Parameter(position) => {
                match parameters.list[*position].meanings[usize::from(row[*position])] {
                    Meaning::Number(number) => Some(number),
                    _ => unreachable!("only an `int` parameter is read as a number"),
                }
            }
            Self::Chain(first, steps) => {
                let mut result = first.evaluate(parameters, row)?;
                for (operation, operand) in steps {
                    result = operation(result, operand.evaluate(parameters, row)?)?;
                }
                Some(result)
            }
        }
    }

    /// Adds the parameters in this to `positions`, and returns the number of operands.
    fn survey(&self, positions: &mut BTreeSet<usize>) -> usize {
        match self {
            Self::Constant(_) => 1,
            Self::Parameter(position) => {
                positions.insert(*position);
                1
            }
            Self::Chain(first, steps) => {
                let later: usize = steps.iter().map(|(_, step)| step.survey(positions)).sum();
                later + first.survey(positions)
            }
        }
    }
}

/// A comparison of two numbers, while it is turned into a formula.
pub struct Comparison<'a> {
    parameters: &'a Parameters,
    sides: [&'a Number; 2],
    test: fn(Ordering) -> bool,
    /// The parameters of more than one value on either side, fewest values first.
    varying: Vec<usize>,
    /// What [`Comparison::build_formula`] costs, to count towards [`MAX_EVALUATIONS`].
    pub evaluations: usize,
    /// Whether the comparison was true, false and undefined for some values.
    pub was_true: bool,
    pub was_false: bool,
    pub was_undefined: bool,
}

impl<'a> Comparison<'a> {
    pub fn new(
        parameters: &'a Parameters,
        sides: [&'a Number; 2],
        test: fn(Ordering) -> bool,
    ) -> Self {
        let mut positions = BTreeSet::new();
        let operands = sides[0].survey(&mut positions) + sides[1].survey(&mut positions);

        let level = |&position: &usize| parameters.list[position].meanings.len();
        let mut varying: Vec<usize> = positions.into_iter().filter(|p| level(p) > 1).collect();
        // The last parameter's values are listed, where each of the others' needs a case.
        varying.sort_by_key(level);
        Self {
            parameters,
            sides,
            test,
            evaluations: varying
                .iter()
                .map(level)
                .fold(operands, usize::saturating_mul),
            varying,
            was_true: false,
            was_false: false,
            was_undefined: false,
        }
    }

    /// Where a side is undefined, the comparison is false.
    pub fn build_formula(&mut self) -> Formula {
        let mut row = vec![0; self.parameters.list.len()];
        if !self.varying.is_empty() {
            return self.cases(0, &mut row);
        }
        Formula::constant(self.holds(&row))
    }

    /// The formula for the parameters from `varying[depth]` on, with the earlier ones as in `row`.
    fn cases(&mut self, depth: usize, row: &mut [Value]) -> Formula {
        let position = self.varying[depth];
        let is_last = depth + 1 == self.varying.len();

        let mut passing = Vec::new();
        let mut cases = Vec::new();
        for value in 0..self.parameters.list[position].meanings.len() as Value {
            row[position] = value;
            if !is_last {
                let has_value = Formula::In(position, vec![value]);
                cases.push(Formula::All(vec![has_value, self.cases(depth + 1, row)]));
            } else if self.holds(row) {
                passing.push(value);
            }
        }
        if is_last {
            Formula::In(position, passing)
        } else {
            Formula::Any(cases)
        }
    }

    fn holds(&mut self, row: &[Value]) -> bool {
        let [Some(left), Some(right)] = self.sides.map(|side| side.evaluate(self.parameters, row))
        else {
            self.was_undefined = true;
            return false;
        };
        let holds = (self.test)(left.cmp(&right));
        self.was_true |= holds;
        self.was_false |= !holds;
        holds
    }
}
