//! One pass over every interaction, to find those that are uncovered or, if the array is to
//! locate, collide.
//!
//! It takes far less memory than a signature table, but starts afresh for each array.

use super::space::{Scope, Space, Tuple};
use crate::model::{ArrayKind, Choice, Row};

/// XORed into each word before it is hashed, so that words of zeros still change the hash.
const HASH_OFFSET: u64 = 0x5851_f42d_4c95_7f2d;
/// 2⁶⁴ over the golden ratio, the usual multiplier for spreading bits.
const HASH_MULTIPLIER: u128 = 0x9e37_79b9_7f4a_7c15;

/// How many hashes are looked up together. A large table misses the processor's caches, and misses
/// that are asked for together are served together.
const BATCH_LEN: usize = 64;

/// The most words that are kept for prefixes. More would fall out of the processor's caches.
const MAX_PREFIX_WORDS: usize = 1 << 16;

/// The slots in the smallest usual page of memory.
const SLOTS_PER_PAGE: usize = 512;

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
    let row_sets = row_sets(&space.levels, rows, words);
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
    let mut prefixes = Prefixes::new(space, scope, row_sets, words);
    let last = scope.strength - 1;

    let mut tuple = scope.tuples.start;
    while tuple < scope.tuples.end {
        let end = space.first_interaction(tuple + 1);
        let last_factor_sets = &*row_sets[space.factor_of(tuple, last)];
        prefixes.move_to(tuple);

        let mut interaction = space.first_interaction(tuple);
        let mut prefix = 0;
        while interaction < end {
            let prefix_rows = prefixes.rows(prefix);
            prefix += 1;

            let mut set_start = 0;
            while set_start < last_factor_sets.len() {
                if space.is_exempt(interaction) {
                    // It needs no rows, and may share them.
                } else if let Some(seen) = &mut seen {
                    match hash_intersection(prefix_rows, last_factor_sets, set_start) {
                        None => report(Flaw::Uncovered(interaction)),
                        Some(hash) => seen.insert(hash, interaction, report),
                    }
                } else if !intersects(prefix_rows, last_factor_sets, set_start) {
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

/// The rows that hold each *prefix* of a tuple: values for all its factors but the last. Tuples
/// that follow each other mostly have the same prefixes, so these are kept.
struct Prefixes<'a> {
    space: &'a Space,
    row_sets: &'a [Box<[u64]>],
    words: usize,
    tuple: Tuple,
    /// The values of the prefix that was last worked out, and one of the last factor.
    choices: Box<[Choice]>,
    /// The sets of rows, end to end. All prefixes that there is no room for share the last place.
    sets: Box<[u64]>,
    /// How many of the sets are those of `tuple`.
    kept: usize,
}

impl<'a> Prefixes<'a> {
    fn new(space: &'a Space, scope: &Scope, row_sets: &'a [Box<[u64]>], words: usize) -> Self {
        let most_prefixes = space.tuple_size(scope.tuples.start) / 2;
        let places = 1 + most_prefixes.min(MAX_PREFIX_WORDS / words);
        Self {
            space,
            row_sets,
            words,
            tuple: scope.tuples.start,
            choices: space.interaction_buffer()[..scope.strength].into(),
            sets: vec![0; places * words].into(),
            kept: 0,
        }
    }

    #[inline(always)]
    fn move_to(&mut self, tuple: Tuple) {
        let mut index = 1;
        while index < self.choices.len() {
            if self.space.factor_of(tuple, index - 1) != self.space.factor_of(self.tuple, index - 1)
            {
                self.kept = 0;
            }
            index += 1;
        }
        self.tuple = tuple;
    }

    /// The prefixes of a tuple must be asked for in their order.
    #[inline(always)]
    fn rows(&mut self, prefix: usize) -> &[u64] {
        let words = self.words;
        if prefix < self.kept {
            return &self.sets[prefix * words..(prefix + 1) * words];
        }

        let place = self.kept;
        if (place + 1) * words < self.sets.len() {
            self.kept += 1;
        }
        let last_factor = self.space.factor_of(self.tuple, self.choices.len() - 1);
        let offset = prefix * self.space.levels[last_factor];
        self.space.decode(self.tuple, offset, &mut self.choices);
        let rows = &mut self.sets[place * words..(place + 1) * words];
        intersect_all_but_last(self.row_sets, &self.choices, rows);
        rows
    }
}

/// For each factor, the rows that have each of its values: one bit a row, and `words` words a
/// value.
pub(super) fn row_sets(levels: &[usize], rows: &[Row], words: usize) -> Box<[Box<[u64]>]> {
    let mut sets: Box<[Box<[u64]>]> = levels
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
        let mut slots: Box<[u64]> = vec![0; interactions * 3 / 2 + 1].into();
        // A fresh page that is read before it is written costs the system twice the work.
        for slot in slots.iter_mut().step_by(SLOTS_PER_PAGE) {
            *slot = std::hint::black_box(0);
        }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::array::Request;
    use crate::array::search::constraints::unconstrained_row;
    use crate::model::{Group, Model, holds};
    use crate::random::Random;

    #[test]
    fn prefixes_that_are_too_many_to_keep_are_still_scanned() {
        let levels = [40, 40, 2, 2];
        let size = 64 * (1 + MAX_PREFIX_WORDS / (40 * 40));
        let model = Model::from_levels(&levels);
        let space = Space::new(&Request::new(&model, 3), &[Group::new(3, 0..4).unwrap()]);
        let mut random = Random::new(1, 0);
        let rows: Vec<Row> = (0..size)
            .map(|_| unconstrained_row(&levels, &mut random))
            .collect();

        let mut found = Vec::new();
        find_flaws(&space, &rows, &mut |flaw| {
            if let Flaw::Uncovered(interaction) = flaw {
                found.push(interaction);
            }
        });
        let is_uncovered = |&interaction: &usize| {
            let values = space.values_of(interaction);
            !rows.iter().any(|row| holds(row, &values))
        };
        let uncovered: Vec<usize> = (0..space.interaction_count())
            .filter(is_uncovered)
            .collect();
        assert!(uncovered.len() > 1000);
        assert_eq!(found, uncovered);
    }
}
