//! Fits the small factors of a locating array around the flawless columns of its core.

use super::anneal::Annealer;
use super::repair::{Repairer, has_stalled, work_of_slice};
use super::room::Room;
use super::worker::Worker;
use super::working_array::WorkingArray;
use crate::Error;
use crate::model::Row;

/// A failed try adds up to one row for every this many. Growing faster needs fewer tries, but
/// leaves more rows for the descent to drop.
const ROWS_PER_ADDED_ROW: usize = 16;
/// The same for a rough repair, which is quicker to try again, and starts nearer to the size that
/// it needs.
const ROWS_PER_ADDED_ROW_IF_ROUGH: usize = 100;

/// Once there is an array, a rough repair gets at least one part in this many of the budget to show
/// that it is gaining. Its last flaws go slowly, and with less it gives up on sizes that are in
/// reach.
const PATIENT_SLICE_PARTS: u64 = 100;

/// A completion that stalls with at most so many flaws goes on, for one part in so many of all the
/// work so far. More rows would throw away what the core has gained.
const MAX_LAST_FLAWS: usize = 30;
const LAST_FLAWS_PARTS: u64 = 2;

/// Makes room in `rows` for factors of two values, and repairs them *roughly*: only the tuples with
/// most flaws are tracked. That is several times quicker, and leaves little for [`complete`] to do.
///
/// The first time, it aims at any array, and soon. Later it aims at the smallest.
pub(super) fn fit_roughly(
    repairer: &mut Repairer,
    room: &Room,
    rows: &mut Vec<Row>,
    least_size: usize,
) -> Result<(), Error> {
    let control = repairer.worker.control;
    if !control.has_array() {
        room.make(rows, least_size, room.ample_rows, &mut repairer.worker)?;
        anneal_roughly(repairer, rows, 0);
        return Ok(());
    }

    let least_slice = control.whole_work() / PATIENT_SLICE_PARTS;
    room.make(rows, least_size, room.tight_rows, &mut repairer.worker)?;
    while repairer.worker.wants(rows.len()) && !anneal_roughly(repairer, rows, least_slice) {
        let size = rows.len() + 1 + rows.len() / ROWS_PER_ADDED_ROW_IF_ROUGH;
        room.make(rows, size, room.tight_rows, &mut repairer.worker)?;
    }
    Ok(())
}

/// Anneals `rows` for as long as the flaws fall quickly, and says whether none is left.
fn anneal_roughly(repairer: &mut Repairer, rows: &mut Vec<Row>, least_slice: u64) -> bool {
    let mut annealer = repairer.rough_annealer(rows);
    let slice = work_of_slice(&annealer).max(least_slice);
    loop {
        let flaws_before = annealer.fewest_flaws;
        let is_flawless = annealer.run(&mut repairer.worker, slice);
        if is_flawless || has_stalled(&annealer, flaws_before) || !repairer.worker.wants(rows.len())
        {
            *rows = annealer.array.to_rows();
            return is_flawless;
        }
    }
}

/// Repairs `rows`, with more rows if need be, for as long as they would be the best array.
pub(super) fn complete(repairer: &mut Repairer, mut rows: Vec<Row>) -> Result<(), Error> {
    while repairer.worker.wants(rows.len()) {
        let mut annealer = repairer.annealer(&rows);
        if fit_small_factors(repairer, &mut annealer) || !repairer.worker.wants(rows.len()) {
            break;
        }
        rows = with_more_rows(&mut repairer.worker, &annealer.array, ROWS_PER_ADDED_ROW)?;
    }
    Ok(())
}

/// Repairs an array whose core is flawless, changing the core as little as it can.
fn fit_small_factors<'a>(repairer: &mut Repairer<'a>, annealer: &mut Annealer<'a>) -> bool {
    let free = repairer.plan.temper();
    for temper in [free.keeping_core(), free.sparing_core(), free] {
        repairer.temper = temper;
        annealer.temper = temper;
        if repairer.repair_while_gaining(annealer) {
            return true;
        }
    }
    repairer.temper = free.sparing_core();
    annealer.temper = free.sparing_core();
    let work = repairer.worker.work / LAST_FLAWS_PARTS;
    annealer.fewest_flaws <= MAX_LAST_FLAWS && repairer.repair(annealer, work)
}

/// The rows of `array`, and further rows that each fix one of its flaws.
///
/// Random rows would not do: under constraints, very few valid rows may fix a given flaw.
pub(super) fn with_more_rows(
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
