//! One row's test from start to end: its attempts, their records, and its verdict.

use super::attempt::{Attempt, NamedRow, Verdict};
use super::given_row::{self, GivenRow};
use super::panics::{Panic, Watch};
use super::recorder::Recorder;
use super::returns::RowResult;
use super::slots::FilledSlot;
use super::test::{Ending, Test};
use super::{console, process};
use crate::descriptor::ROW_VARIABLE;
use crate::outcome::Outcome;
use crate::text::printable;
use std::sync::Arc;

/// Runs the test at `position`. `run` runs the row of an attempt that is in its slot.
pub(super) async fn run<F: Future<Output = Ending>>(
    test: &'static Test,
    position: usize,
    run: impl Fn(Arc<Attempt>) -> F,
) -> RowResult {
    let own = NamedRow::of_array(test, position);
    if let Some(condition) = test.known_condition(position) {
        let slot = FilledSlot::new(Attempt::new(test, position, own));
        let ending = run(Arc::clone(&slot.0)).await;
        return require_failure(&slot.0, condition, ending);
    }

    let own_name = own.name.clone();
    let run_row = |row, is_recorded| {
        let running = Running::start(test, position, row, is_recorded);
        let ending = run(Arc::clone(&running.slot.0));
        async move { running.finish(ending.await) }
    };
    let verdict = match GivenRow::for_row(test, &own_name) {
        Some(GivenRow::ByCommand(row)) => run_row(row, true).await,
        Some(GivenRow::ByUser(row)) => {
            let given = run_row(row, false).await;
            if given.outcome == Outcome::Passed {
                tell_of_given_row(&format!(
                    "passed; now running the values of {own_name} itself"
                ));
                let verdict = run_row(own, false).await;
                tell_of_given_row(&match verdict.outcome {
                    Outcome::Passed => {
                        format!("passed, and so did the values of {own_name} itself")
                    }
                    _ => format!("passed, but the values of {own_name} itself failed"),
                });
                verdict
            } else {
                tell_of_given_row(&format!("failed, so the values of {own_name} were not run"));
                given
            }
        }
        None => {
            let verdict = run_row(own, true).await;
            if verdict.outcome != Outcome::Passed {
                console::tell(&console::pointer_to_diagnose(test.platform));
            }
            verdict
        }
    };
    verdict.ending.unwrap_or_else(Panic::resume)
}

fn tell_of_given_row(news: &str) {
    console::tell(&format!("the row in {ROW_VARIABLE} {news}"));
}

/// A known failure's test has no `#[should_panic]`, so a panic fails it whatever it returns.
fn require_failure(attempt: &Attempt, condition: &str, ending: Ending) -> RowResult {
    assert!(
        attempt.conclude(ending).outcome != Outcome::Passed,
        "`{}` is a known failure, but it passed with {}; if the bug is fixed, remove it from \
         `known`, and otherwise narrow it",
        printable(condition),
        attempt.test.describe(&attempt.row.values)
    );
    Ok(())
}

/// An attempt whose output the command takes for a row's.
struct Running {
    slot: FilledSlot,
    recorder: Arc<Recorder>,
}

impl Running {
    fn start(test: &'static Test, position: usize, row: NamedRow, is_recorded: bool) -> Self {
        if process::nextest_run_id().is_some() {
            // A crash would otherwise leave a report that cannot be matched to its array.
            eprintln!("locarray: {}", test.title(&row.name));
        }
        let recorder = Arc::new(if is_recorded {
            Recorder::start(test, position + 1)
        } else {
            Recorder::default()
        });

        let mut attempt = Attempt::new(test, position, row.clone());
        let shared_recorder = Arc::clone(&recorder);
        attempt.watch = Arc::new(Watch {
            is_quiet: false,
            before_abort: Some(Box::new(move |panic| {
                before_abort(test, &row, &shared_recorder, panic);
            })),
        });
        Self {
            slot: FilledSlot::new(attempt),
            recorder,
        }
    }

    /// `ending` is that of the inner function.
    fn finish(self, ending: Ending) -> Verdict {
        let Attempt { test, row, .. } = &*self.slot.0;
        let verdict = self.slot.0.conclude(ending);
        if verdict.outcome != Outcome::Passed {
            tell_of_failure(test, row);
        } else if !verdict.has_body_run && given_row::is_set_by_user() {
            // A child that could not take up an offer has chosen its own row.
            console::abandon(&format!(
                "{} may not have run its own values, since {ROW_VARIABLE} is set; unset it",
                test.title(&test.row_name(self.slot.0.position))
            ));
        }
        self.recorder.finish(&verdict.outcome, verdict.body_began);
        verdict
    }
}

fn tell_of_failure(test: &Test, row: &NamedRow) {
    let title = test.title(&row.name);
    let values = test.describe(&row.values);
    console::tell(&format!("{title} failed with {values}"));
}

/// The row will never return, and what the harness has captured of it is about to be lost.
fn before_abort(test: &Test, row: &NamedRow, recorder: &Recorder, panic: Panic) {
    let title = test.title(&row.name);
    // Elsewhere this is a second panic, which only says that the first could not unwind. The row
    // stays unfinished, as after any crash, so that the command sees it end its process.
    if !cfg!(panic = "abort") {
        let values = test.describe(&row.values);
        return console::say(&format!("{title} is aborting with {values}"));
    }

    let printed = panic.to_string();
    let outcome = test.judge(&Err(panic));
    recorder.finish(&outcome, None);
    if outcome != Outcome::Passed {
        console::say(&format!("{title}{}\n{printed}", console::ABORT_MARK));
        tell_of_failure(test, row);
        console::tell(&console::pointer_to_diagnose(test.platform));
    }
}
