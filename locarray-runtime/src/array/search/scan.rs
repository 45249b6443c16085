//! One pass over every interaction, to find those that are uncovered or, if the array is to
//! locate, collide.
//!
//! It takes far less memory than a signature table, but starts afresh for each array.

use super::space::{Scope, Space};
use crate::model::{ArrayKind, Choice, Row};

/// XORed into each word before it is hashed, so that words of zeros still change the hash.
const HASH_OFFSET: u64 = 0x5851_f42d_4c95_7f2d;
/// 2⁶⁴ over the golden ratio, the usual multiplier for spreading bits.
const HASH_MULTIPLIER: u128 = 0x9e37_79b9_7f4a_7c15;

/// How many hashes are looked up together. A large table misses the processor's caches, and misses
/// that are asked for together are served together.
const BATCH_LEN: usize = 64;

/// What is wrong with an interaction that is not exempt. Interactions are given by number.
pub(super) enum Flaw {
    Uncovered(usize),
    /// Two interactions in the same rows. Very rarely the rows differ, and only their hashes agree.
    Collision {
        later: usize,
        earlier: usize,
    },
}

/// Reports every flaw of `rows`, and returns the work done.
pub(super) fn find_flaws(space: &Space, rows: &[Row], report: &mut dyn FnMut(Flaw)) -> u64 {
    let words = rows.len().div_ceil(64);
    let row_sets = row_sets(space, rows, words);
    for scope in &space.scopes {
        scan_scope(space, scope, &row_sets, words, report);
    }
    work(space, rows.len())
}

/// The work of scanning an array of `size` rows.
pub(super) fn work(space: &Space, size: usize) -> u64 {
    let per_interaction = match space.kind {
        // An interaction costs about three look-ups, and two words of rows cost about one more.
        ArrayKind::Locating => 3 + size.div_ceil(64) as u64 / 2,
        // Nothing is hashed, and the first word of rows mostly settles it.
        ArrayKind::Covering => 2,
    };
    space.interaction_count() as u64 * per_interaction
}

fn scan_scope(
    space: &Space,
    scope: &Scope,
    row_sets: &[Box<[u64]>],
    words: usize,
    report: &mut dyn FnMut(Flaw),
) {
    let interactions =
        space.first_interaction(scope.tuples.end) - space.first_interaction(scope.tuples.start);
    let mut seen = (space.kind == ArrayKind::Locating).then(|| SeenHashes::new(interactions));
    let choices = &mut space.interaction_buffer()[..scope.strength];
    let mut prefix_rows = vec![0_u64; words].into_boxed_slice();
    let last = scope.strength - 1;

    let mut tuple = scope.tuples.start;
    while tuple < scope.tuples.end {
        let first = space.first_interaction(tuple);
        let end = space.first_interaction(tuple + 1);
        let last_factor_sets = &*row_sets[space.factor_of(tuple, last)];

        let mut interaction = first;
        while interaction < end {
            // The next few interactions differ in their last value alone, so they share this step.
            space.decode(tuple, interaction - first, choices);
            intersect_all_but_last(row_sets, choices, &mut prefix_rows);

            let mut set_start = 0;
            while set_start < last_factor_sets.len() {
                if space.is_exempt(interaction) {
                    // It needs no rows, and may share them.
                } else if let Some(seen) = &mut seen {
                    match hash_intersection(&prefix_rows, last_factor_sets, set_start) {
                        None => report(Flaw::Uncovered(interaction)),
                        Some(hash) => seen.insert(hash, interaction, report),
                    }
                } else if !intersects(&prefix_rows, last_factor_sets, set_start) {
                    report(Flaw::Uncovered(interaction));
                }
                interaction += 1;
                set_start += words;
            }
        }
        tuple += 1;
    }
    if let Some(seen) = &mut seen {
        seen.flush(report);
    }
}

/// For each factor, the rows that have each of its values: one bit a row, and `words` words a
/// value.
fn row_sets(space: &Space, rows: &[Row], words: usize) -> Box<[Box<[u64]>]> {
    let mut sets: Box<[Box<[u64]>]> = space
        .levels
        .iter()
        .map(|&level| vec![0; level * words].into())
        .collect();
    for (position, row) in rows.iter().enumerate() {
        for (factor, &value) in row.iter().enumerate() {
            sets[factor][value as usize * words + position / 64] |= 1 << (position % 64);
        }
    }
    sets
}

/// Writes the set of rows that have all `choices` but the last.
#[inline(always)]
fn intersect_all_but_last(row_sets: &[Box<[u64]>], choices: &[Choice], rows: &mut [u64]) {
    let words = rows.len();
    let last = choices.len() - 1;
    let mut word = 0;
    while word < words {
        let mut common = u64::MAX;
        let mut index = 0;
        while index < last {
            let Choice { factor, value } = choices[index];
            common &= row_sets[factor][value as usize * words + word];
            index += 1;
        }
        rows[word] = common;
        word += 1;
    }
}

/// Whether any row is in both `rows` and the set at `sets[set_start..]`.
#[inline(always)]
fn intersects(rows: &[u64], sets: &[u64], set_start: usize) -> bool {
    let mut word = 0;
    while word < rows.len() && rows[word] & sets[set_start + word] == 0 {
        word += 1;
    }
    word < rows.len()
}

/// Hashes the rows that are in both `rows` and the set at `sets[set_start..]`, if there are any.
#[inline(always)]
fn hash_intersection(rows: &[u64], sets: &[u64], set_start: usize) -> Option<u64> {
    let mut any_row = 0;
    let mut hash = 0;
    let mut word = 0;
    while word < rows.len() {
        let common = rows[word] & sets[set_start + word];
        any_row |= common;
        let product = (hash ^ common ^ HASH_OFFSET) as u128 * HASH_MULTIPLIER;
        hash = product as u64 ^ (product >> 64) as u64;
        word += 1;
    }
    if any_row == 0 { None } else { Some(hash) }
}

/// The first interaction seen with each hash, in a table with linear probing.
struct SeenHashes {
    /// The low half of a hash, above the interaction's number plus one. An empty slot is 0.
    slots: Box<[u64]>,
    /// Hashes that are still to be noted, with their interactions: the first `waiting`.
    batch: [(u64, usize); BATCH_LEN],
    waiting: usize,
}

impl SeenHashes {
    fn new(interactions: usize) -> Self {
        // At most two thirds full: a fuller table probes for longer, and an emptier one is larger.
        let slots = vec![0; interactions * 3 / 2 + 1].into();
        Self {
            slots,
            batch: [(0, 0); BATCH_LEN],
            waiting: 0,
        }
    }

    /// [`SeenHashes::insert_now`], by the next [`SeenHashes::flush`] at the latest.
    #[inline(always)]
    fn insert(&mut self, hash: u64, interaction: usize, report: &mut dyn FnMut(Flaw)) {
        self.batch[self.waiting] = (hash, interaction);
        self.waiting += 1;
        if self.waiting == BATCH_LEN {
            self.flush(report);
        }
    }

    fn flush(&mut self, report: &mut dyn FnMut(Flaw)) {
        // Nothing depends on what these reads find, so none waits for another.
        let mut fetched = 0;
        let mut index = 0;
        while index < self.waiting {
            fetched ^= self.slots[self.first_slot(self.batch[index].0)];
            index += 1;
        }
        std::hint::black_box(fetched);

        index = 0;
        while index < self.waiting {
            let (hash, interaction) = self.batch[index];
            self.insert_now(hash, interaction, report);
            index += 1;
        }
        self.waiting = 0;
    }

    /// The high half of the hash chooses the slot, and the low half tells entries apart.
    #[inline(always)]
    fn first_slot(&self, hash: u64) -> usize {
        (((hash >> 32) * self.slots.len() as u64) >> 32) as usize
    }

    /// Notes `interaction` under `hash`, or reports its collision with the one that is there.
    #[inline(always)]
    fn insert_now(&mut self, hash: u64, interaction: usize, report: &mut dyn FnMut(Flaw)) {
        let mut slot = self.first_slot(hash);
        let slots = &mut *self.slots;
        let low_half = hash & 0xffff_ffff;
        while slots[slot] != 0 && slots[slot] >> 32 != low_half {
            slot += 1;
            if slot == slots.len() {
                slot = 0;
            }
        }

        match slots[slot] as u32 {
            0 => slots[slot] = (low_half << 32) | (interaction as u64 + 1),
            number_plus_one => report(Flaw::Collision {
                later: interaction,
                earlier: number_plus_one as usize - 1,
            }),
        }
    }
}
