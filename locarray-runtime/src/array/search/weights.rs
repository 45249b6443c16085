//! Makes the flaws that persist count for more, until fixing one is worth causing others.
//!
//! The weights also decay now and then, or old flaws would steer the repair long after their end.

use super::signature_table::BASE_WEIGHT;
use super::temper::Temper;
use super::working_array::WorkingArray;

/// What a raise adds to a weight. A quarter of the base, so that a flaw has to persist through
/// several raises before it outweighs another.
const WEIGHT_STEP: u16 = BASE_WEIGHT / 4;

pub(super) struct Weights {
    /// The order of the array's symmetry, or 1. A move then stands for this many moves, and a flaw
    /// comes with up to this many images.
    order: usize,
    /// The entries whose weight is above [`BASE_WEIGHT`].
    raised_entries: Vec<u32>,
    /// The moves that did not lower the cost, since the last raise.
    idle_moves: usize,
    raises_since_decay: usize,
}

impl Weights {
    pub(super) fn new(order: usize) -> Self {
        Self {
            order,
            raised_entries: Vec::new(),
            idle_moves: 0,
            raises_since_decay: 0,
        }
    }

    /// Notes a move that did not lower the cost, and changes the weights if that is due.
    #[inline(always)]
    pub(super) fn note_idle_move(&mut self, array: &mut WorkingArray, temper: &Temper) {
        self.idle_moves += 1;
        if self.idle_moves * self.order < temper.idle_moves_per_flaw * array.table.flaw_count() {
            return;
        }

        self.raise(array);
        if self.raises_since_decay >= temper.decay_interval * self.order {
            self.decay(array);
        }
    }

    /// Raises the weight of every flaw.
    fn raise(&mut self, array: &mut WorkingArray) {
        let table = &mut array.table;
        let flaw_count = table.flaw_count();
        for index in 0..flaw_count {
            let id = table.flaw(index);
            let weight = table.weight(id);
            if weight == BASE_WEIGHT {
                self.raised_entries.push(id as u32);
            }
            table.set_weight(id, weight.saturating_add(WEIGHT_STEP));
        }

        self.idle_moves = 0;
        self.raises_since_decay += flaw_count;
        array.work += 2 * flaw_count as u64;
    }

    /// Takes a quarter off what each weight has gained, so that it fades over several intervals.
    fn decay(&mut self, array: &mut WorkingArray) {
        self.raises_since_decay = 0;
        array.work += 2 * self.raised_entries.len() as u64;

        let table = &mut array.table;
        self.raised_entries.retain(|&id| {
            let excess = (table.weight(id as usize) - BASE_WEIGHT) as u32 * 3 / 4;
            table.set_weight(id as usize, BASE_WEIGHT + excess as u16);
            excess > 0
        });
    }
}
