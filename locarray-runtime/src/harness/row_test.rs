//! One row's test from start to end: its attempts, their records, and its verdict.

use super::attempt::Attempt;
use super::child::{Offer, ParentLink};
use super::panics::Panic;
use super::recorder::Recorder;
use super::returns::RowResult;
use super::schedule::{Mode, NamedRow, Schedule};
use super::test::{Ending, Test};
use super::{console, host, process};
use crate::descriptor::ROW_VARIABLE;
use crate::outcome::Outcome;
use crate::text::printable;
use std::sync::Arc;
use std::time::Instant;

/// What stands between a row's test and the body.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wrapping {
    Bare,
    InAttributes,
}

/// The caller alternates [`Self::start_attempt`] and [`Self::finish_attempt`], and runs the row in
/// between. That way the same steps serve both plain and `async` functions.
pub(super) struct RowTest<'a> {
    test: &'a Test,
    position: usize,
    wrapping: Wrapping,
    mode: Mode,
    waiting: std::vec::IntoIter<NamedRow>,
    parent: Option<ParentLink>,
    running: Option<RunningAttempt>,
    /// How the latest attempt ended, which is how the test will.
    ending: Option<Ending>,
    has_failed: bool,
}

struct RunningAttempt {
    attempt: Arc<Attempt>,
    began: Option<Instant>,
    recorder: Option<Recorder>,
    offer: Option<Offer>,
}

impl<'a> RowTest<'a> {
    /// `offer` is the parent process's, if it has made one for this row.
    pub(super) fn begin(
        test: &'a Test,
        position: usize,
        wrapping: Wrapping,
        offer: Option<(ParentLink, NamedRow)>,
    ) -> Self {
        let (parent, offered_row) = offer.unzip();
        let schedule = match offered_row {
            Some(row) => Schedule::single(Mode::Child, row),
            None if test.known_condition(position).is_some() => {
                Schedule::single(Mode::Known, NamedRow::of_array(test, position))
            }
            None => Schedule::from_environment(test, NamedRow::of_array(test, position)),
        };
        Self {
            test,
            position,
            wrapping,
            mode: schedule.mode,
            waiting: schedule.rows.into_iter(),
            parent,
            running: None,
            ending: None,
            has_failed: false,
        }
    }

    /// `None` once an attempt has failed, or none is left.
    pub(super) fn start_attempt(&mut self) -> Option<Arc<Attempt>> {
        if self.has_failed {
            return None;
        }
        let row = self.waiting.next()?;

        if self.stands_for_a_row() && process::nextest_run_id().is_some() {
            // A crash would otherwise leave a report that cannot be matched to its array.
            eprintln!("locarray: {}", self.test.title(&row.name));
        }
        let recorder = match self.mode {
            Mode::GivenByUser | Mode::Known | Mode::Child => None,
            _ if host::is_bare() => None,
            _ => Some(Recorder::start(self.test, self.position + 1)),
        };
        let offer = self.offer_to_children(&row);

        let attempt = Arc::new(Attempt::new(row, self.parent.take()));
        self.running = Some(RunningAttempt {
            attempt: Arc::clone(&attempt),
            began: host::now(),
            recorder,
            offer,
        });
        Some(attempt)
    }

    /// An attribute may run the body in a child. So may the body itself, but that child needs to
    /// be told its values only if it would take them from the user's variable.
    fn offer_to_children(&self, row: &NamedRow) -> Option<Offer> {
        let is_needed = match self.mode {
            Mode::Ordinary | Mode::GivenByCommand | Mode::Known => {
                self.wrapping == Wrapping::InAttributes
            }
            Mode::GivenByUser | Mode::LeftOver => true,
            // The attribute will end this process before it could withdraw an offer.
            Mode::Child => false,
        };
        if !is_needed || host::is_bare() {
            return None;
        }
        Offer::make(self.test, self.position, row)
    }

    /// `ending` is that of the body, or of the inner function around it.
    pub(super) fn finish_attempt(&mut self, ending: Ending) {
        let running = self.running.take().expect("an attempt was started");
        let (began, body_outcome) = running.body_result();
        let duration = began.map(|began| began.elapsed());

        let (ending, outcome) = self.test.conclude(ending, &body_outcome);
        self.has_failed = outcome != Outcome::Passed;
        self.ending = Some(ending);

        let is_own_row = self.waiting.len() == 0;
        if self.user_gave_a_row() && is_own_row && !self.has_failed {
            self.require_body(&body_outcome);
        }
        self.tell_user(&running.attempt.row, is_own_row);
        if let Some((recorder, duration)) = running.recorder.zip(duration) {
            recorder.finish(outcome, duration);
        }
    }

    /// Ends as the last attempt did or, for a known failure, the other way.
    pub(super) fn end(self) -> RowResult {
        if self.mode == Mode::Known {
            self.require_failure();
            return Ok(());
        }

        let ending = self.ending.expect("every schedule has a row");
        ending.unwrap_or_else(Panic::resume)
    }

    /// A known failure's test has no `#[should_panic]`, so a panic fails it whatever it returns.
    fn require_failure(&self) {
        if self.has_failed {
            return;
        }
        let condition = self.test.known_condition(self.position);
        let condition = printable(condition.expect("the mode is that of a known failure"));
        let values = self.test.describe(&self.test.values(self.position));
        panic!(
            "`{condition}` is a known failure, but it passed with {values}; if the bug is fixed, \
             remove it from `known`, and otherwise narrow it"
        );
    }

    /// Whether the command takes this test's output for a row's.
    fn stands_for_a_row(&self) -> bool {
        !matches!(self.mode, Mode::Known | Mode::Child)
    }

    fn user_gave_a_row(&self) -> bool {
        matches!(self.mode, Mode::GivenByUser | Mode::LeftOver)
    }

    /// A child that did not take up the offer has run the user's row in place of this one's own,
    /// so its pass would be false.
    fn require_body(&self, body_outcome: &Outcome) {
        if *body_outcome == Outcome::Unknown {
            let title = self.test.title(&self.test.row_name(self.position));
            console::abandon(&format!(
                "{title} may not have run its own values, since {ROW_VARIABLE} is set; unset it"
            ));
        }
    }

    /// The harness shows this if the test fails.
    fn tell_user(&self, row: &NamedRow, is_own_row: bool) {
        if self.has_failed && self.stands_for_a_row() {
            let title = self.test.title(&row.name);
            let values = self.test.describe(&row.values);
            eprintln!("locarray: {title} failed with {values}");
        }
        if self.has_failed && matches!(self.mode, Mode::Ordinary | Mode::LeftOver) {
            eprintln!("locarray: {}", console::pointer_to_diagnose());
        }

        if self.mode == Mode::GivenByUser {
            let own = self.test.row_name(self.position);
            let news = match (is_own_row, self.has_failed) {
                (false, true) => format!("failed, so the values of {own} were not run"),
                (false, false) => format!("passed; now running the values of {own} itself"),
                (true, true) => format!("passed, but the values of {own} itself failed"),
                (true, false) => format!("passed, and so did the values of {own} itself"),
            };
            eprintln!("locarray: the row in {ROW_VARIABLE} {news}");
        }
    }
}

impl RunningAttempt {
    /// When the body began and how it ended, in this process or else in a child.
    fn body_result(&self) -> (Option<Instant>, Outcome) {
        let run = self.attempt.take_body_run(self.offer.as_ref());
        (run.began.or(self.began), run.outcome)
    }
}
