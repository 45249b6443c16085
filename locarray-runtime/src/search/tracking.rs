//! Which tuples a repair keeps signatures for.
//!
//! An interaction of small factors is in so many rows that it hardly ever shares them all with
//! another, and most interactions of a large model are of that kind. They are left out of the
//! repair, which makes moves several times cheaper, and are audited once it succeeds.

use super::control::Worker;
use super::forecast::Forecast;
use super::space::{Space, Tuple};
use super::state::State;
use super::twins::{self, Flaw};
use crate::model::Row;
use std::collections::BTreeSet;

/// After this many audits that found flaws, their whole class of tuples is tracked.
const STRIKES: u32 = 6;

pub(super) struct Tracking {
    pub(super) forecast: Forecast,
    /// Tuples in which an audit found a flaw.
    caught: BTreeSet<Tuple>,
    /// Tuples of this size or more are tracked, whatever the forecast says.
    cap: usize,
    /// Failed audits since the last clean one.
    strikes: u32,
}

impl Tracking {
    pub(super) fn new(space: &Space) -> Self {
        Self {
            forecast: Forecast::new(space),
            caught: BTreeSet::new(),
            cap: usize::MAX,
            strikes: 0,
        }
    }

    /// Starts to repair `rows`, tracking what an array of `size` rows calls for.
    pub(super) fn state<'a>(
        &self,
        worker: &mut Worker<'a>,
        rows: &[Row],
        size: usize,
    ) -> State<'a> {
        let space = worker.space;
        let smallest = self.forecast.smallest_at_risk(size).min(self.cap);
        let mut caught = self.caught.iter().copied();
        let mut next_caught = caught.next().unwrap_or(Tuple::MAX);
        let (mut tuples, mut tuple) = (Vec::new(), 0);
        while tuple < space.tuple_count() {
            if space.size(tuple) >= smallest || tuple == next_caught {
                tuples.push(tuple);
            }
            if tuple == next_caught {
                next_caught = caught.next().unwrap_or(Tuple::MAX);
            }
            tuple += 1;
        }
        worker.work += u64::from(tuple / 2);
        State::new(worker, rows, &tuples)
    }

    /// Whether the untracked interactions of `state` are flawless too. Those that are not will be
    /// tracked from now on.
    pub(super) fn audit(&mut self, worker: &mut Worker, state: &State) -> bool {
        let (space, mut missed) = (state.space, BTreeSet::new());
        if !state.tracks_all() {
            worker.work += twins::scan(space, &state.to_rows(), &mut |flaw| {
                let (Flaw::Uncovered(a @ b) | Flaw::Twins(a, b)) = flaw;
                let tuples = [space.tuple_of(a), space.tuple_of(b)];
                missed.extend(tuples.into_iter().filter(|&tuple| !state.tracks(tuple)));
            });
        }
        let Some(largest) = missed.iter().map(|&tuple| space.size(tuple)).max() else {
            self.strikes = 0;
            return true;
        };
        self.strikes += 1;
        if self.strikes.is_multiple_of(STRIKES) {
            self.cap = self.cap.min(largest);
        }
        self.caught.append(&mut missed);
        false
    }
}
