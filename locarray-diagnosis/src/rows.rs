//! The one store of rows and their outcomes, in little more memory than the values take. A sweep
//! can bring millions.

use crate::outcomes::{Kind, Outcomes};
use hashbrown::HashTable;
use locarray_runtime::model::Value;
use locarray_runtime::outcome::Outcome;
use std::hash::{BuildHasher, RandomState};
use std::ops::Index;

/// Rows of one model, in the order in which they were added. An index gives a row's values.
#[derive(Clone, Debug)]
pub struct Rows {
    factor_count: usize,
    /// One row after another.
    values: Vec<Value>,
    outcomes: Outcomes,
    /// The first position of each row, by the hash of its values.
    positions: HashTable<u32>,
    hasher: RandomState,
}

impl Rows {
    /// No rows yet.
    pub fn new(factor_count: usize) -> Self {
        Self {
            factor_count,
            values: Vec::new(),
            outcomes: Outcomes::default(),
            positions: HashTable::new(),
            hasher: RandomState::new(),
        }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.outcomes.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many rows failed, always or sometimes.
    pub fn failing(&self) -> usize {
        self.outcomes
            .count(|outcome| outcome.any_failure().is_some())
    }

    /// How many rows both passed and failed.
    pub fn flaky(&self) -> usize {
        self.outcomes
            .count(|outcome| matches!(outcome, Outcome::Flaky(_)))
    }

    /// Takes in a run of the row with `values`. An unknown outcome adds nothing.
    pub fn add(&mut self, values: &[Value], outcome: Outcome) {
        if outcome == Outcome::Unknown {
            return;
        }
        let outcome = self.outcomes.affordable(outcome);
        match self.position(values) {
            Some(row) => {
                let mut merged = self.outcome(row).clone();
                merged.merge(outcome);
                self.set_outcome(row, merged);
            }
            None => self.push(values, outcome),
        }
    }

    /// Lists a row, even if it is here already, as a pinned array may.
    pub(crate) fn push(&mut self, values: &[Value], outcome: Outcome) {
        let row = u32::try_from(self.len()).expect("far fewer rows are ever run");
        let is_new = !self.contains(values);
        self.values.extend_from_slice(values);
        self.outcomes.push(outcome);
        if is_new {
            let (all, width, hasher) = (&self.values, self.factor_count, &self.hasher);
            let hash = |&row: &u32| hasher.hash_one(&all[row as usize * width..][..width]);
            self.positions.insert_unique(hash(&row), row, hash);
        }
    }

    /// The outcome of the row at a position.
    pub fn outcome(&self, row: usize) -> &Outcome {
        self.outcomes.get(row)
    }

    /// Replaces the outcome of the row at a position.
    pub fn set_outcome(&mut self, row: usize, outcome: Outcome) {
        self.outcomes.set(row, outcome);
    }

    /// The way in which `row` failed, always or sometimes.
    pub(crate) fn kind(&self, row: usize) -> Option<Kind> {
        self.outcomes.kind(row)
    }

    /// The outcome of the row with `values`, if it is here.
    pub fn outcome_of(&self, values: &[Value]) -> Option<&Outcome> {
        Some(self.outcome(self.position(values)?))
    }

    /// Whether the row with `values` is here.
    pub fn contains(&self, values: &[Value]) -> bool {
        self.position(values).is_some()
    }

    pub(crate) fn position(&self, values: &[Value]) -> Option<usize> {
        let hash = self.hasher.hash_one(values);
        let found = self
            .positions
            .find(hash, |&row| self[row as usize] == *values)?;
        Some(*found as usize)
    }

    /// Each row, with its outcome.
    pub fn iter(&self) -> impl Iterator<Item = (&[Value], &Outcome)> {
        (0..self.len()).map(|row| (&self[row], self.outcome(row)))
    }

    /// The outcome of each row.
    pub fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        (0..self.len()).map(|row| self.outcome(row))
    }

    /// The rows in the order of their values, whatever the order in which they were added.
    pub fn sorted(&self) -> impl Iterator<Item = (&[Value], &Outcome)> {
        let mut rows: Vec<usize> = (0..self.len()).collect();
        rows.sort_by_key(|&row| &self[row]);
        rows.into_iter().map(|row| (&self[row], self.outcome(row)))
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.values.truncate(len * self.factor_count);
        self.outcomes.truncate(len);
        self.positions.retain(|row| (*row as usize) < len);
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
