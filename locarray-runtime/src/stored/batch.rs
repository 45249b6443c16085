//! The folder through which the command has one process run many rows.
//!
//! It lasts only as long as that process. Most are binary, since an unoptimised test reads and
//! writes them tens of thousands of times a second.

use crate::model::{Row, Value};

/// The command's list of rows: see [`encode_rows`].
pub const ROWS_FILE: &str = "rows";
/// What the process appends its [`BatchEvent`]s to.
pub const EVENTS_FILE: &str = "events";
/// What it appends how each row failed to: a line of JSON with the index and the stored outcome.
pub const FAILURES_FILE: &str = "failures";
/// Made by the first process to take the batch up, so that its children can tell that they are.
pub const CLAIM_FILE: &str = "claimed";

/// Each value of each row, in two bytes.
pub fn encode_rows(rows: &[Row]) -> Vec<u8> {
    rows.iter()
        .flatten()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

/// The row at `index` in what [`encode_rows`] wrote, if there are that many.
pub fn decode_row(bytes: &[u8], factor_count: usize, index: usize) -> Option<Row> {
    let length = factor_count * size_of::<Value>();
    let row = bytes.get(index * length..(index + 1) * length)?;
    Some(
        row.chunks(2)
            .map(|pair| Value::from_le_bytes([pair[0], pair[1]]))
            .collect(),
    )
}

/// Something that happened to the row at an index of the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BatchEvent {
    /// It is about to run.
    Started(u32),
    /// It passed.
    Passed(u32),
    /// It failed.
    Failed(u32),
    /// Some row ran the test binary again. The child could not know which row it was to be, so no
    /// outcome of this batch can be trusted.
    ChildStarted,
}

impl BatchEvent {
    /// The size of an event in the file.
    pub const LENGTH: usize = 5;

    /// A letter, and the index.
    pub fn encode(self) -> [u8; Self::LENGTH] {
        let (letter, index) = match self {
            Self::Started(index) => (b'S', index),
            Self::Passed(index) => (b'P', index),
            Self::Failed(index) => (b'F', index),
            Self::ChildStarted => (b'C', 0),
        };
        let [first, second, third, fourth] = index.to_le_bytes();
        [letter, first, second, third, fourth]
    }

    /// The inverse of [`Self::encode`].
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let (letter, index) = bytes.split_first()?;
        let index = u32::from_le_bytes(index.try_into().ok()?);
        match letter {
            b'S' => Some(Self::Started(index)),
            b'P' => Some(Self::Passed(index)),
            b'F' => Some(Self::Failed(index)),
            b'C' => Some(Self::ChildStarted),
            _ => None,
        }
    }
}
