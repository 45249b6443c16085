//! An outcome, as records and journals hold it.

use crate::outcome::{Failure, FailureKind, Outcome};
use serde::{Deserialize, Serialize};

/// What the stored kind of a panic starts with. Its location follows.
const PANIC_PREFIX: &str = "panic at ";
/// What stands between that location and the error that was unwrapped there, if there was one.
const ERROR_SEPARATOR: &str = " unwrapping ";

/// The stored form of an [`Outcome`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoredOutcome {
    /// See [`Outcome::Unknown`].
    Unknown,
    /// See [`Outcome::Passed`].
    Passed,
    /// See [`Outcome::Failed`].
    Failed(StoredFailure),
    /// See [`Outcome::Flaky`].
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

/// The stored form of a [`FailureKind`].
pub fn store_kind(kind: FailureKind) -> String {
    match kind {
        FailureKind::Panic { location, error } => match error {
            Some(error) => format!("{PANIC_PREFIX}{location}{ERROR_SEPARATOR}{error}"),
            None => format!("{PANIC_PREFIX}{location}"),
        },
        FailureKind::Described(words) => words,
    }
}

/// The inverse of [`store_kind`].
pub fn load_kind(stored: String) -> FailureKind {
    match stored.strip_prefix(PANIC_PREFIX) {
        Some(panic) => load_panic(panic),
        // Commit 4ead781 had the limit in the kind.
        None if stored.starts_with("timed out after ") => Failure::timed_out(stored).kind,
        None => FailureKind::Described(stored),
    }
}

fn load_panic(text: &str) -> FailureKind {
    // A location has colons and an error has none, so a file's name cannot pass for an error.
    let parts = text.rsplit_once(ERROR_SEPARATOR);
    let (location, error) = match parts {
        Some((location, error)) if !error.contains(':') => (location, Some(error)),
        _ => (text, None),
    };
    FailureKind::Panic {
        location: location.to_owned(),
        error: error.map(str::to_owned),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;

    #[test]
    fn the_kind_of_a_panic_survives_storing() {
        let unwrapped = "called `Result::unwrap()` on an `Err` value: Overflow";
        for message in [unwrapped, "boom"] {
            let failure =
                Failure::panic_in_row("on unwrapping gifts.rs:4:9", message, &Model::default());
            assert_eq!(Failure::from(StoredFailure::from(failure.clone())), failure);
        }
    }
}
