//! An outcome, as records and journals hold it.

use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::stored::outcome::{load_kind, store_kind};
use serde::{Deserialize, Serialize};

/// The stored form of an [`Outcome`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoredOutcome {
    Unknown,
    Passed,
    Failed(StoredFailure),
    Flaky(StoredFailure),
}

/// The stored form of a [`Failure`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredFailure {
    kind: String,
    message: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    text: String,
}

impl From<Outcome> for StoredOutcome {
    fn from(outcome: Outcome) -> Self {
        match outcome {
            Outcome::Unknown => Self::Unknown,
            Outcome::Passed => Self::Passed,
            Outcome::Failed(failure) => Self::Failed(failure.into()),
            Outcome::Flaky(failure) => Self::Flaky(failure.into()),
        }
    }
}

impl From<StoredOutcome> for Outcome {
    fn from(stored: StoredOutcome) -> Self {
        match stored {
            StoredOutcome::Unknown => Self::Unknown,
            StoredOutcome::Passed => Self::Passed,
            StoredOutcome::Failed(failure) => Self::Failed(failure.into()),
            StoredOutcome::Flaky(failure) => Self::Flaky(failure.into()),
        }
    }
}

impl From<Failure> for StoredFailure {
    fn from(failure: Failure) -> Self {
        Self {
            kind: store_kind(failure.kind),
            message: failure.message,
            text: failure.text,
        }
    }
}

impl From<StoredFailure> for Failure {
    fn from(stored: StoredFailure) -> Self {
        Self {
            kind: load_kind(stored.kind),
            message: stored.message,
            text: stored.text,
        }
    }
}
