//! What happened when a row ran.

use crate::model::Model;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

/// How a row failed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Failure {
    /// Equal for rows that failed alike: a panic's location, the kind of error, the signal.
    pub kind: String,
    /// One line for people, such as `src/tray.rs:41: no paper tray`.
    pub message: String,
}

impl Failure {
    /// A failure whose `text` holds nothing particular to the row.
    pub fn plain(text: impl Into<String>) -> Self {
        let kind = text.into();
        Self { message: kind.clone(), kind }
    }

    /// A panic at `file:line:column`.
    pub fn panic_at(location: &str, message: &str) -> Self {
        let line = location.rsplit_once(':').map_or(location, |(line, _column)| line);
        Self {
            kind: format!("panic at {location}"),
            message: format!("{line}: {}", brief(message)),
        }
    }

    /// A failure known only by a `message` that may embed the row's values. Its kind is the words
    /// of the first line that are neither numbers nor part of any label or name.
    pub fn worded(message: &str, model: &Model) -> Self {
        fn words(text: &str) -> impl Iterator<Item = String> {
            text.split(|c: char| !c.is_alphanumeric()).map(str::to_lowercase)
        }
        let texts = model.factors.iter().flat_map(|f| f.values.iter().chain([&f.name]));
        let own: HashSet<String> = texts.flat_map(|text| words(text)).collect();
        let kept = words(message.trim().lines().next().unwrap_or_default())
            .filter(|word| !word.is_empty() && !own.contains(word))
            .filter(|word| !word.contains(char::is_numeric));
        Self { kind: kept.take(24).collect::<Vec<_>>().join(" "), message: brief(message) }
    }

    /// The same failure, told from others by `kind` and described by `detail`.
    pub fn with_detail(&self, kind: &str, detail: &str) -> Self {
        Self {
            kind: format!("{} {kind}", self.kind).trim_end().into(),
            message: format!("{}: {}", self.message, brief(detail)),
        }
    }

    /// Whether it was a panic with a known location.
    pub fn is_panic(&self) -> bool {
        self.kind.starts_with("panic at ")
    }
}

/// The start of `message`, on one line.
fn brief(message: &str) -> String {
    const LONGEST: usize = 240;
    let lines: Vec<&str> =
        message.lines().map(str::trim).filter(|l| !l.is_empty()).take(3).collect();
    let text = lines.join("; ");
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

/// What is known of one row.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    /// It did not run, or never finished. This is never taken for a pass.
    #[default]
    Unknown,
    /// It passed every time it ran.
    Passed,
    /// It failed every time it ran.
    Failed(Failure),
    /// It passed, and it failed.
    Flaky(Failure),
}

impl Outcome {
    /// Takes in a further run of the same row.
    pub fn merge(&mut self, other: Self) {
        *self = match (std::mem::take(self), other) {
            (Self::Unknown, other) | (Self::Passed, other @ Self::Flaky(_)) => other,
            (Self::Passed, Self::Failed(failure))
            | (Self::Failed(failure), Self::Passed | Self::Flaky(_)) => Self::Flaky(failure),
            (same, _) => same,
        };
    }

    /// How it failed, if it always did.
    pub fn failure(&self) -> Option<&Failure> {
        if let Self::Failed(failure) = self { Some(failure) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Factor;

    #[test]
    fn a_message_that_embeds_the_values_does_not_split_a_group() {
        let size = Factor::new("size", vec!["Paper::Legal".into(), "\"wide one\"".into()]);
        let model = Model { factors: vec![size], constraints: Vec::new() };
        let kind = |message| Failure::worded(message, &model).kind;
        assert_eq!(
            kind("NoTray { size: Legal, at: 17 }"),
            kind("NoTray { size: \"wide one\", at: 3 }")
        );
        assert_ne!(kind("NoTray { size: Legal }"), kind("Jammed { size: Legal }"));
    }

    #[test]
    fn a_pass_and_a_failure_make_a_flaky_row_in_either_order() {
        let failure = Failure::plain("exit code 1");
        for mut outcomes in [
            [Outcome::Passed, Outcome::Failed(failure.clone())],
            [Outcome::Failed(failure.clone()), Outcome::Passed],
        ] {
            let second = outcomes[1].clone();
            outcomes[0].merge(second);
            outcomes[0].merge(Outcome::Unknown);
            assert_eq!(outcomes[0], Outcome::Flaky(failure.clone()));
        }
    }
}
