//! A list of outcomes, in which equal ones are stored once.

use locarray_runtime::outcome::{Failure, FailureKind, Outcome};
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Index;

/// Stands for a [`FailureKind`], and is quicker to compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Kind(u32);

/// The outcome of each row, by position.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outcomes {
    /// For each row, a position in `distinct`.
    ids: Vec<u32>,
    distinct: Vec<(Outcome, Option<Kind>)>,
    ids_by_hash: HashMap<u64, u32>,
    /// A kind is known by the id of its first outcome.
    kinds: HashMap<FailureKind, Kind>,
}

impl Outcomes {
    /// The outcome of each row.
    pub fn iter(&self) -> impl Iterator<Item = &Outcome> {
        (0..self.ids.len()).map(|row| &self[row])
    }

    /// Replaces the outcome of `row`.
    pub fn set(&mut self, row: usize, outcome: Outcome) {
        self.ids[row] = self.id_of(outcome);
    }

    pub(crate) fn push(&mut self, outcome: Outcome) {
        let id = self.id_of(outcome);
        self.ids.push(id);
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.ids.truncate(len);
    }

    /// The way in which `row` failed, always or sometimes.
    pub(crate) fn kind(&self, row: usize) -> Option<Kind> {
        self.distinct[self.ids[row] as usize].1
    }

    /// What `kind` stands for.
    pub(crate) fn named(&self, kind: Kind) -> &FailureKind {
        let failure = any_failure(&self.distinct[kind.0 as usize].0);
        &failure.expect("a kind is the id of a failure").kind
    }

    fn id_of(&mut self, outcome: Outcome) -> u32 {
        let mut hasher = DefaultHasher::new();
        std::mem::discriminant(&outcome).hash(&mut hasher);
        let failure = any_failure(&outcome);
        failure.map(|f| (&f.kind, &f.message)).hash(&mut hasher);
        let hash = hasher.finish();
        if let Some(&id) = self.ids_by_hash.get(&hash)
            && self.distinct[id as usize].0 == outcome
        {
            return id;
        }

        let id = u32::try_from(self.distinct.len()).expect("far fewer rows are ever run");
        let kind = failure.map(|f| *self.kinds.entry(f.kind.clone()).or_insert(Kind(id)));
        self.ids_by_hash.insert(hash, id);
        self.distinct.push((outcome, kind));
        id
    }
}

impl Index<usize> for Outcomes {
    type Output = Outcome;

    fn index(&self, row: usize) -> &Outcome {
        &self.distinct[self.ids[row] as usize].0
    }
}

/// How a row failed, if it ever did.
pub(crate) fn any_failure(outcome: &Outcome) -> Option<&Failure> {
    match outcome {
        Outcome::Failed(failure) | Outcome::Flaky(failure) => Some(failure),
        Outcome::Passed | Outcome::Unknown => None,
    }
}
