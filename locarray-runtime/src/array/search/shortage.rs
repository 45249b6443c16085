//! A cost for each row that a [stem](super::room) lacks, so that a core leaves room for the small
//! factors without further rows.

use super::room::Room;
use super::space::Change;
use super::tracked_tuples::TrackedTuples;
use crate::model::Value;

/// About as much as an uncovered interaction, since either can cost the array a row.
const COST_PER_ROW: i64 = 300;

pub(super) struct Shortage<'a> {
    stems: &'a TrackedTuples<'a>,
    /// The rows that each stem has.
    counts: Vec<usize>,
    rows_needed: usize,
    /// How the cost has changed since the start.
    pub(super) cost: i64,
}

impl<'a> Shortage<'a> {
    pub(super) fn new(room: &'a Room<'a>, rows: &[Box<[Value]>]) -> Self {
        Self {
            stems: &room.stems,
            counts: room.count_rows(rows),
            rows_needed: room.tight_rows,
            cost: 0,
        }
    }

    /// What `change` to a row of these `cells` would do to the cost.
    pub(super) fn estimate_change(&self, cells: &[Value], change: Change) -> i64 {
        let mut rows_short = 0;
        for (loser, gainer) in self.stems.changed_by(cells, change.factor, change.value) {
            rows_short += i64::from(self.counts[loser] <= self.rows_needed);
            rows_short -= i64::from(self.counts[gainer] < self.rows_needed);
        }
        COST_PER_ROW * rows_short
    }

    /// `cells` are the row as it is before `change`.
    pub(super) fn note_change(&mut self, cells: &[Value], change: Change) {
        self.cost += self.estimate_change(cells, change);
        for (loser, gainer) in self.stems.changed_by(cells, change.factor, change.value) {
            self.counts[loser] -= 1;
            self.counts[gainer] += 1;
        }
    }

    pub(super) fn estimate_drop(&self, cells: &[Value]) -> i64 {
        let has_none_to_spare = |&stem: &usize| self.counts[stem] <= self.rows_needed;
        COST_PER_ROW * self.stems.held_by(cells).filter(has_none_to_spare).count() as i64
    }

    pub(super) fn note_drop(&mut self, cells: &[Value]) {
        self.cost += self.estimate_drop(cells);
        for stem in self.stems.held_by(cells) {
            self.counts[stem] -= 1;
        }
    }
}
