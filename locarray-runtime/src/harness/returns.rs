//! Turns whatever a test function returns into a pass or a failure, as the test harness would.
//!
//! The expansion writes `Returned(value).row_result()`. Method lookup tries the receiver by value
//! first, so a `Result` gets [`FailedResult`], which keeps the error's text, and any other type
//! falls through to [`AnyTermination`].

use super::panics;
use crate::model::Model;
use crate::outcome::Failure;
use std::fmt;
use std::process::{ExitCode, Termination};

/// What a row returns to the harness.
pub type RowResult = Result<(), RowError>;

/// A row's `Err` or failing exit code.
pub struct RowError {
    text: String,
    is_exit_code: bool,
}

impl RowError {
    pub(super) fn of(error: &dyn fmt::Debug) -> Self {
        Self {
            text: format!("{error:?}"),
            is_exit_code: false,
        }
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn failure(&self, model: &Model) -> Failure {
        if self.is_exit_code {
            Failure::plain(&self.text)
        } else {
            Failure::returned(&self.text, model)
        }
    }
}

/// The harness prints this after `Error: `, so it reads as the user's own error would.
impl fmt::Debug for RowError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// googletest's attribute needs this of a test's error.
impl fmt::Display for RowError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A test function's return value. It is in an `Option` so that [`AnyTermination`] can take it
/// through a reference.
pub struct Returned<T>(pub Option<T>);

/// Judges a `Result`.
pub trait FailedResult {
    /// `Err` if the row failed.
    fn row_result(self) -> RowResult;
}

impl<T: Termination, E: fmt::Debug> FailedResult for Returned<Result<T, E>> {
    fn row_result(self) -> RowResult {
        match self.0.transpose() {
            Ok(value) => (&mut Returned(value)).row_result(),
            Err(error) => Err(RowError::of(&error)),
        }
    }
}

/// Judges `()`, `ExitCode` and every other `Termination`.
pub trait AnyTermination {
    /// `Err` if the row failed.
    fn row_result(self) -> RowResult;
}

impl<T: Termination> AnyTermination for &mut Returned<T> {
    fn row_result(self) -> RowResult {
        let code = self.0.take().map_or(ExitCode::SUCCESS, Termination::report);
        if code == ExitCode::SUCCESS {
            return Ok(());
        }

        // An `ExitCode` does not tell its number, but it can be compared.
        let number = (1..=u8::MAX)
            .find(|&number| ExitCode::from(number) == code)
            .unwrap_or(1);
        Err(RowError {
            text: format!("exit code {number}"),
            is_exit_code: true,
        })
    }
}

/// Judges a function that returns `()`, or never.
pub fn returned_nothing((): ()) -> RowResult {
    Ok(())
}

/// Fails a row's test that cannot return its error.
pub fn panic_on_error(result: RowResult) {
    if let Err(error) = result {
        eprintln!("Error: {error}");
        panics::fail_quietly();
    }
}
