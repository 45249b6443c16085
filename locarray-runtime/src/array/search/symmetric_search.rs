//! Tries random symmetries for an array of one size, and gives the most promising a longer try.

use super::anneal::Annealer;
use super::repair::Repairer;
use super::symmetry::Symmetry;
use crate::Error;
use crate::sorting::sort_by;

/// How many symmetries wait for a longer try. With more, the best would each wait longer.
const SHORTLIST_LEN: usize = 6;
/// One try in this many is a longer one from the shortlist. The others draw new symmetries, most of
/// which show within one work unit that they are hopeless.
const LONG_TRY_ONE_IN: usize = 4;
/// The work units of a longer try: as many as an array without symmetry gets at first.
const LONG_TRY_UNITS: u64 = 8;

/// A symmetry may fit a smaller size and not the wanted one, so a try has up to one row in this
/// many fewer. A still smaller array would seldom be repaired.
const ROWS_PER_OMITTED_ROW: usize = 12;
/// A symmetric array with at most this many orbits of flaws is close enough to finish without the
/// symmetry.
const MAX_FLAWED_ORBITS: usize = 2;

/// A score is a number of flaws in this many parts, to keep some precision in whole numbers.
const SCORE_PER_FLAW: usize = 16;

struct Candidate {
    symmetry: Symmetry,
    /// Lower is better.
    score: usize,
}

impl Candidate {
    /// Scores `symmetry` by the `flaws` of its best array, over the square root of its order.
    ///
    /// Flaws come in orbits, which argues for dividing by the order. But a high order also leaves
    /// fewer free cells to fix them with, which argues for not dividing at all.
    fn new(symmetry: Symmetry, flaws: usize) -> Self {
        let root_in_quarters = (16 * symmetry.order).isqrt();
        let score = SCORE_PER_FLAW * flaws * 4 / root_in_quarters;
        Self { symmetry, score }
    }
}

pub(super) struct SymmetricSearch {
    /// The rows of the wanted array.
    size: usize,
    /// The work of a first try.
    work_unit: u64,
    /// Best first.
    shortlist: Vec<Candidate>,
}

impl SymmetricSearch {
    pub(super) fn new(size: usize, work_unit: u64) -> Self {
        Self {
            size,
            work_unit,
            shortlist: Vec::new(),
        }
    }

    /// Whether some symmetry has done as well as an array without one that has `flaws` flaws.
    pub(super) fn rivals(&self, flaws: usize) -> bool {
        let best = self.shortlist.first();
        best.is_some_and(|candidate| candidate.score <= SCORE_PER_FLAW * flaws)
    }

    /// Tries symmetries for about `work`, or until the size is no longer wanted.
    pub(super) fn run(&mut self, repairer: &mut Repairer, work: u64) -> Result<(), Error> {
        let end = repairer.worker.work + work;
        while repairer.worker.work < end && repairer.worker.wants(self.size) {
            let random = &mut repairer.worker.random;
            if !self.shortlist.is_empty() && random.below(LONG_TRY_ONE_IN) == 0 {
                let candidate = self.shortlist.remove(random.below(self.shortlist.len()));
                let long_try = LONG_TRY_UNITS * self.work_unit;
                self.try_symmetry(repairer, candidate.symmetry, long_try)?;
            } else {
                let symmetry = self.random_symmetry(repairer);
                self.try_symmetry(repairer, symmetry, self.work_unit)?;
            }
        }
        Ok(())
    }

    fn random_symmetry(&self, repairer: &mut Repairer) -> Symmetry {
        let worker = &mut repairer.worker;
        // Drawing the limit first makes sizes near the wanted one the likeliest.
        let max_omitted = worker.random.below(1 + self.size / ROWS_PER_OMITTED_ROW);
        let omitted = worker.random.below(1 + max_omitted);
        let rows = (self.size - omitted).max(worker.control.goal_size);
        Symmetry::random(worker, rows)
    }

    /// Anneals with `symmetry` and, if that comes close, without it. Then ranks the symmetry.
    fn try_symmetry(
        &mut self,
        repairer: &mut Repairer,
        symmetry: Symmetry,
        work: u64,
    ) -> Result<(), Error> {
        let Some(rows) = symmetry.random_array(&mut repairer.worker) else {
            return Ok(());
        };
        let array = repairer.working_array(&rows, rows.len());
        let mut symmetric = Annealer::new(array, Some(symmetry.clone()), repairer.plan.temper());
        let is_flawless = symmetric.run(&mut repairer.worker, work);

        if symmetric.fewest_flaws <= MAX_FLAWED_ORBITS * symmetry.order {
            let mut rows = symmetric.array.to_rows();
            // The omitted rows help with the last flaws. A flawless array is better without them.
            if !is_flawless {
                repairer.worker.fill(&mut rows, self.size)?;
            }
            let mut plain = repairer.annealer(&rows);
            repairer.repair(&mut plain, work / 2);
        }

        let candidate = Candidate::new(symmetry, symmetric.fewest_flaws);
        self.shortlist.push(candidate);
        sort_by(&mut self.shortlist, |a, b| a.score.cmp(&b.score));
        self.shortlist.truncate(SHORTLIST_LEN);
        Ok(())
    }
}
