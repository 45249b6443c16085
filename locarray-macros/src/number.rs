//! The numbers by which constraints order values.

use crate::errors::fail;
use crate::syntax::{self, peel};
use std::ops::RangeInclusive;
use syn::{BinOp, Expr, ExprRange, RangeLimits, UnOp};

/// What [`of`] reads, for errors.
pub(crate) const FORMS: &str = "integers such as `7`, `1 << 20` or `usize::MAX`";

/// The value of an integer literal, of a type's `MIN` or `MAX`, or of arithmetic on those.
pub(crate) fn of(expr: &Expr) -> Option<i128> {
    match peel(expr) {
        Expr::Lit(_) => syntax::integer(expr).map(|integer| integer.value),
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => of(&unary.expr)?.checked_neg(),
        Expr::Path(path) => match &syntax::segment_names(&path.path)[..] {
            [.., ty, limit] => limit_of(ty, limit),
            _ => None,
        },
        Expr::Binary(binary) => {
            let (left, right) = (of(&binary.left)?, of(&binary.right)?);
            match binary.op {
                BinOp::Add(_) => left.checked_add(right),
                BinOp::Sub(_) => left.checked_sub(right),
                BinOp::Mul(_) => left.checked_mul(right),
                BinOp::Div(_) => left.checked_div(right),
                BinOp::Shl(_) => left.checked_mul(2_i128.checked_pow(right.try_into().ok()?)?),
                _ => None,
            }
        }
        _ => None,
    }
}

/// `usize` counts as 64 bits everywhere, so that a model has one array on all platforms. `u128::MAX`
/// counts as `i128::MAX`, which keeps its place among the others.
fn limit_of(ty: &str, limit: &str) -> Option<i128> {
    let width = ty
        .strip_prefix(['i', 'u'])
        .filter(|_| syntax::is_primitive(ty))?;
    let bits: u32 = width.parse().unwrap_or(64);
    let is_signed = ty.starts_with('i');
    let value_bits = (bits - u32::from(is_signed)).min(127);
    let max = i128::MAX >> (127 - value_bits);
    match limit {
        "MAX" => Some(max),
        "MIN" if is_signed => Some(-max - 1),
        "MIN" => Some(0),
        _ => None,
    }
}

/// The numbers of a range in a condition, which may lack an end.
pub(crate) fn range(written: &ExprRange) -> syn::Result<RangeInclusive<i128>> {
    let read =
        |end: &Expr| of(end).map_or_else(|| fail(end, format!("a range's ends are {FORMS}")), Ok);
    let first = written.start.as_deref().map_or(Ok(i128::MIN), read)?;
    let last = match (written.end.as_deref(), written.limits) {
        (None, _) => i128::MAX,
        (Some(end), RangeLimits::Closed(_)) => read(end)?,
        (Some(end), RangeLimits::HalfOpen(_)) => read(end)?.saturating_sub(1),
    };
    Ok(first..=last)
}
