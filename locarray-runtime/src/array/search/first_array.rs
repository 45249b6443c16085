//! Finds a first locating array, with rows to spare.

use super::plan::Plan;
use super::repair::Repairer;
use super::{completion, start};
use crate::Error;

/// The work units for a direct try at a requested size. Success saves the whole descent, so it gets
/// longer than other first tries. Failure only delays the descent.
const REQUESTED_SIZE_UNITS: u64 = 6;
/// The work units for a try at a size that should be easy. Adding rows is quicker than trying
/// longer.
const EASY_SIZE_UNITS: u64 = 2;
/// A failed try adds up to one row for every this many. Growing faster needs fewer tries, but
/// leaves more rows for the descent to drop.
const ROWS_PER_ADDED_ROW: usize = 4;
/// Returns once some thread has offered an array, or the search is stopped.
pub(super) fn find(repairer: &mut Repairer) -> Result<(), Error> {
    let included = repairer.worker.space.included.len();
    let easy_size = repairer.tracking.easy_size() + included;

    if repairer.plan != Plan::Settled {
        if let Some(rows) = start::planned_rows(&mut repairer.worker, easy_size)? {
            return completion::complete(repairer, rows);
        }
    }

    let requested_size = repairer.worker.control.requested_size;
    if let Some(requested_size) = requested_size.filter(|&size| size < easy_size) {
        let mut rows = Vec::new();
        repairer.worker.fill(&mut rows, requested_size)?;
        let mut annealer = repairer.annealer(&rows);
        let work = REQUESTED_SIZE_UNITS * annealer.array.work_unit();
        if repairer.repair(&mut annealer, work) {
            return Ok(());
        }
    }

    let mut rows = Vec::new();
    repairer.worker.fill(&mut rows, easy_size)?;
    loop {
        let mut annealer = repairer.annealer(&rows);
        let work = EASY_SIZE_UNITS * annealer.array.work_unit();
        if repairer.repair(&mut annealer, work) || !repairer.worker.needs_first_array() {
            return Ok(());
        }
        rows =
            completion::with_more_rows(&mut repairer.worker, &annealer.array, ROWS_PER_ADDED_ROW)?;
    }
}
