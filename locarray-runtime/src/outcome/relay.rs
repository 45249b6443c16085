//! Recognises a *relay*: a failure that only passes on the panic of a thread or a task.

/// What `join().unwrap()` and `thread::scope` say.
const OPAQUE_MARKS: [&str; 2] = ["Any { .. }", "a scoped thread panicked"];
/// What tokio's `JoinError` says, under `Debug` and `Display`, before the task's message.
const QUOTING_MARKS: [&str; 2] = ["JoinError::Panic(", " panicked with message \""];

/// What a relay tells of the panic that it passes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relay<'a> {
    /// Nothing.
    Opaque,
    /// This text quotes its message.
    Quoting(&'a str),
    /// It is that very panic, with this message, resumed on another thread.
    Resumed(&'a str),
}

impl<'a> Relay<'a> {
    /// The relay that has `message`, if the text shows that it is one.
    pub fn of(message: &'a str) -> Option<Self> {
        if QUOTING_MARKS.iter().any(|mark| message.contains(mark)) {
            return Some(Self::Quoting(message));
        }
        let is_opaque = OPAQUE_MARKS.iter().any(|mark| message.contains(mark));
        is_opaque.then_some(Self::Opaque)
    }

    /// Whether it may pass on a panic whose message starts with `start`.
    pub fn may_be_of(self, start: &str) -> bool {
        match self {
            Self::Opaque => true,
            Self::Resumed(message) => message.starts_with(start),
            Self::Quoting(text) => {
                let quoted = format!("{start:?}");
                let without_closing_mark = &quoted[..quoted.len() - 1];
                text.contains(without_closing_mark)
            }
        }
    }
}
