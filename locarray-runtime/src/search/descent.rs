//! Finds a first array with rows to spare, then takes rows away for as long as it can be repaired.

use super::anneal::{Annealer, MEMORIES};
use super::control::Worker;
use super::state::State;
use super::symmetry::Symmetry;
use super::tracking::Tracking;
use crate::Error;
use crate::model::{Choice, Row};

/// How many rows are weighed against each other when one must go.
const DROP_CANDIDATES: usize = 24;
/// How many symmetries are kept for a longer try.
const SHORTLIST: usize = 6;

pub(super) fn search(worker: Worker) -> Result<(), Error> {
    let mut descent = Descent { tracking: Tracking::new(worker.space), worker };
    descent.begin()?;
    descent.descend()
}

struct Descent<'a> {
    worker: Worker<'a>,
    tracking: Tracking,
}

impl<'a> Descent<'a> {
    fn begin(&mut self) -> Result<(), Error> {
        let space = self.worker.space;
        let comfortable = self.tracking.forecast.comfortable_rows() + space.included.len();
        if let Some(wanted) = self.worker.control.wanted.filter(|&wanted| wanted < comfortable) {
            let rows = self.filled(Vec::new(), wanted)?;
            let mut annealer = self.annealer(&rows);
            let work = 6 * annealer.state.quantum();
            if self.finish(&mut annealer, work) {
                return Ok(());
            }
        }
        let mut rows = self.filled(Vec::new(), comfortable)?;
        loop {
            let mut annealer = self.annealer(&rows);
            let work = 2 * annealer.state.quantum();
            if self.finish(&mut annealer, work) || !self.worker.lacks_array() {
                return Ok(());
            }
            rows = self.grown(&annealer.state)?;
        }
    }

    /// Adds rows that each mend a flaw outright, however rarely a random valid row would.
    fn grown(&mut self, state: &State) -> Result<Vec<Row>, Error> {
        let (ledger, mut rows) = (&state.ledger, state.to_rows());
        let (mut target, mut other) = (state.space.blank(), state.space.blank());
        for _ in 0..(1 + rows.len() / 4).min(ledger.flaws()) {
            let flaw = ledger.flaw(self.worker.random.below(ledger.flaws()));
            state.decode(flaw, &mut target);
            let separating = ledger.twin(flaw).and_then(|twin| {
                state.decode(twin, &mut other);
                self.worker.solver.separate(&target, &other)
            });
            rows.push(self.random_row(separating.as_deref().unwrap_or(&target))?);
        }
        Ok(rows)
    }

    fn random_row(&mut self, held: &[Choice]) -> Result<Row, Error> {
        let Worker { space, solver, random, .. } = &mut self.worker;
        space.rules.draw(&space.levels, held, solver, random).ok_or(Error::TooHard)
    }

    /// Adds the included rows and then random ones, up to `size`.
    fn filled(&mut self, mut rows: Vec<Row>, size: usize) -> Result<Vec<Row>, Error> {
        let included = &self.worker.space.included;
        while rows.len() < size {
            rows.push(self.random_row(included.get(rows.len()).map_or(&[], |given| given))?);
        }
        Ok(rows)
    }

    /// Takes long strides while repair is quick, and single rows after that.
    fn descend(&mut self) -> Result<(), Error> {
        let mut stride = usize::MAX;
        while let Some(best) = self.worker.control.best().filter(|_| !self.worker.is_finished()) {
            let room = best.len().saturating_sub(self.worker.control.goal);
            stride = stride.min(best.len() / 8).min(room).max(1);
            let size = best.len() - stride;
            let mut annealer = self.shrunk(&best, size);
            if stride == 1 {
                self.persist(annealer)?;
                continue;
            }
            let work = annealer.state.quantum();
            if !self.finish(&mut annealer, work) && self.worker.wants(size) {
                stride /= 2;
            }
        }
        Ok(())
    }

    /// Goes on with `walk` and tries symmetric arrays by turns, for longer each round, until there
    /// is an array of its size or less.
    fn persist(&mut self, mut walk: Annealer<'a>) -> Result<(), Error> {
        let (space, size, quantum) =
            (self.worker.space, walk.state.rows.len(), walk.state.quantum());
        let may_be_symmetric = space.rules.is_empty() && space.included.is_empty();
        let mut shortlist: Vec<(usize, Symmetry)> = Vec::new();
        let (mut work, mut round) = (8 * quantum, self.worker.stream as usize);
        while self.worker.wants(size) {
            walk.memory = MEMORIES[round % MEMORIES.len()];
            self.finish(&mut walk, work);
            let promising = shortlist.first().is_some_and(|&(score, _)| score <= 16 * walk.fewest);
            let end = self.worker.work + if promising { 2 * work } else { work / 4 };
            while may_be_symmetric && self.worker.work < end && self.worker.wants(size) {
                let random = &mut self.worker.random;
                let (symmetry, work) = if !shortlist.is_empty() && random.below(4) == 0 {
                    (shortlist.remove(random.below(shortlist.len())).1, 8 * quantum)
                } else {
                    // A symmetry may fit a smaller size and not this one.
                    let reach = 1 + random.below(1 + size / 12);
                    let rows = (size - random.below(reach)).max(self.worker.control.goal);
                    (Symmetry::draw(&mut self.worker, rows), quantum)
                };
                if let Some(flaws) = self.try_symmetry(&symmetry, size, work)? {
                    // Flaws come in orbits, but a small space has less room to mend them.
                    shortlist.push((64 * flaws / (16 * symmetry.order).isqrt(), symmetry));
                    shortlist.sort_by_key(|&(score, _)| score);
                    shortlist.truncate(SHORTLIST);
                }
            }
            work = work.saturating_add(work / 2);
            round += 1;
        }
        Ok(())
    }

    /// Anneals with `symmetry` and, if that comes close, without it and with `size` rows. Returns
    /// the fewest flaws of a symmetric array, if any array has the symmetry.
    fn try_symmetry(
        &mut self,
        symmetry: &Symmetry,
        size: usize,
        work: u64,
    ) -> Result<Option<usize>, Error> {
        let Some(rows) = symmetry.start(&mut self.worker) else { return Ok(None) };
        let state = self.tracking.state(&mut self.worker, &rows, rows.len());
        let mut annealer = Annealer::new(state, Some(symmetry.clone()));
        let flawless = annealer.run(&mut self.worker, work);
        if annealer.fewest <= 2 * symmetry.order {
            let rows = self.filled(annealer.state.to_rows(), if flawless { 0 } else { size })?;
            let mut free = self.annealer(&rows);
            self.finish(&mut free, work / 2);
        }
        Ok(Some(annealer.fewest))
    }

    /// `best` without the rows that it misses least.
    fn shrunk(&mut self, best: &[Row], size: usize) -> Annealer<'a> {
        let mut state = self.tracking.state(&mut self.worker, best, size);
        let included = state.space.included.len();
        let candidates = DROP_CANDIDATES / (best.len() - size).saturating_pow(2);
        while state.rows.len() > size {
            let free = state.rows.len() - included;
            let start = self.worker.random.below(free);
            let (mut least, mut dropped) = (i64::MAX, included + start);
            for row in (0..candidates.min(free)).map(|step| included + (start + step) % free) {
                let loss = state.estimate_loss(row, least);
                if loss < least {
                    (least, dropped) = (loss, row);
                }
            }
            state.drop_row(dropped);
        }
        Annealer::new(state, None)
    }

    fn annealer(&mut self, rows: &[Row]) -> Annealer<'a> {
        Annealer::new(self.tracking.state(&mut self.worker, rows, rows.len()), None)
    }

    /// Anneals for `work`, and offers the array if no interaction, tracked or not, is flawed.
    fn finish(&mut self, annealer: &mut Annealer<'a>, work: u64) -> bool {
        while annealer.run(&mut self.worker, work) {
            let rows = annealer.state.to_rows();
            if self.tracking.audit(&mut self.worker, &annealer.state) {
                self.worker.control.offer(rows);
                return true;
            }
            *annealer = self.annealer(&rows);
        }
        false
    }
}
