//! How the test that `explore` adds leaves its outcomes: in its record, and in its output.
//!
//! In a record, the test starts and ends as a row does, with the number [`EVENT_ROW`]. Between those
//! events come lines that have each row's values, so they do not depend on how the rows
//! were chosen. The output has room only for a *digest*, which does.

use crate::hash::Fingerprint;
use crate::json::{Json, ToJson};
use crate::model::{Value, joined_indices};
use crate::outcome::{Failure, Outcome};

/// What an event has for its row's number, if it is of the test that `explore` adds.
pub const EVENT_ROW: usize = 0;

/// Up to so many `rows` are to run.
pub(crate) fn wanted_line(rows: usize) -> String {
    format!(r#"{{"explore":{rows}}}"#)
}

pub(crate) fn started_line(row: &[Value]) -> String {
    format!(r#"{{"extra":[{}]}}"#, joined_indices(row, ','))
}

/// The row that started last has ended so.
pub(crate) fn ended_line(outcome: &Outcome) -> String {
    format!(r#"{{"ended":{}}}"#, outcome.to_json())
}

/// What stands between the test's title and its digest, on one line of its output.
pub const DIGEST_MARK: &str = " for --log: ";

/// The outcomes of so many rows that `ran`: each way of failing, with the positions of its rows. By
/// the `hash` of the rows, a reader knows that it has drawn the same.
pub(crate) fn digest(ran: usize, hash: &Fingerprint, ways: &[(Failure, Vec<usize>)]) -> Json {
    let mut failed = Vec::new();
    for (failure, positions) in ways {
        let positions = encode_positions(positions);
        failed.push(Json::List(vec![failure.to_json(), positions.to_json()]));
    }
    Json::object(vec![
        ("ran", ran.to_json()),
        ("hash", hash.short().to_json()),
        ("failed", Json::List(failed)),
    ])
}

/// Adds `row` to the hash of a digest.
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
