//! Reads a constraint, written as a Rust expression, as a formula.

use crate::errors::fail;
use crate::factors::{self, Factor};
use crate::syntax::{self, peel};
use locarray_runtime::constraints::Formula;
use locarray_runtime::limits::MAX_DEPTH;
use proc_macro2::{TokenStream, TokenTree};
use std::cmp::Ordering;
use std::mem::discriminant;
use syn::parse::ParseStream;
use syn::{BinOp, Block, Expr, ExprBinary, Ident, Lit, Macro, Stmt, Token, UnOp};

const GRAMMAR: &str = "a constraint can use `==`, `!=`, `<`, `<=`, `>`, `>=`, `!`, `&&`, `||`, \
     `if`/`else`, `matches!` and `bool` factors";

pub(crate) fn lower(expr: &Expr, factors: &[Factor]) -> syn::Result<Formula> {
    Lowering { factors }.formula(expr, 0)
}

struct Lowering<'a> {
    factors: &'a [Factor],
}

impl Lowering<'_> {
    fn formula(&self, expr: &Expr, depth: usize) -> syn::Result<Formula> {
        if depth > MAX_DEPTH {
            return fail(expr, format!("this is nested more than {MAX_DEPTH} deep; flatten it"));
        }
        let inner = |expr| self.formula(expr, depth + 1);
        match peel(expr) {
            Expr::Unary(unary) if matches!(unary.op, UnOp::Not(_)) => Ok(!inner(&unary.expr)?),
            Expr::Binary(binary) if matches!(binary.op, BinOp::And(_) | BinOp::Or(_)) => {
                let parts = operands(binary).into_iter().map(inner).collect::<syn::Result<_>>()?;
                Ok(if let BinOp::And(_) = binary.op {
                    Formula::All(parts)
                } else {
                    Formula::Any(parts)
                })
            }
            Expr::Binary(binary) => self.comparison(binary),
            Expr::If(choice) => {
                let (condition, then) = (inner(&choice.cond)?, inner(only(&choice.then_branch)?)?);
                let otherwise = choice.else_branch.as_ref().map(|(_, branch)| inner(branch));
                Ok(condition.implies(then, otherwise.transpose()?))
            }
            Expr::Block(block) => inner(only(&block.block)?),
            Expr::Macro(call)
                if call.mac.path.segments.last().is_some_and(|s| s.ident == "matches") =>
            {
                self.matches(&call.mac)
            }
            other => match (syntax::literal(other), ident(other)) {
                (Some(Lit::Bool(truth)), _) if truth.value => Ok(Formula::All(Vec::new())),
                (Some(Lit::Bool(_)), _) => Ok(Formula::Any(Vec::new())),
                (_, Some(ident)) => self.flag(ident),
                _ => fail(other, GRAMMAR),
            },
        }
    }

    fn flag(&self, ident: &Ident) -> syn::Result<Formula> {
        let factor = factors::find(self.factors, ident)?;
        let values = &self.factors[factor].values;
        if values.iter().any(|value| value.identity != "true" && value.identity != "false") {
            return fail(
                ident,
                format!("`{ident}` is not a bool; compare it with one of its values"),
            );
        }
        Ok(Formula::matching(factor, values.len(), |value| values[value].identity == "true"))
    }

    fn comparison(&self, binary: &ExprBinary) -> syn::Result<Formula> {
        let passes: fn(Ordering) -> bool = match binary.op {
            BinOp::Eq(_) => Ordering::is_eq,
            BinOp::Ne(_) => Ordering::is_ne,
            BinOp::Lt(_) => Ordering::is_lt,
            BinOp::Le(_) => Ordering::is_le,
            BinOp::Gt(_) => Ordering::is_gt,
            BinOp::Ge(_) => Ordering::is_ge,
            _ => return fail(binary.op, GRAMMAR),
        };
        let is_equality = matches!(binary.op, BinOp::Eq(_) | BinOp::Ne(_));
        let factor = |side: &Expr| ident(side).map(|ident| factors::find(self.factors, ident));
        let (factor, constant, is_reversed) = match (factor(&binary.left), factor(&binary.right)) {
            (Some(Ok(left)), Some(Ok(right))) => {
                return self.between(binary, [left, right], is_equality, passes);
            }
            (Some(Ok(left)), _) => (left, &binary.right, false),
            (_, Some(Ok(right))) => (right, &binary.left, true),
            (Some(Err(unknown)), _) | (_, Some(Err(unknown))) => return Err(unknown),
            (None, None) => {
                return fail(binary, "one side of a comparison must be a factor's name");
            }
        };
        let level = self.factors[factor].values.len();
        if is_equality {
            let index = usize::from(self.factors[factor].index(constant)?);
            return Ok(Formula::matching(factor, level, |value| passes(value.cmp(&index))));
        }
        let numbers = self.integers(factor, binary)?;
        let Some((bound, _)) = syntax::integer(constant) else {
            return fail(constant, "only integer literals can be ordered; use `matches!`");
        };
        Ok(Formula::matching(factor, level, |value| {
            let order = numbers[value].cmp(&bound);
            passes(if is_reversed { order.reverse() } else { order })
        }))
    }

    fn between(
        &self,
        binary: &ExprBinary,
        [left, right]: [usize; 2],
        is_equality: bool,
        passes: fn(Ordering) -> bool,
    ) -> syn::Result<Formula> {
        let (a, b) = (&self.factors[left].values, &self.factors[right].values);
        let sides = ((left, a.len()), (right, b.len()));
        if is_equality {
            let test = |i: usize, j: usize| passes(a[i].identity.cmp(&b[j].identity));
            return Ok(Formula::relating(sides.0, sides.1, test));
        }
        let (a, b) = (self.integers(left, binary)?, self.integers(right, binary)?);
        Ok(Formula::relating(sides.0, sides.1, |i, j| passes(a[i].cmp(&b[j]))))
    }

    fn integers(&self, factor: usize, place: impl quote::ToTokens) -> syn::Result<Vec<i128>> {
        let Factor { name, values, .. } = &self.factors[factor];
        values.iter().map(factors::Value::integer).collect::<Option<_>>().ok_or_else(|| {
            let message = format!(
                "`{name}` has values that are not integer literals, so it has \
                 no order; list values with `matches!`"
            );
            syn::Error::new_spanned(place, message)
        })
    }

    fn matches(&self, call: &Macro) -> syn::Result<Formula> {
        let (subject, alternatives) = call.parse_body_with(matches_arguments)?;
        let factor = factors::find(self.factors, &subject)?;
        let mut values = Vec::new();
        for alternative in &alternatives {
            match (self.factors[factor].index(alternative), peel(alternative)) {
                (Err(_), Expr::Range(range)) => {
                    let (first, last, _) = factors::range_ends(range)?;
                    let numbers = self.integers(factor, range)?.into_iter().zip(0..);
                    values.extend(
                        numbers.filter(|(n, _)| (first..=last).contains(n)).map(|(_, v)| v),
                    );
                }
                (index, _) => values.push(index?),
            }
        }
        values.sort_unstable();
        values.dedup();
        Ok(Formula::In(factor, values))
    }
}

fn matches_arguments(input: ParseStream) -> syn::Result<(Ident, Vec<Expr>)> {
    let subject = input.parse()?;
    input.parse::<Token![,]>()?;
    input.parse::<Option<Token![|]>>()?;
    let mut alternatives = Vec::new();
    while !input.is_empty() {
        let mut tokens = TokenStream::new();
        while !(input.is_empty() || input.peek(Token![|]) || input.peek(Token![,])) {
            if input.peek(Token![if]) {
                return Err(input.error("a guard cannot go here; join it on with `&&`"));
            }
            tokens.extend([input.parse::<TokenTree>()?]);
        }
        alternatives.push(syn::parse2(tokens)?);
        input.parse::<Option<TokenTree>>()?;
    }
    Ok((subject, alternatives))
}

/// The operands of a chain of one operator, which may be too long to recurse over.
fn operands(binary: &ExprBinary) -> Vec<&Expr> {
    let (mut operands, mut left) = (vec![&*binary.right], &*binary.left);
    while let Expr::Binary(inner) = left
        && discriminant(&inner.op) == discriminant(&binary.op)
    {
        operands.push(&inner.right);
        left = &inner.left;
    }
    operands.push(left);
    operands.reverse();
    operands
}

fn only(block: &Block) -> syn::Result<&Expr> {
    match &block.stmts[..] {
        [Stmt::Expr(expr, None)] => Ok(expr),
        _ => fail(block, "expected one condition, with no `;`; join several with `&&`"),
    }
}

fn ident(expr: &Expr) -> Option<&Ident> {
    if let Expr::Path(path) = peel(expr) { path.path.get_ident() } else { None }
}
