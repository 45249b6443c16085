//! Why a model has no array.

use std::fmt;

/// Why an array could not be generated or checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The model or shape is malformed.
    Invalid(String),
    /// The strength is 0, or exceeds the number of factors.
    Strength {
        /// The strength that was asked for.
        strength: usize,
        /// The number of factors in the model.
        factors: usize,
    },
    /// The model is past a stated limit.
    TooLarge(String),
    /// The positions of constraints that no row satisfies together. None of them is needless: with
    /// any one left out, some row satisfies the rest.
    Contradiction(Vec<usize>),
    /// No valid row holds the values of an included row.
    IncludedRow {
        /// The position of the row among the included ones.
        row: usize,
        /// The positions of the constraints that rule it out.
        constraints: Vec<usize>,
    },
    /// The solver reached its limit before it could decide the constraints.
    TooHard,
    /// The search was stopped before it had any array.
    Stopped,
    /// The verifier rejected the search's array: a bug in locarray.
    Unverified,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(reason) | Self::TooLarge(reason) => f.write_str(reason),
            Self::Strength { strength, factors } => write!(
                f,
                "strength {strength} is out of range: use 1 to {factors}, the number of factors"
            ),
            Self::Contradiction(constraints) if constraints.len() == 1 => {
                f.write_str("no row can satisfy this constraint; relax or remove it")
            }
            Self::Contradiction(_) => f.write_str(
                "these constraints contradict each other, so no row is valid; relax or remove one",
            ),
            Self::IncludedRow { .. } => {
                f.write_str("this included row breaks the constraints; change or remove it")
            }
            Self::TooHard => f.write_str(
                "the constraints are too hard to decide within the solver's limit; simplify them",
            ),
            Self::Stopped => f.write_str("the search stopped before it found an array"),
            Self::Unverified => f.write_str(
                "the generated array failed verification; this is a bug in locarray: \
                 please report it, and try another seed",
            ),
        }
    }
}

impl std::error::Error for Error {}
