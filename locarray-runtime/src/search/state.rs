//! An array under repair: its cells, and the signatures of the interactions being tracked.

use super::control::Worker;
use super::ledger::Ledger;
use super::space::{Space, Tuple};
use crate::model::{Choice, Row, Value};

/// The weight that every interaction starts with.
pub(super) const WEIGHT: u16 = 16;

/// A new value for one cell.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) row: usize,
    pub(super) factor: usize,
    pub(super) value: Value,
}

pub(super) struct State<'a> {
    pub(super) space: &'a Space,
    pub(super) rows: Box<[Box<[Value]>]>,
    keys: Box<[u64]>,
    pub(super) ledger: Ledger,
    /// For each factor, `2 * strength` numbers for each tracked tuple that has it: the tuple's
    /// first entry in the ledger and the factor's stride, then each other factor and its stride.
    /// Larger tuples come first, as they are the likeliest to end an estimate early.
    links: Box<[Box<[u32]>]>,
    /// The tracked tuples, each with its first entry in the ledger.
    tracked: Box<[(Tuple, u32)]>,
    /// For each entry in the ledger, the position of its tuple in `tracked`.
    owners: Box<[u32]>,
    /// Work done since [`State::settle_up`].
    pub(super) work: u64,
}

impl<'a> State<'a> {
    /// Tracks `tuples`, which are in ascending order.
    pub(super) fn new(worker: &mut Worker<'a>, rows: &[Row], tuples: &[Tuple]) -> Self {
        let space = worker.space;
        let rows: Box<[Box<[Value]>]> = rows.iter().map(|row| row[..].into()).collect();
        let keys: Box<[u64]> = rows.iter().map(|_| worker.random.bits()).collect();
        let factors = space.levels.len();
        let mut columns: Box<[Box<[u32]>]> = vec![vec![0; rows.len()].into(); factors].into();
        for (position, row) in rows.iter().enumerate() {
            for (factor, &value) in row.iter().enumerate() {
                columns[factor][position] = value as u32;
            }
        }

        let entries: usize = tuples.iter().map(|&tuple| space.size(tuple)).sum();
        let mut signatures = vec![0; entries].into_boxed_slice();
        let mut exempt = vec![false; entries].into_boxed_slice();
        let mut owners = vec![0; entries].into_boxed_slice();
        let mut links: Box<[Vec<u32>]> = vec![Vec::new(); factors].into();
        let mut tracked = Vec::with_capacity(tuples.len());
        let mut ids = vec![0_u32; rows.len()].into_boxed_slice();
        let mut link = vec![0_u32; 2 * space.strength].into_boxed_slice();
        let mut first = 0;
        for &tuple in tuples {
            let (mut stride, mut index) = (space.size(tuple) as u32, 0);
            while index < space.strength {
                let factor = space.member(tuple, index);
                stride /= space.levels[factor] as u32;
                (link[2 * index], link[2 * index + 1]) = (factor as u32, stride);
                let (column, ids, mut row) = (&*columns[factor], &mut *ids, 0);
                while row < ids.len() {
                    ids[row] = column[row] * stride + if index == 0 { first } else { ids[row] };
                    row += 1;
                }
                index += 1;
            }
            let mut row = 0;
            while row < ids.len() {
                signatures[ids[row] as usize] ^= keys[row];
                row += 1;
            }
            // Each factor in turn moves to the front, where the first entry takes its name's place.
            index = 0;
            while index < space.strength {
                let (factor, stride) = (link[2 * index], link[2 * index + 1]);
                (link[2 * index], link[2 * index + 1]) = (link[0], link[1]);
                (link[0], link[1]) = (first, stride);
                links[factor as usize].extend_from_slice(&link);
                link[0] = factor;
                index += 1;
            }
            let mut offset = 0;
            while offset < space.size(tuple) {
                exempt[first as usize + offset] = space.is_exempt(space.first(tuple) + offset);
                owners[first as usize + offset] = tracked.len() as u32;
                offset += 1;
            }
            tracked.push((tuple, first));
            first += offset as u32;
        }
        worker.work += (4 * entries + tuples.len() * (16 + rows.len() * space.strength / 4)) as u64;

        let ledger = Ledger::new(&signatures, &exempt, WEIGHT);
        let links = links.into_iter().map(Vec::into_boxed_slice).collect();
        Self { space, rows, keys, ledger, links, tracked: tracked.into(), owners, work: 0 }
    }

    pub(super) fn to_rows(&self) -> Vec<Row> {
        self.rows.iter().map(|row| row.to_vec()).collect()
    }

    /// The unit in which attempts are measured: about the work of changing every cell once.
    pub(super) fn quantum(&self) -> u64 {
        let links = self.tracked.len() * self.space.strength + 8 * self.space.varying.len();
        20_000 + 4 * self.rows.len() as u64 * links as u64
    }

    pub(super) fn tracks(&self, tuple: Tuple) -> bool {
        self.tracked.binary_search_by_key(&tuple, |&(tuple, _)| tuple).is_ok()
    }

    pub(super) fn tracks_all(&self) -> bool {
        self.tracked.len() == self.space.tuple_count() as usize
    }

    /// Charges the work done so far to `worker`.
    pub(super) fn settle_up(&mut self, worker: &mut Worker) {
        worker.work += std::mem::take(&mut self.work);
    }

    /// Writes the values of the ledger's entry `id`.
    #[inline(always)]
    pub(super) fn decode(&self, id: usize, choices: &mut [Choice]) {
        let (tuple, first) = self.tracked[self.owners[id] as usize];
        self.space.decode(tuple, id - first as usize, choices);
    }

    /// Whether an included row fixes this cell.
    #[inline(always)]
    pub(super) fn is_fixed(&self, row: usize, factor: usize) -> bool {
        let included = &self.space.included;
        row < included.len() && included[row].binary_search_by_key(&factor, |c| c.factor).is_ok()
    }

    /// What `change` would do to the cost, by look-ups alone. Returns as soon as the sum passes
    /// `limit`. Interactions that the change makes equal to each other go unnoticed.
    pub(super) fn estimate(&mut self, change: Change, limit: i64) -> i64 {
        let (cells, key) = (&*self.rows[change.row], self.keys[change.row]);
        let (old, new) = (cells[change.factor] as u32, change.value as u32);
        let (links, width) = (&*self.links[change.factor], 2 * self.space.strength);
        let (mut sum, mut at) = (0, 0);
        while at < links.len() && sum <= limit {
            let (id, stride) = (locate(links, at, width, cells), links[at + 1]);
            sum += self.ledger.estimate((id + stride * old) as usize, key)
                + self.ledger.estimate((id + stride * new) as usize, key);
            at += width;
        }
        self.work += (2 * at / width) as u64;
        sum
    }

    /// Makes `change`, and returns the change that undoes it.
    pub(super) fn apply(&mut self, change: Change) -> Change {
        let (cells, key) = (&mut *self.rows[change.row], self.keys[change.row]);
        let (old, new) = (cells[change.factor], change.value);
        let (links, width) = (&*self.links[change.factor], 2 * self.space.strength);
        let mut at = 0;
        while at < links.len() {
            let (id, stride) = (locate(links, at, width, cells), links[at + 1]);
            self.ledger.toggle((id + stride * old as u32) as usize, key);
            self.ledger.toggle((id + stride * new as u32) as usize, key);
            at += width;
        }
        cells[change.factor] = new;
        self.work += (4 * at / width) as u64;
        Change { value: old, ..change }
    }

    /// Makes all `changes`, and keeps them only if the cost rises by `allowance` or less.
    pub(super) fn attempt(&mut self, changes: &mut [Change], allowance: i64) -> bool {
        let before = self.ledger.cost;
        self.apply_all(changes);
        let kept = self.ledger.cost - before <= allowance;
        if !kept {
            self.apply_all(changes);
        }
        kept
    }

    /// Makes `changes`, which are to distinct cells, and replaces them with their inverses.
    pub(super) fn apply_all(&mut self, changes: &mut [Change]) {
        let mut index = 0;
        while index < changes.len() {
            changes[index] = self.apply(changes[index]);
            index += 1;
        }
    }

    /// What dropping `row` would do to the cost. Returns as soon as the sum passes `limit`.
    pub(super) fn estimate_loss(&mut self, row: usize, limit: i64) -> i64 {
        let (mut sum, mut index) = (0, 0);
        while index < self.tracked.len() && sum <= limit {
            sum += self.ledger.estimate(self.entry_in(row, index), self.keys[row]);
            index += 1;
        }
        self.work += 2 * index as u64;
        sum
    }

    pub(super) fn drop_row(&mut self, row: usize) {
        let mut index = 0;
        while index < self.tracked.len() {
            self.ledger.toggle(self.entry_in(row, index), self.keys[row]);
            index += 1;
        }
        self.work += 3 * index as u64;
        let (mut rows, mut keys) = (std::mem::take(&mut self.rows).into_vec(), self.keys.to_vec());
        keys.remove(row);
        rows.remove(row);
        (self.rows, self.keys) = (rows.into(), keys.into());
    }

    /// The ledger's entry for what `row` holds of the `index`th tracked tuple.
    #[inline(always)]
    fn entry_in(&self, row: usize, index: usize) -> usize {
        let (tuple, first) = self.tracked[index];
        let (mut offset, mut member) = (0, 0);
        while member < self.space.strength {
            let factor = self.space.member(tuple, member);
            offset = offset * self.space.levels[factor] + self.rows[row][factor] as usize;
            member += 1;
        }
        first as usize + offset
    }
}

/// The entry for the link at `at` in which the other factors are as in `cells`, and its own is 0.
#[inline(always)]
fn locate(links: &[u32], at: usize, width: usize, cells: &[Value]) -> u32 {
    if width == 4 {
        return links[at] + cells[links[at + 2] as usize] as u32 * links[at + 3];
    }
    let (mut id, mut other) = (links[at], at + 2);
    while other < at + width {
        id += cells[links[other] as usize] as u32 * links[other + 1];
        other += 2;
    }
    id
}
