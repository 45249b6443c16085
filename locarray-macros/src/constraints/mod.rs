//! Reads the conditions of `constraints` and `known` as formulas.

mod translate;

use crate::errors::{Errors, fail};
use crate::factors::{self, Factor};
use crate::name::Name;
use crate::syntax::{self, peel};
use crate::values::Value;
use crate::{label, number};
use locarray_runtime::model::limits::MAX_DEPTH;
use locarray_runtime::model::{Constraint, Formula, Term};
use locarray_runtime::sorting::sort_and_dedup;
use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use std::cmp::Ordering;
use std::mem::discriminant;
use syn::parse::ParseStream;
use syn::{BinOp, Block, Expr, ExprBinary, ExprIf, Lit, Macro, Stmt, Token, UnOp};

const GRAMMAR: &str = "a constraint can use `==`, `!=`, `<`, `<=`, `>`, `>=`, `!`, `&&`, `||`, \
     `if`/`else`, `matches!`, `bool` factors, and the `=`, `in`, `and` and `or` of a report";

/// An item of `constraints` or `known`.
#[derive(Clone)]
pub(crate) struct Condition {
    /// As written, for errors to point at.
    pub(crate) tokens: TokenStream,
    pub(crate) text: String,
    pub(crate) formula: Formula,
}

impl Condition {
    pub(crate) fn as_constraint(&self) -> Constraint {
        Constraint {
            text: self.text.clone(),
            formula: self.formula.clone(),
        }
    }

    /// Makes the constraint hold wherever `guards` do not.
    pub(crate) fn confine_to(&mut self, guards: &[Term]) {
        if !guards.is_empty() {
            self.formula = Term::formula(guards).implies(self.formula.clone(), None);
        }
    }
}

/// What a test of a factor comes to in a row where that does not apply. It never rules the row out,
/// just as a null does not in SQL: so it is true in a constraint, and false in a known failure.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sense {
    Allows,
    RulesOut,
}

impl std::ops::Not for Sense {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Allows => Self::RulesOut,
            Self::RulesOut => Self::Allows,
        }
    }
}

/// Reads what is between the brackets of a list of conditions.
pub(crate) fn read_list(
    list: &TokenStream,
    factors: &[Factor],
    sense: Sense,
    errors: &mut Errors,
) -> Vec<Condition> {
    let reader = ConstraintReader { factors };
    let mut conditions = Vec::new();
    for (tokens, expr) in translate::list(list, factors) {
        if is_written_as_a_row(&tokens) {
            errors.add(&tokens, "this is a row, as `include` takes; write a condition, as in `size = 2 and fast = true`");
            continue;
        }
        let formula = expr.and_then(|expr| reader.formula(&expr, sense, 0));
        if let Some(formula) = errors.keep(formula) {
            conditions.push(Condition {
                text: label::text(&tokens),
                tokens,
                formula,
            });
        }
    }
    conditions
}

/// Whether `tokens` are `{ name: ... }`, as in a report's `keep` line.
fn is_written_as_a_row(tokens: &TokenStream) -> bool {
    let Some(TokenTree::Group(group)) = tokens.clone().into_iter().next() else {
        return false;
    };
    let second = group.stream().into_iter().nth(1);
    group.delimiter() == Delimiter::Brace
        && matches!(second, Some(TokenTree::Punct(colon)) if colon.as_char() == ':' && colon.spacing() == Spacing::Alone)
}

struct ConstraintReader<'a> {
    factors: &'a [Factor],
}

impl ConstraintReader<'_> {
    fn formula(&self, expr: &Expr, sense: Sense, depth: usize) -> syn::Result<Formula> {
        if depth > MAX_DEPTH {
            let message = format!("this is nested more than {MAX_DEPTH} deep; flatten it");
            return fail(expr, message);
        }

        let deeper = depth + 1;
        let test = match peel(expr) {
            Expr::Unary(unary) if matches!(unary.op, UnOp::Not(_)) => {
                return Ok(!self.formula(&unary.expr, !sense, deeper)?);
            }
            Expr::Binary(binary) => match binary.op {
                BinOp::And(_) => return self.chain(binary, sense, deeper).map(Formula::All),
                BinOp::Or(_) => return self.chain(binary, sense, deeper).map(Formula::Any),
                _ => self.comparison(binary)?,
            },
            Expr::If(conditional) => return self.conditional(conditional, sense, deeper),
            Expr::Block(block) => {
                return self.formula(sole_expression(&block.block)?, sense, deeper);
            }
            Expr::Macro(call) if syntax::ends_in(&call.mac.path, "matches") => {
                self.matches(&call.mac)?
            }
            other => self.atom(other)?,
        };

        let mut alternatives = self.absences(&test);
        if sense == Sense::RulesOut || alternatives.is_empty() {
            return Ok(test);
        }
        alternatives.push(test);
        Ok(Formula::Any(alternatives))
    }

    /// For each factor in `formula` that has guards, that it does not apply.
    fn absences(&self, formula: &Formula) -> Vec<Formula> {
        let mut absences = Vec::new();
        formula.for_each_test(&mut |position, _| {
            let factor = &self.factors[position];
            let is_absent = Formula::In(position, vec![factor.values.len() as u16]);
            if !factor.guards.is_empty() && !absences.contains(&is_absent) {
                absences.push(is_absent);
            }
        });
        absences
    }

    /// The parts of `a && b && c`, or of `a || b || c`.
    fn chain(&self, binary: &ExprBinary, sense: Sense, depth: usize) -> syn::Result<Vec<Formula>> {
        operands(binary)
            .into_iter()
            .map(|operand| self.formula(operand, sense, depth))
            .collect()
    }

    fn conditional(
        &self,
        conditional: &ExprIf,
        sense: Sense,
        depth: usize,
    ) -> syn::Result<Formula> {
        let condition = self.formula(&conditional.cond, !sense, depth)?;
        let then = self.formula(sole_expression(&conditional.then_branch)?, sense, depth)?;
        let Some((_, branch)) = &conditional.else_branch else {
            return Ok(condition.implies(then, None));
        };
        let otherwise = self.formula(branch, sense, depth)?;
        if self.absences(&condition).is_empty() {
            return Ok(condition.implies(then, Some(otherwise)));
        }

        // Where the condition's factor does not apply, neither branch is the one that is taken.
        let spares_else = self.formula(&conditional.cond, sense, depth)?;
        Ok(Formula::All(vec![
            condition.implies(then, None),
            Formula::Any(vec![spares_else, otherwise]),
        ]))
    }

    /// `true`, `false`, or the name of a `bool` factor.
    fn atom(&self, expr: &Expr) -> syn::Result<Formula> {
        if let Some(name) = Name::of_expr(expr) {
            return self.bool_factor(&name);
        }
        match syntax::literal(expr) {
            // All of no conditions hold, and none of them does.
            Some(Lit::Bool(truth)) if truth.value => Ok(Formula::All(Vec::new())),
            Some(Lit::Bool(_)) => Ok(Formula::Any(Vec::new())),
            _ => fail(expr, GRAMMAR),
        }
    }

    fn bool_factor(&self, name: &Name) -> syn::Result<Formula> {
        let factor = factors::find(self.factors, name)?;
        let values = self.factors[factor].values.iter();
        let Some(truths) = values.map(Value::as_bool).collect::<Option<Vec<_>>>() else {
            let message = format!("`{name}` is not a bool; compare it with one of its values");
            return fail(name, message);
        };
        Ok(Formula::matching(factor, truths.len(), |i| truths[i]))
    }

    fn comparison(&self, binary: &ExprBinary) -> syn::Result<Formula> {
        let comparison = Comparison::read(binary)?;
        let left = self.named_factor(&binary.left);
        let right = self.named_factor(&binary.right);

        // A name that is no factor's may be a constant, so it is an error only if the other side
        // is no factor either.
        match (left, right) {
            (Some(Ok(left)), Some(Ok(right))) => self.compare_factors(left, comparison, right),
            (Some(Ok(left)), _) => self.compare_with_value(left, comparison, &binary.right),
            (_, Some(Ok(right))) => {
                self.compare_with_value(right, comparison.reversed(), &binary.left)
            }
            (Some(Err(unknown)), _) | (_, Some(Err(unknown))) => Err(unknown),
            (None, None) => fail(binary, "one side of a comparison must be a factor's name"),
        }
    }

    /// `None` if `expr` is no plain name, and an error if it is the name of no factor.
    fn named_factor(&self, expr: &Expr) -> Option<syn::Result<usize>> {
        Some(factors::find(self.factors, &Name::of_expr(expr)?))
    }

    fn compare_with_value(
        &self,
        factor: usize,
        comparison: Comparison,
        value: &Expr,
    ) -> syn::Result<Formula> {
        let count = self.factors[factor].values.len();
        let value = &translate::unwrap_value(value);
        if comparison.is_equality() {
            let index = usize::from(self.factors[factor].index_of(value)?);
            let holds = |i| comparison.holds(i, index);
            return Ok(Formula::matching(factor, count, holds));
        }

        let numbers = self.integers(factor, comparison.written)?;
        let Some(bound) = number::of(value) else {
            let message = format!("only {} can be ordered; use `matches!`", number::FORMS);
            return fail(value, message);
        };
        let holds = |i: usize| comparison.holds(numbers[i], bound);
        Ok(Formula::matching(factor, count, holds))
    }

    fn compare_factors(
        &self,
        left: usize,
        comparison: Comparison,
        right: usize,
    ) -> syn::Result<Formula> {
        let left_values = &self.factors[left].values;
        let right_values = &self.factors[right].values;
        let left_side = (left, left_values.len());
        let right_side = (right, right_values.len());

        if comparison.is_equality() {
            let wants_equal = matches!(comparison.written.op, BinOp::Eq(_));
            return Ok(Formula::relating(left_side, right_side, |i, j| {
                left_values[i].equals(&right_values[j]) == wants_equal
            }));
        }

        let left_numbers = self.integers(left, comparison.written)?;
        let right_numbers = self.integers(right, comparison.written)?;
        Ok(Formula::relating(left_side, right_side, |i, j| {
            comparison.holds(left_numbers[i], right_numbers[j])
        }))
    }

    /// The values of `factor` as integers. An error goes on `place`, which needs their order.
    fn integers(&self, factor: usize, place: impl ToTokens) -> syn::Result<Vec<i128>> {
        let Factor { name, values, .. } = &self.factors[factor];
        if let Some(numbers) = values.iter().map(|value| value.number).collect() {
            return Ok(numbers);
        }

        let message = format!(
            "`{name}` has values that are not {}, so it has no order; list values with `matches!`",
            number::FORMS
        );
        fail(place, message)
    }

    fn matches(&self, call: &Macro) -> syn::Result<Formula> {
        let (factor, alternatives) = call
            .parse_body_with(|input: ParseStream| parse_matches_arguments(input, self.factors))?;

        let mut matched = Vec::new();
        for alternative in &alternatives {
            // A range may itself be one of the values, so the values are tried first.
            let unlisted = match self.factors[factor].index_of(alternative) {
                Ok(index) => {
                    matched.push(index);
                    continue;
                }
                Err(error) => error,
            };
            let Expr::Range(written) = peel(alternative) else {
                return Err(unlisted);
            };

            let range = number::range(written)?;
            for (index, number) in (0..).zip(self.integers(factor, written)?) {
                if range.contains(&number) {
                    matched.push(index);
                }
            }
        }

        sort_and_dedup(&mut matched);
        Ok(Formula::In(factor, matched))
    }
}

/// One of `==`, `!=`, `<`, `<=`, `>` and `>=`.
#[derive(Clone, Copy)]
struct Comparison<'a> {
    written: &'a ExprBinary,
    accepts: fn(Ordering) -> bool,
    /// Whether the operands are given in the other order than they were written.
    is_reversed: bool,
}

impl<'a> Comparison<'a> {
    fn read(written: &'a ExprBinary) -> syn::Result<Self> {
        let accepts = match written.op {
            BinOp::Eq(_) => Ordering::is_eq,
            BinOp::Ne(_) => Ordering::is_ne,
            BinOp::Lt(_) => Ordering::is_lt,
            BinOp::Le(_) => Ordering::is_le,
            BinOp::Gt(_) => Ordering::is_gt,
            BinOp::Ge(_) => Ordering::is_ge,
            _ => return fail(written.op, GRAMMAR),
        };
        Ok(Self {
            written,
            accepts,
            is_reversed: false,
        })
    }

    fn reversed(self) -> Self {
        Self {
            is_reversed: true,
            ..self
        }
    }

    fn is_equality(self) -> bool {
        matches!(self.written.op, BinOp::Eq(_) | BinOp::Ne(_))
    }

    fn holds<T: Ord>(self, first: T, second: T) -> bool {
        let mut order = first.cmp(&second);
        if self.is_reversed {
            order = order.reverse();
        }
        (self.accepts)(order)
    }
}

/// Reads `factor, a | b | c`. The alternatives are expressions, since that is what values are.
fn parse_matches_arguments(
    input: ParseStream,
    factors: &[Factor],
) -> syn::Result<(usize, Vec<Expr>)> {
    let factor = factors::find(factors, &input.parse()?)?;
    input.parse::<Token![,]>()?;
    input.parse::<Option<Token![|]>>()?;

    let mut alternatives = Vec::new();
    while !input.is_empty() {
        let alternative = if factors[factor].is_type() && !translate::starts_with_value(input) {
            syntax::parse_type_as_value(input)?
        } else {
            translate::unwrap_value(&parse_alternative(input)?)
        };
        alternatives.push(alternative);
        // The `|` or the trailing comma.
        input.parse::<Option<TokenTree>>()?;
    }
    Ok((factor, alternatives))
}

/// Stops at a `|`, which the parser of expressions would take for an operator.
fn parse_alternative(input: ParseStream) -> syn::Result<Expr> {
    let mut tokens = TokenStream::new();
    while !(input.is_empty() || input.peek(Token![|]) || input.peek(Token![,])) {
        if input.peek(Token![if]) {
            return Err(input.error("a guard cannot go here; join it on with `&&`"));
        }
        tokens.extend([input.parse::<TokenTree>()?]);
    }
    syn::parse2(tokens)
}

/// The operands of a chain of one operator, which may be too long to recurse over.
fn operands(binary: &ExprBinary) -> Vec<&Expr> {
    let mut operands = vec![&*binary.right];
    let mut left = &*binary.left;
    while let Expr::Binary(inner) = left {
        if discriminant(&inner.op) != discriminant(&binary.op) {
            break;
        }
        operands.push(&inner.right);
        left = &inner.left;
    }
    operands.push(left);

    operands.reverse();
    operands
}

fn sole_expression(block: &Block) -> syn::Result<&Expr> {
    if let [Stmt::Expr(expr, None)] = &block.stmts[..] {
        return Ok(expr);
    }
    let message = "expected one condition, with no `;`; join several with `&&`";
    fail(block, message)
}
