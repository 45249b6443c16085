//! An *attempt*: one run of one row of values, shared by the outer function and the body.
//!
//! The body may run on any thread, more than once, or not at all, and it may outlive the outer
//! function's wait for it. It reports only to its own attempt, so it cannot disturb a later one.

use super::child::{Offer, ParentLink};
use super::host;
use super::notes::Mark;
use super::panics::{self, Hush, Panic};
use super::returns::RowResult;
use super::row_name::with_row_name;
use super::schedule::NamedRow;
use super::support::boxed;
use super::test::{Ending, Test};
use super::watchdog::Watchdog;
use crate::model::Value;
use crate::outcome::{Failure, Outcome, Relay};
use std::sync::{Arc, Mutex, MutexGuard};
use std::task::Poll;
use std::time::Instant;

/// Runs an attempt's row, through whatever attributes wrap the body.
pub(super) type RunAttempt<'a> = &'a (dyn Fn(Arc<Attempt>) -> Ending + Sync);

pub(super) struct Attempt {
    pub(super) row: NamedRow,
    /// Where the body's outcome goes too, if the attempt is a parent process's.
    parent: Option<ParentLink>,
    latest_body: Mutex<Option<BodyRun>>,
    /// Whether it is one of many rows that a test runs. Marking the threads of each would cost time.
    is_in_bulk: bool,
    pub(super) hush: Option<Hush>,
}

/// A run of the body. By default nothing is known of it.
#[derive(Default)]
pub(super) struct BodyRun {
    /// Unknown on a bare host, and of a run in a child.
    pub(super) began: Option<Instant>,
    /// Unknown until the body ends.
    pub(super) outcome: Outcome,
    _watchdog: Option<Watchdog>,
}

impl Attempt {
    pub(super) fn new(row: NamedRow, parent: Option<ParentLink>) -> Self {
        Self {
            row,
            parent,
            latest_body: Mutex::new(None),
            is_in_bulk: false,
            hush: None,
        }
    }

    pub(super) fn in_bulk(row: NamedRow) -> Self {
        Self {
            is_in_bulk: true,
            ..Self::new(row, None)
        }
    }

    pub(super) fn run_body(
        &self,
        test: &Test,
        body: &mut dyn FnMut(&[Value]) -> RowResult,
    ) -> Ending {
        let mark = self.begin_body(test);
        let ending = self.enter(|| body(&self.row.values));
        self.end_body(outcome_of_body(test, &ending, &mark));
        ending
    }

    pub(super) async fn run_async_body(
        &self,
        test: &Test,
        body: impl AsyncFnOnce(&[Value]) -> RowResult,
    ) -> Ending {
        let mark = self.begin_body(test);
        let mut future = boxed(|| body(&self.row.values));

        // The row is entered for each poll, since other tasks may run on the thread in between.
        let entered =
            std::future::poll_fn(
                |context| match self.enter(|| future.as_mut().poll(context)) {
                    Ok(progress) => progress.map(Ok),
                    Err(panic) => Poll::Ready(Err(panic)),
                },
            );
        let ending = entered.await;

        self.end_body(outcome_of_body(test, &ending, &mark));
        ending
    }

    /// The latest run of the body: in this process, or else in a child that took the `offer`.
    /// Dropping it stops its watchdog.
    pub(super) fn take_body_run(&self, offer: Option<&Offer>) -> BodyRun {
        let here = self.latest_body().take();
        here.unwrap_or_else(|| BodyRun {
            outcome: offer.and_then(Offer::reported_outcome).unwrap_or_default(),
            ..BodyRun::default()
        })
    }

    /// The clock and the watchdog start here, so that a wait for a lock such as `#[serial]`'s does
    /// not count against the row. The hook is wrapped here, after any that an attribute has set.
    fn begin_body(&self, test: &Test) -> Mark {
        panics::install_hook();
        *self.latest_body() = Some(BodyRun {
            began: host::now(),
            outcome: Outcome::Unknown,
            _watchdog: Watchdog::start(|| test.title(&self.row.name)),
        });
        let mark = Mark::put_on_this_thread();
        if !self.is_in_bulk {
            mark.pass_on();
        }
        mark
    }

    fn end_body(&self, outcome: Outcome) {
        // An attribute that forks ends the child as soon as the body returns.
        if let Some(parent) = &self.parent {
            parent.report(outcome.clone());
        }
        if let Some(run) = self.latest_body().as_mut() {
            run.outcome = outcome;
        }
    }

    /// Runs a piece of the body.
    fn enter<T>(&self, code: impl FnOnce() -> T) -> Result<T, Panic> {
        with_row_name(&self.row.name, || {
            panics::hushed(self.hush.as_ref(), || panics::catch(code))
        })
    }

    fn latest_body(&self) -> MutexGuard<'_, Option<BodyRun>> {
        let guard = self.latest_body.lock();
        guard.expect("no user code runs under this lock")
    }
}

/// The verdict on `ending`. A failure that relays a thread's or a task's panic is told as that panic.
fn outcome_of_body(test: &Test, ending: &Ending, mark: &Mark) -> Outcome {
    let verdict = test.judge(ending);
    let relay = match ending {
        Err(panic) if verdict != Outcome::Passed => panic.as_relay(),
        Ok(Err(error)) => Relay::of(error.text()),
        _ => None,
    };
    match relay.and_then(|relay| mark.origin_of(relay)) {
        Some(origin) => Outcome::Failed(Failure::panic_in_row(
            &origin.location,
            &origin.message,
            test.model(),
        )),
        None => verdict,
    }
}
