//! A cost for interactions that are in few rows, which they have before they are flawed.
//!
//! Flaws alone make a rough guide: most changes cause one, and nothing tells which of the others
//! lead anywhere. But an interaction collides the more easily the fewer rows it has, and each row
//! that it has is one that another in its tuple lacks. So this cost spreads each tuple's rows
//! evenly, and above all keeps its interactions from being in one row alone.
//!
//! It counts for more in a larger tuple, which has fewer rows to spare. A tuple's *share* is its
//! size, in parts of the largest.

use super::space::{Change, Space};
use super::tracked_tuples::{TrackedTuples, follow_link};
use crate::model::Value;

/// The share of the largest tuple.
const WHOLE_SHARE: i64 = 32;

// These are for the largest tuple. They were tuned together with the guided tempers.

/// The weight that a flaw starts with. A smaller tuple's flaws weigh less, since a cell of a small
/// factor is easily changed to fix them.
const BASE_WEIGHT: i64 = 64;
/// What an interaction saves with its first, second and third row. Higher savings leave the flaws
/// too little say, and lower ones guide too little.
const SAVINGS: [i64; 3] = [350, 98, 14];
/// What a further row costs, for each row that the interaction has already. It falls with the cube
/// of the share, or the many small tuples would hold every cell in place.
const CROWDING: i64 = 12;
/// Beyond so many rows, a further one costs no more. Among many factors, where most interactions
/// have more, evening those out would only hinder the moves.
const MAX_CROWDED_ROWS: usize = 4;

pub(super) struct Balance {
    /// For each share and number of rows, what one more row adds to the cost.
    steps: Box<[i32]>,
    /// How many of `steps` each share has.
    steps_per_share: usize,
    /// For each entry, its position in `steps`. So one look-up gives its share and its rows.
    positions: Box<[u32]>,
    /// How the cost has changed since the start.
    pub(super) cost: i64,
}

impl Balance {
    pub(super) fn new(space: &Space, tracked: &TrackedTuples, rows: &[Box<[Value]>]) -> Self {
        let steps_per_share = rows.len() + 1;
        let largest_size = space.largest_tuple_size();
        let exempt = tracked.exempt_entries();

        let mut positions = vec![0; tracked.entry_count()].into_boxed_slice();
        tracked.for_each_tuple(rows, |tuple, first_entry, offsets| {
            let size = space.tuple_size(tuple);
            let share = (WHOLE_SHARE as usize * size).div_ceil(largest_size);
            let first = first_entry as usize;
            // An exempt entry keeps the share 0, where rows cost nothing.
            for id in (first..first + size).filter(|&id| !exempt[id]) {
                positions[id] = (share * steps_per_share) as u32;
            }
            for &offset in offsets {
                positions[first + offset as usize] += 1;
            }
        });

        let mut steps = Vec::new();
        for share in 0..=WHOLE_SHARE {
            steps.extend((0..steps_per_share).map(|rows| cost_of_further_row(share, rows)));
        }
        Self {
            steps: steps.into(),
            steps_per_share,
            positions,
            cost: 0,
        }
    }

    /// The weight that the entry `id` starts with.
    pub(super) fn base_weight(&self, id: usize) -> u16 {
        let share = self.positions[id] as usize / self.steps_per_share;
        (BASE_WEIGHT * share as i64 / WHOLE_SHARE) as u16
    }

    /// What `change` to a row of these `cells` would do to the cost, and the work of finding that
    /// out. Returns as soon as the sum passes `limit`.
    pub(super) fn estimate_change(
        &self,
        tracked: &TrackedTuples,
        cells: &[Value],
        change: Change,
        limit: i64,
    ) -> (i64, u64) {
        let old = cells[change.factor] as u32;
        let new = change.value as u32;

        let mut rise = 0;
        let mut work = 0;
        for links in &tracked.links[change.factor] {
            let link_len = links.link_len;
            let links = &*links.numbers;

            let mut start = 0;
            while start < links.len() && rise <= limit {
                let base = follow_link(links, start, link_len, cells);
                let stride = links[start + 1];
                rise += self.cost_of_loss((base + stride * old) as usize)
                    + self.cost_of_gain((base + stride * new) as usize);
                start += link_len;
                work += 1;
            }
        }
        (rise, work)
    }

    #[inline(always)]
    fn cost_of_gain(&self, id: usize) -> i64 {
        self.steps[self.positions[id] as usize] as i64
    }

    /// What it would do to the cost if `id` lost one of its rows.
    #[inline(always)]
    pub(super) fn cost_of_loss(&self, id: usize) -> i64 {
        -self.steps[self.positions[id] as usize - 1] as i64
    }

    #[inline(always)]
    pub(super) fn gain_row(&mut self, id: usize) {
        self.cost += self.cost_of_gain(id);
        self.positions[id] += 1;
    }

    #[inline(always)]
    pub(super) fn lose_row(&mut self, id: usize) {
        self.cost += self.cost_of_loss(id);
        self.positions[id] -= 1;
    }
}

/// What one more row adds to the cost of an interaction that has so many `rows`.
fn cost_of_further_row(share: i64, rows: usize) -> i32 {
    let saving = SAVINGS.get(rows).copied().unwrap_or(0) * share / WHOLE_SHARE;
    let crowded_rows = rows.min(MAX_CROWDED_ROWS) as i64;
    let crowding = CROWDING * crowded_rows * share.pow(3) / WHOLE_SHARE.pow(3);
    (crowding - saving) as i32
}
