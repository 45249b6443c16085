//! PICT's constraint language, parsed by recursive descent.
//!
//! ```text
//! constraint  = ("IF" disjunction "THEN" disjunction ["ELSE" disjunction] | disjunction) ";"
//! disjunction = conjunction {"OR" conjunction}
//! conjunction = condition {"AND" condition}
//! condition   = "(" disjunction ")" | "NOT" condition | function | comparison
//! function    = ("IsNegative" | "IsPositive") "(" [name] ")"
//! comparison  = "[" name "]" ["NOT"] "IN" "{" constant {"," constant} "}"
//!             | "[" name "]" operator (constant | "[" name "]")
//! operator    = "=" | "<>" | "<" | "<=" | ">" | ">=" | ["NOT"] "LIKE"
//! ```

use super::comparison::{Operand, Operator};
use super::parameters::Parameters;
use super::scanner::Scanner;
use crate::model_file::source::Source;
use anyhow::Result;
use locarray_runtime::model::limits::MAX_DEPTH;
use locarray_runtime::model::{Constraint, Formula};
use std::fmt::Display;

/// The most pairs of values that all comparisons between parameters may have. Their formulas list
/// the pairs that pass, so a few short lines could otherwise take gigabytes.
const MAX_COMPARED_PAIRS: usize = 5_000_000;

/// A symbol comes before any shorter one that it starts with.
const OPERATOR_SYMBOLS: [(&str, Operator); 6] = [
    ("=", Operator::Equal),
    ("<>", Operator::NotEqual),
    ("<=", Operator::LessOrEqual),
    (">=", Operator::GreaterOrEqual),
    ("<", Operator::Less),
    (">", Operator::Greater),
];

/// The constraints in `text`, which is the last part of `source`.
pub fn parse(text: &str, parameters: &Parameters, source: &mut Source) -> Result<Vec<Constraint>> {
    let mut parser = Parser {
        scanner: Scanner::new(text, source),
        parameters,
        compared_pairs: 0,
    };
    let mut constraints = Vec::new();
    while !parser.scanner.peek().is_empty() {
        constraints.push(parser.constraint()?);
    }
    Ok(constraints)
}

struct Parser<'a, 's> {
    scanner: Scanner<'a, 's>,
    parameters: &'a Parameters<'a>,
    /// Counts towards [`MAX_COMPARED_PAIRS`].
    compared_pairs: usize,
}

/// A comparison whose right side is still to be read.
struct Comparison<'a> {
    /// Where it starts in the text.
    start: &'a str,
    /// The position of the parameter on the left.
    left: usize,
    operator: Operator,
    is_negated: bool,
}

impl<'a> Parser<'a, '_> {
    fn constraint(&mut self) -> Result<Constraint> {
        let start = self.scanner.peek();
        // An error at the start of this constraint is not about the end of the one before.
        self.scanner.forget_last_token();

        let formula = if self.scanner.accept("IF") {
            self.if_then_else()?
        } else {
            self.disjunction(0)?
        };
        let expectation = "`;` to end the constraint, `AND` or `OR`";
        self.scanner.require(";", expectation)?;

        let line = self.scanner.source.line_number(start);
        let words: Vec<&str> = self.scanner.since(start).split_whitespace().collect();
        let text = format!("line {line}: {}", words.join(" "));
        Ok(Constraint { text, formula })
    }

    /// What follows `IF`.
    fn if_then_else(&mut self) -> Result<Formula> {
        let condition = self.disjunction(0)?;
        self.scanner.require("THEN", "`THEN`, `AND` or `OR`")?;
        let then = self.disjunction(0)?;

        let mut otherwise = None;
        if self.scanner.accept("ELSE") {
            otherwise = Some(self.disjunction(0)?);
        }
        Ok(condition.implies(then, otherwise))
    }

    fn disjunction(&mut self, depth: usize) -> Result<Formula> {
        let mut parts = vec![self.conjunction(depth)?];
        while self.scanner.accept("OR") {
            parts.push(self.conjunction(depth)?);
        }
        Ok(join(parts, Formula::Any))
    }

    fn conjunction(&mut self, depth: usize) -> Result<Formula> {
        let mut parts = vec![self.condition(depth)?];
        while self.scanner.accept("AND") {
            parts.push(self.condition(depth)?);
        }
        Ok(join(parts, Formula::All))
    }

    fn condition(&mut self, depth: usize) -> Result<Formula> {
        if depth > MAX_DEPTH {
            let place = self.scanner.peek();
            let message = format!("this is nested more than {MAX_DEPTH} deep; flatten it");
            return Err(self.scanner.source.error_before(place, message));
        }

        if self.scanner.accept("(") {
            let inner = self.disjunction(depth + 1)?;
            self.scanner.require(")", "`)`, `AND` or `OR`")?;
            Ok(inner)
        } else if self.scanner.accept("NOT") {
            Ok(!self.condition(depth + 1)?)
        } else if self.scanner.accept("ISNEGATIVE") {
            self.is_negative()
        } else if self.scanner.accept("ISPOSITIVE") {
            Ok(!self.is_negative()?)
        } else {
            self.comparison()
        }
    }

    /// What follows `IsNegative`: `(Name)`, or `()` for any parameter.
    fn is_negative(&mut self) -> Result<Formula> {
        self.scanner.require("(", "`(`")?;
        if self.scanner.accept(")") {
            return Ok(Formula::Any(self.parameters.each_is_negative()));
        }

        let parameter = self.parameter(')')?;
        let is_negative = self.parameters.is_negative(parameter);
        Ok(Formula::Any(is_negative.into_iter().collect()))
    }

    fn comparison(&mut self) -> Result<Formula> {
        let start = self.scanner.peek();
        let expectation = "a parameter in brackets, such as `[Size]`; \
            parameters and sub-models go before all constraints";
        self.scanner.require("[", expectation)?;
        let left = self.parameter(']')?;

        let is_negated = self.scanner.accept("NOT");
        let is_set = self.scanner.accept("IN");
        let operator = if is_set {
            Operator::Equal
        } else {
            self.operator(left, is_negated)?
        };
        let comparison = Comparison {
            start,
            left,
            operator,
            is_negated,
        };

        if is_set {
            let constants = self.set_of_constants(left)?;
            Ok(self.compare_with_constants(&comparison, &constants))
        } else if self.scanner.accept("[") {
            let right = self.parameter(']')?;
            self.compare_with_parameter(&comparison, right)
        } else {
            let constant = self.constant(left)?;
            Ok(self.compare_with_constants(&comparison, &[constant]))
        }
    }

    fn operator(&mut self, left: usize, is_negated: bool) -> Result<Operator> {
        let start = self.scanner.peek();
        if self.scanner.accept("LIKE") {
            if self.parameters.list[left].is_numeric() {
                let message = "`LIKE` is for text, and this parameter is numeric; use `=` or `IN`";
                return Err(self.error_since(start, message));
            }
            return Ok(Operator::Like);
        }
        if is_negated {
            return Err(self.scanner.expected("`IN` or `LIKE`"));
        }

        for (symbol, operator) in OPERATOR_SYMBOLS {
            if self.scanner.accept(symbol) {
                return Ok(operator);
            }
        }
        let expectation = "`=`, `<>`, `<`, `<=`, `>`, `>=`, `IN` or `LIKE`";
        Err(self.scanner.expected(expectation))
    }

    /// The formula that `comparison` holds for any of `constants`.
    fn compare_with_constants(
        &mut self,
        comparison: &Comparison<'a>,
        constants: &[Operand],
    ) -> Formula {
        let values = &self.parameters.list[comparison.left].operands;
        let mut passes = vec![comparison.is_negated; values.len()];
        for constant in constants {
            for (passes, holds) in passes
                .iter_mut()
                .zip(comparison.operator.test_each(values, constant))
            {
                if holds {
                    *passes = !comparison.is_negated;
                }
            }
        }

        // A comparison that cannot vary is most often a misspelled value.
        if !passes.contains(&true) {
            self.warn_is_true_of(comparison, "no value");
        } else if !passes.contains(&false) && passes.len() > 1 {
            self.warn_is_true_of(comparison, "every value");
        }
        Formula::matching(comparison.left, passes.len(), |value| passes[value])
    }

    fn warn_is_true_of(&mut self, comparison: &Comparison<'a>, which: &str) {
        let text = self.scanner.since(comparison.start);
        let message = format!("`{text}` is true of {which}");
        self.scanner.source.warn(text, message);
    }

    fn compare_with_parameter(
        &mut self,
        comparison: &Comparison<'a>,
        right: usize,
    ) -> Result<Formula> {
        let left = comparison.left;
        let parameters = &self.parameters.list;
        if left == right {
            let message = "a parameter is compared with itself; name another";
            return Err(self.error_since(comparison.start, message));
        }
        if parameters[left].is_numeric() != parameters[right].is_numeric() {
            let message =
                "one parameter is numeric and the other is text, so they cannot be compared";
            return Err(self.error_since(comparison.start, message));
        }

        let left_values = &parameters[left].operands;
        let right_values = &parameters[right].operands;
        self.compared_pairs += left_values.len() * right_values.len();
        if self.compared_pairs > MAX_COMPARED_PAIRS {
            let message = format!(
                "comparisons between parameters cover over {MAX_COMPARED_PAIRS} pairs of values; \
                 use fewer values"
            );
            return Err(self.error_since(comparison.start, message));
        }

        let passes = comparison
            .operator
            .test_each_pair(left_values, right_values);
        let formula = Formula::relating(
            (left, left_values.len()),
            (right, right_values.len()),
            |a, b| passes[b][a],
        );
        if comparison.is_negated {
            return Ok(!formula);
        }
        Ok(formula)
    }

    /// Reads a name, and then `closer`. Returns the position of that parameter.
    fn parameter(&mut self, closer: char) -> Result<usize> {
        let start = self.scanner.rest();
        let name = self.scanner.string(closer)?;
        // A parameter's name never has space around it.
        if let Some(position) = self.parameters.find(name.trim()) {
            return Ok(position);
        }
        let place = self.scanner.since(start).trim_end_matches(closer);
        let message = self.parameters.unknown_name_message(&name);
        Err(self.scanner.source.error(place, message))
    }

    /// `{1, 2}`, of the type of the parameter at `position`.
    fn set_of_constants(&mut self, position: usize) -> Result<Vec<Operand>> {
        self.scanner
            .require("{", "`{` to start the set of values")?;
        let mut constants = vec![self.constant(position)?];
        while self.scanner.accept(",") {
            constants.push(self.constant(position)?);
        }
        self.scanner.require("}", "`,` or `}`")?;
        Ok(constants)
    }

    /// A number or a quoted text, of the type of the parameter at `position`.
    fn constant(&mut self, position: usize) -> Result<Operand> {
        let start = self.scanner.peek();
        let constant = if self.scanner.accept("\"") {
            Operand::text(&self.scanner.string('"')?)
        } else if let Some(number) = self.scanner.number() {
            Operand::Number(number)
        } else {
            let expectation = "a number, or a text in straight double quotes";
            return Err(self.scanner.expected(expectation));
        };

        let parameter = &self.parameters.list[position];
        if parameter.is_numeric() == constant.is_number() {
            return Ok(constant);
        }
        let name = parameter.name;
        let message = if parameter.is_numeric() {
            format!("every value of `{name}` is a number; write this one without quotes")
        } else {
            format!("`{name}` has values that are not numbers; put this one in quotes")
        };
        Err(self.error_since(start, message))
    }

    /// An error about the text from `start` to the end of the last token.
    fn error_since(&self, start: &'a str, message: impl Display) -> anyhow::Error {
        self.scanner
            .source
            .error(self.scanner.since(start), message)
    }
}

/// `parts` under `connective`, or the only part as it is.
fn join(mut parts: Vec<Formula>, connective: fn(Vec<Formula>) -> Formula) -> Formula {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    connective(parts)
}
