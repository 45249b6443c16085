//! Repairs an array of a fixed size by moves aimed at its flaws.

use super::control::Worker;
use super::state::{Change, State, WEIGHT};
use super::tune;
use crate::model::{Choice, Value};
use crate::random::Random;

/// The work between two looks at the clock and the other threads.
pub(super) const SLICE: u64 = 20_000;

/// Draws how much worse a move may make things, so that a rise of `d` passes with odds `e^(-d/T)`.
#[inline(always)]
pub(super) fn allowance(bits: u64, temperature: i64) -> i64 {
    // -log2 of a uniform number in sixteenths, linear between powers of two.
    let uniform = bits as u32 | 1;
    let whole = uniform.leading_zeros();
    let log = 16 * whole as i64 + 31 - ((uniform << whole) >> 27) as i64;
    log * temperature / 16
}

pub(super) struct Annealer<'a> {
    pub(super) state: State<'a>,
    /// A value of this factor is kept in at least this many rows.
    floors: Box<[u32]>,
    target: Box<[Choice]>,
    /// The entries whose weight is above [`WEIGHT`].
    heavy: Vec<u32>,
    moves: u64,
    pub(super) temperature: i64,
    bump: u64,
    heavy_limit: usize,
    wild: u64,
    step: u16,
    decay: u64,
    bumps: u64,
    pub(super) fewest: usize,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(state: State<'a>) -> Self {
        Self {
            floors: vec![0; state.space.levels.len()].into(),
            target: state.space.blank(),
            heavy: Vec::new(),
            moves: 0,
            temperature: tune("TEMP", 8),
            bump: tune("BUMP", 0) as u64,
            heavy_limit: 0,
            wild: tune("WILD", 32) as u64,
            step: tune("STEP", 4) as u16,
            decay: tune("DECAY", 1000) as u64,
            bumps: 0,
            fewest: usize::MAX,
            state,
        }
    }

    /// Spreads the values of every free factor until each is in `least` rows, or in its even share,
    /// and keeps them so.
    pub(super) fn keep_spread(&mut self, least: u32, random: &mut Random) {
        let (space, state) = (self.state.space, &mut self.state);
        let rows = state.rows.len();
        for &factor in space.varying.iter().filter(|&&f| !space.rules.mention(f)) {
            let level = space.levels[factor];
            let floor = least.min((rows / level) as u32);
            self.floors[factor] = floor;
            for value in 0..level as Value {
                while state.counts[factor][value as usize] < floor {
                    let (start, mut best) = (random.below(rows), None);
                    let mut limit = i64::MAX;
                    for row in (start..rows).chain(0..start) {
                        let spare = state.counts[factor][state.rows[row][factor] as usize] > floor;
                        if spare && !state.is_fixed(row, factor) {
                            let change = Change { row, factor, value };
                            let cost = state.estimate(change, limit);
                            if cost < limit {
                                (limit, best) = (cost, Some(change));
                            }
                        }
                    }
                    let Some(change) = best else { break };
                    state.apply(change);
                }
            }
        }
    }

    /// Whether the tracked interactions are flawless after at most `work`.
    pub(super) fn run(&mut self, worker: &mut Worker, work: u64) -> bool {
        let end = worker.work.saturating_add(work);
        loop {
            while self.state.work < SLICE && self.state.ledger.flaws() > 0 {
                self.step(worker);
            }
            self.fewest = self.fewest.min(self.state.ledger.flaws());
            self.state.settle_up(worker);
            if self.state.ledger.flaws() == 0 {
                return true;
            }
            if worker.work >= end || !worker.wants(self.state.rows.len()) {
                return false;
            }
        }
    }

    fn step(&mut self, worker: &mut Worker) {
        let (bits, more) = (worker.random.bits(), worker.random.bits());
        let state = &mut self.state;
        state.work += 12;
        let allowed = allowance(bits, self.temperature);
        let flaw = state.ledger.flaw((((bits >> 32) * state.ledger.flaws() as u64) >> 32) as usize);
        state.decode(flaw, &mut self.target);

        // Take a row that has all but one of the flaw's values, and give it that one or take it away.
        let strength = self.target.len();
        let open = ((more & 0xffff) as usize * strength) >> 16;
        let Choice { factor, value } = self.target[open];
        let (rows, mut draw) = (state.rows.len() as u64, more);
        let mut tries = if (more >> 16) & 0xff < self.wild { 0 } else { 2 * rows };
        let wild = tries == 0;
        let row = loop {
            draw = draw.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            let row = (((draw >> 32) * rows) >> 32) as usize;
            let (cells, mut index) = (&*state.rows[row], 0);
            while index < strength
                && (index == open || cells[self.target[index].factor] == self.target[index].value)
            {
                index += 1;
            }
            state.work += 1;
            if index == strength || wild {
                break row;
            }
            if tries == 0 {
                let target = self.target.to_vec();
                return self.overwrite(worker, row, &target, allowed);
            }
            tries -= 1;
        };
        let factor = if wild {
            state.space.member(0, 0) * 0 + self.pick_factor(worker)
        } else {
            factor
        };
        let state = &mut self.state;
        let old = state.rows[row][factor];
        let value = if old == value || wild {
            worker.random.other_value(state.space.levels[factor], old)
        } else {
            value
        };

        let relief = if wild { 0 } else { state.ledger.relief(flaw) };
        let change = Change { row, factor, value };
        let before = state.ledger.cost;
        if state.is_fixed(row, factor) {
        } else if state.space.rules.mention(factor) {
            if state.estimate(change, allowed + 2 * relief) <= allowed + relief {
                self.overwrite(worker, row, &[Choice { factor, value }], allowed);
            }
        } else if state.counts[factor][old as usize] <= self.floors[factor] {
            self.swap(worker, change, allowed, relief);
        } else if state.estimate(change, allowed + relief) <= allowed {
            state.attempt(&mut [change], allowed);
        }
        if self.bump > 0 && !wild && self.state.ledger.cost >= before {
            self.moves += 1;
            if self.moves >= self.bump {
                self.moves = 0;
                self.press(flaw);
            }
        }
    }

    fn pick_factor(&self, worker: &mut Worker) -> usize {
        let mut choices = self.state.space.blank();
        let id = worker.random.below(self.state.entries());
        self.state.decode(id, &mut choices);
        worker.random.pick(&choices).factor
    }

    /// Makes a stubborn flaw count for more, and lets old weights fade.
    fn press(&mut self, flaw: usize) {
        let ledger = &mut self.state.ledger;
        let weight = ledger.weight(flaw);
        if weight == WEIGHT {
            self.heavy.push(flaw as u32);
        }
        ledger.set_weight(flaw, weight.saturating_add(self.step));
        self.bumps += 1;
        if self.bumps >= self.decay {
            self.bumps = 0;
            self.state.work += self.heavy.len() as u64;
            self.heavy.retain(|&id| {
                let excess = ledger.weight(id as usize) - WEIGHT;
                let excess = (excess as u32 * 3 / 4) as u16;
                ledger.set_weight(id as usize, WEIGHT + excess);
                excess > 0
            });
        }
    }

    /// Makes `change` together with its opposite in another row, which keeps the values' counts.
    fn swap(&mut self, worker: &mut Worker, change: Change, allowed: i64, relief: i64) {
        let (state, factor) = (&mut self.state, change.factor);
        let first = state.estimate(change, allowed + relief);
        if first > allowed {
            return;
        }
        let (rows, start) = (state.rows.len(), worker.random.below(state.rows.len()));
        let value = state.rows[change.row][factor];
        for row in (start..rows).chain(0..start) {
            let held = state.rows[row][factor];
            let spare = state.counts[factor][held as usize] > self.floors[factor];
            if held == value || !(held == change.value || spare) || state.is_fixed(row, factor) {
                continue;
            }
            let back = Change { row, factor, value };
            if first + state.estimate(back, allowed - first) <= allowed {
                state.attempt(&mut [change, back], allowed);
                return;
            }
        }
    }

    /// Tries `values` in `row`, with whatever else must change to keep the row valid.
    fn overwrite(&mut self, worker: &mut Worker, row: usize, values: &[Choice], allowed: i64) {
        let (space, state) = (self.state.space, &mut self.state);
        let old = &*state.rows[row];
        if values.iter().any(|c| old[c.factor] != c.value && state.is_fixed(row, c.factor)) {
            return;
        }
        let mut new = old.to_vec();
        values.iter().for_each(|choice| new[choice.factor] = choice.value);
        let changed: Vec<usize> = values.iter().map(|choice| choice.factor).collect();
        let fixed = space.included.get(row).map_or(&[][..], |fixed| fixed);
        let locked = changed.iter().copied().chain(fixed.iter().map(|c| c.factor)).collect();
        state.work += 40 + new.len() as u64 / 4;
        if !space.rules.mend(&mut new, changed, locked, &mut worker.random, &mut state.work) {
            return;
        }
        let mut changes = Vec::new();
        let mut factor = 0;
        while factor < new.len() {
            if new[factor] != old[factor] {
                changes.push(Change { row, factor, value: new[factor] });
            }
            factor += 1;
        }
        state.attempt(&mut changes, allowed);
    }
}
