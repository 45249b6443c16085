//! Repairs an array of a fixed size by moves aimed at its flaws.

use super::control::Worker;
use super::state::{Change, State, WEIGHT};
use super::symmetry::Symmetry;
use crate::model::Choice;

/// The work between two looks at the clock and the other threads.
const SLICE: u64 = 20_000;

/// The rise in cost that halves a move's chance of passing. A confused pair costs `2 * WEIGHT`.
const TEMPERATURE: i64 = 4;
/// Weights are raised once there have been this many fruitless moves for each flaw.
const PATIENCE: usize = 12;
/// What a raise adds to a weight.
const RAISE: u16 = 4;
/// Raises between two fadings of the weights. Few suit models whose difficulty is a handful of
/// large factors, and many suit those where it is a crowd of small ones.
pub(super) const MEMORIES: [usize; 3] = [300, 1000, 60];

/// Draws how much a move may raise the cost. Drawing it first lets an estimate end early.
#[inline(always)]
fn allowance(bits: u64) -> i64 {
    // -log2 of a uniform number in sixteenths, linear between powers of two.
    let uniform = bits as u32 | 1;
    let whole = uniform.leading_zeros();
    let log = 16 * whole as i64 + 31 - ((uniform << whole) >> 27) as i64;
    log * TEMPERATURE / 16
}

pub(super) struct Annealer<'a> {
    pub(super) state: State<'a>,
    /// If given, the array has this symmetry and every move keeps it.
    symmetry: Option<Symmetry>,
    /// The fewest flaws that the array has had.
    pub(super) fewest: usize,
    /// Weights fade after this many raises.
    pub(super) memory: usize,
    /// The entries whose weight is above [`WEIGHT`].
    heavy: Vec<u32>,
    /// Moves that gained nothing, since the last raise.
    idle: usize,
    /// Raises since the weights last faded.
    raises: usize,
    target: Box<[Choice]>,
    orbit: Vec<Change>,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(state: State<'a>, symmetry: Option<Symmetry>) -> Self {
        Self {
            fewest: state.ledger.flaws(),
            memory: MEMORIES[0],
            heavy: Vec::new(),
            idle: 0,
            raises: 0,
            target: state.space.blank(),
            orbit: Vec::new(),
            symmetry,
            state,
        }
    }

    /// Whether the tracked interactions are flawless after at most `work`.
    pub(super) fn run(&mut self, worker: &mut Worker, work: u64) -> bool {
        let end = worker.work.saturating_add(work);
        loop {
            while self.state.work < SLICE && self.fewest > 0 {
                self.step(worker);
                if self.state.ledger.flaws() < self.fewest {
                    self.fewest = self.state.ledger.flaws();
                }
            }
            self.state.settle_up(worker);
            if self.fewest == 0 || worker.work >= end || !worker.wants(self.state.rows.len()) {
                return self.fewest == 0;
            }
        }
    }

    fn step(&mut self, worker: &mut Worker) {
        let (bits, ledger) = (worker.random.bits(), &self.state.ledger);
        let flaw = ledger.flaw((((bits >> 32) * ledger.flaws() as u64) >> 32) as usize);
        let (before, relief) = (ledger.cost, ledger.relief(flaw));
        let allowed = allowance(bits);
        self.state.decode(flaw, &mut self.target);
        self.state.work += 16;
        match self.aim(worker) {
            Some(change) => self.consider(worker, change, allowed, relief),
            None if self.symmetry.is_none() => {
                let row = worker.random.below(self.state.rows.len());
                self.overwrite(worker, row, &self.target.clone(), allowed);
            }
            None => {
                let Choice { factor, value } = worker.random.pick(&self.target);
                let row = worker.random.below(self.state.rows.len());
                if self.state.rows[row][factor] != value {
                    self.consider(worker, Change { row, factor, value }, allowed, 0);
                }
            }
        }
        if self.state.ledger.cost >= before {
            self.idle += 1;
            if self.idle * self.order() >= PATIENCE * self.state.ledger.flaws() {
                self.reweigh();
            }
        }
    }

    /// How many images each move and each flaw has, at most.
    #[inline(always)]
    fn order(&self) -> usize {
        if let Some(symmetry) = &self.symmetry { symmetry.order } else { 1 }
    }

    /// Finds a row with all but one of the target's values, to give it that one or take it away.
    #[inline(always)]
    fn aim(&mut self, worker: &mut Worker) -> Option<Change> {
        let (state, target) = (&mut self.state, &*self.target);
        let mut draw = worker.random.bits();
        let open = ((draw & 0xffff) as usize * target.len()) >> 16;
        let Choice { factor, mut value } = target[open];
        let rows = state.rows.len() as u64;
        let last_try = state.work + 2 * rows;
        while state.work < last_try {
            state.work += 1;
            draw = draw.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            let row = (((draw >> 32) * rows) >> 32) as usize;
            let (cells, mut i) = (&*state.rows[row], 0);
            while i < target.len() && (i == open || cells[target[i].factor] == target[i].value) {
                i += 1;
            }
            if i == target.len() {
                if cells[factor] == value {
                    value = worker.random.other_value(state.space.levels[factor], value);
                }
                return Some(Change { row, factor, value });
            }
        }
        None
    }

    /// Makes `change` if the cost rises by `allowed` or less. The estimate may come upon the
    /// target's `relief` last, so it is cut short only when that could no longer save it.
    #[inline(always)]
    fn consider(&mut self, worker: &mut Worker, change: Change, allowed: i64, relief: i64) {
        let (state, Change { row, factor, value }) = (&mut self.state, change);
        if state.is_fixed(row, factor) || state.estimate(change, allowed + relief) > allowed {
            return;
        }
        if let Some(symmetry) = &self.symmetry {
            if symmetry.orbit(change, &mut self.orbit) {
                state.attempt(&mut self.orbit, allowed * symmetry.order as i64);
            }
        } else if state.space.rules.mention(factor) {
            self.overwrite(worker, row, &[Choice { factor, value }], allowed);
        } else {
            state.attempt(&mut [change], allowed);
        }
    }

    /// Makes the flaws that persist count for more, so that mending one becomes worth breaking
    /// others, and now and then lets all weights fade.
    fn reweigh(&mut self) {
        let (order, ledger) = (self.order(), &mut self.state.ledger);
        for index in 0..ledger.flaws() {
            let flaw = ledger.flaw(index);
            if ledger.weight(flaw) == WEIGHT {
                self.heavy.push(flaw as u32);
            }
            ledger.set_weight(flaw, ledger.weight(flaw).saturating_add(RAISE));
        }
        self.idle = 0;
        self.raises += ledger.flaws();
        self.state.work += 2 * ledger.flaws() as u64;
        if self.raises < self.memory * order {
            return;
        }
        self.raises = 0;
        self.state.work += 2 * self.heavy.len() as u64;
        self.heavy.retain(|&id| {
            let excess = (ledger.weight(id as usize) - WEIGHT) as u32 * 3 / 4;
            ledger.set_weight(id as usize, WEIGHT + excess as u16);
            excess > 0
        });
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
