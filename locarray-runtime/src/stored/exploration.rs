//! How the test that `explore` adds leaves its outcomes: in its record, and in its output.
//!
//! In a record, the test starts and ends as a row does, with the number [`EVENT_ROW`]. Between those
//! events come its [`Line`]s. They have each row's values, so they do not depend on how the rows
//! were chosen. The output has room only for a [`Digest`], which does.

use super::outcome::{StoredFailure, StoredOutcome};
use crate::hash::Fingerprint;
use crate::model::{Row, Value, joined_indices};
use serde::{Deserialize, Serialize};

/// What an event has for its row's number, if it is of the test that `explore` adds.
pub const EVENT_ROW: usize = 0;

/// A line of a record.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Line {
    /// Up to this many rows are to run.
    Explore(usize),
    /// This row has started.
    Extra(Row),
    /// The row that started last has ended so.
    Ended(StoredOutcome),
}

impl Line {
    /// The two lines of a row that passes are written by hand, as that is several times quicker.
    pub(crate) fn to_json(&self) -> serde_json::Result<String> {
        match self {
            Self::Extra(row) => Ok(format!(r#"{{"extra":[{}]}}"#, joined_indices(row, ','))),
            Self::Ended(StoredOutcome::Passed) => Ok(r#"{"ended":"passed"}"#.into()),
            other => serde_json::to_string(other),
        }
    }
}

/// What stands between the test's title and its [`Digest`], on one line of its output.
pub const DIGEST_MARK: &str = " for --log: ";

/// The outcome of each row that ran, by its position among the rows.
#[derive(Serialize, Deserialize)]
pub struct Digest {
    /// How many rows ran.
    pub ran: usize,
    /// A hash of those rows, by which a reader knows that it has drawn the same: see [`hash_row`].
    pub hash: String,
    /// Each way of failing, with its rows: see [`encode_positions`].
    pub failed: Vec<(StoredFailure, String)>,
}

/// Adds `row` to the hash of a [`Digest`].
pub fn hash_row(hash: &mut Fingerprint, row: &[Value]) {
    for value in row {
        hash.bytes(&value.to_le_bytes());
    }
}

/// The distance from each of the ascending `positions` to the one before, in base 26. A number's
/// last digit is a small letter, and any other a capital. Most take one letter.
pub fn encode_positions(positions: &[usize]) -> String {
    let mut text = String::new();
    let mut next = 0;
    for &position in positions {
        let mut gap = position - next;
        let mut digits = vec![b'a' + (gap % 26) as u8];
        while gap >= 26 {
            gap /= 26;
            digits.push(b'A' + (gap % 26) as u8);
        }
        text.extend(digits.into_iter().rev().map(char::from));
        next = position + 1;
    }
    text
}

/// The inverse of [`encode_positions`].
pub fn decode_positions(text: &str) -> Option<Vec<usize>> {
    let mut positions = Vec::new();
    let mut next: usize = 0;
    for number in text.split_inclusive(|letter: char| letter.is_ascii_lowercase()) {
        if !number.ends_with(|letter: char| letter.is_ascii_lowercase()) {
            return None;
        }
        let mut gap: usize = 0;
        for letter in number.chars() {
            let digit = letter.to_digit(36)?.checked_sub(10)?;
            gap = gap.checked_mul(26)?.checked_add(digit as usize)?;
        }
        let position = next.checked_add(gap)?;
        positions.push(position);
        next = position.checked_add(1)?;
    }
    Some(positions)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_written_as_serde_would_write_them() {
        for line in [
            Line::Extra(vec![0, 9, 10, 4321]),
            Line::Ended(StoredOutcome::Passed),
        ] {
            assert_eq!(
                line.to_json().unwrap(),
                serde_json::to_string(&line).unwrap()
            );
        }
    }

    #[test]
    fn positions_are_written_as_their_distances() {
        let positions = [0, 1, 27, 54, 999_999];
        assert_eq!(encode_positions(&positions), "aazBaCEXFk");
        assert_eq!(decode_positions("aazBaCEXFk").unwrap(), positions);
        for damaged in ["aB", "a1a", "ZZZZZZZZZZZZZZZZZZZZa", "é"] {
            assert_eq!(decode_positions(damaged), None, "{damaged}");
        }
    }
}
