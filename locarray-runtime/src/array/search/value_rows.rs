//! The rows that have each value, so that those with several values are found without a search.

use crate::model::{Choice, Value};

pub(super) struct ValueRows {
    /// For each factor, one bit a row, and `words` words a value.
    sets: Box<[Box<[u64]>]>,
    words: usize,
    row_count: usize,
}

impl ValueRows {
    pub(super) fn new(levels: &[usize], rows: &[Box<[Value]>]) -> Self {
        let words = rows.len().div_ceil(64);
        let empty_sets = |&level: &usize| vec![0; level * words].into();
        let mut value_rows = Self {
            sets: levels.iter().map(empty_sets).collect(),
            words,
            row_count: rows.len(),
        };
        for (row, cells) in rows.iter().enumerate() {
            for (factor, &value) in cells.iter().enumerate() {
                value_rows.toggle(row, Choice { factor, value });
            }
        }
        value_rows
    }

    /// Notes that `row` has gained or lost `choice`.
    pub(super) fn toggle(&mut self, row: usize, Choice { factor, value }: Choice) {
        self.sets[factor][value as usize * self.words + row / 64] ^= 1 << (row % 64);
    }

    /// Lists the rows that have all of `choices` but the one at `left_out`.
    pub(super) fn list(&self, choices: &[Choice], left_out: usize, rows: &mut Vec<usize>) {
        rows.clear();
        for word in 0..self.words {
            let rows_in_word = (self.row_count - 64 * word).min(64);
            let mut bits = u64::MAX >> (64 - rows_in_word);
            for (index, choice) in choices.iter().enumerate() {
                if index != left_out {
                    bits &= self.sets[choice.factor][choice.value as usize * self.words + word];
                }
            }
            while bits != 0 {
                rows.push(64 * word + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}
