//! An array under repair: its cells, and the signatures that follow each change to them.
//!
//! Each method charges the work that it does, in proportion to its look-ups in the signature table.

use super::guide::Guide;
use super::room::Room;
use super::signature_table::{BASE_WEIGHT, SignatureTable};
use super::space::{Change, Space, Tuple};
use super::tracked_tuples::{TrackedTuples, follow_link};
use super::worker::Worker;
use crate::model::{Row, Value};

/// The least that [`WorkingArray::work_unit`] can be, so that a tiny array still gets a real try.
const MIN_WORK_UNIT: u64 = 20_000;

pub(super) struct WorkingArray<'a> {
    pub(super) space: &'a Space,
    pub(super) rows: Box<[Box<[Value]>]>,
    /// The random key of each row, of which signatures are made.
    keys: Box<[u64]>,
    pub(super) tracked: TrackedTuples<'a>,
    pub(super) table: SignatureTable,
    pub(super) guide: Option<Guide<'a>>,
    /// See [`super::control::Control::is_settled`].
    pub(super) is_settled: bool,
    /// The work done since [`WorkingArray::charge_work_to`].
    pub(super) work: u64,
}

impl<'a> WorkingArray<'a> {
    /// An array of `rows` that tracks `tuples`, which are in ascending order.
    pub(super) fn new(worker: &mut Worker<'a>, rows: &[Row], tuples: &[Tuple]) -> Self {
        let space = worker.space;
        let rows: Box<[Box<[Value]>]> = rows.iter().map(|row| row[..].into()).collect();
        let keys: Box<[u64]> = rows.iter().map(|_| worker.random.bits()).collect();

        let tracked = TrackedTuples::new(space, tuples);
        let signatures = signatures(space, &tracked, &rows, &keys);
        let table = SignatureTable::new(&signatures, &tracked.exempt_entries());

        // An entry takes about 4 look-ups to set up, and a tuple's links 16. Reading a column is
        // cheap: 4 cells take as long as one look-up.
        let work_per_tuple = 16 + rows.len() * space.strength / 4;
        worker.work += (4 * tracked.entry_count() + tuples.len() * work_per_tuple) as u64;

        Self {
            space,
            rows,
            keys,
            tracked,
            table,
            guide: None,
            is_settled: worker.control.is_settled,
            work: 0,
        }
    }

    /// Adds a guide, which also leaves `room` if that is given.
    pub(super) fn add_guide(&mut self, room: Option<&'a Room<'a>>) {
        let guide = Guide::new(self.space, &self.tracked, &self.rows, room);
        for id in 0..self.tracked.entry_count() {
            self.table.set_weight(id, guide.balance.base_weight(id));
        }
        self.guide = Some(guide);
        let cells_read = self.tracked.tuple_count() * self.rows.len() * self.space.strength;
        self.work += (2 * self.tracked.entry_count() + cells_read / 4) as u64;
    }

    /// What a repair minimises.
    #[inline(always)]
    pub(super) fn cost(&self) -> i64 {
        match &self.guide {
            Some(guide) => self.table.cost + guide.cost(),
            None => self.table.cost,
        }
    }

    /// The weight that the entry `id` starts with, and decays to.
    #[inline(always)]
    pub(super) fn base_weight(&self, id: usize) -> u16 {
        match &self.guide {
            Some(guide) => guide.balance.base_weight(id),
            None => BASE_WEIGHT,
        }
    }

    pub(super) fn to_rows(&self) -> Vec<Row> {
        self.rows.iter().map(|row| row.to_vec()).collect()
    }

    /// About the work of changing every cell once. The length of a repair is given in these units,
    /// so that it grows with the model.
    pub(super) fn work_unit(&self) -> u64 {
        // A change takes 4 look-ups for each link of its factor, and choosing it about as long as 8
        // more links would.
        let links = self.tracked.link_count();
        let work_per_row = 4 * (links + 8 * self.space.varying.len()) as u64;
        MIN_WORK_UNIT + self.rows.len() as u64 * work_per_row
    }

    /// Moves the work done so far to `worker`, where it counts against the budget.
    pub(super) fn charge_work_to(&mut self, worker: &mut Worker) {
        worker.work += std::mem::take(&mut self.work);
    }

    /// What `change` would do to the cost, by look-ups alone. Returns as soon as the sum passes
    /// `limit`. It misses a collision between two interactions that both change.
    pub(super) fn estimate_change(&mut self, change: Change, limit: i64) -> i64 {
        let cells = &*self.rows[change.row];
        let old = cells[change.factor] as u32;
        let new = change.value as u32;
        let all_links = &*self.tracked.links[change.factor];

        let mut rise = 0;
        let mut index = 0;
        while index < all_links.len() {
            let links = &*all_links[index].numbers;
            let link_len = all_links[index].link_len;
            let key = key_in_scope(self.keys[change.row], all_links[index].scope);

            // In each tuple, the interaction with the old value loses the row and another gains it.
            let mut start = 0;
            while start < links.len() && rise <= limit {
                let base = follow_link(links, start, link_len, cells);
                let stride = links[start + 1];
                let loser = (base + stride * old) as usize;
                let gainer = (base + stride * new) as usize;
                rise += self.table.estimate_toggle(loser, key)
                    + self.table.estimate_toggle(gainer, key);
                start += link_len;
            }
            self.work += (2 * start / link_len) as u64;
            index += 1;
        }
        rise
    }

    /// What it would do to the cost if `row` were toggled in each interaction that it has with the
    /// `value` of `factor`. Returns as soon as the sum passes `limit`.
    fn estimate_toggles(&mut self, row: usize, factor: usize, value: Value, limit: i64) -> i64 {
        let cells = &*self.rows[row];
        let mut rise = 0;
        for links in &self.tracked.links[factor] {
            let key = key_in_scope(self.keys[row], links.scope);
            let link_len = links.link_len;
            let links = &*links.numbers;

            let mut start = 0;
            let mut toggles = 0;
            while start < links.len() && rise <= limit {
                let id =
                    follow_link(links, start, link_len, cells) + links[start + 1] * value as u32;
                rise += self.table.estimate_toggle(id as usize, key);
                start += link_len;
                toggles += 1;
            }
            self.work += toggles;
        }
        rise
    }

    /// [`WorkingArray::estimate_change`], in the order that rejects most moves soonest: the guide,
    /// then the interactions that lose the row, and then those that gain it.
    pub(super) fn estimate_losers_first(&mut self, change: Change, limit: i64) -> i64 {
        let Change { row, factor, value } = change;
        let mut rise = 0;
        if let Some(guide) = &self.guide {
            let (guide_rise, work) =
                guide.estimate_change(&self.tracked, &self.rows[row], change, limit);
            rise = guide_rise;
            self.work += work;
        }
        if rise <= limit {
            rise += self.estimate_toggles(row, factor, self.rows[row][factor], limit - rise);
        }
        if rise <= limit {
            rise += self.estimate_toggles(row, factor, value, limit - rise);
        }
        rise
    }

    /// Makes `change`, and returns the change that undoes it.
    fn apply(&mut self, change: Change) -> Change {
        let cells = &mut *self.rows[change.row];
        let old = cells[change.factor];
        let new = change.value;
        let all_links = &*self.tracked.links[change.factor];
        if let Some(guide) = &mut self.guide {
            guide.note_change(&self.tracked, cells, change);
        }

        let mut index = 0;
        while index < all_links.len() {
            let links = &*all_links[index].numbers;
            let link_len = all_links[index].link_len;
            let key = key_in_scope(self.keys[change.row], all_links[index].scope);

            let mut start = 0;
            while start < links.len() {
                let base = follow_link(links, start, link_len, cells);
                let stride = links[start + 1];
                self.table
                    .toggle((base + stride * old as u32) as usize, key);
                self.table
                    .toggle((base + stride * new as u32) as usize, key);
                start += link_len;
            }
            // A toggle looks up both the old signature and the new one.
            self.work += (4 * start / link_len) as u64;
            index += 1;
        }
        cells[change.factor] = new;

        Change {
            value: old,
            ..change
        }
    }

    /// Makes `changes`, which are to distinct cells, and replaces them with their inverses. So a
    /// second call undoes the first.
    pub(super) fn apply_and_invert(&mut self, changes: &mut [Change]) {
        let mut index = 0;
        while index < changes.len() {
            changes[index] = self.apply(changes[index]);
            index += 1;
        }
    }

    /// Makes all `changes`, and keeps them only if the cost rises by `allowed_rise` or less.
    pub(super) fn try_changes(&mut self, changes: &mut [Change], allowed_rise: i64) {
        let cost_before = self.cost();
        self.apply_and_invert(changes);
        if self.cost() - cost_before > allowed_rise {
            self.apply_and_invert(changes);
        }
    }

    /// What dropping `row` would do to the cost. Returns as soon as the sum passes `limit`.
    pub(super) fn estimate_drop(&mut self, row: usize, limit: i64) -> i64 {
        let cells = &*self.rows[row];
        let key = self.keys[row];

        let mut rise = 0;
        if let Some(guide) = &self.guide {
            rise = guide.estimate_drop(&self.tracked, cells);
            self.work += self.tracked.tuple_count() as u64;
        }
        let mut position = 0;
        while position < self.tracked.tuple_count() && rise <= limit {
            let id = self.tracked.entry_held_by(cells, position);
            let scope = self.tracked.scope_at(position);
            rise += self.table.estimate_toggle(id, key_in_scope(key, scope));
            position += 1;
        }
        // Finding an entry without a link counts as one more look-up, here and in `drop_row`.
        self.work += 2 * position as u64;
        rise
    }

    pub(super) fn drop_row(&mut self, row: usize) {
        let cells = remove(&mut self.rows, row);
        let key = remove(&mut self.keys, row);
        if let Some(guide) = &mut self.guide {
            guide.note_drop(self.space, &self.tracked, &cells, &self.rows);
            self.work += (self.rows.len() * cells.len() / 4) as u64;
        }

        let mut position = 0;
        while position < self.tracked.tuple_count() {
            let id = self.tracked.entry_held_by(&cells, position);
            let scope = self.tracked.scope_at(position);
            self.table.toggle(id, key_in_scope(key, scope));
            position += 1;
        }
        self.work += 3 * position as u64;
    }
}

/// A row's key for the signatures of the scope at this position.
///
/// Interactions of different scopes may be in the same rows. Multiplying does not distribute over
/// XOR, so their signatures are unrelated even then.
#[inline(always)]
fn key_in_scope(key: u64, scope: usize) -> u64 {
    (key as u128 * (2 * scope as u128 + 1)) as u64
}

/// The signature of each entry, in an array of `rows` that have these `keys`.
fn signatures(
    space: &Space,
    tracked: &TrackedTuples,
    rows: &[Box<[Value]>],
    keys: &[u64],
) -> Box<[u64]> {
    let mut signatures = vec![0; tracked.entry_count()].into_boxed_slice();
    tracked.for_each_tuple(rows, |tuple, first_entry, offsets| {
        let scope = space.scope_of(tuple);
        let mut row = 0;
        while row < offsets.len() {
            signatures[(first_entry + offsets[row]) as usize] ^= key_in_scope(keys[row], scope);
            row += 1;
        }
    });
    signatures
}

/// [`Vec::remove`] for a boxed slice.
fn remove<T>(items: &mut Box<[T]>, index: usize) -> T {
    let mut remaining = std::mem::take(items).into_vec();
    let removed = remaining.remove(index);
    *items = remaining.into();
    removed
}
