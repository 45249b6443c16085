//! The outcomes of [`crate::Rows`], of which equal ones are stored once.

use locarray_runtime::outcome::{FailureKind, Outcome};
use std::collections::HashMap;
use std::sync::Arc;

/// Past this much text, a failing row takes the message of another that failed in its way. Where
/// messages hold a row's data, each of a million rows has one of its own.
const MAX_MESSAGE_BYTES: usize = 4_000_000;

/// Stands for a [`FailureKind`], and is quicker to compare. It is the id of its first outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kind(u32);

#[derive(Clone, Debug)]
struct Distinct {
    outcome: Arc<Outcome>,
    kind: Option<Kind>,
    /// How many rows have it.
    rows: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Outcomes {
    /// For each row, a position in `distinct`.
    ids: Vec<u32>,
    distinct: Vec<Distinct>,
    ids_by_outcome: HashMap<Arc<Outcome>, u32>,
    kinds: HashMap<FailureKind, Kind>,
    message_bytes: usize,
}

impl Outcomes {
    pub(crate) fn len(&self) -> usize {
        self.ids.len()
    }

    pub(crate) fn get(&self, row: usize) -> &Outcome {
        &self.distinct[self.ids[row] as usize].outcome
    }

    pub(crate) fn kind(&self, row: usize) -> Option<Kind> {
        self.distinct[self.ids[row] as usize].kind
    }

    /// How many rows have an outcome that passes `test`.
    pub(crate) fn count(&self, test: impl Fn(&Outcome) -> bool) -> usize {
        self.distinct
            .iter()
            .filter(|one| test(&one.outcome))
            .map(|one| one.rows)
            .sum()
    }

    pub(crate) fn push(&mut self, outcome: Outcome) {
        let id = self.take_id(outcome);
        self.ids.push(id);
    }

    pub(crate) fn set(&mut self, row: usize, outcome: Outcome) {
        self.distinct[self.ids[row] as usize].rows -= 1;
        self.ids[row] = self.take_id(outcome);
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        for id in self.ids.drain(len..) {
            self.distinct[id as usize].rows -= 1;
        }
    }

    /// `outcome`, or one of its kind if there is no room for its message.
    pub(crate) fn affordable(&self, outcome: Outcome) -> Outcome {
        if self.message_bytes > MAX_MESSAGE_BYTES
            && !self.ids_by_outcome.contains_key(&outcome)
            && let Some(kind) = outcome
                .failure()
                .and_then(|failure| self.kinds.get(&failure.kind))
            && let Some(failure) = self.distinct[kind.0 as usize].outcome.any_failure()
        {
            return Outcome::Failed(failure.clone());
        }
        outcome
    }

    /// The id of `outcome`, which one more row now has.
    fn take_id(&mut self, outcome: Outcome) -> u32 {
        if let Some(&id) = self.ids_by_outcome.get(&outcome) {
            self.distinct[id as usize].rows += 1;
            return id;
        }

        let id = u32::try_from(self.distinct.len()).expect("far fewer rows are ever run");
        let mut kind = None;
        if let Some(failure) = outcome.any_failure() {
            kind = Some(*self.kinds.entry(failure.kind.clone()).or_insert(Kind(id)));
            self.message_bytes += failure.message.len() + failure.text.len();
        }
        let outcome = Arc::new(outcome);
        self.ids_by_outcome.insert(Arc::clone(&outcome), id);
        self.distinct.push(Distinct {
            outcome,
            kind,
            rows: 1,
        });
        id
    }
}
