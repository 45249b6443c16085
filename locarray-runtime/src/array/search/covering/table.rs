//! How many rows hold each tracked interaction, and what changing each cell would uncover.

use crate::array::search::space::Space;
use crate::array::search::tracked_tuples::TrackedTuples;
use crate::model::Value;

/// The weight that every entry starts with, where a raise adds 1. A higher base makes the search
/// greedier for longer, and a lower one lets a flaw outweigh others sooner.
const BASE_WEIGHT: i64 = 4;

/// An exempt entry starts with so many holders that it never falls to one or none.
const EXEMPT_HOLDERS: u32 = 1 << 30;

#[derive(Clone, Copy)]
struct Entry {
    /// The number of rows that hold the interaction.
    holders: u32,
    /// The XOR of those rows' positions, which names the row if there is just one. With no holder,
    /// it is the entry's position in the list of uncovered ones.
    rows: u32,
}

pub(super) struct CoverTable<'a> {
    space: &'a Space,
    entries: Box<[Entry]>,
    /// What each entry's weight has above [`BASE_WEIGHT`].
    raises: Box<[u32]>,
    /// The entries that no row holds, in no order.
    pub(super) uncovered: Vec<u32>,
    /// For each row and factor, the weight of the entries with that cell which no other row holds.
    pub(super) losses: Box<[Box<[i64]>]>,
}

impl<'a> CoverTable<'a> {
    pub(super) fn new(space: &'a Space, tracked: &TrackedTuples, rows: &[Box<[Value]>]) -> Self {
        let entry_of = |&is_exempt: &bool| Entry {
            holders: if is_exempt { EXEMPT_HOLDERS } else { 0 },
            rows: 0,
        };
        let mut entries: Box<[Entry]> = tracked.exempt_entries().iter().map(entry_of).collect();
        tracked.for_each_tuple(rows, |_, first_entry, offsets| {
            let mut row = 0;
            while row < offsets.len() {
                let entry = &mut entries[(first_entry + offsets[row]) as usize];
                entry.holders += 1;
                entry.rows ^= row as u32;
                row += 1;
            }
        });

        let mut table = Self {
            space,
            raises: vec![0; entries.len()].into(),
            entries,
            uncovered: Vec::new(),
            losses: vec![vec![0; space.levels.len()].into(); rows.len()].into(),
        };
        let mut id = 0;
        while id < table.entries.len() {
            table.note_loss_of_holder(tracked, id);
            id += 1;
        }
        table
    }

    #[inline(always)]
    pub(super) fn weight(&self, id: usize) -> i64 {
        BASE_WEIGHT + self.raises[id] as i64
    }

    /// Raises the weight of `id`, which must be uncovered, and so is in no cell's loss.
    #[inline(always)]
    pub(super) fn raise(&mut self, id: usize) {
        self.raises[id] = self.raises[id].saturating_add(1);
    }

    /// Notes that `row` now holds the entry `id`.
    #[inline(always)]
    pub(super) fn gain(&mut self, tracked: &TrackedTuples, id: usize, row: usize) {
        let Entry { holders, mut rows } = self.entries[id];
        if holders == 0 {
            self.unlist(rows as usize);
            rows = 0;
            self.add_to_losses(tracked, id, row, self.weight(id));
        } else if holders == 1 {
            self.add_to_losses(tracked, id, rows as usize, -self.weight(id));
        }
        self.entries[id] = Entry {
            holders: holders + 1,
            rows: rows ^ row as u32,
        };
    }

    /// Notes that `row` no longer holds the entry `id`.
    #[inline(always)]
    pub(super) fn lose(&mut self, tracked: &TrackedTuples, id: usize, row: usize) {
        let entry = &mut self.entries[id];
        entry.holders -= 1;
        entry.rows ^= row as u32;
        if entry.holders > 1 {
            return;
        }
        if entry.holders == 0 {
            self.add_to_losses(tracked, id, row, -self.weight(id));
        }
        self.note_loss_of_holder(tracked, id);
    }

    /// Notes that a row which holds the entry `id` has moved from one position to another.
    #[inline(always)]
    pub(super) fn renumber(&mut self, id: usize, from: usize, to: usize) {
        self.entries[id].rows ^= (from ^ to) as u32;
    }

    /// Lists `id` if it has no holder, and charges it to its holder if it has just one.
    #[inline(always)]
    fn note_loss_of_holder(&mut self, tracked: &TrackedTuples, id: usize) {
        let Entry { holders, rows } = self.entries[id];
        if holders == 0 {
            self.entries[id].rows = self.uncovered.len() as u32;
            self.uncovered.push(id as u32);
        } else if holders == 1 {
            self.add_to_losses(tracked, id, rows as usize, self.weight(id));
        }
    }

    fn unlist(&mut self, position: usize) {
        self.uncovered.swap_remove(position);
        if let Some(&moved) = self.uncovered.get(position) {
            self.entries[moved as usize].rows = position as u32;
        }
    }

    /// Adds `amount` to the loss of each cell of `row` that is part of the entry `id`.
    #[inline(always)]
    fn add_to_losses(&mut self, tracked: &TrackedTuples, id: usize, row: usize, amount: i64) {
        let tuple = tracked.tuple_of(id);
        let losses = &mut *self.losses[row];
        let mut index = self.space.strength_of(tuple);
        while index > 0 {
            index -= 1;
            losses[self.space.factor_of(tuple, index)] += amount;
        }
    }
}
