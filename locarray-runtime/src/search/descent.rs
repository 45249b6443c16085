//! Finds a first array with rows to spare, then takes rows away for as long as it can be repaired.

use super::anneal::Annealer;
use super::control::Worker;
use super::estimate::Forecast;
use super::space::Tuple;
use super::state::State;
use super::symmetry::Symmetry;
use super::tune;
use super::twins::{self, Flaw};
use crate::Error;
use crate::model::{Choice, Row};
use std::collections::BTreeSet;

pub(super) fn search(worker: Worker) -> Result<(), Error> {
    let forecast = Forecast::new(worker.space);
    let mut descent = Descent { worker, forecast, caught: BTreeSet::new(), cap: usize::MAX, favourite: 0, t0: std::time::Instant::now() };
    descent.begin()?;
    descent.descend();
    Ok(())
}

struct Descent<'a> {
    worker: Worker<'a>,
    forecast: Forecast,
    /// Tuples too small to be tracked for their size, in which an audit found a flaw.
    caught: BTreeSet<Tuple>,
    /// Tuples of this size or more are tracked, whatever the forecast says.
    cap: usize,
    favourite: usize,
    t0: std::time::Instant,
}

impl<'a> Descent<'a> {
    fn log(&self, text: String) {
        if tune("LOG", 0) > 0 { eprintln!("[{}] {:.3}s {}M {text}", self.worker.stream, self.t0.elapsed().as_secs_f64(), self.worker.work / 1_000_000) }
    }

    /// Work that repairs an array with rows to spare several times over.
    fn quantum(&self, rows: usize) -> u64 {
        let space = self.worker.space;
        let links = self.tuples(self.smallest_tracked(rows)).len() * space.strength;
        20_000 + (tune("QUANT", 4) as usize * rows * (links + 8 * space.varying.len())) as u64
    }

    fn begin(&mut self) -> Result<(), Error> {
        let space = self.worker.space;
        let comfortable = self.forecast.comfortable_rows() + space.included.len();
        let size = self.worker.control.wanted.unwrap_or(0).max(comfortable).min(2 * comfortable);
        let mut rows = self.random_rows(size)?;
        loop {
            let work = 4 * self.quantum(rows.len());
            let mut annealer = self.annealer(&rows);
            if self.finish(&mut annealer, work) || !self.worker.wants(rows.len()) {
                return Ok(());
            }
            self.log(format!("grow {} flaws {}", rows.len(), annealer.state.ledger.flaws()));
            rows = annealer.state.to_rows();
            // Each new row mends one flaw outright, however rarely a random valid row would.
            let (state, mut target) = (&annealer.state, space.blank());
            for _ in 0..(1 + rows.len() / 8).min(state.ledger.flaws()) {
                let flaw = state.ledger.flaw(self.worker.random.below(state.ledger.flaws()));
                state.decode(flaw, &mut target);
                let held = state.ledger.twin(flaw).and_then(|twin| {
                    let mut other = space.blank();
                    state.decode(twin, &mut other);
                    self.worker.solver.separate(&target, &other)
                });
                rows.push(self.random_row(held.as_deref().unwrap_or(&target))?);
            }
        }
    }

    fn random_row(&mut self, held: &[Choice]) -> Result<Row, Error> {
        let Worker { space, solver, random, .. } = &mut self.worker;
        space.rules.draw(&space.levels, held, solver, random).ok_or(Error::TooHard)
    }

    fn random_rows(&mut self, size: usize) -> Result<Vec<Row>, Error> {
        let included = &self.worker.space.included;
        (0..size).map(|row| self.random_row(included.get(row).map_or(&[], |given| given))).collect()
    }

    fn descend(&mut self) {
        let mut stride = usize::MAX;
        while let Some(best) = self.worker.control.best().filter(|_| !self.worker.is_finished()) {
            stride = stride.min(best.len() / 16).min(best.len() - self.worker.control.goal).max(1);
            let size = best.len() - stride;
            if stride == 1 {
                self.persist(&best, size);
                continue;
            }
            let work = tune("STRIDEW", 4) as u64 * self.quantum(size);
            let mut annealer = self.shrunk(&best, size);
            if !self.finish(&mut annealer, work) && self.worker.wants(size) {
                stride /= 2;
            }
        }
    }

    /// Takes turns with every method, for longer each round, until an array of `size` rows is found.
    fn persist(&mut self, best: &[Row], size: usize) {
        let mut work = self.quantum(size);
        let mut walk = self.shrunk(best, size);
        let mode = tune("MODE", 7);
        let mut pool: Vec<(usize, Symmetry)> = Vec::new();
        while self.worker.wants(size) {
            if mode & 1 > 0 && self.finish(&mut walk, work) { return self.log(format!("{size} walk")); }
            if mode & 2 > 0 {
                let smallest = self.smallest_tracked(size);
                let sizes: Vec<usize> = self.forecast.sizes().filter(|&s| s > smallest).collect();
                if !sizes.is_empty() {
                    let space = self.worker.space;
                    let top = space.levels[space.varying[0]];
                    let core = match tune("CORE", 0) { 0 => self.worker.random.pick(&sizes), 1 => top * 2 + 1, c => c as usize };
                    let tuples = self.tuples(core);
                    let rows = walk.state.to_rows();
                    let mut annealer = Annealer::new(State::new(&mut self.worker, &rows, &tuples));
                    let least = self.forecast.values.ilog2() + tune("LEAST", 3) as u32;
                    annealer.keep_spread(least, &mut self.worker.random);
                    let ok = annealer.run(&mut self.worker, work);
                    let mut full = self.annealer(&annealer.state.to_rows());
                    if ok || tune("ANYWAY", 0) > 0 {
                        if self.finish(&mut full, work) { return self.log(format!("{size} core {core}")); }
                    }
                    if tune("LOG", 0) > 1 { self.log(format!("{size} walk {} core {core} {} full {}", walk.fewest, annealer.fewest, full.fewest)); }
                }
            }
            if mode & 4 > 0 {
                let end = self.worker.work + work;
                let tuples = self.tuples(self.smallest_tracked(size));
                while self.worker.work < end && self.worker.wants(size) {
                    let reuse = !pool.is_empty() && self.worker.random.below(2) == 0;
                    let (symmetry, scale) = if reuse { let i = self.worker.random.below(pool.len()); (pool.swap_remove(i).1, tune("SSCALE", 8)) } else {
                        let Some(s) = Symmetry::draw(&mut self.worker, size) else { continue }; (s, 1) };
                    let w = self.quantum(size) * scale as u64 * tune("SQ", 2) as u64 / 2;
                    let Some((state, fewest)) = symmetry.anneal(&mut self.worker, &tuples, w) else { continue };
                    if tune("LOG", 0) > 2 { self.log(format!("{size} {fewest} {}", symmetry.text)); }
                    if fewest <= 2 * symmetry.order {
                        if self.finish(&mut Annealer::new(state), w / 4) { return self.log(format!("{size} sym {fewest} {}", symmetry.text)); }
                    }
                    pool.push((fewest, symmetry));
                    pool.sort_by_key(|p| p.0);
                    pool.truncate(tune("POOL", 6) as usize);
                }
            }
            work += work / 2;
        }
    }

    /// `best` without the rows that it misses least.
    fn shrunk(&mut self, best: &[Row], size: usize) -> Annealer<'a> {
        let tuples = self.tuples(self.smallest_tracked(size));
        let mut state = State::new(&mut self.worker, best, &tuples);
        let included = state.space.included.len();
        while state.rows.len() > size {
            let (mut least, mut dropped) = (i64::MAX, included);
            let free = state.rows.len() - included;
            let start = self.worker.random.below(free);
            for step in 0..free.min(tune("DROPS", 32) as usize / (best.len() - size)).max(1) {
                let row = included + (start + step) % free;
                let loss = state.estimate_loss(row, least);
                if loss < least {
                    (least, dropped) = (loss, row);
                }
            }
            state.drop_row(dropped);
        }
        let mut a = Annealer::new(state);
        let spread = tune("SPREAD", -99);
        if spread > -99 { a.keep_spread((self.forecast.values.ilog2() as i64 + spread) as u32, &mut self.worker.random); }
        a
    }

    fn smallest_tracked(&self, rows: usize) -> usize {
        self.forecast.smallest_at_risk(rows).min(self.cap)
    }

    fn tuples(&self, smallest: usize) -> Vec<Tuple> {
        let space = self.worker.space;
        let (mut tuples, mut tuple) = (Vec::new(), 0);
        while tuple < space.tuple_count() {
            if space.size(tuple) >= smallest {
                tuples.push(tuple);
            }
            tuple += 1;
        }
        tuples
    }

    fn annealer(&mut self, rows: &[Row]) -> Annealer<'a> {
        let smallest = self.smallest_tracked(rows.len());
        let mut tuples = self.tuples(smallest);
        tuples.extend(self.caught.iter().filter(|&&tuple| self.worker.space.size(tuple) < smallest));
        tuples.sort_unstable();
        Annealer::new(State::new(&mut self.worker, rows, &tuples))
    }

    /// Anneals for `work`, and offers the array if no interaction, tracked or not, is flawed.
    fn finish(&mut self, annealer: &mut Annealer<'a>, work: u64) -> bool {
        let space = self.worker.space;
        let mut audits = 0;
        while annealer.run(&mut self.worker, work) {
            let rows = annealer.state.to_rows();
            let smallest = self.smallest_tracked(rows.len());
            let mut missed = BTreeSet::new();
            if annealer.state.entries() < space.interaction_count() {
                self.worker.work += twins::scan(space, &rows, &mut |flaw| {
                    let (Flaw::Uncovered(a @ b) | Flaw::Twins(a, b)) = flaw;
                    let tuples = [space.tuple_of(a), space.tuple_of(b)];
                    missed.extend(tuples.into_iter().filter(|&t| !annealer.state.tracks(t)));
                });
            }
            if missed.is_empty() {
                self.log(format!("found {} tracked>={smallest} caught {} audits {audits}", rows.len(), self.caught.len()));
                self.worker.control.offer(rows);
                return true;
            }
            audits += 1;
            if audits % 4 == 0 {
                self.cap = missed.iter().map(|&tuple| space.size(tuple)).max().unwrap_or(0).min(self.cap);
            }
            self.caught.append(&mut missed);
            *annealer = self.annealer(&rows);
        }
        false
    }
}
