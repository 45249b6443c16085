//! What is known of the run that a test's outcomes came from, apart from the outcomes.

use locarray_diagnosis::Facts;
use locarray_runtime::model::Row;
use serde::Serialize;

/// Rows are given by their positions in the array.
#[derive(Default)]
pub struct Provenance {
    /// The rows that started and never finished.
    pub unfinished: Vec<usize>,
    /// The rows that recorded one outcome, and got another from the harness.
    pub overruled: Vec<usize>,
    /// The rows that this command was told to leave out.
    pub unselected: Vec<usize>,
    /// Whether the test was built, and no row of it is known to have been meant to run.
    pub has_no_result: bool,
    /// Whether confirming has been done, by this command or an earlier one.
    pub is_confirmed: bool,
    pub staleness: Option<Staleness>,
    /// Whether the test has the option `explore`.
    pub explores: bool,
    pub explore_gap: Option<ExploreGap>,
    /// How many rows of `explore` passed before its first failure, if chance would not have so many.
    pub late_first_failure: Option<usize>,
}

/// Why the rows of `explore` do not tell all about that test.
pub enum ExploreGap {
    NotRun,
    /// This command was told to leave it out.
    Unselected,
    /// It never ended. These are the rows that it was running, where they are known.
    Unfinished(Vec<Row>),
    /// It passed, and nothing says which rows it ran.
    PassedUnlisted,
    /// It failed, and nothing says in which rows.
    FailedUnlisted,
    /// The same, and all its rows have passed since.
    FailureNotRepeated,
    /// This row never finished at first, and has passed since.
    CrashNotRepeated(Row),
}

impl ExploreGap {
    pub(super) fn add_to(&self, facts: &mut Facts) {
        match self {
            Self::NotRun | Self::Unselected => facts.is_cut_short = true,
            Self::Unfinished(_) | Self::FailedUnlisted => facts.has_unknown_row = true,
            Self::FailureNotRepeated | Self::CrashNotRepeated(_) => facts.has_flaky_row = true,
            Self::PassedUnlisted => {}
        }
    }
}

/// Why a run may not be of the build that the sources give now.
pub enum Staleness {
    /// This file has changed.
    Edited(String),
    Rebuilt,
    Unverified,
}

impl Staleness {
    pub(super) fn reason(&self) -> String {
        match self {
            Self::Edited(file) => format!("the sources have changed since this run ({file})"),
            Self::Rebuilt => "the test has been rebuilt or removed since this run".into(),
            Self::Unverified => "cargo would build this test again: an input has changed, or the run had other flags or variables".into(),
        }
    }
}

/// A failure in the same run that is no row of a locating test.
#[derive(Serialize)]
pub struct OtherFailure {
    /// The test's name, unless a whole binary failed.
    pub name: Option<String>,
    pub target: String,
    pub how: String,
}
