//! From outcomes to causes. `docs/diagnosis.md` says what the results promise.
//!
//! [`Evidence::diagnose`] is pure logic over outcomes. [`Evidence::confirm`] gets more of them from
//! a [`Runner`].

mod candidates;
mod confirm;
mod cover;
mod equivalents;
mod evidence;
mod explain;
mod proof;
mod row_set;
mod shrink;

pub use confirm::{Confirming, Runner, Stop};
pub use evidence::Evidence;

use crate::model::{Interaction, Row};
use crate::outcome::{Failure, Outcome};

/// How a test stands. A later variant outranks an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// Every row passed.
    Passed,
    /// Every failing row has a cause.
    Located,
    /// Several explanations fit some failing rows.
    Ambiguous,
    /// Nothing fits some failing rows.
    Unexplained,
    /// Some rows did not run to their end.
    Incomplete,
    /// Some row both passed and failed.
    Flaky,
}

impl Verdict {
    /// The word that reports use.
    pub fn word(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Located => "located",
            Self::Ambiguous => "ambiguous",
            Self::Unexplained => "unexplained",
            Self::Incomplete => "incomplete",
            Self::Flaky => "flaky",
        }
    }
}

/// How far a cause has been tested.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It fits the rows that ran.
    Suspected,
    /// Further runs bore it out.
    Confirmed,
}

impl Status {
    /// The word that reports use.
    pub fn word(self) -> &'static str {
        match self {
            Self::Suspected => "suspected",
            Self::Confirmed => "confirmed",
        }
    }
}

/// An interaction that is in failing rows and in no passing one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cause {
    /// Its values.
    pub interaction: Interaction,
    /// The other simplest interactions that the constraints put in the very same rows.
    pub equivalents: Vec<Interaction>,
    /// How far it has been tested.
    pub status: Status,
    /// The positions in [`Diagnosis::rows`] of the failing rows that hold it.
    pub rows: Vec<usize>,
    /// The one of them that shows it best.
    pub example: usize,
    /// How that row failed.
    pub failure: Failure,
}

/// Rows that failed alike, and have no single best explanation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Puzzle {
    /// Their positions in [`Diagnosis::rows`].
    pub rows: Vec<usize>,
    /// How the first of them failed.
    pub failure: Failure,
    /// The best few sets of causes that would account for them. None if nothing fits.
    pub explanations: Vec<Vec<Cause>>,
    /// Whether there are other explanations than these.
    pub has_more: bool,
}

impl Puzzle {
    /// Whether some explanation has only causes of at most `strength` values.
    pub fn is_explained_within(&self, strength: usize) -> bool {
        self.explanations
            .iter()
            .any(|causes| causes.iter().all(|c| c.interaction.len() <= strength))
    }
}

/// What the outcomes of a test show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnosis {
    /// How the test stands.
    pub verdict: Verdict,
    /// The array's rows, then the further ones that were run.
    pub rows: Vec<Row>,
    /// The outcome of each.
    pub outcomes: Vec<Outcome>,
    /// How many of them are the array's.
    pub array_rows: usize,
    /// How many runs were made after the array's own, repeats included.
    pub extra_runs: usize,
    /// The confirmed causes, then the suspects that have no rival.
    pub causes: Vec<Cause>,
    /// The failing rows that those leave open.
    pub puzzles: Vec<Puzzle>,
    /// Why confirming ended early, if it did.
    pub stop: Option<Stop>,
}

impl Diagnosis {
    /// The positions of the array's rows whose outcome passes `test`.
    pub fn array_rows_that(&self, test: impl Fn(&Outcome) -> bool) -> Vec<usize> {
        (0..self.array_rows).filter(|&row| test(&self.outcomes[row])).collect()
    }

    /// Whether every row failed, and all alike, so that no factor seems to be to blame.
    pub fn fails_throughout(&self) -> bool {
        matches!(&self.puzzles[..], [only] if only.rows.len() == self.rows.len())
    }
}
