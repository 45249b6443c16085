//! Finds the pairs that valid rows can have, and in doing so a first array.
//!
//! Each row starts from a pair that is still *open*: in no row so far, and not known to be impossible.
//! The solver either proves that one impossible, or takes on as many other open pairs as fit.

use super::values::Values;
use crate::array::search::bits::{self, BitMatrix};
use crate::array::search::constraints::unconstrained_row;
use crate::array::solver::RowBuilder;
use crate::model::{Choice, Interaction, Row, holds};
use crate::random::Random;

pub(super) struct FirstRows<'a> {
    values: &'a Values,
    levels: Vec<usize>,
    builder: &'a mut RowBuilder,
    random: Random,
    /// For each value, its partners in open pairs. A value alone counts as a pair with itself.
    open: BitMatrix,
    /// The same for the pairs that the rows hold. In the end these are all the possible ones.
    pub(super) held: BitMatrix,
    pub(super) rows: Vec<Row>,
}

impl<'a> FirstRows<'a> {
    /// `None` if the constraints are too hard for `builder`.
    pub(super) fn find(
        values: &'a Values,
        included: &[Interaction],
        builder: &'a mut RowBuilder,
        random: Random,
    ) -> Option<Self> {
        let factors = 0..values.factor_count();
        let mut found = Self {
            values,
            levels: factors
                .map(|factor| values.of_factor(factor).len())
                .collect(),
            builder,
            random,
            open: BitMatrix::new(values.len(), values.len()),
            held: BitMatrix::new(values.len(), values.len()),
            rows: Vec::new(),
        };
        for value in 0..values.len() {
            found.open_pairs_of(value);
        }
        for fixed in included {
            let row = found.build(fixed)?;
            found.add(row);
        }

        let mut order: Vec<usize> = (0..values.len()).collect();
        found.random.shuffle(&mut order);
        for value in order {
            while let Some(partner) = found.open_partner(value) {
                found.settle(value, partner)?;
            }
        }
        Some(found)
    }

    /// Opens the pairs of `value` with itself and all earlier values, unless they are plainly
    /// impossible, as most impossible ones are.
    fn open_pairs_of(&mut self, value: usize) {
        self.builder.start();
        self.builder.wish(self.values.choices[value]);
        if self.builder.refuses(self.values.choices[value]) {
            return;
        }
        for partner in 0..=value {
            if !self.builder.refuses(self.values.choices[partner]) {
                self.open.insert(value, partner);
                self.open.insert(partner, value);
            }
        }
    }

    fn open_partner(&self, value: usize) -> Option<usize> {
        bits::members(self.open[value].iter().copied()).next()
    }

    /// Adds a row with the pair, or finds that there is none.
    fn settle(&mut self, value: usize, partner: usize) -> Option<()> {
        let pair = [value, partner].map(|number| self.values.choices[number]);
        self.builder.start();
        pair.into_iter()
            .for_each(|choice| self.builder.wish(choice));
        if !pair.iter().any(|&choice| self.builder.refuses(choice)) {
            let row = self.build(&pair)?;
            if holds(&row, &pair) {
                self.add(row);
            }
        }
        self.open.remove(value, partner);
        self.open.remove(partner, value);
        Some(())
    }

    /// A valid row that holds `wanted` if any does, and many open pairs.
    fn build(&mut self, wanted: &[Choice]) -> Option<Row> {
        let choices = &self.values.choices;
        self.builder.start();
        wanted.iter().for_each(|&choice| self.builder.wish(choice));

        let mut order: Vec<usize> = (0..choices.len()).collect();
        self.random.shuffle(&mut order);
        for value in order {
            for partner in bits::members(self.open[value].iter().copied()) {
                if self.builder.refuses(choices[value]) {
                    break;
                }
                if !self.builder.refuses(choices[partner]) {
                    self.builder.wish(choices[value]);
                    self.builder.wish(choices[partner]);
                }
            }
        }
        let preferred = unconstrained_row(&self.levels, &mut self.random);
        self.builder.finish(&preferred, 0)
    }

    fn add(&mut self, row: Row) {
        let set = self.values.set_of(&row);
        for value in bits::members(set.iter().copied()) {
            for (word, &in_row) in set.iter().enumerate() {
                self.open[value][word] &= !in_row;
                self.held[value][word] |= in_row;
            }
        }
        self.rows.push(row);
    }
}
