//! Numbers the values of all factors together, so that a row is a set of numbers.

use crate::array::search::bits;
use crate::model::{Choice, Model, Value};
use std::ops::Range;

pub(super) struct Values {
    /// What each number stands for.
    pub(super) choices: Vec<Choice>,
    /// The number of each factor's first value, and last the number of values.
    firsts: Vec<usize>,
}

impl Values {
    pub(super) fn new(model: &Model) -> Self {
        let mut firsts = vec![0];
        for (factor, level) in model.levels().into_iter().enumerate() {
            firsts.push(firsts[factor] + level);
        }
        Self {
            choices: model.values().collect(),
            firsts,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.choices.len()
    }

    pub(super) fn factor_count(&self) -> usize {
        self.firsts.len() - 1
    }

    pub(super) fn number(&self, factor: usize, value: Value) -> usize {
        self.firsts[factor] + usize::from(value)
    }

    pub(super) fn of_factor(&self, factor: usize) -> Range<usize> {
        self.firsts[factor]..self.firsts[factor + 1]
    }

    pub(super) fn set_of(&self, row: &[Value]) -> Vec<u64> {
        let mut set = vec![0; self.len().div_ceil(64)];
        for (factor, &value) in row.iter().enumerate() {
            bits::insert(&mut set, self.number(factor, value));
        }
        set
    }
}
