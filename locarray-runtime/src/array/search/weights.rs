//! Makes the flaws that persist count for more, until fixing one is worth causing others.
//!
//! The weights also decay now and then, or old flaws would steer the repair long after their end.

use super::temper::Temper;
use super::working_array::WorkingArray;

pub(super) struct Weights {
    /// The order of the array's symmetry, or 1. A move then stands for this many moves, and a flaw
    /// comes with up to this many images.
    order: usize,
    /// The entries whose weight is above their base.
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

    /// Notes so many moves that did not lower the cost, and changes the weights if that is due.
    #[inline(always)]
    pub(super) fn note_idle_moves(
        &mut self,
        count: usize,
        array: &mut WorkingArray,
        temper: &Temper,
    ) {
        self.idle_moves += count;
        if self.idle_moves * self.order < temper.idle_moves_per_flaw * array.table.flaw_count() {
            return;
        }

        self.raise(array, temper.weight_step);
        if self.raises_since_decay >= temper.decay_interval * self.order {
            self.decay(array);
        }
    }

    /// Raises the weight of every flaw.
    fn raise(&mut self, array: &mut WorkingArray, step: u16) {
        let flaw_count = array.table.flaw_count();
        for index in 0..flaw_count {
            let id = array.table.flaw(index);
            let weight = array.table.weight(id);
            if weight == array.base_weight(id) {
                self.raised_entries.push(id as u32);
            }
            array.table.set_weight(id, weight.saturating_add(step));
        }

        self.idle_moves = 0;
        self.raises_since_decay += flaw_count;
        array.work += 2 * flaw_count as u64;
    }

    /// Takes a quarter off what each weight has gained, so that it fades over several intervals.
    fn decay(&mut self, array: &mut WorkingArray) {
        self.raises_since_decay = 0;
        array.work += 2 * self.raised_entries.len() as u64;

        self.raised_entries.retain(|&id| {
            let id = id as usize;
            let base = array.base_weight(id);
            let excess = (array.table.weight(id) - base) as u32 * 3 / 4;
            array.table.set_weight(id, base + excess as u16);
            excess > 0
        });
    }
}
