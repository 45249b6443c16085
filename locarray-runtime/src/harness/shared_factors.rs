//! What `from` needs of a type or a function, and the compiler's errors for one that lacks it.

use super::support::GivenByVaryFrom;
use crate::model::Value;

/// What `#[derive(Factors)]` implements.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no factors",
    label = "put `#[derive(locarray::Factors)]` on this type",
    note = "for another crate's type, make it in a function with `#[locarray::factors]`, and name that",
    note = "for a field, you can also list values with `#[factors(a, b)]`, or write `#[factors(default)]`",
    note = "if the type has the derive, mend the error in it; types that hold each other need one such field"
)]
pub trait FromRow {
    /// The value for `row`, which starts with the index of the type's first factor.
    fn from_row(row: &[Value]) -> Self;
}

/// Compiles if `T` has the derive.
pub fn derives_factors<T: FromRow>() {}

/// A function of `N` factors, as `#[locarray::factors]` writes it. A plain bound would only have the
/// compiler count the arguments of any other. So `(&function).marking()` finds this method first,
/// and otherwise falls through to that of [`OtherFunction`].
pub trait MarkedFunction<T, const N: usize> {
    /// What [`has_factors`] accepts.
    fn marking(&self) -> bool {
        true
    }
}

impl<F: Fn(GivenByVaryFrom<N>) -> T, T, const N: usize> MarkedFunction<T, N> for F {}

/// See [`MarkedFunction`].
pub trait OtherFunction {
    /// What [`has_factors`] refuses.
    fn marking(&self) {}
}

impl<F> OtherFunction for &F {}

#[diagnostic::on_unimplemented(
    message = "this function has no factors",
    label = "put `#[locarray::factors]` on it, and `vary!` in its body"
)]
pub trait Marked {}

#[diagnostic::do_not_recommend]
impl Marked for bool {}

/// Compiles for the marking of a function that has the attribute.
pub fn has_factors(_: impl Marked) {}
