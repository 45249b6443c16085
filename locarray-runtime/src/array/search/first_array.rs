//! Finds a first locating array, with rows to spare.

use super::anneal::Annealer;
use super::repair::Repairer;
use super::temper::{BRISK, CORE_KEPT, CORE_SPARED};
use super::worker::Worker;
use super::working_array::WorkingArray;
use crate::Error;
use crate::model::Row;

/// The work units for a direct try at a requested size. Success saves the whole descent, so it gets
/// longer than other first tries. Failure only delays the descent.
const REQUESTED_SIZE_UNITS: u64 = 6;
/// The work units for a try at a size that should be easy. Adding rows is quicker than trying
/// longer.
const EASY_SIZE_UNITS: u64 = 2;
/// A failed try adds up to one row for every this many. Growing faster needs fewer tries, but
/// leaves more rows for the descent to drop.
const ROWS_PER_ADDED_ROW: usize = 4;
/// The same for a completion, which starts much nearer to the size that it needs.
const COMPLETION_ROWS_PER_ADDED_ROW: usize = 16;

/// A completion that stalls with at most so many flaws goes on, for one part in so many of all the
/// work so far. More rows would throw away what the core has gained.
const MAX_LAST_FLAWS: usize = 30;
const LAST_FLAWS_PARTS: u64 = 2;

/// Returns once some thread has offered an array, or the search is stopped.
pub(super) fn find(repairer: &mut Repairer) -> Result<(), Error> {
    let included = repairer.worker.space.included.len();
    let easy_size = repairer.tracking.easy_size() + included;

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
        rows = with_more_rows(&mut repairer.worker, &annealer.array, ROWS_PER_ADDED_ROW)?;
    }
}

/// Repairs `rows`, with more rows if need be, for as long as they would be the best array.
pub(super) fn complete(repairer: &mut Repairer, mut rows: Vec<Row>) -> Result<(), Error> {
    while repairer.worker.wants(rows.len()) {
        let mut annealer = repairer.annealer(&rows);
        if fit_small_factors(repairer, &mut annealer) || !repairer.worker.wants(rows.len()) {
            break;
        }
        rows = with_more_rows(
            &mut repairer.worker,
            &annealer.array,
            COMPLETION_ROWS_PER_ADDED_ROW,
        )?;
    }
    Ok(())
}

/// Repairs an array whose core is flawless, changing the core as little as it can.
fn fit_small_factors<'a>(repairer: &mut Repairer<'a>, annealer: &mut Annealer<'a>) -> bool {
    for temper in [CORE_KEPT, CORE_SPARED, BRISK] {
        repairer.temper = temper;
        annealer.temper = temper;
        if repairer.repair_while_gaining(annealer) {
            return true;
        }
    }
    repairer.temper = CORE_SPARED;
    annealer.temper = CORE_SPARED;
    let work = repairer.worker.work / LAST_FLAWS_PARTS;
    annealer.fewest_flaws <= MAX_LAST_FLAWS && repairer.repair(annealer, work)
}

/// The rows of `array`, and further rows that each fix one of its flaws.
///
/// Random rows would not do: under constraints, very few valid rows may fix a given flaw.
fn with_more_rows(
    worker: &mut Worker,
    array: &WorkingArray,
    rows_per_added_row: usize,
) -> Result<Vec<Row>, Error> {
    let table = &array.table;
    let mut rows = array.to_rows();

    let added_rows = (1 + rows.len() / rows_per_added_row).min(table.flaw_count());
    for _ in 0..added_rows {
        let flaw = table.flaw(worker.random.below(table.flaw_count()));
        let flawed_values = array.tracked.values_of(flaw);

        // A collision needs a row with just one of the two. Any row with an uncovered one will do.
        let mut separating_values = None;
        if let Some(other) = table.collides_with(flaw) {
            let other_values = array.tracked.values_of(other);
            separating_values = worker.solver.separate(&flawed_values, &other_values);
        }
        let held = separating_values.as_deref().unwrap_or(&flawed_values);
        rows.push(worker.random_row(held)?);
    }
    Ok(rows)
}
