//! How much of a model the rows that have run cover.

use super::known_rows::KnownRows;
use locarray_runtime::array::{PartialRow, ValidRows};
use locarray_runtime::model::{Choice, Model, Value};

/// The check ends after handling this many words of sets of rows, which takes a few hundredths of a
/// second. A higher strength is then missed, unless a sweep has claimed it.
const MAX_WORDS: usize = 20_000_000;

/// Whether every valid row has run.
pub fn is_exhaustive(model: &Model, known: &KnownRows) -> bool {
    if model.constraints.is_empty() {
        return known.len() as f64
            == model
                .levels()
                .iter()
                .map(|&level| level as f64)
                .product::<f64>();
    }
    let mut rows = ValidRows::new(model);
    loop {
        match rows.next_row() {
            Ok(Some(row)) if known.contains(row) => {}
            Ok(None) => return true,
            Ok(Some(_)) | Err(_) => return false,
        }
    }
}

/// The largest strength at which every possible interaction is known to have been in a row, given
/// that it is at least `claimed`. The rows are not all the valid ones.
pub fn covered_strength(model: &Model, known: &KnownRows, claimed: usize) -> usize {
    let levels = model.levels();
    let words = known.len().div_ceil(64);
    let mut sets: Vec<Vec<Vec<u64>>> = levels
        .iter()
        .map(|&level| vec![vec![0; words]; level])
        .collect();
    for (position, (row, _)) in known.iter().enumerate() {
        for (factor, &value) in row.iter().enumerate() {
            sets[factor][usize::from(value)][position / 64] |= 1 << (position % 64);
        }
    }

    let mut check = Check {
        sets,
        partial: PartialRow::new(model),
        chosen: Vec::new(),
        words_left: MAX_WORDS,
    };
    let everything = vec![u64::MAX; words];
    let mut strength = claimed;
    while strength < levels.len() && check.covers(&everything, 0, strength + 1) {
        strength += 1;
    }
    strength
}

struct Check {
    /// For each value of each factor, the rows that have it.
    sets: Vec<Vec<Vec<u64>>>,
    partial: PartialRow,
    chosen: Vec<Choice>,
    words_left: usize,
}

impl Check {
    /// Whether `rows`, which hold the chosen values, cover each way to add `missing` more from the
    /// factor `first` on.
    fn covers(&mut self, rows: &[u64], first: usize, missing: usize) -> bool {
        if missing == 0 {
            return true;
        }
        for factor in first..=self.sets.len() - missing {
            for value in 0..self.sets[factor].len() {
                // Even an empty set costs an allocation, which is worth a few words.
                let Some(left) = self.words_left.checked_sub(rows.len() + 16) else {
                    return false;
                };
                self.words_left = left;

                let holding: Vec<u64> = rows
                    .iter()
                    .zip(&self.sets[factor][value])
                    .map(|(a, b)| a & b)
                    .collect();
                self.chosen.push(Choice {
                    factor,
                    value: value as Value,
                });
                let is_covered = if holding.iter().any(|&word| word != 0) {
                    self.covers(&holding, factor + 1, missing - 1)
                } else {
                    self.is_impossible()
                };
                self.chosen.pop();
                if !is_covered {
                    return false;
                }
            }
        }
        true
    }

    fn is_impossible(&mut self) -> bool {
        self.partial.clear();
        !self.partial.try_add(&self.chosen) && self.partial.decided().is_ok()
    }
}
