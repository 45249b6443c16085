//! Small functions that the dispatcher, which the attribute writes, calls to pass a row's values.

use super::returns::{RowError, RowResult};
use std::fmt::Debug;
use std::pin::Pin;

/// The one value of a factor that was evaluated.
pub fn chosen<T, const N: usize>(candidates: [Option<T>; N]) -> T {
    let value = candidates.into_iter().flatten().next();
    value.expect("a row has a value of each factor")
}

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
