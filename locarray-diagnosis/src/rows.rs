//! A list of rows, in no more memory than their values take. A sweep can bring millions.

use locarray_runtime::model::Value;
use std::ops::Index;

/// Rows of one model, by position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rows {
    factor_count: usize,
    /// It cannot be told from `values` where there are no factors.
    len: usize,
    /// One row after another.
    values: Vec<Value>,
}

impl Rows {
    pub(crate) fn new(factor_count: usize) -> Self {
        Self {
            factor_count,
            len: 0,
            values: Vec::new(),
        }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The values of each row.
    pub fn iter(&self) -> impl Iterator<Item = &[Value]> {
        (0..self.len).map(|row| &self[row])
    }

    pub(crate) fn push(&mut self, values: &[Value]) {
        self.values.extend_from_slice(values);
        self.len += 1;
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.values.truncate(len * self.factor_count);
        self.len = len;
    }
}

impl Index<usize> for Rows {
    type Output = [Value];

    fn index(&self, row: usize) -> &[Value] {
        &self.values[row * self.factor_count..][..self.factor_count]
    }
}

/// In how many factors two rows differ.
pub(crate) fn distance(a: &[Value], b: &[Value]) -> usize {
    a.iter().zip(b).filter(|(a, b)| a != b).count()
}
