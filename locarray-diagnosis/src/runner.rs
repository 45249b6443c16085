//! How confirming asks for further rows.

use crate::condition::Condition;
use locarray_runtime::model::Value;
use locarray_runtime::outcome::Outcome;

/// Anything that can run a row: a test binary, a command, a build with some features.
pub trait Runner {
    /// Runs `row` by itself.
    fn run(&mut self, row: &[Value], purpose: &Purpose) -> Result<Outcome, NotRun>;
}

impl<F: FnMut(&[Value]) -> Outcome> Runner for F {
    fn run(&mut self, row: &[Value], _: &Purpose) -> Result<Outcome, NotRun> {
        Ok(self(row))
    }
}

/// Why a further row is run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The row is in the array, and has no outcome yet.
    Unknown,
    /// To see that a row can pass here at all.
    Control,
    /// To see that a row fails every time.
    Repeat,
    /// To close in on the values that a failure needs.
    Narrow,
    /// To see whether this suspect still fails as the other factors vary.
    Prove(Condition),
    /// To see whether a suspect also fails with another value.
    Widen,
    /// To see whether the test can fail without a value that every failure so far has had.
    Probe,
    /// To find a simpler row that fails.
    Simplify,
    /// To test interactions that so far were only in rows that a cause made fail.
    Unmask,
}

/// Why a row could not be run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NotRun {
    /// The user asked to stop.
    Interrupted,
    /// Anything else, in words for the user.
    Blocked(String),
}
