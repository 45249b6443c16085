//! The rows that have run, with their outcomes, in little more memory than their values take.

use hashbrown::HashTable;
use locarray_runtime::model::Value;
use locarray_runtime::outcome::{FailureKind, Outcome};
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

static PASSED: Outcome = Outcome::Passed;

/// Past this many different messages, a failing row takes that of another row that failed in its
/// way. Messages that hold a row's values would otherwise cost hundreds of bytes a row.
const MAX_MESSAGES: usize = 10_000;

/// Each row is here once, in the order in which it was first added.
#[derive(Clone)]
pub struct KnownRows {
    factor_count: usize,
    /// The rows' values, one row after another.
    values: Vec<Value>,
    /// By position, the outcomes that are not a pass. Most rows pass.
    other_outcomes: BTreeMap<u32, Arc<Outcome>>,
    /// The outcomes that failing rows share, by kind and message.
    failures: HashMap<FailureKind, BTreeMap<String, Arc<Outcome>>>,
    message_count: usize,
    positions: HashTable<u32>,
    hasher: RandomState,
}

impl KnownRows {
    pub fn new(factor_count: usize) -> Self {
        Self {
            factor_count,
            values: Vec::new(),
            other_outcomes: BTreeMap::new(),
            failures: HashMap::new(),
            message_count: 0,
            positions: HashTable::new(),
            hasher: RandomState::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// How many rows failed, always or sometimes.
    pub fn failing(&self) -> usize {
        self.other_outcomes.len()
    }

    /// How many rows both passed and failed.
    pub fn flaky(&self) -> usize {
        let outcomes = self.other_outcomes.values();
        outcomes
            .filter(|outcome| matches!(***outcome, Outcome::Flaky(_)))
            .count()
    }

    /// Takes in a run of `row`. An unknown outcome adds nothing.
    pub fn add(&mut self, row: &[Value], outcome: Outcome) {
        if outcome == Outcome::Unknown {
            return;
        }
        let (position, merged) = match self.position(row) {
            Some(position) => {
                let mut merged = self.outcome_at(position).clone();
                merged.merge(outcome);
                (position, merged)
            }
            None => (self.push(row), outcome),
        };
        if merged != Outcome::Passed {
            let shared = self.share(merged);
            self.other_outcomes.insert(position, shared);
        }
    }

    fn share(&mut self, outcome: Outcome) -> Arc<Outcome> {
        let Some(failure) = outcome.failure() else {
            return Arc::new(outcome);
        };
        let by_message = self.failures.entry(failure.kind.clone()).or_default();
        let is_full = self.message_count >= MAX_MESSAGES;
        let stand_in = by_message.values().next().filter(|_| is_full);
        if let Some(known) = by_message.get(&failure.message).or(stand_in) {
            return Arc::clone(known);
        }

        self.message_count += 1;
        let entry = by_message.entry(failure.message.clone());
        Arc::clone(entry.or_insert(Arc::new(outcome)))
    }

    fn push(&mut self, row: &[Value]) -> u32 {
        let position = u32::try_from(self.len()).expect("far fewer rows are ever run");
        self.values.extend_from_slice(row);
        let Self {
            values,
            hasher,
            factor_count,
            ..
        } = self;
        let hash_at = |&known: &u32| hasher.hash_one(row_at(values, *factor_count, known));
        self.positions
            .insert_unique(hash_at(&position), position, hash_at);
        position
    }

    pub fn outcome(&self, row: &[Value]) -> Option<&Outcome> {
        Some(self.outcome_at(self.position(row)?))
    }

    pub fn contains(&self, row: &[Value]) -> bool {
        self.position(row).is_some()
    }

    /// The row that was added at `position`, if there are that many.
    pub fn row(&self, position: usize) -> Option<&[Value]> {
        (position < self.len()).then(|| row_at(&self.values, self.factor_count, position as u32))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[Value], &Outcome)> {
        let positions = 0..self.len() as u32;
        positions.map(|position| {
            (
                row_at(&self.values, self.factor_count, position),
                self.outcome_at(position),
            )
        })
    }

    /// The rows in the order of their values, whatever the order in which they were added.
    pub fn sorted(&self) -> impl Iterator<Item = (&[Value], &Outcome)> {
        let row = |position| row_at(&self.values, self.factor_count, position);
        let mut positions: Vec<u32> = (0..self.len() as u32).collect();
        positions.sort_by_key(|&position| row(position));
        positions
            .into_iter()
            .map(move |position| (row(position), self.outcome_at(position)))
    }

    fn position(&self, row: &[Value]) -> Option<u32> {
        let is_row = |&known: &u32| row_at(&self.values, self.factor_count, known) == row;
        self.positions
            .find(self.hasher.hash_one(row), is_row)
            .copied()
    }

    fn outcome_at(&self, position: u32) -> &Outcome {
        self.other_outcomes
            .get(&position)
            .map_or(&PASSED, Arc::as_ref)
    }
}

fn row_at(values: &[Value], factor_count: usize, position: u32) -> &[Value] {
    &values[position as usize * factor_count..][..factor_count]
}
