//! Exit codes, and the errors that have one of their own.

use locarray_diagnosis::Verdict;
use std::{fmt, io};

/// Of several results, the one with the highest code decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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

impl Exit {
    pub fn of_verdict(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Passed => Self::Passed,
            Verdict::Located => Self::Failed,
            _ => Self::Inconclusive,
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
