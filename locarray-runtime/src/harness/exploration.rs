//! The test that `explore` adds: it runs rows outside the array, one after another, and records each.
//!
//! They run in this process, as the array's rows do, so that they take the same locks.

use super::attempt::{Attempt, RunAttempt};
use super::child::Offer;
use super::exploration_report::{EarlyStop, Report};
use super::recorder::Recorder;
use super::returns::RowResult;
use super::running_row::RunningRow;
use super::schedule::NamedRow;
use super::test::Test;
use super::{host, panics, row_thread};
use crate::array::ExploredRows;
use crate::descriptor::EXPLORE_NAME;
use crate::outcome::{Failure, Outcome};
use crate::stored::exploration::{EVENT_ROW, Line};
use std::sync::Arc;
use std::time::Duration;

/// The test stops after this many failures. More would seldom change the causes that are named.
pub const MAX_FAILURES: usize = 250;
/// It stops after this many if no row has passed. Such rows tell nothing apart, and in a snapshot
/// test each may leave a file.
const MAX_FAILURES_WITHOUT_A_PASS: usize = 32;
/// It stops once the failing rows have taken this long, as they do where each waits for a time-out.
const MAX_FAILING_TIME: Duration = Duration::from_secs(10);

/// Runs the rows, and fails if any does. The test has no `#[should_panic]`, whatever its rows have.
pub(super) fn run(test: &'static Test, position: usize, run_attempt: RunAttempt) -> RowResult {
    let began = host::now();
    let mut exploration = Exploration {
        test,
        position,
        run_attempt,
        recorder: began.map(|_| Recorder::start(test, EVENT_ROW)),
        offer: None,
        report: Report::new(test),
        running: RunningRow::new(test),
    };
    let watch = exploration.running.watch();
    let ran = exploration.run_rows();
    drop(watch);
    let Exploration {
        recorder, report, ..
    } = exploration;

    eprint!("{}", report.text());
    let trouble = match ran {
        Ok(()) => report.headline(),
        Err(reason) => {
            eprintln!(
                "locarray: {} cannot go on: {reason}",
                test.title(EXPLORE_NAME)
            );
            Some(reason)
        }
    };
    let outcome = trouble.map_or(Outcome::Passed, |text| {
        Outcome::Failed(Failure::plain(text))
    });
    let has_passed = outcome == Outcome::Passed;
    if let Some((recorder, began)) = recorder.zip(began) {
        recorder.finish(outcome, began.elapsed());
    }
    if !has_passed {
        panics::fail_quietly();
    }
    Ok(())
}

struct Exploration<'a> {
    test: &'static Test,
    position: usize,
    run_attempt: RunAttempt<'a>,
    recorder: Option<Recorder>,
    /// An attribute may run the body in a child, and so may the body itself.
    offer: Option<Offer>,
    report: Report,
    running: Arc<RunningRow>,
}

impl Exploration<'_> {
    /// The error says why the rows cannot be run, or cannot be trusted.
    fn run_rows(&mut self) -> Result<(), String> {
        let test = self.test;
        let plan = test.plan();
        let explore = plan.explore.as_ref().expect("the test has the option");
        let wanted = explore.rows_wanted(plan.model.factors.len())?;
        self.note(&Line::Explore(wanted));

        let mut rows = ExploredRows::of(plan)
            .take(wanted)
            .map(|values| values.map(|values| NamedRow::extra(test, values)));
        let mut next = rows.next();
        let mut failing_time = Duration::ZERO;
        while let Some(row) = next.take() {
            let row = row.map_err(|error| error.to_string())?;
            if let Some(reason) = self.reason_to_stop(failing_time) {
                self.report.stop_early(reason, wanted);
                break;
            }
            let began = host::now();
            if !self.run_row(row, || next = rows.next())? {
                failing_time += began.map_or(Duration::ZERO, |began| began.elapsed());
            }
        }
        Ok(())
    }

    fn reason_to_stop(&self, failing_time: Duration) -> Option<EarlyStop> {
        let failures = self.report.failures();
        let limit = if failures == self.report.rows_run() {
            MAX_FAILURES_WITHOUT_A_PASS
        } else {
            MAX_FAILURES
        };
        if self.report.has_met_poisoned_lock() {
            Some(EarlyStop::PoisonedLock)
        } else if failures >= limit {
            Some(EarlyStop::ManyFailures)
        } else if failing_time >= MAX_FAILING_TIME {
            Some(EarlyStop::SlowFailures)
        } else {
            None
        }
    }

    /// Says whether the row passed. `meanwhile` runs beside it.
    fn run_row(&mut self, row: NamedRow, meanwhile: impl FnOnce()) -> Result<bool, String> {
        let values = row.values.clone();
        self.running.set(&values);
        self.note(&Line::Extra(values.clone()));
        self.offer_to_children(&row);

        let running = Arc::clone(&self.running);
        let mut attempt = Attempt::in_bulk(row);
        attempt.hush = Some(Arc::new(move || running.tell("is aborting")));
        let attempt = Arc::new(attempt);
        let run_attempt = self.run_attempt;
        let ending = row_thread::run(
            || panics::hushed(attempt.hush.as_ref(), || run_attempt(Arc::clone(&attempt))),
            meanwhile,
        );

        let body_outcome = attempt.take_body_run(self.offer.as_ref()).outcome;
        let (_, outcome) = self.test.conclude(ending, &body_outcome);
        if outcome == Outcome::Passed && body_outcome == Outcome::Unknown {
            let reason = "an attribute skipped the function, or ran it in a process that could \
                 not be told its row; remove `explore`";
            return Err(reason.into());
        }

        let has_passed = outcome == Outcome::Passed;
        self.note(&Line::Ended(outcome.clone().into()));
        self.report.add(values, outcome);
        Ok(has_passed)
    }

    fn offer_to_children(&mut self, row: &NamedRow) {
        if self.report.rows_run() == 0 && !host::is_bare() {
            self.offer = Offer::make(self.test, self.position, row);
        } else {
            self.offer.take_if(|offer| !offer.renew(row));
        }
    }

    fn note(&mut self, line: &Line) {
        if let Some(recorder) = &mut self.recorder {
            recorder.note(line);
        }
    }
}
