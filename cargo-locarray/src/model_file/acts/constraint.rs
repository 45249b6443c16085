//! The constraint language of ACTS, parsed by recursive descent.
//!
//! ```text
//! implication = disjunction {"=>" disjunction}
//! disjunction = conjunction {"||" conjunction}
//! conjunction = comparison {"&&" comparison}
//! comparison  = sum [("=" | "==" | "!=" | "<" | "<=" | ">" | ">=") sum]
//! sum         = product {("+" | "-") product}
//! product     = operand {("*" | "/" | "%") operand}
//! operand     = "(" implication ")" | ("!" | "-") operand | name | number | string | boolean
//! ```

use super::arithmetic::{Number, Operation};
use super::parameters::{Meaning, Parameters, Type, parse_boolean};
use super::terms::{Comparer, Operator, Term};
use super::tokens::{Tokens, is_in_word};
use crate::model_file::source::Source;
use anyhow::Result;
use locarray_runtime::model::Formula;

/// The deepest nesting. It is above that of other constraints, because programs that write ACTS
/// files put each step of a long `||` in brackets.
const MAX_DEPTH: usize = 100;

const SUM_OPERATIONS: [(&str, Operation); 2] = [("+", i64::checked_add), ("-", i64::checked_sub)];
const PRODUCT_OPERATIONS: [(&str, Operation); 3] = [
    ("*", i64::checked_mul),
    ("/", i64::checked_div),
    ("%", i64::checked_rem),
];

/// The formula for `text`, a place in `source`. `evaluations` runs on through all constraints.
pub fn parse(
    text: &str,
    parameters: &Parameters,
    evaluations: &mut usize,
    source: &mut Source,
) -> Result<Formula> {
    let mut parser = Parser {
        tokens: Tokens::new(text),
        comparer: Comparer {
            parameters,
            evaluations,
            source,
        },
        depth: 0,
    };
    let whole = parser.placed(Parser::implication)?;
    if !parser.tokens.peek().is_empty() {
        let expectation = "`&&`, `||`, `=>` or the constraint's end";
        return Err(parser.expected(expectation));
    }
    parser.as_condition(whole)
}

/// A part of a constraint, and its text.
struct Placed<'a> {
    term: Term<'a>,
    place: &'a str,
}

struct Parser<'a, 's> {
    tokens: Tokens<'a>,
    comparer: Comparer<'a, 's>,
    depth: usize,
}

/// One rule of the grammar.
type Rule<'a, 's> = fn(&mut Parser<'a, 's>) -> Result<Term<'a>>;

impl<'a, 's> Parser<'a, 's> {
    fn placed(&mut self, rule: Rule<'a, 's>) -> Result<Placed<'a>> {
        let start = self.tokens.position();
        let term = rule(self)?;
        let place = self.tokens.since(start);
        Ok(Placed { term, place })
    }

    fn implication(&mut self) -> Result<Term<'a>> {
        self.connected("=>", Self::disjunction, implication_of)
    }

    fn disjunction(&mut self) -> Result<Term<'a>> {
        self.connected("||", Self::conjunction, Formula::Any)
    }

    fn conjunction(&mut self) -> Result<Term<'a>> {
        self.connected("&&", Self::comparison, Formula::All)
    }

    /// One `part` of any type, or several conditions with `symbol` between them.
    fn connected(
        &mut self,
        symbol: &str,
        part: Rule<'a, 's>,
        join: fn(Vec<Formula>) -> Formula,
    ) -> Result<Term<'a>> {
        let first = self.placed(part)?;
        if self.tokens.peek() != symbol {
            return Ok(first.term);
        }
        let mut parts = vec![self.as_condition(first)?];
        while self.tokens.accept(symbol) {
            let next = self.placed(part)?;
            parts.push(self.as_condition(next)?);
        }
        Ok(Term::Condition(join(parts)))
    }

    fn comparison(&mut self) -> Result<Term<'a>> {
        let start = self.tokens.position();
        let left = self.sum()?;
        let Some(operator) = Operator::of(self.tokens.peek()) else {
            return Ok(left);
        };
        self.tokens.take();
        let right = self.sum()?;

        let place = self.tokens.since(start);
        self.comparer
            .compare(left, operator, right, place)
            .map(Term::Condition)
    }

    fn sum(&mut self) -> Result<Term<'a>> {
        self.chain(&SUM_OPERATIONS, Self::product)
    }

    fn product(&mut self) -> Result<Term<'a>> {
        self.chain(&PRODUCT_OPERATIONS, Self::operand)
    }

    /// One `part` of any type, or several numbers with `operations` between them.
    fn chain(&mut self, operations: &[(&str, Operation)], part: Rule<'a, 's>) -> Result<Term<'a>> {
        let first = self.placed(part)?;
        let mut steps = Vec::new();
        while let Some(&(_, operation)) = operations
            .iter()
            .find(|(symbol, _)| self.tokens.accept(symbol))
        {
            let next = self.placed(part)?;
            steps.push((operation, self.as_number(next)?));
        }
        if steps.is_empty() {
            return Ok(first.term);
        }
        Ok(Term::Number(Number::Chain(
            Box::new(self.as_number(first)?),
            steps,
        )))
    }

    fn operand(&mut self) -> Result<Term<'a>> {
        if self.tokens.accept("(") {
            let inner = self.nested(Self::implication)?;
            if !self.tokens.accept(")") {
                return Err(self.expected("`)` or an operator"));
            }
            Ok(inner.term)
        } else if self.tokens.accept("!") {
            let inner = self.nested(Self::operand)?;
            Ok(Term::Condition(!self.as_condition(inner)?))
        } else if self.tokens.accept("-") {
            let inner = self.nested(Self::operand)?;
            let step = (i64::checked_sub as Operation, self.as_number(inner)?);
            Ok(Term::Number(Number::Chain(
                Box::new(Number::Constant(0)),
                vec![step],
            )))
        } else {
            self.single_token()
        }
    }

    fn nested(&mut self, rule: Rule<'a, 's>) -> Result<Placed<'a>> {
        if self.depth == MAX_DEPTH {
            let message = format!("this is nested more than {MAX_DEPTH} deep; flatten it");
            return Err(self
                .comparer
                .source
                .error_before(self.tokens.position(), message));
        }
        self.depth += 1;
        let inner = self.placed(rule);
        self.depth -= 1;
        inner
    }

    fn single_token(&mut self) -> Result<Term<'a>> {
        if !self
            .tokens
            .peek()
            .starts_with(|first| first == '"' || is_in_word(first))
        {
            return Err(self.expected("a parameter, a number, or a text in straight double quotes"));
        }
        let token = self.tokens.take();
        let parameters = self.comparer.parameters;

        let message = if let Some(unclosed) = token.strip_prefix('"') {
            match unclosed.strip_suffix('"') {
                Some(text) => return Ok(Term::Quoted(text)),
                None => "this is never closed; add `\"` on the same line".into(),
            }
        } else if let Ok(number) = token.parse() {
            return Ok(Term::Number(Number::Constant(number)));
        } else if let Some(position) = parameters.find(token) {
            return Ok(parameter_term(parameters, position));
        } else if let Some(truth) = parse_boolean(token) {
            return Ok(Term::Condition(Formula::constant(truth)));
        } else if parameters
            .list
            .iter()
            .any(|known| known.value_of(token).is_some())
        {
            format!("`{token}` is a value; put it in quotes")
        } else if token.parse::<f64>().is_ok_and(f64::is_finite) {
            "expected a whole number that fits in 64 bits".into()
        } else {
            parameters.unknown_name_message(token)
        };
        Err(self.comparer.source.error(token, message))
    }

    fn as_condition(&self, part: Placed) -> Result<Formula> {
        let Term::Condition(formula) = part.term else {
            let message = "this is neither true nor false; compare it with something, \
                and after `!` put the comparison in brackets";
            return Err(self.comparer.source.error(part.place, message));
        };
        Ok(formula)
    }

    fn as_number(&self, part: Placed) -> Result<Number> {
        let Term::Number(number) = part.term else {
            let message = "this is no number; arithmetic takes `int` parameters and whole numbers";
            return Err(self.comparer.source.error(part.place, message));
        };
        Ok(number)
    }

    fn expected(&self, what: &str) -> anyhow::Error {
        self.comparer
            .source
            .error(self.tokens.peek(), format!("expected {what}"))
    }
}

/// `a => b => c` groups to the right, so it holds unless all but the last do and the last does not.
fn implication_of(mut parts: Vec<Formula>) -> Formula {
    let consequence = parts.pop().expect("an implication has two parts or more");
    Formula::All(parts).implies(consequence, None)
}

fn parameter_term<'a>(parameters: &Parameters, position: usize) -> Term<'a> {
    let parameter = &parameters.list[position];
    match parameter.value_type {
        Type::Enum => Term::Enum(position),
        Type::Int => Term::Number(Number::Parameter(position)),
        Type::Boolean => {
            let meanings = &parameter.meanings;
            let is_true = |value: usize| meanings[value] == Meaning::Truth(true);
            Term::Condition(Formula::matching(position, meanings.len(), is_true))
        }
    }
}
