//! What happened when a row ran.

mod difference;
mod printed;
mod relay;
mod wording;

pub use relay::Relay;
pub(crate) use wording::MAX_TEXT_CHARS;

use crate::model::Model;
use wording::{brief, unless_brief};

/// How the standard library words poisoning: for a `Mutex` or an `RwLock` with `{:?}` and with
/// `{}`, and for a `Once` or a `LazyLock`.
const POISON_PHRASES: [&str; 3] = ["PoisonError", "poisoned lock", "previously been poisoned"];

/// What failures are grouped by: equal for rows that failed in the same way.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FailureKind {
    /// A panic at a known place.
    Panic {
        /// `file:line:column`.
        location: String,
        /// What an `unwrap` there found, such as `Overflow`. One `unwrap` can meet many bugs.
        error: Option<String>,
    },
    /// Any other failure, known by the words of it that do not vary with the row: an error's
    /// name, an exit code, a signal.
    Described(String),
}

/// How a row failed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Failure {
    /// Equal for rows that failed in the same way.
    pub kind: FailureKind,
    /// One line for people, such as `src/tray.rs:41: no paper tray`.
    pub message: String,
    /// The message as the test printed it, with no place before it. It is empty where `message`
    /// says all of it.
    pub text: String,
}

impl Failure {
    /// A failure whose `text` holds nothing particular to the row.
    pub fn plain(text: impl Into<String>) -> Self {
        let message = text.into();
        Self {
            kind: FailureKind::Described(message.clone()),
            message,
            text: String::new(),
        }
    }

    /// A row that took too long. All such rows fail in one way, whoever set which limit.
    pub fn timed_out(message: impl Into<String>) -> Self {
        Self {
            kind: FailureKind::Described("timed out".into()),
            message: message.into(),
            text: String::new(),
        }
    }

    /// What is held against a row that passed in another attempt: a pass on a retry does not vouch
    /// for an attempt that crashed.
    pub fn unfinished_attempt() -> Self {
        Self::plain("an attempt never finished")
    }

    /// A panic at `file:line:column`.
    pub fn panic_at(location: &str, message: &str) -> Self {
        let file_and_line = match location.rsplit_once(':') {
            Some((file_and_line, _column)) => file_and_line,
            None => location,
        };
        Self {
            kind: FailureKind::Panic {
                location: location.into(),
                error: None,
            },
            message: format!(
                "{}: {}",
                wording::from_crate_on(file_and_line),
                brief(message)
            ),
            text: unless_brief(message),
        }
    }

    /// [`Failure::panic_at`], told from others at that place by the error that was unwrapped.
    pub fn panic_in_row(location: &str, message: &str, model: &Model) -> Self {
        let kind = FailureKind::Panic {
            location: location.into(),
            error: wording::unwrapped_error(message, model),
        };
        Self {
            kind,
            ..Self::panic_at(location, message)
        }
    }

    /// An `Err` that a test returned, given as its `Debug` text.
    pub fn returned(error: &str, model: &Model) -> Self {
        Self::worded(&format!("Error: {}", wording::error_itself(error)), model)
    }

    /// A failure known only by a `message` that may embed the row's values. Its kind is the words
    /// of the first line that are part of no number, path, label or name.
    pub fn worded(message: &str, model: &Model) -> Self {
        Self {
            kind: FailureKind::Described(wording::steady_words(message, model)),
            message: brief(message),
            text: unless_brief(message),
        }
    }

    /// A plain failure, told from others like it by `group` and further described by `detail`.
    pub fn with_detail(&self, group: &str, detail: &str) -> Self {
        let words = format!("{} {group}", self.message);
        Self {
            kind: FailureKind::Described(words.trim_end().into()),
            message: format!("{}: {}", self.message, brief(detail)),
            text: match unless_brief(detail) {
                text if text.is_empty() => text,
                text => format!("{}: {text}", self.message),
            },
        }
    }

    /// Whether it is only the trace of an earlier panic.
    pub fn is_poisoned_lock(&self) -> bool {
        POISON_PHRASES
            .iter()
            .any(|phrase| self.message.contains(phrase))
    }

    /// Whether it only passes on the panic of a thread or a task, which could not be traced.
    pub fn is_relay(&self) -> bool {
        Relay::of(&self.message).is_some()
    }

    /// `panicked at src/tray.rs:41: no paper tray`, or `exit code 2`.
    pub fn describe(&self) -> String {
        if self.is_panic() {
            format!("panicked at {}", self.message)
        } else {
            self.message.clone()
        }
    }

    /// Whether it was a panic with a known location.
    pub fn is_panic(&self) -> bool {
        matches!(self.kind, FailureKind::Panic { .. })
    }
}

/// What is known of one row.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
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
            (Self::Unknown, later) => later,
            (Self::Passed, Self::Failed(failure) | Self::Flaky(failure)) => Self::Flaky(failure),
            (Self::Failed(failure), Self::Passed | Self::Flaky(_)) => Self::Flaky(failure),
            // The runs agree, or the later one adds nothing. The first failure is the one kept.
            (earlier, _) => earlier,
        };
    }

    /// How it failed, if it ever did.
    pub fn any_failure(&self) -> Option<&Failure> {
        match self {
            Self::Failed(failure) | Self::Flaky(failure) => Some(failure),
            Self::Passed | Self::Unknown => None,
        }
    }

    /// How it failed, if it always did.
    pub fn failure(&self) -> Option<&Failure> {
        match self {
            Self::Failed(failure) => Some(failure),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Factor;

    #[test]
    fn a_message_that_embeds_the_values_does_not_split_a_group() {
        let size = Factor::new("size", vec!["Paper::Legal".into(), "\"wide one\"".into()]);
        let model = Model {
            factors: vec![size],
            constraints: Vec::new(),
        };
        let kind = |message| Failure::worded(message, &model).kind;
        assert_eq!(
            kind("NoTray { size: Legal, at: 17 }"),
            kind("NoTray { size: \"wide one\", at: 3 }")
        );
        assert_ne!(
            kind("NoTray { size: Legal }"),
            kind("Jammed { size: Legal }")
        );
    }

    #[test]
    fn paths_and_identifiers_do_not_split_a_group() {
        let kind = |message: &str| Failure::returned(message, &Model::default()).kind;
        let pairs = [
            ("/tmp/.tmpAbcdef/data.bin", "/tmp/.tmpX1yzwq/data.bin"),
            (r"C:\Temp\.tmpAbcdef", r"C:\Temp\.tmpqrstuv"),
            (".tmpAbcdef", ".tmpQwerty"),
            ("tmp.Abcdefghij", "tmp.Qwertyuiop"),
            ("deadbeef-abcd-4abc-9abc", "12345678-1234-4cde-9fff"),
            ("job_xKqRtZb", "job_aBCdEfg"),
        ];
        for (one, other) in pairs {
            let [one, other] = [one, other].map(|name| format!("Open({name:?}): no {name}."));
            assert_eq!(kind(&one), kind(&other), "{one}");
            assert_ne!(kind(&one), kind(&one.replace("Open", "Close")));
        }
        assert_ne!(kind("Io(Short(3))"), kind("Io(Long(3))"));
        assert_ne!(kind("It is full."), kind("It is empty."));
    }

    fn unwrapped(error: &str) -> FailureKind {
        let codec = Factor::new("codec", vec!["Codec::Zstd".into(), "Codec::Lz4".into()]);
        let model = Model {
            factors: vec![codec],
            constraints: Vec::new(),
        };
        let message = format!("called `Result::unwrap()` on an `Err` value: {error}");
        Failure::panic_in_row("src/lib.rs:4:9", &message, &model).kind
    }

    #[test]
    fn unlike_errors_at_one_unwrap_are_of_different_kinds() {
        let pairs = [
            ("Overflow", "BadChecksum"),
            ("Io(Eof)", "Parse { at: 3 }"),
            ("DecodeError(Overflow)", "DecodeError(BadChecksum)"),
            (
                "Os { code: 2, kind: NotFound }",
                "Os { code: 13, kind: PermissionDenied }",
            ),
            ("\"buffer overflow\"", "\"bad checksum\""),
            (
                "\n   0: \x1b[91mbuffer overflow\x1b[0m",
                "\n   0: \x1b[91mbad checksum\x1b[0m",
            ),
        ];
        for (one, other) in pairs {
            assert_ne!(unwrapped(one), unwrapped(other), "{one} {other}");
        }
    }

    #[test]
    fn data_and_the_rows_values_do_not_split_an_unwrapped_error() {
        let pairs = [
            ("Overflow { at: 3 }", "Overflow { at: 70 }"),
            ("Unexpected(Comma)", "Unexpected(Colon)"),
            ("CodecError(Zstd)", "CodecError(Lz4)"),
            ("Zstd(Short)", "Lz4(Short)"),
            ("Error { path: Some(\"a\") }", "Error { path: None }"),
            ("\"zstd failed\"", "\"lz4 failed\""),
            ("\"cannot open alpha\"", "\"cannot open beta\""),
            ("\"alpha.txt: missing\"", "\"beta.txt: missing\""),
            ("[1, 2]", "[3]"),
        ];
        for (one, other) in pairs {
            assert_eq!(unwrapped(one), unwrapped(other), "{one} {other}");
        }
    }

    #[test]
    fn a_returned_report_loses_its_colours_and_its_trimmings() {
        let report =
            "\n   0: \x1b[91mbuffer overflow\x1b[0m\n\nLocation:\n   \x1b[35mt.rs\x1b[0m:8";
        let failure = Failure::returned(report, &Model::default());
        assert_eq!(failure.message, "Error: buffer overflow");
        assert_eq!(
            failure.kind,
            FailureKind::Described("error buffer overflow".into())
        );
    }

    #[test]
    fn a_pass_and_a_failure_make_a_flaky_row_in_either_order() {
        let failure = Failure::plain("exit code 1");
        let failed = Outcome::Failed(failure.clone());
        let orders = [(Outcome::Passed, failed.clone()), (failed, Outcome::Passed)];

        for (mut outcome, later) in orders {
            outcome.merge(later);
            outcome.merge(Outcome::Unknown);
            assert_eq!(outcome, Outcome::Flaky(failure.clone()));
        }
    }
}
