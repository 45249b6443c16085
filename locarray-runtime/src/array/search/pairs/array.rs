//! An array under repair: its cells, the needed pairs that it lacks, and what each cell is worth.
//!
//! There is no count for each pair, as a table of millions would miss the processor's caches at every
//! step. The rows that hold a pair are those of both its values.

use super::universe::Universe;
use crate::array::search::bits::{self, BitMatrix};
use crate::model::{Row, Value};
use std::collections::HashMap;

/// The weight that every pair starts with, where a raise adds 1.
const BASE_WEIGHT: i64 = 1;

/// The numbers of two values, the larger first.
pub(super) type Pair = [usize; 2];

enum Holders {
    None,
    One(usize),
    Several,
}

pub(super) struct PairArray<'a> {
    pub(super) universe: &'a Universe,
    pub(super) rows: Vec<Row>,
    /// For each row, its values.
    pub(super) row_values: BitMatrix,
    /// For each value, its rows.
    value_rows: BitMatrix,
    /// For each row and factor, the weight of the pairs with that cell which no other row holds.
    pub(super) losses: Vec<Vec<i64>>,
    /// The needed pairs that no row holds, in no order, and the position of each in that list.
    pub(super) uncovered: Vec<Pair>,
    positions: HashMap<Pair, usize>,
    /// What each pair's weight has above [`BASE_WEIGHT`].
    raises: Vec<u32>,
    /// The work that the thread has done so far.
    pub(super) work: u64,
}

impl<'a> PairArray<'a> {
    pub(super) fn new(universe: &'a Universe, rows: Vec<Row>) -> Self {
        let values = &universe.values;
        let mut array = Self {
            universe,
            row_values: BitMatrix::new(rows.len(), values.len()),
            value_rows: BitMatrix::new(values.len(), rows.len()),
            losses: vec![vec![0; values.factor_count()]; rows.len()],
            uncovered: Vec::new(),
            positions: HashMap::new(),
            raises: vec![0; index([values.len(), 0])],
            work: 0,
            rows,
        };
        for row in 0..array.rows.len() {
            for factor in 0..values.factor_count() {
                array.mark(row, values.number(factor, array.rows[row][factor]));
            }
        }
        for value in 0..values.len() {
            let partners = bits::members(universe.needed[value].iter().copied());
            for partner in partners.take_while(|&partner| partner <= value) {
                match array.holders(value, partner) {
                    Holders::None => array.list([value, partner]),
                    Holders::One(row) => array.add_to_losses(row, [value, partner], 1),
                    Holders::Several => {}
                }
            }
        }
        array
    }

    pub(super) fn weight(&self, pair: Pair) -> i64 {
        BASE_WEIGHT + i64::from(self.raises[index(pair)])
    }

    /// Raises the weight of `pair`, which must be uncovered, and so is in no cell's loss.
    pub(super) fn raise(&mut self, pair: Pair) {
        self.raises[index(pair)] = self.raises[index(pair)].saturating_add(1);
    }

    /// Gives `row` these `cells`, and returns the factors that have changed.
    pub(super) fn set_row(&mut self, row: usize, cells: &[Value]) -> Vec<usize> {
        let values = &self.universe.values;
        let mut changed: Vec<usize> = (0..cells.len()).collect();
        changed.retain(|&factor| cells[factor] != self.rows[row][factor]);
        for &factor in &changed {
            self.take(row, values.number(factor, self.rows[row][factor]));
        }
        for &factor in &changed {
            self.rows[row][factor] = cells[factor];
            self.give(row, values.number(factor, cells[factor]));
        }
        changed
    }

    /// The last row takes the place of `row`.
    pub(super) fn drop_row(&mut self, row: usize) {
        let values = &self.universe.values;
        for (factor, value) in self.rows.swap_remove(row).into_iter().enumerate() {
            self.take(row, values.number(factor, value));
        }
        self.losses.swap_remove(row);

        let last = self.rows.len();
        let moved = self.rows.get(row).cloned().unwrap_or_default();
        for (factor, value) in moved.into_iter().enumerate() {
            self.unmark(last, values.number(factor, value));
            self.mark(row, values.number(factor, value));
        }
    }

    fn take(&mut self, row: usize, value: usize) {
        self.value_rows.remove(value, row);
        self.note_change(row, value, -1);
        self.row_values.remove(row, value);
    }

    fn give(&mut self, row: usize, value: usize) {
        self.row_values.insert(row, value);
        self.note_change(row, value, 1);
        self.value_rows.insert(value, row);
    }

    /// Notes that `row` gains (1) or loses (-1) its pairs with `value`, whose rows do not have it.
    fn note_change(&mut self, row: usize, value: usize, sign: i64) {
        let needed = &self.universe.needed[value];
        for (position, word) in needed.iter().enumerate() {
            for bit in bits::members([word & self.row_values[row][position]]) {
                let partner = 64 * position + bit;
                let pair = [value.max(partner), value.min(partner)];
                self.work += 1;
                match self.holders(value, partner) {
                    Holders::Several => {}
                    Holders::One(other) => self.add_to_losses(other, pair, -sign),
                    Holders::None => {
                        self.add_to_losses(row, pair, sign);
                        if sign > 0 {
                            self.unlist(pair);
                        } else {
                            self.list(pair);
                        }
                    }
                }
            }
        }
    }

    #[inline]
    fn holders(&self, a: usize, b: usize) -> Holders {
        let mut found = Holders::None;
        for (position, (a, b)) in self.value_rows[a]
            .iter()
            .zip(&self.value_rows[b])
            .enumerate()
        {
            let both = a & b;
            if both == 0 {
                continue;
            }
            if both & (both - 1) != 0 || matches!(found, Holders::One(_)) {
                return Holders::Several;
            }
            found = Holders::One(64 * position + both.trailing_zeros() as usize);
        }
        found
    }

    fn add_to_losses(&mut self, row: usize, pair: Pair, sign: i64) {
        let amount = sign * self.weight(pair);
        for value in pair {
            self.losses[row][self.universe.values.choices[value].factor] += amount;
        }
    }

    fn mark(&mut self, row: usize, value: usize) {
        self.row_values.insert(row, value);
        self.value_rows.insert(value, row);
    }

    fn unmark(&mut self, row: usize, value: usize) {
        self.row_values.remove(row, value);
        self.value_rows.remove(value, row);
    }

    fn list(&mut self, pair: Pair) {
        self.positions.insert(pair, self.uncovered.len());
        self.uncovered.push(pair);
    }

    fn unlist(&mut self, pair: Pair) {
        let position = self
            .positions
            .remove(&pair)
            .expect("the pair was uncovered");
        self.uncovered.swap_remove(position);
        if let Some(&moved) = self.uncovered.get(position) {
            self.positions.insert(moved, position);
        }
    }
}

/// The position of `pair` in a triangular table.
fn index([larger, smaller]: Pair) -> usize {
    larger * (larger + 1) / 2 + smaller
}
