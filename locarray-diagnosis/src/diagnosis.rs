//! The result of diagnosing a test: its causes, and what is left open.

use crate::conclusions::Conclusions;
use crate::condition::Condition;
use crate::rows::Rows;
use crate::verdict::Facts;
use locarray_runtime::model::Interaction;
use locarray_runtime::outcome::{Failure, Outcome};

/// How far a cause has been tested.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It fits the rows that ran.
    Suspected,
    /// Further runs bore it out, or every row that meets it is known to fail.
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

/// How likely a cause is to be true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Confidence {
    /// It fits, and from the array alone most such suspects are false.
    Weak,
    /// It is confirmed, or it alone explains several failing rows.
    Strong,
}

impl Confidence {
    /// The word that reports use.
    pub fn word(self) -> &'static str {
        match self {
            Self::Weak => "weak",
            Self::Strong => "strong",
        }
    }
}

/// The rows that a diagnosis rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// The array's alone.
    Array,
    /// The array's, and some further ones.
    Sample,
    /// Every valid row, none of them flaky. What is said of the rows is then exact.
    EveryRow,
}

/// A condition that failing rows meet, and no passing one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cause {
    /// What is enough to fail.
    pub condition: Condition,
    /// One member of the condition: the values that its example has.
    pub interaction: Interaction,
    /// The other simplest interactions that the constraints put in the very same rows.
    pub equivalents: Vec<Interaction>,
    /// How far it has been tested.
    pub status: Status,
    /// How likely it is to be true.
    pub confidence: Confidence,
    /// Whether it is confirmed, and failed with every possible pair of other factors' values.
    pub every_pair_tried: bool,
    /// The positions of the array's failing rows that meet it.
    pub rows: Vec<usize>,
    /// How many rows that meet it have failed, in the array or not.
    pub rows_failed: usize,
    /// How many valid rows meet it, unless they are too many to count.
    pub rows_possible: Option<u64>,
    /// The position in [`Diagnosis::rows`] of the failing row that shows it best.
    pub example: usize,
    /// How that row failed.
    pub failure: Failure,
}

/// What is known of the rows that failed in one way.
#[derive(Clone, Debug, PartialEq)]
pub struct WayOfFailing {
    /// The position in [`Diagnosis::rows`] of the simplest of them, or of those in its widest cause.
    pub simplest: usize,
    /// How that row failed.
    pub failure: Failure,
    /// How many rows failed in this way, always or sometimes.
    pub rows_failed: usize,
    /// What every such failure needs. It is empty where nothing can be said.
    pub only_when: Condition,
    /// About what share of the rows that meet `only_when` fail in this way.
    pub rate: f64,
    /// Whether what is said here was tested by further rows, or rests on every row.
    pub status: Status,
    /// The positions in [`Diagnosis::causes`] of the causes that as a rule fail in this way.
    pub causes: Vec<usize>,
}

/// Rows that failed alike, and have no single best explanation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnresolvedGroup {
    /// Their positions in [`Diagnosis::rows`].
    pub rows: Vec<usize>,
    /// How the first of them failed.
    pub failure: Failure,
    /// The best few sets of causes that would account for them. Empty if nothing fits.
    pub explanations: Vec<Vec<Cause>>,
    /// Whether there are other explanations than these.
    pub has_more: bool,
    /// Whether another row may have made these fail, as by poisoning a lock. They have not run
    /// alone, and no explanation is offered for them.
    pub needs_run_alone: bool,
}

impl UnresolvedGroup {
    /// Whether some explanation has only causes of at most `strength` values.
    pub fn is_explained_within(&self, strength: usize) -> bool {
        let is_small = |cause: &Cause| cause.condition.terms().len() <= strength;
        self.explanations
            .iter()
            .any(|causes| causes.iter().all(is_small))
    }
}

/// Why confirming ended early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// [`crate::ConfirmOptions::max_runs`] was reached.
    OutOfRuns,
    /// Rows that had passed now fail, so that new failures prove nothing.
    NothingPasses,
    /// Every row that was tried outside the array failed, so that those failures prove nothing.
    /// They are left out of the diagnosis.
    NothingNewPasses {
        /// How many rows were tried.
        rows_tried: usize,
        /// How the first of them failed. It was the likeliest to pass.
        failure: Failure,
    },
    /// The rows around the suspects fail often but not always, so that no cause can be confirmed.
    TooFlaky,
    /// Further runs were finding only ever narrower conditions, or none.
    NoShortRule,
    /// The user asked to stop.
    Interrupted,
    /// A row could not be run, for this reason.
    Blocked(String),
}

/// The solver has given up on the constraints.
impl From<locarray_runtime::Error> for Stop {
    fn from(error: locarray_runtime::Error) -> Self {
        Self::Blocked(error.to_string())
    }
}

/// Rows that failed beside others, and then passed every time alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PassedAlone {
    /// Their positions in [`Diagnosis::rows`]. Their outcomes are flaky.
    pub rows: Vec<usize>,
    /// How many runs they made alone, in all.
    pub runs: usize,
    /// Whether this shows that the rows share state. If not, a rare chance failure fits as well.
    pub shows_shared_state: bool,
}

/// What the outcomes of a test show.
#[derive(Clone, Debug)]
pub struct Diagnosis {
    /// The most values in a cause that the array can locate.
    pub strength: usize,
    /// The rows that it rests on.
    pub basis: Basis,
    /// The array's rows, then the further ones that were run and count as evidence.
    pub rows: Rows,
    /// How many of the rows are the array's.
    pub array_rows: usize,
    /// How many of the rows were there before confirming. The later ones were chosen to fail or to
    /// pass, and so say nothing of how often a value fails.
    pub unbiased_rows: usize,
    /// How many runs were made after the array's own, repeats included.
    pub extra_runs: usize,
    /// The confirmed causes, then the suspects that have no rival, each widest first.
    pub causes: Vec<Cause>,
    /// The narrowest condition that every failing row meets. It is a fact, and may be by chance.
    pub all_failures_have: Condition,
    /// What all the ways of failing need. It is empty where nothing can be said.
    pub only_when: Condition,
    /// About what share of the rows that meet `only_when` fail, if the rows in hand can tell.
    pub rate: Option<f64>,
    /// The ways in which rows failed, the commonest first.
    pub ways: Vec<WayOfFailing>,
    /// The failing rows that `causes` do not explain.
    pub unresolved: Vec<UnresolvedGroup>,
    /// The rows that fail together and pass alone, if there are any.
    pub passed_alone: Option<PassedAlone>,
    /// What a record must keep, beside the rows, for this diagnosis to be made again.
    pub conclusions: Conclusions,
}

impl Diagnosis {
    /// Why confirming ended early, if it did.
    pub fn stop(&self) -> Option<&Stop> {
        self.conclusions.stop.as_ref()
    }

    /// What it has to say for a verdict. The caller may know of further reasons not to pass.
    pub fn facts(&self) -> Facts {
        let mut facts = Facts {
            has_cause: !self.causes.is_empty(),
            ..Facts::default()
        };
        for outcome in self.rows.outcomes() {
            facts.has_failure |= outcome.any_failure().is_some();
            facts.has_flaky_row |= matches!(outcome, Outcome::Flaky(_));
            facts.has_unknown_row |= *outcome == Outcome::Unknown;
        }
        for group in &self.unresolved {
            if group.is_explained_within(self.strength) {
                facts.has_ambiguous_row = true;
            } else {
                facts.has_unexplained_row = true;
            }
        }
        facts
    }

    /// The positions of the array's rows whose outcome passes `test`.
    pub fn array_rows_that(&self, test: impl Fn(&Outcome) -> bool) -> Vec<usize> {
        (0..self.array_rows)
            .filter(|&row| test(self.rows.outcome(row)))
            .collect()
    }

    /// The positions of the rows that were shown to fail through state that they share.
    pub fn shared_state_rows(&self) -> &[usize] {
        match &self.passed_alone {
            Some(alone) if alone.shows_shared_state => &alone.rows,
            _ => &[],
        }
    }

    /// Whether every row failed, and all alike, so that no factor seems to be to blame.
    pub fn fails_throughout(&self) -> bool {
        matches!(&self.unresolved[..], [only] if only.rows.len() == self.rows.len())
    }
}
