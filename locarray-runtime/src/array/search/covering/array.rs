//! A covering array under repair: its cells, and the table that follows each change to them.

use super::table::CoverTable;
use crate::array::search::space::{Space, Tuple};
use crate::array::search::tracked_tuples::{TrackedTuples, follow_link};
use crate::array::search::worker::Worker;
use crate::model::{Row, Value};
use crate::random::Random;

/// How many rows are compared when one must go. Each costs a pass over its cells.
const DROP_CANDIDATES: usize = 256;

pub(super) struct CoverArray<'a> {
    pub(super) space: &'a Space,
    pub(super) rows: Box<[Box<[Value]>]>,
    pub(super) tracked: TrackedTuples<'a>,
    pub(super) table: CoverTable<'a>,
    /// For each cell, the number of the first move that may change it again.
    pub(super) tabu_until: Box<[Box<[u64]>]>,
    /// The moves made so far.
    pub(super) moves: u64,
    /// The work done that no worker has been charged yet.
    pub(super) work: u64,
}

impl<'a> CoverArray<'a> {
    /// An array of `rows` that tracks `tuples`, which are in ascending order.
    pub(super) fn new(worker: &mut Worker<'a>, rows: &[Row], tuples: &[Tuple]) -> Self {
        let space = worker.space;
        let rows: Box<[Box<[Value]>]> = rows.iter().map(|row| row[..].into()).collect();
        let tracked = TrackedTuples::new(space, tuples);

        // An entry takes about 2 look-ups to set up, a tuple's links 16, and two of its rows one.
        worker.work += (2 * tracked.entry_count() + tuples.len() * (16 + rows.len() / 2)) as u64;
        Self {
            space,
            table: CoverTable::new(space, &tracked, &rows),
            tabu_until: vec![vec![0; space.levels.len()].into(); rows.len()].into(),
            rows,
            tracked,
            moves: 0,
            work: 0,
        }
    }

    pub(super) fn to_rows(&self) -> Vec<Row> {
        self.rows.iter().map(|row| row.to_vec()).collect()
    }

    pub(super) fn uncovered_count(&self) -> usize {
        self.table.uncovered.len()
    }

    pub(super) fn set_cell(&mut self, row: usize, factor: usize, value: Value) {
        let cells = &mut *self.rows[row];
        let old = cells[factor] as u32;
        let new = value as u32;

        for links in &self.tracked.links[factor] {
            let link_len = links.link_len;
            let links = &*links.numbers;
            let mut start = 0;
            while start < links.len() {
                let base = follow_link(links, start, link_len, cells);
                let stride = links[start + 1];
                self.table
                    .lose(&self.tracked, (base + stride * old) as usize, row);
                self.table
                    .gain(&self.tracked, (base + stride * new) as usize, row);
                start += link_len;
            }
            self.work += (2 * start / link_len) as u64;
        }
        cells[factor] = value;
    }

    pub(super) fn add_rows(&mut self, added: Vec<Row>) {
        let first = self.rows.len();
        let size = first + added.len();
        let factors = self.space.levels.len();
        edit(&mut self.rows, |rows| {
            rows.extend(added.into_iter().map(Vec::into_boxed_slice))
        });
        edit(&mut self.tabu_until, |rows| {
            rows.resize(size, vec![0; factors].into())
        });
        edit(&mut self.table.losses, |rows| {
            rows.resize(size, vec![0; factors].into())
        });

        for row in first..size {
            for position in 0..self.tracked.tuple_count() {
                let id = self.tracked.entry_held_by(&self.rows[row], position);
                self.table.gain(&self.tracked, id, row);
            }
            self.work += 2 * self.tracked.tuple_count() as u64;
        }
    }

    /// Drops a row that few interactions depend on. It is never an included row.
    pub(super) fn drop_cheap_row(&mut self, random: &mut Random) {
        let included = self.space.included.len();
        let droppable = self.rows.len() - included;
        let start = random.below(droppable);
        let candidates = DROP_CANDIDATES.min(droppable);
        self.work += (candidates * self.space.levels.len() / 4) as u64;

        let cheapest = (0..candidates)
            .map(|step| included + (start + step) % droppable)
            .min_by_key(|&row| self.table.losses[row].iter().sum::<i64>());
        self.drop_row(cheapest.expect("an array above its goal has a row that is not included"));
    }

    /// The last row takes the place of `row`.
    fn drop_row(&mut self, row: usize) {
        let last = self.rows.len() - 1;
        for position in 0..self.tracked.tuple_count() {
            let id = self.tracked.entry_held_by(&self.rows[row], position);
            self.table.lose(&self.tracked, id, row);
            if row != last {
                let id = self.tracked.entry_held_by(&self.rows[last], position);
                self.table.renumber(id, last, row);
            }
        }
        self.work += 4 * self.tracked.tuple_count() as u64;

        edit(&mut self.rows, |rows| drop(rows.swap_remove(row)));
        edit(&mut self.tabu_until, |rows| drop(rows.swap_remove(row)));
        edit(&mut self.table.losses, |rows| drop(rows.swap_remove(row)));
    }
}

/// Lets `change` alter the length of a boxed slice.
fn edit<T>(items: &mut Box<[T]>, change: impl FnOnce(&mut Vec<T>)) {
    let mut list = std::mem::take(items).into_vec();
    change(&mut list);
    *items = list.into();
}
