//! Repairs an array of a fixed size, by simulated annealing with moves aimed at its flaws.

use super::space::Change;
use super::symmetry::Symmetry;
use super::temper::Temper;
use super::weights::Weights;
use super::worker::Worker;
use super::working_array::WorkingArray;
use crate::model::Choice;
use crate::random::Random;

/// The work between two looks at the clock and the other threads: enough that looking costs next to
/// nothing, and little enough that a search ends promptly.
const WORK_BETWEEN_CHECKS: u64 = 20_000;

/// The work of choosing a move, apart from the rows that are looked at.
const WORK_PER_MOVE: u64 = 16;

/// The looks for a row to change, for each row of the array. They are random, so 2 finds a single
/// suitable row 86% of the time. More would mostly be spent where no row is suitable.
const LOOKS_PER_ROW: u64 = 2;
/// Knuth's multiplier for a linear congruential generator. Unoptimised, a step of that is far
/// cheaper than a draw from [`Random`], and it is random enough for choosing rows.
const LCG_MULTIPLIER: u64 = 0x5851_f42d_4c95_7f2d;

/// The most rows that one guided move tries. With more, the other flaws would wait too long.
const MAX_ROWS_TRIED: usize = 64;
/// The work of trying a row, apart from its estimate.
const WORK_PER_TRY: u64 = 4;

pub(super) struct Annealer<'a> {
    pub(super) array: WorkingArray<'a>,
    /// If given, the array has this symmetry and every move keeps it.
    symmetry: Option<Symmetry>,
    /// The fewest flaws that the array has had.
    pub(super) fewest_flaws: usize,
    pub(super) temper: Temper,
    weights: Weights,
    /// The values of the flaw that the current move is aimed at: the first `target_len`.
    target: Box<[Choice]>,
    target_len: usize,
    /// Room for the changes of a symmetric move, kept to save an allocation for each.
    orbit: Vec<Change>,
    /// The same for the rows that a guided move tries.
    near_rows: Vec<usize>,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(array: WorkingArray<'a>, symmetry: Option<Symmetry>, temper: Temper) -> Self {
        let order = symmetry.as_ref().map_or(1, |symmetry| symmetry.order);
        Self {
            fewest_flaws: array.table.flaw_count(),
            temper,
            weights: Weights::new(order),
            target: array.space.interaction_buffer(),
            target_len: 0,
            orbit: Vec::new(),
            near_rows: Vec::new(),
            symmetry,
            array,
        }
    }

    /// Goes on with one row fewer, and the weights as they are.
    pub(super) fn drop_row(&mut self, row: usize) {
        self.array.drop_row(row);
        self.fewest_flaws = self.array.table.flaw_count();
    }

    /// Makes moves for about `work`. Returns whether the tracked interactions are now flawless.
    pub(super) fn run(&mut self, worker: &mut Worker, work: u64) -> bool {
        let end = worker.work.saturating_add(work);
        loop {
            while self.array.work < WORK_BETWEEN_CHECKS && self.fewest_flaws > 0 {
                self.make_move(&mut worker.random);
                if self.array.table.flaw_count() < self.fewest_flaws {
                    self.fewest_flaws = self.array.table.flaw_count();
                }
            }
            self.array.charge_work_to(worker);

            if self.fewest_flaws == 0 {
                return true;
            }
            if worker.work >= end || !worker.wants(self.array.rows.len()) {
                return false;
            }
        }
    }

    /// Picks a flaw, and tries to make one row gain or lose its interaction.
    fn make_move(&mut self, random: &mut Random) {
        // One draw serves twice: its high half picks the flaw, and its low half the allowed rise.
        let bits = random.bits();
        let table = &self.array.table;
        let flaw = table.flaw((((bits >> 32) * table.flaw_count() as u64) >> 32) as usize);
        let allowed_rise = draw_allowed_rise(bits as u32, self.temper.temperature);

        let cost_before = self.array.cost();
        let gain_if_fixed = table.gain_if_fixed(flaw);
        self.target_len = self.array.tracked.decode(flaw, &mut self.target);
        self.array.work += WORK_PER_MOVE;

        let mut tries = 1;
        if self.temper.keeps_core && !self.has_target_a_smallest_factor() {
            // The move counts as idle.
        } else if self.array.guide.is_some() {
            tries = self.try_near_rows(gain_if_fixed, random);
        } else {
            match self.find_one_cell_change(random) {
                Some(change) => self.try_change(change, allowed_rise, gain_if_fixed, random),
                None => self.move_random_row_to_target(allowed_rise, random),
            }
        }

        if self.array.cost() >= cost_before {
            self.weights
                .note_idle_moves(tries, &mut self.array, &self.temper);
        }
    }

    fn has_target_a_smallest_factor(&self) -> bool {
        let space = self.array.space;
        let smallest = space.varying[space.varying.len() - 1];
        space.levels[self.target[self.target_len - 1].factor] == space.levels[smallest]
    }

    /// The position in the target of the value that a move is about, from 24 random bits.
    #[inline(always)]
    fn pick_value(&self, bits: u64) -> usize {
        if (bits >> 16) & 0xff < self.temper.smallest_factor_moves {
            self.target_len - 1
        } else {
            ((bits & 0xffff) as usize * self.target_len) >> 16
        }
    }

    /// Tries in turn each change that [`Annealer::find_one_cell_change`] could find for one value,
    /// until one is made. Returns how many were tried.
    ///
    /// Among large factors nearly every change is rejected, and finding one costs as much as its
    /// estimate does.
    fn try_near_rows(&mut self, gain: i64, random: &mut Random) -> usize {
        let picked = self.pick_value(random.bits());
        let Choice { factor, value } = self.target[picked];
        let guide = self.array.guide.as_ref().expect("the repair is guided");
        let target = &self.target[..self.target_len];
        guide.value_rows.list(target, picked, &mut self.near_rows);
        self.array.work += (self.array.rows.len() / 64 + self.near_rows.len()) as u64;

        let count = self.near_rows.len();
        let temperature = self.temper.temperature;
        if count == 0 {
            let allowed_rise = draw_allowed_rise(random.bits() as u32, temperature);
            self.move_random_row_to_target(allowed_rise, random);
            return 1;
        }

        let mut position = random.below(count);
        let mut tries = 0;
        while tries < count && tries < MAX_ROWS_TRIED {
            let row = self.near_rows[position];
            position = if position + 1 == count {
                0
            } else {
                position + 1
            };
            tries += 1;
            self.array.work += WORK_PER_TRY;

            let old = self.array.rows[row][factor];
            let mut change = Change { row, factor, value };
            if old == value {
                change.value = random.other_value(self.array.space.levels[factor], old);
            }
            let allowed_rise = draw_allowed_rise(random.bits() as u32, temperature);
            self.try_change(change, allowed_rise, gain, random);
            if self.array.rows[row][factor] != old {
                break;
            }
        }
        tries
    }

    /// Picks one value of the target, and looks for a row that has all the others. The change gives
    /// that row the value, or takes the value away if the row has it.
    #[inline(always)]
    fn find_one_cell_change(&mut self, random: &mut Random) -> Option<Change> {
        let mut bits = random.bits();
        let picked = self.pick_value(bits);
        let array = &mut self.array;
        let target = &*self.target;
        let target_len = self.target_len;
        let Choice { factor, mut value } = target[picked];

        let row_count = array.rows.len() as u64;
        let end = array.work + LOOKS_PER_ROW * row_count;
        while array.work < end {
            array.work += 1;
            bits = bits.wrapping_mul(LCG_MULTIPLIER).wrapping_add(1);
            let row = (((bits >> 32) * row_count) >> 32) as usize;
            let cells = &*array.rows[row];

            let mut matched = 0;
            while matched < target_len
                && (matched == picked || cells[target[matched].factor] == target[matched].value)
            {
                matched += 1;
            }
            if matched == target_len {
                if cells[factor] == value {
                    value = random.other_value(array.space.levels[factor], value);
                }
                return Some(Change { row, factor, value });
            }
        }
        None
    }

    /// The move for a target that no row is one cell away from.
    fn move_random_row_to_target(&mut self, allowed_rise: i64, random: &mut Random) {
        let target = &self.target[..self.target_len];
        if self.symmetry.is_none() {
            let row = random.below(self.array.rows.len());
            try_values(&mut self.array, row, target, allowed_rise, random);
            return;
        }

        // The orbits of two cells could overlap, so a symmetric array gets one value at a time.
        let Choice { factor, value } = random.pick(target);
        let row = random.below(self.array.rows.len());
        if self.array.rows[row][factor] != value {
            self.try_change(Change { row, factor, value }, allowed_rise, 0, random);
        }
    }

    /// Makes `change` if the cost rises by `allowed_rise` or less. `gain` is what the change is
    /// expected to save by fixing the target.
    #[inline(always)]
    fn try_change(&mut self, change: Change, allowed_rise: i64, gain: i64, random: &mut Random) {
        let array = &mut self.array;
        if array.space.is_fixed(change.row, change.factor) {
            return;
        }
        // The estimate may reach the target last, so it stops early only once the gain could no
        // longer save the move.
        let rise = if array.is_settled {
            array.estimate_change(change, allowed_rise + gain)
        } else {
            array.estimate_losers_first(change, allowed_rise + gain)
        };
        if rise > allowed_rise {
            return;
        }

        if let Some(symmetry) = &self.symmetry {
            if symmetry.write_orbit(change, &mut self.orbit) {
                array.try_changes(&mut self.orbit, allowed_rise * symmetry.order as i64);
            }
        } else if array.space.constraints.mention(change.factor) {
            let Change { row, factor, value } = change;
            let values = [Choice { factor, value }];
            try_values(array, row, &values, allowed_rise, random);
        } else {
            array.try_changes(&mut [change], allowed_rise);
        }
    }
}

/// How much a move may raise the cost, from 32 random bits.
///
/// Annealing usually computes the rise, and then draws whether to accept it. Drawing the allowed
/// rise first comes to the same, and lets an estimate stop as soon as it has passed that.
#[inline(always)]
fn draw_allowed_rise(bits: u32, temperature: i64) -> i64 {
    // The rise is -log2(u) times the temperature, for a uniform u. Floating point could differ
    // between platforms, so the logarithm is in sixteenths, and linear between powers of two.
    let uniform = bits | 1;
    let zeros = uniform.leading_zeros();
    let top_five_bits = (uniform << zeros) >> 27;
    let sixteenths = 16 * zeros as i64 + 31 - top_five_bits as i64;
    sixteenths * temperature / 16
}

/// Puts `values` in `row`, with whatever else must change to keep the row valid, if the cost rises
/// by `allowed_rise` or less.
fn try_values(
    array: &mut WorkingArray,
    row: usize,
    values: &[Choice],
    allowed_rise: i64,
    random: &mut Random,
) {
    let space = array.space;
    let old = &*array.rows[row];
    let fixed = space.fixed_values(row);
    let Some(new) = space
        .constraints
        .row_with(old, values, fixed, random, &mut array.work)
    else {
        return;
    };

    let new = new.as_slice();
    let mut changes = Vec::new();
    let mut factor = 0;
    while factor < new.len() {
        let value = new[factor];
        if value != old[factor] {
            changes.push(Change { row, factor, value });
        }
        factor += 1;
    }
    array.try_changes(&mut changes, allowed_rise);
}
