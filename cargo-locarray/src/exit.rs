//! Exit codes.

use locarray_runtime::diagnosis::Verdict;
use std::fmt;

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

    /// An error is bad input unless it was made by [`Exit::because`].
    pub fn of_error(error: &anyhow::Error) -> Self {
        error.downcast_ref::<Reason>().map_or(Self::BadInput, |reason| reason.exit)
    }

    /// An error that ends the program with this code.
    pub fn because(self, message: impl fmt::Display) -> anyhow::Error {
        Reason { exit: self, message: message.to_string() }.into()
    }
}

#[derive(Debug)]
struct Reason {
    exit: Exit,
    message: String,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Reason {}
