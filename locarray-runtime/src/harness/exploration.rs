//! The test that `explore` adds: it runs rows outside the array, one after another, and records each.
//!
//! They run in this process, as the array's rows do, so that they take the same locks.

use super::attempt::{Attempt, NamedRow};
use super::exploration_report::{EarlyStop, Report};
use super::panics::{self, Panic, Watch};
use super::recorder::Recorder;
use super::returns::RowResult;
use super::running_row::RunningRow;
use super::slots::Inner;
use super::test::Test;
use super::{console, host, row_thread};
use crate::array::ExploredRows;
use crate::descriptor::EXPLORE_NAME;
use crate::outcome::{Failure, Outcome};
use crate::stored::exploration::{EVENT_ROW, ended_line, started_line, wanted_line};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

/// The test stops after this many failures. More would seldom change the causes that are named.
pub const MAX_FAILURES: usize = 250;
/// It stops after this many if no row has passed. Such rows tell nothing apart, and in a snapshot
/// test each may leave a file.
const MAX_FAILURES_WITHOUT_A_PASS: usize = 32;
/// It stops once the failing rows have taken this long, as they do where each waits for a time-out.
const MAX_FAILING_TIME: Duration = Duration::from_secs(10);

/// Runs the rows, and fails if any does. The test has no `#[should_panic]`, whatever its rows have.
pub(super) fn run(test: &'static Test, position: usize, inner: Inner) -> RowResult {
    let exploration = Arc::new(Exploration {
        test,
        position,
        recorder: Recorder::start(test, EVENT_ROW),
        report: Mutex::new(Report::new(test)),
        running: RunningRow::new(test),
    });
    let watch = exploration.running.watch();
    let ran = exploration.run_rows(inner);
    drop(watch);

    if !exploration.end(ran) {
        if cfg!(panic = "abort") {
            console::say(&(test.title(EXPLORE_NAME) + console::ABORT_MARK));
        }
        panics::fail_quietly();
    }
    Ok(())
}

/// It is shared with the panic hook, which ends it if the process is about to abort.
struct Exploration {
    test: &'static Test,
    position: usize,
    recorder: Recorder,
    report: Mutex<Report>,
    running: Arc<RunningRow>,
}

impl Exploration {
    /// The error says why the rows cannot be run, or cannot be trusted.
    fn run_rows(self: &Arc<Self>, inner: Inner) -> Result<(), String> {
        let test = self.test;
        let plan = test.plan();
        let explore = plan.explore.as_ref().expect("the test has the option");
        let wanted = explore.rows_wanted(plan.model.factors.len())?;
        self.recorder.note(wanted_line(wanted));

        let shared = Arc::clone(self);
        let watch = Arc::new(Watch {
            is_quiet: true,
            before_abort: Some(Box::new(move |panic| shared.before_abort(panic, wanted))),
        });

        let mut rows = ExploredRows::of(plan)
            .take(wanted)
            .map(|values| values.map(|values| NamedRow::extra(test, values)));
        let mut next = rows.next();
        let mut failing_time = Duration::ZERO;
        while let Some(row) = next.take() {
            let row = row.map_err(|error| error.to_string())?;
            if let Some(reason) = self.reason_to_stop(failing_time) {
                self.report().stop_early(reason, wanted);
                break;
            }
            let began = host::now();
            self.running.set(&row.values);
            self.recorder.note(started_line(&row.values));

            let mut attempt = Attempt::new(test, self.position, row);
            attempt.watch = Arc::clone(&watch);
            let verdict = row_thread::run(attempt, inner, &mut || next = rows.next());
            if verdict.outcome != Outcome::Passed {
                failing_time += began.map_or(Duration::ZERO, |began| began.elapsed());
            } else if !verdict.has_body_run {
                let reason = "an attribute skipped the function, or ran it in a process that \
                     could not be told its row; remove `explore`";
                return Err(reason.into());
            }
            self.end_row(verdict.outcome);
        }
        Ok(())
    }

    fn reason_to_stop(&self, failing_time: Duration) -> Option<EarlyStop> {
        let report = self.report();
        let limit = if report.failures() == report.rows_run() {
            MAX_FAILURES_WITHOUT_A_PASS
        } else {
            MAX_FAILURES
        };
        if report.has_met_poisoned_lock() {
            Some(EarlyStop::PoisonedLock)
        } else if report.failures() >= limit {
            Some(EarlyStop::ManyFailures)
        } else if failing_time >= MAX_FAILING_TIME {
            Some(EarlyStop::SlowFailures)
        } else {
            None
        }
    }

    fn end_row(&self, outcome: Outcome) {
        self.recorder.note(ended_line(&outcome));
        self.report().add(self.running.get(), outcome);
    }

    /// Prints the report, and says whether the test has passed. `ran` is from [`Self::run_rows`].
    fn end(&self, ran: Result<(), String>) -> bool {
        let report = self.report();
        if let Some(explanation) = report.explanation() {
            console::tell(&explanation);
        }
        let trouble = match ran {
            Ok(()) => report.headline(),
            Err(reason) => {
                let title = self.test.title(EXPLORE_NAME);
                console::tell(&format!("{title} cannot go on: {reason}"));
                Some(reason)
            }
        };
        let Some(trouble) = trouble else {
            eprintln!("locarray: {}", report.digest_line());
            self.recorder.finish(&Outcome::Passed, None);
            return true;
        };
        console::tell(&report.digest_line());
        let outcome = Outcome::Failed(Failure::plain(trouble));
        self.recorder.finish(&outcome, None);
        false
    }

    /// The running row will never return. See the same in `row_test`.
    fn before_abort(&self, panic: Panic, wanted: usize) {
        if !cfg!(panic = "abort") {
            return self.running.tell("is aborting");
        }
        console::say(&(self.test.title(EXPLORE_NAME) + console::ABORT_MARK));
        self.end_row(self.test.judge(&Err(panic)));
        self.report().stop_early(EarlyStop::Abort, wanted);
        self.end(Ok(()));
    }

    fn report(&self) -> MutexGuard<'_, Report> {
        let guard = self.report.lock();
        guard.expect("no user code runs under this lock")
    }
}
