//! The search for covering arrays: which sizes to try, and when to check the untracked tuples.
//!
//! It has the locating search's plan, and shares its tuples, tracking and constraints. But nothing
//! can collide, so counts take the place of signatures, and a move can afford to compare all rows.
//!
//! Rows are dropped for as long as the tracked tuples can be covered, which may be far below any size
//! at which all tuples can. A repair that stalls there adds rows again. The default search does not,
//! since some such repairs succeed in the end, and their arrays must stay. It notes that it is
//! *stuck*, and the search is then made a second time.

mod array;
#[cfg(feature = "command")]
mod constructed;
mod moves;
#[cfg(feature = "command")]
pub(super) mod partial;
mod table;

use super::tracking::Tracking;
use super::worker::Worker;
use super::{scan, start};
use crate::Error;
use crate::model::Row;
use array::CoverArray;
use moves::Mover;
use std::sync::atomic::Ordering::Relaxed;

/// The work between two looks at the clock and the other threads.
const WORK_BETWEEN_CHECKS: u64 = 20_000;

/// A completion looks at its progress after each so many moves. Fewer give up on sizes that were in
/// reach, and more linger at those that are not.
const MOVES_BETWEEN_REVIEWS: u64 = 500;
/// It goes on if it has covered one more interaction for every so many moves, or that part of all
/// that were left.
const SLOWEST_GAIN: usize = 8;
/// Otherwise it adds up to one row for every so many: few at first, as the size is often nearly
/// enough, and then more.
const ROWS_PER_ADDED_ROW: [usize; 4] = [32, 16, 8, 4];

/// One more row is dropped at a time for every this many. Each smaller array is copied, so single
/// rows would take quadratic time. The last step may miss the best size by as much.
const ROWS_PER_DROPPED_ROW: usize = 1000;
/// While rows go quickly, the untracked tuples are checked only after the work of this many checks.
const SCANS_BETWEEN_CHECKS: u64 = 4;

/// When a repair gives up, if the array's size is still wanted.
#[derive(Clone, Copy)]
enum Patience {
    Endless,
    /// Never, but a stall is noted.
    EndlessEvenIfStuck,
    /// Once it gains more slowly than [`SLOWEST_GAIN`].
    WhileGaining,
    /// Once the worker has done this much work in all.
    UntilWork(u64),
}

/// The next look at a repair's progress.
struct Review {
    at_move: u64,
    /// The repair has stalled if it has never had so few interactions uncovered by then.
    expected: usize,
}

impl Review {
    fn after(moves: u64, uncovered: usize) -> Self {
        let gain = uncovered
            .min(MOVES_BETWEEN_REVIEWS as usize)
            .div_ceil(SLOWEST_GAIN);
        Self {
            at_move: moves + MOVES_BETWEEN_REVIEWS,
            expected: uncovered - gain,
        }
    }

    fn finds_stall(&mut self, moves: u64, fewest_uncovered: usize) -> bool {
        if moves < self.at_move {
            return false;
        }
        let has_stalled = fewest_uncovered > self.expected;
        *self = Self::after(moves, fewest_uncovered);
        has_stalled
    }
}

/// One thread's search.
pub(super) struct Coverer<'a> {
    pub(super) worker: Worker<'a>,
    tracking: Tracking,
    mover: Mover,
}

impl<'a> Coverer<'a> {
    pub(super) fn new(worker: Worker<'a>) -> Self {
        Self {
            tracking: Tracking::new(worker.space),
            mover: Mover::new(worker.space),
            worker,
        }
    }

    /// Returns once some thread has offered an array, or the search is stopped.
    pub(super) fn find_first(&mut self) -> Result<(), Error> {
        let easy_size = self.tracking.easy_size();
        if let Some(rows) = start::planned_rows(&mut self.worker, easy_size)? {
            return self.complete(rows);
        }

        let space = self.worker.space;
        let mut rows = Vec::new();
        self.worker.fill(&mut rows, space.included.len())?;

        // These interactions need a row each, and random rows would miss a third of them.
        let (fullest, _) = space.fullest_tuple();
        for interaction in space.required_in(fullest) {
            rows.push(self.worker.random_row(&space.values_of(interaction))?);
        }
        self.worker.fill(&mut rows, easy_size)?;
        self.complete(rows)
    }

    /// Repairs `rows`, with more rows if need be, for as long as they would be the best array.
    pub(super) fn complete(&mut self, rows: Vec<Row>) -> Result<(), Error> {
        let mut array = self.array_of(&rows);
        let mut stalls = 0;
        while self.worker.wants(array.rows.len()) {
            if self.repair(&mut array, Patience::WhileGaining) {
                let rows = array.to_rows();
                self.offer_or_track_more(rows, &mut array);
            } else {
                let share = ROWS_PER_ADDED_ROW[stalls.min(ROWS_PER_ADDED_ROW.len() - 1)];
                let most = 1 + array.rows.len() / share;
                self.add_rows(&mut array, most)?;
                stalls += 1;
            }
        }
        Ok(())
    }

    /// Adds rows that each hold an uncovered interaction, so that a completion always ends.
    fn add_rows(&mut self, array: &mut CoverArray, most: usize) -> Result<(), Error> {
        let mut added = Vec::new();
        for &id in array.table.uncovered.iter().take(most) {
            let values = array.tracked.values_of(id as usize);
            added.push(self.worker.random_row(&values)?);
        }
        array.add_rows(added);
        Ok(())
    }

    /// Offers ever smaller arrays, from the best so far on, until the worker is finished.
    pub(super) fn descend(&mut self) -> Result<(), Error> {
        // Another thread's array is taken up only when it has overtaken this one's.
        while let Some(best) = self.worker.control.best() {
            if self.worker.is_finished() {
                break;
            }
            let mut array = self.array_of(&best);
            self.drop_rows(&mut array);
            while self.repair_at_any_size(&mut array)? {
                let smallest = self.drop_while_quick(&mut array);
                self.offer_or_track_more(smallest, &mut array);
                if self.worker.is_finished() {
                    break;
                }
                if !self.worker.wants(array.rows.len()) && array.uncovered_count() == 0 {
                    self.drop_rows(&mut array);
                }
            }
        }
        Ok(())
    }

    /// Repairs `array` for as long as it is wanted. Where it stalls, it grows, up to one step below
    /// the best array.
    fn repair_at_any_size(&mut self, array: &mut CoverArray) -> Result<bool, Error> {
        let control = self.worker.control;
        loop {
            let best_size = control.best_size();
            let next_size = best_size - (1 + best_size / ROWS_PER_DROPPED_ROW);
            let room = next_size.saturating_sub(array.rows.len());
            let patience = match room {
                0 => Patience::Endless,
                _ if control.may_get_stuck => Patience::EndlessEvenIfStuck,
                _ => Patience::WhileGaining,
            };
            if self.repair(array, patience) {
                control.is_stuck.store(false, Relaxed);
                return Ok(true);
            }
            if !self.worker.wants(array.rows.len()) {
                return Ok(false);
            }
            self.add_rows(
                array,
                room.min(1 + array.rows.len() / ROWS_PER_ADDED_ROW[0]),
            )?;
        }
    }

    /// Drops rows and repairs `array`, which covers its tracked tuples, until a check is due.
    /// Returns the smallest rows that covered them. `array` may be left smaller, and flawed.
    fn drop_while_quick(&mut self, array: &mut CoverArray) -> Vec<Row> {
        let mut smallest = array.to_rows();
        if array.tracked.contains_all() {
            return smallest;
        }

        let scan_work = scan::work(array.space, array.rows.len());
        let check_due = self.worker.work + SCANS_BETWEEN_CHECKS * scan_work;
        while self.worker.work < check_due && smallest.len() > self.worker.control.goal_size {
            self.drop_rows(array);
            if !self.repair(array, Patience::UntilWork(check_due)) {
                break;
            }
            smallest = array.to_rows();
        }
        smallest
    }

    /// Offers `rows`, which cover the tuples that `array` tracks, if they cover the others too.
    /// Otherwise `array` starts again from them, and tracks more.
    fn offer_or_track_more(&mut self, rows: Vec<Row>, array: &mut CoverArray<'a>) {
        if self
            .tracking
            .check_untracked(&mut self.worker, &rows, &array.tracked)
        {
            self.worker.control.offer(rows);
        } else {
            *array = self.array_of(&rows);
        }
    }

    fn array_of(&mut self, rows: &[Row]) -> CoverArray<'a> {
        let tuples = self.tracking.choose_tuples(&mut self.worker, rows.len());
        CoverArray::new(&mut self.worker, rows, &tuples)
    }

    /// Takes one step down in size, but not below the goal.
    fn drop_rows(&mut self, array: &mut CoverArray) {
        let size = array.rows.len();
        let above_goal = size.saturating_sub(self.worker.control.goal_size);
        for _ in 0..above_goal.min(1 + size / ROWS_PER_DROPPED_ROW) {
            array.drop_cheap_row(&mut self.worker.random);
        }
    }

    /// Makes moves until the tracked tuples are covered, and returns whether they are.
    fn repair(&mut self, array: &mut CoverArray, patience: Patience) -> bool {
        let mut fewest = array.uncovered_count();
        let mut review = Review::after(array.moves, fewest);
        loop {
            while array.work < WORK_BETWEEN_CHECKS && fewest > 0 {
                self.mover.make_move(array, &mut self.worker.random);
                fewest = fewest.min(array.uncovered_count());
            }
            self.worker.work += std::mem::take(&mut array.work);

            let is_out_of_patience = match patience {
                Patience::Endless => false,
                Patience::EndlessEvenIfStuck => {
                    if review.finds_stall(array.moves, fewest) {
                        self.worker.control.is_stuck.store(true, Relaxed);
                    }
                    false
                }
                Patience::WhileGaining => review.finds_stall(array.moves, fewest),
                Patience::UntilWork(work) => self.worker.work >= work,
            };
            if fewest == 0 || is_out_of_patience || !self.worker.wants(array.rows.len()) {
                return fewest == 0;
            }
        }
    }
}
