//! What the code that the macros write calls to make a row's values.

use super::returns::{RowError, RowResult};
use crate::model::Value;
use std::fmt::Debug;
use std::pin::Pin;

/// The one value of a factor that was evaluated.
pub fn chosen<T, const N: usize>(candidates: [Option<T>; N]) -> T {
    let value = candidates.into_iter().flatten().next();
    value.expect("a row has a value of each factor")
}

/// The indices for a function's `vary!`s. As an array, they can be copied into any closure. Whoever
/// calls such a function directly sees this name in the compiler's error.
#[derive(Debug)]
pub struct GivenByVaryFrom<const N: usize>(pub [Value; N]);

/// The `N` indices of `row` from `start` on.
pub fn part_of_row<const N: usize>(row: &[Value], start: usize) -> GivenByVaryFrom<N> {
    GivenByVaryFrom(std::array::from_fn(|offset| row[start + offset]))
}

/// Returns `value`. The second argument is there for the compiler to check its `match`.
pub fn exhaustive<T>(value: T, _: fn(Exhaustive<T>)) -> T {
    value
}

/// What the check of `exhaustive` matches on. The compiler's error quotes the next line, which is
/// the only way to add to that error.
pub struct Exhaustive<T>(pub T); // List that variant. If it is `_`, drop the word `exhaustive`.

/// The future that `make` returns, on the heap.
///
/// An unoptimised build gives a future its full size in the frame of each function that handles it.
/// This frame is gone by the time the future runs.
#[inline(never)]
pub fn boxed<F: Future>(make: impl FnOnce() -> F) -> Pin<Box<F>> {
    Box::pin(make())
}

/// What a `?` in a value returns. It is not `Debug`, so that it can be made from all that is.
pub struct ValueError(RowError);

impl<E: Debug> From<E> for ValueError {
    fn from(error: E) -> Self {
        Self(RowError::of(&error))
    }
}

/// Fails a row whose values could not be evaluated.
pub fn evaluated(result: Result<RowResult, ValueError>) -> RowResult {
    result.map_err(|error| error.0)?
}
