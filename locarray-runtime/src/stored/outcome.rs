//! An outcome, as records and journals hold it.

use crate::json::{FromJson, Json, ToJson};
use crate::outcome::{Failure, FailureKind, Outcome};

/// What the stored kind of a panic starts with. Its location follows.
const PANIC_PREFIX: &str = "panic at ";
/// What stands between that location and the error that was unwrapped there, if there was one.
const ERROR_SEPARATOR: &str = " unwrapping ";

impl ToJson for Outcome {
    fn to_json(&self) -> Json {
        match self {
            Self::Unknown => "unknown".to_json(),
            Self::Passed => "passed".to_json(),
            Self::Failed(failure) => Json::object(vec![("failed", failure.to_json())]),
            Self::Flaky(failure) => Json::object(vec![("flaky", failure.to_json())]),
        }
    }
}

/// That of one run of a body, which passes or fails.
impl FromJson for Outcome {
    fn from_json(json: &Json) -> Option<Self> {
        match json.as_str() {
            Some("passed") => Some(Self::Passed),
            _ => json.field("failed").map(Self::Failed),
        }
    }
}

impl ToJson for Failure {
    fn to_json(&self) -> Json {
        let mut json = Json::object(vec![
            ("kind", store_kind(self.kind.clone()).to_json()),
            ("message", self.message.to_json()),
        ]);
        if !self.text.is_empty() {
            json.insert("text", self.text.to_json());
        }
        json
    }
}

impl FromJson for Failure {
    fn from_json(json: &Json) -> Option<Self> {
        Some(Self {
            kind: load_kind(json.field("kind")?),
            message: json.field("message")?,
            text: json.field_or_default("text")?,
        })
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
            assert_eq!(Failure::from_json(&failure.to_json()), Some(failure));
        }
    }
}
