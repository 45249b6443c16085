//! Drops rows from a locating array for as long as it can be repaired.

use super::anneal::Annealer;
use super::plan::Plan;
use super::repair::Repairer;
use super::symmetric_search::SymmetricSearch;
use super::working_array::WorkingArray;
use crate::Error;
use crate::model::Row;
use crate::random::Random;

/// How many rows are compared when a single one must go. Each costs a pass over the tracked tuples.
const DROP_CANDIDATES: usize = 24;
/// The work units of the first round at one row fewer than the best. A shorter round would turn to
/// symmetries at sizes that a plain repair still reaches easily.
const FIRST_ROUND_UNITS: u64 = 8;

/// Offers ever smaller arrays, from the best so far on, until the worker is finished.
pub(super) fn descend(repairer: &mut Repairer) -> Result<(), Error> {
    // Drop many rows at once while repair is quick, and half as many after each failure.
    while let Some(best) = repairer.worker.control.best() {
        if repairer.worker.is_finished() {
            break;
        }
        let above_goal = best.len().saturating_sub(repairer.worker.control.goal_size);
        let max_drop_count = above_goal.min(best.len() / repairer.plan.rows_per_dropped_row());
        repairer.drop_count = repairer.drop_count.min(max_drop_count).max(1);
        repairer.temper = repairer.plan.temper();

        let size = best.len() - repairer.drop_count;
        let mut annealer = Annealer::new(shrink(repairer, &best, size), None, repairer.temper);
        if repairer.drop_count == 1 {
            descend_row_by_row(repairer, annealer)?;
            continue;
        }

        // Among small factors, the flaws may stay level for a while, until the weights have risen.
        let is_repaired = if repairer.plan.is_guided() {
            repairer.repair_while_gaining(&mut annealer)
        } else {
            let work = annealer.array.work_unit();
            repairer.repair(&mut annealer, work)
        };
        // A repair that another thread overtook says nothing against this many rows at once.
        if !is_repaired && repairer.worker.wants(size) {
            repairer.drop_count /= 2;
        }
    }
    Ok(())
}

/// Goes on with one table and its weights, until an array from elsewhere overtakes `annealer`.
fn descend_row_by_row<'a>(
    repairer: &mut Repairer<'a>,
    mut annealer: Annealer<'a>,
) -> Result<(), Error> {
    while repair_in_rounds(repairer, &mut annealer)? {
        let smaller_size = annealer.array.rows.len() - 1;
        if repairer.plan == Plan::Settled || !repairer.worker.wants(smaller_size) {
            break;
        }
        let row = cheapest_row(
            &mut annealer.array,
            DROP_CANDIDATES,
            &mut repairer.worker.random,
        );
        annealer.drop_row(row);
    }
    Ok(())
}

/// `best` cut down to `size` rows, without the rows that it misses least.
fn shrink<'a>(repairer: &mut Repairer<'a>, best: &[Row], size: usize) -> WorkingArray<'a> {
    // The more rows go, the less each choice matters. From five rows on, they go at random.
    let drop_count = best.len() - size;
    let candidates = DROP_CANDIDATES / drop_count.saturating_pow(2);

    let mut array = repairer.working_array(best, size);
    while array.rows.len() > size {
        let row = cheapest_row(&mut array, candidates, &mut repairer.worker.random);
        array.drop_row(row);
    }
    array
}

/// The row that is cheapest to drop, of so many `candidates` that follow a random start. It is
/// never an included row.
fn cheapest_row(array: &mut WorkingArray, candidates: usize, random: &mut Random) -> usize {
    let included = array.space.included.len();
    let droppable = array.rows.len() - included;
    let start = random.below(droppable);

    let mut cheapest = included + start;
    let mut lowest_rise = i64::MAX;
    for step in 0..candidates.min(droppable) {
        let row = included + (start + step) % droppable;
        let rise = array.estimate_drop(row, lowest_rise);
        if rise < lowest_rise {
            cheapest = row;
            lowest_rise = rise;
        }
    }
    cheapest
}

/// Anneals `plain` and tries symmetric arrays by turns, until there is an array of its size or
/// less, or the search is finished. Returns whether that array is `plain`.
fn repair_in_rounds<'a>(
    repairer: &mut Repairer<'a>,
    plain: &mut Annealer<'a>,
) -> Result<bool, Error> {
    let size = plain.array.rows.len();
    let work_unit = plain.array.work_unit();
    let mut symmetric = SymmetricSearch::new(size, work_unit);

    let mut work = FIRST_ROUND_UNITS * work_unit;
    let mut round = 0;
    while repairer.worker.wants(size) {
        plain.temper = repairer.plan.hard_temper(round, repairer.worker.stream);
        if repairer.plan != Plan::Settled {
            // A failed check starts a new annealer, which should go on in the same way.
            repairer.temper = plain.temper;
        }
        if repairer.repair(plain, work) {
            return Ok(true);
        }

        // A symmetry would move the cells of included rows, and could make a valid row invalid.
        if repairer.worker.space.is_unrestricted() && repairer.plan.tries_symmetries(round) {
            // Symmetries get two thirds of the round if they do as well, and otherwise a fifth.
            let symmetric_work = if symmetric.rivals(plain.fewest_flaws) {
                2 * work
            } else {
                work / 4
            };
            symmetric.run(repairer, symmetric_work)?;
        }

        // Each round is half as long again, as nothing tells how much work this size needs.
        work = work.saturating_add(work / 2);
        round += 1;
    }
    Ok(false)
}
