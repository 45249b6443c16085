//! Adds rows to a core's array, until a great many factors of two values have room in it.
//!
//! A *stem* is an interaction of t - 1 of the core's factors. Each other factor must split a stem's
//! rows in a way of its own, and n rows can be split in 2^(n-1) - 1 ways. So it is the stems with
//! the fewest rows that decide whether a completion succeeds, and random rows would mostly go to
//! others.

use super::space::{Space, Tuple};
use super::tracked_tuples::TrackedTuples;
use super::worker::Worker;
use crate::Error;
use crate::model::{Row, Value, bounds};

/// How many random rows are compared for each that is added. More even out the stems a little
/// better, and take longer.
const CANDIDATES: usize = 32;

/// What it is worth to add a row to a stem that has the fewest. Each row more that a stem has
/// already takes three quarters off.
const GREATEST_WORTH: u64 = 1 << 40;

/// How many more ways of splitting a stem's rows there should be than are needed, in percent. The
/// last factors are slow to fit if few ways are left, and the core itself has used some.
const TIGHT_SPARE_PERCENT: usize = 20;
const AMPLE_SPARE_PERCENT: usize = 150;

pub(super) struct Room<'a> {
    pub(super) stems: TrackedTuples<'a>,
    /// The rows for each stem with which the small factors usually just fit.
    pub(super) tight_rows: usize,
    /// The rows for each stem with which they fit at once.
    pub(super) ample_rows: usize,
}

impl<'a> Room<'a> {
    /// `stems` is a space whose interactions are the stems of the core of `whole`.
    pub(super) fn new(stems: &'a Space, whole: &Space) -> Self {
        let tuples: Vec<Tuple> = (0..stems.tuple_count()).collect();
        let other_factors = &whole.scopes[0].factors[stems.strength..];
        let splits = bounds::splits_needed(other_factors.iter().map(|&other| whole.levels[other]));
        let rows_with_spare = |percent| bounds::rows_for_splits(splits + splits * percent / 100);
        Self {
            stems: TrackedTuples::new(stems, &tuples),
            tight_rows: rows_with_spare(TIGHT_SPARE_PERCENT),
            ample_rows: rows_with_spare(AMPLE_SPARE_PERCENT),
        }
    }

    /// Adds rows until there are `least_size`, and each stem is in `rows_each`.
    pub(super) fn make(
        &self,
        rows: &mut Vec<Row>,
        least_size: usize,
        rows_each: usize,
        worker: &mut Worker,
    ) -> Result<(), Error> {
        let mut counts = self.count_rows(rows);
        loop {
            // The core's array covers every stem that is possible.
            let possible = (0..counts.len()).filter(|&stem| counts[stem] > 0);
            let neediest = possible
                .min_by_key(|&stem| counts[stem])
                .expect("an array has a row, and so holds some stem");
            if counts[neediest] >= rows_each && rows.len() >= least_size {
                return Ok(());
            }

            let row = self.best_row_for(neediest, &counts, worker)?;
            for stem in self.stems.held_by(&row) {
                counts[stem] += 1;
            }
            rows.push(row);
        }
    }

    /// A valid row that holds the stem `neediest`, and other stems with few rows.
    fn best_row_for(
        &self,
        neediest: usize,
        counts: &[usize],
        worker: &mut Worker,
    ) -> Result<Row, Error> {
        let values = self.stems.values_of(neediest);
        let worth_of = |stem: usize| {
            let surplus = counts[stem].saturating_sub(counts[neediest]);
            GREATEST_WORTH.checked_shr(2 * surplus as u32).unwrap_or(0)
        };

        let mut candidates = Vec::new();
        for _ in 0..CANDIDATES {
            candidates.push(worker.random_row(&values)?);
        }
        worker.work += (CANDIDATES * self.stems.tuple_count()) as u64;
        let best = candidates
            .into_iter()
            .max_by_key(|row| self.stems.held_by(row).map(worth_of).sum::<u64>());
        Ok(best.expect("there are candidates"))
    }

    /// How many of `rows` hold each stem.
    pub(super) fn count_rows(&self, rows: &[impl AsRef<[Value]>]) -> Vec<usize> {
        let mut counts = vec![0; self.stems.entry_count()];
        for row in rows {
            for stem in self.stems.held_by(row.as_ref()) {
                counts[stem] += 1;
            }
        }
        counts
    }
}
