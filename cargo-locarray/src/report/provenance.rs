//! What is known of the run that a test's outcomes came from, apart from the outcomes.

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
