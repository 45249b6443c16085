//! A locating test, as its expansion describes it.

use super::files::BuiltFiles;
use super::panics::{Expect, Panic};
use super::returns::RowResult;
use crate::descriptor::{self, Plan, known_name};
use crate::model::{Model, Row, Value, row_name};
use crate::outcome::{Failure, Outcome};
use crate::stored::{self, descriptor::Fields};
use crate::text::printable;
use std::sync::OnceLock;

/// How a piece of a row's code ended: with what it returned, or with a panic.
pub(super) type Ending = Result<RowResult, Panic>;

/// One locating test.
pub struct Test {
    /// See [`crate::stored::descriptor`].
    pub descriptor: &'static str,
    /// The array's fingerprint.
    pub fingerprint: &'static str,
    /// The number of rows.
    pub rows: usize,
    /// The condition of each known failure, as written. Their rows come after the array's.
    pub known: &'static [&'static str],
    /// Whether the test that `explore` adds comes after those.
    pub explores: bool,
    /// The value indices of all rows, as little-endian bytes. One literal is far quicker to compile
    /// than a list for each row.
    pub cells: &'static [u8],
    /// What counts as a pass.
    pub expect: Expect,
    /// Whether an attribute may run the body in a child process.
    pub may_fork: bool,
    /// The `--target` that the test was built with, if any.
    pub platform: Option<&'static str>,
    /// The lists of files that are values of its factors.
    pub files: &'static [BuiltFiles],
    /// Holds the plan once it has been needed.
    pub parsed_plan: OnceLock<Box<Plan>>,
    /// Holds what is wrong with the `files`, once they have been checked.
    pub files_complaint: OnceLock<Option<String>>,
}

impl Test {
    pub(super) fn fields(&self) -> Fields<'static> {
        Fields::split(self.descriptor.as_bytes()).expect("the attribute wrote every field")
    }

    /// The path of the rows' module, from the crate's name on.
    pub(super) fn module(&self) -> &'static str {
        Fields::module_of(self.descriptor).expect("the attribute wrote every field")
    }

    /// The test's path within its binary.
    pub(super) fn name(&self) -> &'static str {
        descriptor::test_name(self.module())
    }

    pub(super) fn row_name(&self, position: usize) -> String {
        match position.checked_sub(self.rows) {
            Some(index) => known_name(index, self.known.len()),
            None => row_name(position, self.rows),
        }
    }

    /// The condition of the known failure that the row at `position` shows, if it shows one.
    pub(super) fn known_condition(&self, position: usize) -> Option<&'static str> {
        self.known.get(position.checked_sub(self.rows)?).copied()
    }

    /// Whether `position` is that of the test that `explore` adds, which has no row of its own.
    pub(super) fn is_exploration(&self, position: usize) -> bool {
        position == self.rows + self.known.len()
    }

    pub(super) fn factor_count(&self) -> usize {
        self.cells.len() / size_of::<Value>() / (self.rows + self.known.len())
    }

    pub(super) fn values(&self, position: usize) -> Row {
        let width = self.factor_count() * size_of::<Value>();
        let cells = self.cells[position * width..][..width].chunks(size_of::<Value>());
        cells
            .map(|cell| Value::from_le_bytes([cell[0], cell[1]]))
            .collect()
    }

    /// Names a row and its array for people, and for the command when it reads a log.
    pub(super) fn title(&self, row_name: &str) -> String {
        format!("{}::{row_name} (array {})", self.name(), self.fingerprint)
    }

    /// This parses the descriptor, so a row of the array that passes does without it.
    pub(super) fn plan(&self) -> &Plan {
        self.parsed_plan.get_or_init(|| {
            let parsed = stored::descriptor::parse(self.descriptor.as_bytes());
            Box::new(parsed.expect("the attribute wrote a sound plan").plan)
        })
    }

    pub(super) fn model(&self) -> &Model {
        &self.plan().model
    }

    /// `size = "A5", color = false`
    pub(super) fn describe(&self, values: &[Value]) -> String {
        printable(&self.model().describe_row(values))
    }

    /// Whether the harness would pass a test that ended so.
    pub(super) fn passes(&self, ending: &Ending) -> bool {
        match ending {
            Ok(result) => result.is_ok() && self.expect == Expect::Return,
            Err(panic) => self.expect.is_met_by(panic),
        }
    }

    /// What the harness would say of a test that ended so.
    pub(super) fn judge(&self, ending: &Ending) -> Outcome {
        if self.passes(ending) {
            return Outcome::Passed;
        }
        Outcome::Failed(match ending {
            Ok(Ok(())) => Failure::plain("did not panic as expected"),
            Ok(Err(error)) => error.failure(self.model()),
            Err(panic) => panic.failure(self.model()),
        })
    }
}
