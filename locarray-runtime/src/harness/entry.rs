//! The functions that a row's test calls.
//!
//! The *body* is the user's function, called with a row's values. Where no attribute wraps it, the
//! row's test calls [`Test::run`]. Otherwise the attributes go on an *inner function*, which calls
//! [`Test::run_inner`], and the row's test is an *outer function* that passes it to
//! [`Test::run_outer`]. So a failure that an attribute raises is recorded like any other.

use super::attempt::{Attempt, RunAttempt};
use super::batch::Batch;
use super::child::ParentLink;
use super::console::abandon;
use super::panics::{self, Panic};
use super::returns::RowResult;
use super::row_test::{RowTest, Wrapping};
use super::schedule::NamedRow;
use super::slots::{self, FilledSlot};
use super::test::Test;
use super::{exploration, host};
use crate::descriptor::ROW_VARIABLE;
use crate::model::Value;
use std::sync::Arc;

/// Calls the user's function with a row of value indices.
type Dispatcher = fn(&[Value]) -> RowResult;

/// Stands in for values of generic types that were not compiled together.
pub fn not_compiled() -> RowResult {
    abandon(&format!(
        "this row was not compiled in; set {ROW_VARIABLE} for the build too"
    ))
}

/// Called where a branch was taken that the attribute had thought could not be.
pub fn reached_absent(factor: &str) -> ! {
    abandon(&format!(
        "`{factor}` was reached in a row where it seemed not to apply, so it has no value; move its \
         `vary!` out of the branch"
    ))
}

impl Test {
    /// Runs the row at `position`, and ends just as `body` did.
    pub fn run(&'static self, position: usize, body: Dispatcher) -> RowResult {
        self.run_rows(position, Wrapping::Bare, &|attempt| {
            attempt.run_body(self, &mut &body)
        })
    }

    /// [`Test::run`] for an `async fn`.
    pub async fn run_async(
        &self,
        position: usize,
        body: impl AsyncFn(&[Value]) -> RowResult,
    ) -> RowResult {
        if let Some(refusal) = self.refuse_outdated_files(position) {
            return refusal;
        }
        let offer = self.start_test(position);
        let mut row_test = RowTest::begin(self, position, Wrapping::Bare, offer);
        while let Some(attempt) = row_test.start_attempt() {
            row_test.finish_attempt(attempt.run_async_body(self, &body).await);
        }
        row_test.end()
    }

    /// Runs the row at `position` through its inner function, and ends just as that did.
    pub fn run_outer(&'static self, position: usize, inner: fn() -> RowResult) -> RowResult {
        self.run_rows(position, Wrapping::InAttributes, &|attempt| {
            let _slot = FilledSlot::new(self, position, attempt);
            panics::catch(inner)
        })
    }

    /// Has `run` run whichever rows fall to the test at `position`.
    fn run_rows(&'static self, position: usize, wrapping: Wrapping, run: RunAttempt) -> RowResult {
        if let Some(batch) = Batch::of_this_process() {
            return batch.work(self, run);
        }
        if let Some(refusal) = self.refuse_outdated_files(position) {
            return refusal;
        }
        let offer = self.start_test(position);
        if self.is_exploration(position) && offer.is_none() {
            return exploration::run(self, position, run);
        }

        let mut row_test = RowTest::begin(self, position, wrapping, offer);
        while let Some(attempt) = row_test.start_attempt() {
            row_test.finish_attempt(run(attempt));
        }
        row_test.end()
    }

    /// Returns the offer that a parent process has made to the test at `position`, if any.
    fn start_test(&self, position: usize) -> Option<(ParentLink, NamedRow)> {
        if host::is_bare() {
            return None;
        }
        #[cfg(any(unix, windows))]
        super::capture::capture_once();
        ParentLink::find(self, position)
    }

    /// Runs `body` with the values that the outer function at `position` is trying.
    pub fn run_inner(
        &self,
        position: usize,
        body: impl FnOnce(&[Value]) -> RowResult,
    ) -> RowResult {
        // Each row with injected parameters compiles this function anew, so it does no more than
        // hide the closure's type.
        let mut body = Some(body);
        self.run_inner_once(position, &mut |row| body.take().expect("one call")(row))
    }

    fn run_inner_once(
        &self,
        position: usize,
        body: &mut dyn FnMut(&[Value]) -> RowResult,
    ) -> RowResult {
        let attempt = self.current_attempt(position);
        attempt.run_body(self, body).unwrap_or_else(Panic::resume)
    }

    /// [`Test::run_inner`] for an `async fn`.
    pub async fn run_inner_async(
        &self,
        position: usize,
        body: impl AsyncFnOnce(&[Value]) -> RowResult,
    ) -> RowResult {
        let attempt = self.current_attempt(position);
        let ending = attempt.run_async_body(self, body).await;
        ending.unwrap_or_else(Panic::resume)
    }

    fn current_attempt(&self, position: usize) -> Arc<Attempt> {
        if let Some(attempt) = slots::get(self, position) {
            return attempt;
        }

        // No outer function is waiting: a time-out ended it before this thread started, or an
        // attribute made a test of the inner function in some way of its own.
        let stand_in = if self.is_exploration(position) {
            0
        } else {
            position
        };
        Arc::new(Attempt::new(NamedRow::of_array(self, stand_in), None))
    }
}
