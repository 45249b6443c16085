//! Takes an array from flawed to flawless: anneals the tracked tuples, then checks the others.

use super::anneal::Annealer;
use super::plan::Plan;
use super::room::Room;
use super::temper::{BRISK, Temper};
use super::tracking::Tracking;
use super::worker::Worker;
use super::working_array::WorkingArray;
use crate::model::Row;

/// A repair has stalled once a slice of work fixes no more than one flaw in so many. Asking for
/// more gives up on sizes that were in reach, and asking for less lingers at those that are not.
const MIN_GAIN_PARTS: usize = 5;
/// The slices in a work unit.
const SLICES_PER_UNIT: u64 = 2;
/// The longest slice. A work unit of the largest models is several seconds.
const MAX_SLICE: u64 = 10_000_000;

/// One thread, with what its repairs so far have taught it about which tuples to track.
pub(super) struct Repairer<'a> {
    pub(super) worker: Worker<'a>,
    pub(super) tracking: Tracking,
    pub(super) plan: Plan,
    /// What the small factors need of the core, if there is one and they have two values.
    pub(super) room: Option<&'a Room<'a>>,
    /// The temper that an annealer starts with.
    pub(super) temper: Temper,
    /// The most rows that the descent still drops at once.
    pub(super) drop_count: usize,
}

impl<'a> Repairer<'a> {
    pub(super) fn new(worker: Worker<'a>, room: Option<&'a Room<'a>>) -> Self {
        let plan = Plan::new(worker.space, worker.control);
        Self {
            tracking: Tracking::new(worker.space),
            plan,
            room,
            temper: plan.temper(),
            drop_count: usize::MAX,
            worker,
        }
    }

    /// An array of `rows`, which tracks the tuples that are at risk once it has `final_size` rows.
    pub(super) fn working_array(&mut self, rows: &[Row], final_size: usize) -> WorkingArray<'a> {
        let tuples = self.tracking.choose_tuples(&mut self.worker, final_size);
        let mut array = WorkingArray::new(&mut self.worker, rows, &tuples);
        if self.plan.is_guided() {
            array.add_guide(self.room);
        }
        array
    }

    /// An annealer for `rows` that keeps no symmetry.
    pub(super) fn annealer(&mut self, rows: &[Row]) -> Annealer<'a> {
        Annealer::new(self.working_array(rows, rows.len()), None, self.temper)
    }

    /// An annealer that keeps the core of `rows`, and tracks only the tuples with the most flaws.
    pub(super) fn rough_annealer(&mut self, rows: &[Row]) -> Annealer<'a> {
        let tuples = self
            .tracking
            .choose_few_tuples(&mut self.worker, rows.len());
        let array = WorkingArray::new(&mut self.worker, rows, &tuples);
        Annealer::new(array, None, BRISK.keeping_core())
    }

    /// Anneals for `work`. If no interaction is flawed then, tracked or not, this offers the array
    /// as the best so far and returns true.
    pub(super) fn repair(&mut self, annealer: &mut Annealer<'a>, work: u64) -> bool {
        while annealer.run(&mut self.worker, work) {
            let array = &annealer.array;
            let rows = array.to_rows();
            if self
                .tracking
                .check_untracked(&mut self.worker, &rows, &array.tracked)
            {
                self.worker.control.offer(rows);
                return true;
            }
            // The check has added to the tracked tuples, which takes a new signature table.
            *annealer = self.annealer(&rows);
        }
        false
    }

    /// [`Repairer::repair`] for as long as the flaws fall quickly.
    pub(super) fn repair_while_gaining(&mut self, annealer: &mut Annealer<'a>) -> bool {
        let size = annealer.array.rows.len();
        let slice = work_of_slice(annealer);
        loop {
            let flaws_before = annealer.fewest_flaws;
            if self.repair(annealer, slice) {
                return true;
            }
            if has_stalled(annealer, flaws_before) || !self.worker.wants(size) {
                return false;
            }
        }
    }
}

/// The work between two looks at a repair's progress.
pub(super) fn work_of_slice(annealer: &Annealer) -> u64 {
    MAX_SLICE.min(annealer.array.work_unit() / SLICES_PER_UNIT)
}

/// Whether the last slice has fixed too few of the flaws that there were before it.
pub(super) fn has_stalled(annealer: &Annealer, flaws_before: usize) -> bool {
    // After a failed check there are new flaws, and so nothing to compare with.
    let gain = flaws_before.checked_sub(annealer.fewest_flaws);
    gain.is_some_and(|gain| gain <= flaws_before / MIN_GAIN_PARTS)
}
