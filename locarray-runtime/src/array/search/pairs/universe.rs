//! The pairs that the search has to look after, which are often a small part of the possible ones.
//!
//! If `a` implies `b`, a row with the pair `(a, c)` has `(b, c)` too, so only the first is *needed*.
//! That also leaves out every factor that the constraints fix, or tie to another. The idea is from
//! [Sammy](https://github.com/phillip-keldenich/sammy).

use super::values::Values;
use crate::array::search::bits::{self, BitMatrix};

pub(super) struct Universe {
    pub(super) values: Values,
    /// For each value, those that every valid row with it has, itself included.
    pub(super) implied: BitMatrix,
    /// For each value, its partners in needed pairs. A value alone counts as a pair with itself.
    pub(super) needed: BitMatrix,
    /// The most possible pairs of any two factors. Each needs a row of its own.
    pub(super) least_rows: usize,
}

impl Universe {
    /// `possible` has each value's partners in valid rows.
    pub(super) fn new(values: Values, possible: &BitMatrix) -> Self {
        let implied = implied_values(&values, possible);

        // Of values that imply each other, the first stands for all.
        let mut needless = BitMatrix::new(values.len(), values.len());
        for stronger in 0..values.len() {
            for value in bits::members(implied[stronger].iter().copied()) {
                if stronger < value || !bits::contains(&implied[value], stronger) {
                    for (word, partners) in needless[value].iter_mut().zip(&possible[stronger]) {
                        *word |= partners;
                    }
                }
            }
        }

        let mut needed = BitMatrix::new(values.len(), values.len());
        for value in 0..values.len() {
            for partner in bits::only_in_first(&possible[value], &needless[value]) {
                if !bits::contains(&needless[partner], value) {
                    needed.insert(value, partner);
                }
            }
        }
        Self {
            least_rows: most_pairs_of_two_factors(&values, possible),
            values,
            implied,
            needed,
        }
    }
}

fn implied_values(values: &Values, possible: &BitMatrix) -> BitMatrix {
    let mut implied = BitMatrix::new(values.len(), values.len());
    for value in 0..values.len() {
        for factor in 0..values.factor_count() {
            let mut partners = values
                .of_factor(factor)
                .filter(|&partner| bits::contains(&possible[value], partner));
            if let (Some(only), None) = (partners.next(), partners.next()) {
                implied.insert(value, only);
            }
        }
    }
    implied
}

fn most_pairs_of_two_factors(values: &Values, possible: &BitMatrix) -> usize {
    let mut most = 1;
    for factor in 0..values.factor_count() {
        let mut pairs = vec![0; values.factor_count()];
        for value in values.of_factor(factor) {
            for partner in bits::members(possible[value].iter().copied()) {
                pairs[values.choices[partner].factor] += 1;
            }
        }
        most = pairs.into_iter().fold(most, usize::max);
    }
    most
}
