//! An *attempt*: one run of one row of values, shared by the outer function and the body.
//!
//! The body may run on any thread, more than once, or not at all, and it may outlive the outer
//! function's wait for it. It reports only to its own attempt, so it cannot disturb a later one.

use super::background::Timer;
use super::notes::{self, Moment};
use super::panics::{self, Expect, Panic, Watch};
use super::returns::RowResult;
use super::row_name::with_row_name;
use super::support::boxed;
use super::test::{Ending, Test};
use super::{host, watchdog};
use crate::descriptor::{extra_row, extra_row_name};
use crate::model::{Row, Value};
use crate::outcome::{Failure, Outcome, Relay};
use std::sync::{Arc, Mutex, MutexGuard};
use std::task::Poll;
use std::time::Instant;

/// Values to run, and what `row_name()` calls them.
#[derive(Clone)]
pub(super) struct NamedRow {
    pub(super) name: String,
    pub(super) values: Row,
}

impl NamedRow {
    pub(super) fn of_array(test: &Test, position: usize) -> Self {
        Self {
            name: test.row_name(position),
            values: test.values(position),
        }
    }

    /// A row outside the array.
    pub(super) fn extra(test: &Test, values: Row) -> Self {
        let name = extra_row_name(&extra_row(test.fingerprint, &values));
        Self { name, values }
    }
}

/// Is told how a run of the body ended.
type Listener = Box<dyn Fn(&Outcome) + Send + Sync>;

pub(super) struct Attempt {
    pub(super) test: &'static Test,
    /// That of the `#[test]` which makes the attempt.
    pub(super) position: usize,
    pub(super) row: NamedRow,
    pub(super) watch: Arc<Watch>,
    /// Given in a child process, whose attribute may end it as soon as the body returns.
    pub(super) tell_parent: Option<Listener>,
    latest_body: Mutex<BodyRun>,
}

/// A run of the body. By default nothing is known of it.
#[derive(Default)]
struct BodyRun {
    /// Unknown on a bare host, and of a run in a child.
    began: Option<Instant>,
    /// Unknown until the body ends.
    outcome: Outcome,
    _watchdog: Option<Timer>,
}

/// How an attempt went.
pub(super) struct Verdict {
    /// How a test that made only this attempt is to end.
    pub(super) ending: Ending,
    pub(super) outcome: Outcome,
    /// Whether the body is known to have run to its end, here or in a child.
    pub(super) has_body_run: bool,
    pub(super) body_began: Option<Instant>,
}

impl Attempt {
    pub(super) fn new(test: &'static Test, position: usize, row: NamedRow) -> Self {
        Self {
            test,
            position,
            row,
            watch: Arc::default(),
            tell_parent: None,
            latest_body: Mutex::default(),
        }
    }

    pub(super) fn run_body(&self, body: &mut dyn FnMut(&[Value]) -> RowResult) -> Ending {
        let began = self.begin_body();
        let ending = self.enter(|| body(&self.row.values));
        self.end_body(self.outcome_of_body(&ending, began));
        ending
    }

    pub(super) async fn run_async_body(
        &self,
        body: impl AsyncFnOnce(&[Value]) -> RowResult,
    ) -> Ending {
        let began = self.begin_body();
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

        self.end_body(self.outcome_of_body(&ending, began));
        ending
    }

    /// The clock and the watchdog start here, so that a wait for a lock such as `#[serial]`'s does
    /// not count against the row. The hook is wrapped here, after any that an attribute has set.
    fn begin_body(&self) -> Moment {
        panics::install_hook();
        *self.latest_body() = BodyRun {
            began: host::now(),
            outcome: Outcome::Unknown,
            _watchdog: watchdog::start(|| self.test.title(&self.row.name)),
        };
        notes::now()
    }

    pub(super) fn end_body(&self, outcome: Outcome) {
        if let Some(tell_parent) = &self.tell_parent {
            tell_parent(&outcome);
        }
        self.latest_body().outcome = outcome;
    }

    /// Runs a piece of the body.
    fn enter<T>(&self, code: impl FnOnce() -> T) -> Result<T, Panic> {
        with_row_name(&self.row.name, || panics::catch(&self.watch, code))
    }

    /// A failure that relays a thread's or a task's panic is told as that panic.
    fn outcome_of_body(&self, ending: &Ending, began: Moment) -> Outcome {
        let verdict = self.test.judge(ending);
        let relay = match ending {
            Err(panic) if verdict != Outcome::Passed => panic.as_relay(),
            Ok(Err(error)) => Relay::of(error.text()),
            _ => None,
        };
        match relay.and_then(|relay| notes::origin_of(relay, began)) {
            Some(origin) => Outcome::Failed(Failure::panic_in_row(
                &origin.location,
                &origin.message,
                self.test.model(),
            )),
            None => verdict,
        }
    }

    /// Ends the attempt, and stops its watchdog. `ending` is that of the inner function.
    pub(super) fn conclude(&self, ending: Ending) -> Verdict {
        let body = std::mem::take(&mut *self.latest_body());
        let expect = self.test.expect;

        // An attribute that forks takes `#[should_panic]` over, and returns success once the body
        // has panicked in the child. The harness still expects a panic of the outer function.
        let ending = match ending {
            Ok(Ok(())) if expect != Expect::Return && body.outcome == Outcome::Passed => {
                Err(Panic::meeting(expect))
            }
            other => other,
        };
        let has_body_run = body.outcome != Outcome::Unknown;
        let outcome = match body.outcome {
            // The verdict is the inner function's, but the body knows best what went wrong.
            failed @ Outcome::Failed(_) if !self.test.passes(&ending) => failed,
            _ => self.test.judge(&ending),
        };
        Verdict {
            ending,
            outcome,
            has_body_run,
            body_began: body.began,
        }
    }

    fn latest_body(&self) -> MutexGuard<'_, BodyRun> {
        let guard = self.latest_body.lock();
        guard.expect("no user code runs under this lock")
    }
}
