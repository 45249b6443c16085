//! The functions that a row's test calls.
//!
//! The *body* is the user's function, called with a row's values. Where attributes wrap it, they go
//! on an *inner function*, which calls [`Test::run_inner`], and the row's test is an *outer function*
//! that passes it to [`Test::run_outer`]. So a failure that an attribute raises is recorded like any
//! other. Without such attributes, [`Test::run`] plays both parts.

use super::attempt::{Attempt, NamedRow};
use super::batch::Batch;
use super::console::abandon;
use super::offer::{self, Offer};
use super::panics::Panic;
use super::returns::RowResult;
use super::slots::{self, FilledSlot, Inner};
use super::test::Test;
use super::{capture, exploration, given_row, host, row_test};
use crate::descriptor::ROW_VARIABLE;
use crate::model::Value;
use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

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

/// What a test finds as it starts.
enum Start {
    /// It must run nothing, and end so.
    Refused(RowResult),
    /// The same test is running in the parent process, which has chosen the row and records it.
    Child(FilledSlot),
    /// It is to run its own rows.
    Own { _offer: Option<Offer> },
}

impl Test {
    /// Runs the row at `position`, and ends just as `body` did.
    pub fn run(&'static self, position: usize, body: Dispatcher) -> RowResult {
        self.run_rows(position, &|| self.run_inner_once(position, &mut &body))
    }

    /// Runs the row at `position` through its inner function, and ends just as that did.
    pub fn run_outer(&'static self, position: usize, inner: fn() -> RowResult) -> RowResult {
        self.run_rows(position, &inner)
    }

    /// Has `inner` run whichever rows fall to the test at `position`.
    fn run_rows(&'static self, position: usize, inner: Inner) -> RowResult {
        if let Some(batch) = Batch::of_this_process() {
            return batch.work(self, position, inner);
        }
        match self.start(position) {
            Start::Refused(result) => result,
            Start::Child(slot) => slots::call(&slot.0, inner).unwrap_or_else(Panic::resume),
            Start::Own { .. } if self.is_exploration(position) => {
                exploration::run(self, position, inner)
            }
            Start::Own { .. } => finish_at_once(row_test::run(self, position, |attempt| {
                std::future::ready(slots::call(&attempt, inner))
            })),
        }
    }

    /// [`Test::run`] for an `async fn`.
    pub async fn run_async(
        &'static self,
        position: usize,
        body: impl AsyncFn(&[Value]) -> RowResult,
    ) -> RowResult {
        let body = &body;
        match self.start(position) {
            Start::Refused(result) => result,
            Start::Child(_slot) => self.run_inner_async(position, body).await,
            Start::Own { .. } => {
                let run = |attempt: Arc<Attempt>| async move { attempt.run_async_body(body).await };
                row_test::run(self, position, run).await
            }
        }
    }

    fn start(&'static self, position: usize) -> Start {
        if host::is_bare() {
            return Start::Own { _offer: None };
        }
        if let Some(refusal) = self.refuse_outdated_files(position) {
            return Start::Refused(refusal);
        }
        capture::capture_once();

        // Any body can start the test binary again. Such a child finds the values of an ordinary
        // row by the test's name, and needs no offer.
        if !(self.may_fork || self.is_exploration(position) || given_row::is_set_by_user()) {
            return Start::Own { _offer: None };
        }
        match offer::take_from_parent(self, position) {
            Some(attempt) => Start::Child(FilledSlot::new(attempt)),
            None => Start::Own {
                _offer: Offer::make(self, position),
            },
        }
    }

    /// Runs `body` with the values that the outer function at `position` is trying.
    pub fn run_inner(
        &'static self,
        position: usize,
        body: impl FnOnce(&[Value]) -> RowResult,
    ) -> RowResult {
        // Each row with injected parameters compiles this function anew, so it does no more than
        // hide the closure's type.
        let mut body = Some(body);
        self.run_inner_once(position, &mut |row| body.take().expect("one call")(row))
    }

    fn run_inner_once(
        &'static self,
        position: usize,
        body: &mut dyn FnMut(&[Value]) -> RowResult,
    ) -> RowResult {
        let attempt = self.current_attempt(position);
        attempt.run_body(body).unwrap_or_else(Panic::resume)
    }

    /// [`Test::run_inner`] for an `async fn`.
    pub async fn run_inner_async(
        &'static self,
        position: usize,
        body: impl AsyncFnOnce(&[Value]) -> RowResult,
    ) -> RowResult {
        let attempt = self.current_attempt(position);
        let ending = attempt.run_async_body(body).await;
        ending.unwrap_or_else(Panic::resume)
    }

    fn current_attempt(&'static self, position: usize) -> Arc<Attempt> {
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
        let row = NamedRow::of_array(self, stand_in);
        Arc::new(Attempt::new(self, position, row))
    }
}

/// The steps of a row's test are written once, as a future, for plain and `async` functions alike.
/// With a plain one, that future never waits.
fn finish_at_once(steps: impl Future<Output = RowResult>) -> RowResult {
    match pin!(steps).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => unreachable!("a plain function has ended when it returns"),
    }
}
