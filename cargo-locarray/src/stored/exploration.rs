//! What the test that `explore` adds leaves in its record, and in its output.

use super::outcome::{StoredFailure, StoredOutcome};
use locarray_runtime::model::Row;
use serde::Deserialize;

/// A line of a record.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Line {
    /// Up to this many rows are to run.
    Explore(usize),
    /// This row has started.
    Extra(Row),
    /// The row that started last has ended so.
    Ended(StoredOutcome),
}

/// The outcome of each row that ran, by its position among the rows.
#[derive(Deserialize)]
pub struct Digest {
    /// How many rows ran.
    pub ran: usize,
    /// A hash of those rows, by which a reader knows that it has drawn the same.
    pub hash: String,
    /// Each way of failing, with its rows: see [`decode_positions`].
    pub failed: Vec<(StoredFailure, String)>,
}

/// The inverse of [`locarray_runtime::stored::exploration::encode_positions`].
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
    use locarray_runtime::stored::exploration::encode_positions;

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
