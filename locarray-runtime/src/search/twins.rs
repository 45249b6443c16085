//! One pass over every interaction, to find those that are uncovered or share their rows.

use super::Space;
use crate::model::Row;

/// An interaction that is not exempt, and what is wrong with it.
pub(super) enum Flaw {
    Uncovered(usize),
    /// An interaction and an earlier one. Very rarely their rows differ and only their hashes
    /// agree.
    Twins(usize, usize),
}

/// Reports every flaw of `rows`, and returns the work done.
pub(super) fn scan(space: &Space, rows: &[Row], report: &mut dyn FnMut(Flaw)) -> u64 {
    let words = rows.len().div_ceil(64);
    let mut sets: Box<[Box<[u64]>]> =
        space.levels.iter().map(|&level| vec![0; level * words].into()).collect();
    for (position, row) in rows.iter().enumerate() {
        for (factor, &value) in row.iter().enumerate() {
            sets[factor][value as usize * words + position / 64] |= 1 << (position % 64);
        }
    }

    // Open addressing. A slot holds 32 bits of the hash, above the interaction's number plus one.
    let slots = space.interaction_count() * 3 / 2 + 1;
    let mut table = vec![0_u64; slots].into_boxed_slice();
    let mut choices = space.blank();
    let mut prefix = vec![0_u64; words].into_boxed_slice();
    let last = space.strength - 1;
    let mut tuple = 0;
    while tuple < space.tuple_count() {
        let (first, end) = (space.first(tuple), space.first(tuple + 1));
        let own = &*sets[space.member(tuple, last)];
        let mut interaction = first;
        while interaction < end {
            space.decode(tuple, interaction - first, &mut choices);
            let mut word = 0;
            while word < words {
                let (mut common, mut i) = (!0, 0);
                while i < last {
                    common &= sets[choices[i].factor][choices[i].value as usize * words + word];
                    i += 1;
                }
                prefix[word] = common;
                word += 1;
            }
            let mut at = 0;
            while at < own.len() {
                let (mut any, mut hash, mut word) = (0, 0_u64, 0);
                while word < words {
                    let common = prefix[word] & own[at + word];
                    any |= common;
                    let product = (hash ^ common ^ 0x5851_f42d_4c95_7f2d) as u128 * MIXER;
                    hash = product as u64 ^ (product >> 64) as u64;
                    word += 1;
                }
                if space.is_exempt(interaction) {
                } else if any == 0 {
                    report(Flaw::Uncovered(interaction));
                } else {
                    let mut slot = (((hash >> 32) * slots as u64) >> 32) as usize;
                    while table[slot] != 0 && table[slot] >> 32 != hash & 0xffff_ffff {
                        slot = if slot + 1 == slots { 0 } else { slot + 1 };
                    }
                    match table[slot] as u32 {
                        0 => table[slot] = hash << 32 | (interaction as u64 + 1),
                        earlier => report(Flaw::Twins(interaction, earlier as usize - 1)),
                    }
                }
                interaction += 1;
                at += words;
            }
        }
        tuple += 1;
    }
    space.interaction_count() as u64 * (3 + words as u64 / 2)
}

const MIXER: u128 = 0x9e37_79b9_7f4a_7c15;
