//! The three types of a constraint's parts, and what comparing two parts means.

use super::arithmetic::{Comparison, MAX_EVALUATIONS, Number};
use super::parameters::{Parameters, parse_boolean};
use crate::model_file::source::Source;
use anyhow::Result;
use locarray_runtime::model::{Formula, Value};
use locarray_runtime::text::grouped;
use std::cmp::Ordering;

/// The most tests in the shorter side of `=` between two conditions. That side stands twice in the
/// formula, so nesting could otherwise make it grow exponentially.
const MAX_REPEATED_TESTS: usize = 200;

pub enum Term<'a> {
    Condition(Formula),
    Number(Number),
    /// What stands between quotes.
    Quoted(&'a str),
    /// The position of an `enum` parameter.
    Enum(usize),
}

#[derive(Clone, Copy)]
pub enum Operator {
    Equal,
    NotEqual,
    Order(fn(Ordering) -> bool),
}

impl Operator {
    pub fn of(symbol: &str) -> Option<Self> {
        match symbol {
            "=" | "==" => Some(Self::Equal),
            "!=" => Some(Self::NotEqual),
            "<" => Some(Self::Order(Ordering::is_lt)),
            "<=" => Some(Self::Order(Ordering::is_le)),
            ">" => Some(Self::Order(Ordering::is_gt)),
            ">=" => Some(Self::Order(Ordering::is_ge)),
            _ => None,
        }
    }
}

/// What it takes to turn a comparison into a formula.
pub struct Comparer<'a, 's> {
    pub parameters: &'a Parameters,
    /// Counts towards [`MAX_EVALUATIONS`].
    pub evaluations: &'a mut usize,
    pub source: &'a mut Source<'s>,
}

impl Comparer<'_, '_> {
    /// The formula for the comparison at `place`.
    pub fn compare(
        &mut self,
        left: Term,
        operator: Operator,
        right: Term,
        place: &str,
    ) -> Result<Formula> {
        if let (Term::Number(left), Term::Number(right)) = (&left, &right) {
            return self.compare_numbers([left, right], operator, place);
        }
        match operator {
            Operator::Equal => self.equality(left, right, place),
            Operator::NotEqual => Ok(!self.equality(left, right, place)?),
            Operator::Order(_) => {
                let message =
                    "only numbers have an order; use `=` or `!=`, or make both sides `int`";
                Err(self.source.error(place, message))
            }
        }
    }

    fn compare_numbers(
        &mut self,
        sides: [&Number; 2],
        operator: Operator,
        place: &str,
    ) -> Result<Formula> {
        let test = match operator {
            Operator::Equal => Ordering::is_eq,
            Operator::NotEqual => Ordering::is_ne,
            Operator::Order(test) => test,
        };
        let mut comparison = Comparison::new(self.parameters, sides, test);
        self.charge(comparison.evaluations, place)?;
        let formula = comparison.build_formula();

        // A comparison that cannot vary is most often a mistyped number.
        let doubt = if comparison.was_undefined {
            "divides by zero or overflows for some values, and is false for those"
        } else if !comparison.was_true {
            "is never true"
        } else if !comparison.was_false {
            "is always true"
        } else {
            return Ok(formula);
        };
        self.source.warn(place, format!("`{place}` {doubt}"));
        Ok(formula)
    }

    fn charge(&mut self, evaluations: usize, place: &str) -> Result<()> {
        *self.evaluations = self.evaluations.saturating_add(evaluations);
        if *self.evaluations <= MAX_EVALUATIONS {
            return Ok(());
        }
        let message = format!(
            "the comparisons take over {} steps for all their combinations of values; \
             compare fewer parameters at once, or use fewer values",
            grouped(MAX_EVALUATIONS as u128)
        );
        Err(self.source.error(place, message))
    }

    fn equality(&mut self, left: Term, right: Term, place: &str) -> Result<Formula> {
        let message = match (left, right) {
            (Term::Condition(left), Term::Condition(right)) => {
                return self.equivalence(left, right, place);
            }
            (Term::Enum(left), Term::Enum(right)) => return self.same_label(left, right, place),
            (Term::Enum(position), Term::Quoted(text))
            | (Term::Quoted(text), Term::Enum(position)) => {
                return Ok(self.has_value(position, text, place));
            }
            (Term::Condition(formula), Term::Quoted(text))
            | (Term::Quoted(text), Term::Condition(formula)) => match parse_boolean(text) {
                Some(true) => return Ok(formula),
                Some(false) => return Ok(!formula),
                None => "a boolean is compared with text; compare it with `true` or `false`",
            },
            (Term::Quoted(_), Term::Quoted(_)) => {
                "both sides are quoted; write a parameter's name without quotes"
            }
            (Term::Enum(_), _) | (_, Term::Enum(_)) => {
                "an enum is compared with a number or a boolean; put the value in quotes"
            }
            (Term::Quoted(_), _) | (_, Term::Quoted(_)) => {
                "a number is compared with text; write the number without quotes"
            }
            _ => "a number is compared with a boolean; compare like with like",
        };
        Err(self.source.error(place, message))
    }

    fn has_value(&mut self, position: usize, text: &str, place: &str) -> Formula {
        let parameter = &self.parameters.list[position];
        let value = parameter.value_of(text);
        if value.is_none() {
            self.source
                .warn(place, parameter.unknown_value_message(text));
        }
        Formula::In(position, value.into_iter().collect::<Vec<Value>>())
    }

    fn same_label(&mut self, left: usize, right: usize, place: &str) -> Result<Formula> {
        let left_values = &self.parameters.list[left].meanings;
        let right_values = &self.parameters.list[right].meanings;
        self.charge(2 * left_values.len() * right_values.len(), place)?;
        Ok(Formula::relating(
            (left, left_values.len()),
            (right, right_values.len()),
            |a, b| left_values[a] == right_values[b],
        ))
    }

    fn equivalence(&self, left: Formula, right: Formula, place: &str) -> Result<Formula> {
        let mut sides = [left, right];
        sides.sort_by_cached_key(test_count);
        let [shorter, longer] = sides;

        if shorter == Formula::constant(true) {
            return Ok(longer);
        }
        if shorter == Formula::constant(false) {
            return Ok(!longer);
        }
        if test_count(&shorter) > MAX_REPEATED_TESTS {
            let message =
                "both conditions are too long to compare; write two constraints with `=>`";
            return Err(self.source.error(place, message));
        }
        Ok(longer.implies(shorter.clone(), Some(!shorter)))
    }
}

/// The size of `formula`. A constant has no test, but takes room all the same.
fn test_count(formula: &Formula) -> usize {
    let parts = match formula {
        Formula::In(..) => return 1,
        Formula::Not(inner) => return test_count(inner),
        Formula::All(parts) | Formula::Any(parts) | Formula::AtMostOne(parts) => &parts[..],
        Formula::If(parts) => &parts[..],
    };
    parts.iter().map(|part| test_count(part).max(1)).sum()
}
