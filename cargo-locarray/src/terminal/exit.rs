//! Exit codes, and the errors that have one of their own.

use locarray_diagnosis::Verdict;
use std::{fmt, io};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// All passed; for `verify`, the array is locating.
    Passed = 0,
    /// Failures, all located; for `verify`, the array is not locating.
    Failed = 1,
    /// Bad arguments, model or input file.
    BadInput = 2,
    /// Anything else short of a pass.
    Inconclusive = 3,
    /// The build failed, or there are no results to read.
    NoResults = 4,
}

/// All that the exit code of a report depends on.
#[derive(Default)]
pub struct RunFacts {
    /// The verdict of each test that has results, on the rows that were selected.
    pub verdicts: Vec<Verdict>,
    /// Some selected test has no results, or may have none.
    pub has_missing_test: bool,
    /// Something failed that is no row of a locating test.
    pub has_other_failure: bool,
    pub is_interrupted: bool,
}

impl Exit {
    /// The one place where the exit code of a report is decided. A missing test keeps a run from
    /// passing, and takes nothing from a failure that was located.
    pub fn of_run(facts: &RunFacts) -> Self {
        let is_settled = |verdict: &Verdict| matches!(verdict, Verdict::Passed | Verdict::Located);
        if facts.is_interrupted || facts.has_other_failure || !facts.verdicts.iter().all(is_settled)
        {
            Self::Inconclusive
        } else if facts.verdicts.contains(&Verdict::Located) {
            Self::Failed
        } else if facts.has_missing_test || facts.verdicts.is_empty() {
            Self::Inconclusive
        } else {
            Self::Passed
        }
    }

    /// An error that is only a message is about the user's input. An I/O error, such as a full
    /// disk, is not: see [`crate::files`] for those that a wrong path causes.
    pub fn of_error(error: &anyhow::Error) -> Self {
        if error.is::<NoResults>() {
            Self::NoResults
        } else if error.is::<Interrupted>() || error.chain().any(|cause| cause.is::<io::Error>()) {
            Self::Inconclusive
        } else {
            Self::BadInput
        }
    }
}

/// The error that there is nothing to report on, with the reason.
#[derive(Debug)]
pub struct NoResults(String);

impl NoResults {
    pub fn because(reason: impl fmt::Display) -> anyhow::Error {
        Self(reason.to_string()).into()
    }
}

impl fmt::Display for NoResults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for NoResults {}

/// The error that the user asked to stop. It says nothing about the work that was cut short.
#[derive(Debug)]
pub struct Interrupted;

impl fmt::Display for Interrupted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("interrupted")
    }
}

impl std::error::Error for Interrupted {}

#[cfg(test)]
mod tests {
    use super::*;
    use Verdict::{Ambiguous, Flaky, Incomplete, Located, Passed, Unexplained};

    #[test]
    fn only_passes_with_nothing_else_amiss_give_0() {
        let table: [(&[Verdict], &str, u8); 14] = [
            (&[Passed, Passed], "", 0),
            (&[Passed, Located], "", 1),
            (&[Located], "missing", 1),
            (&[], "", 3),
            (&[Passed], "missing", 3),
            (&[Passed], "other", 3),
            (&[Located], "other", 3),
            (&[Passed], "interrupted", 3),
            (&[Located], "interrupted", 3),
            (&[Located, Ambiguous], "", 3),
            (&[Passed, Unexplained], "", 3),
            (&[Passed, Incomplete], "", 3),
            (&[Located, Incomplete], "", 3),
            (&[Flaky, Passed], "", 3),
        ];
        for (verdicts, rest, code) in table {
            let facts = RunFacts {
                verdicts: verdicts.to_vec(),
                has_missing_test: rest == "missing",
                has_other_failure: rest == "other",
                is_interrupted: rest == "interrupted",
            };
            assert_eq!(Exit::of_run(&facts) as u8, code, "{verdicts:?} {rest}");
        }
    }
}
