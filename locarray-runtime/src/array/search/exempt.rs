//! Finds the interactions that need no rows of their own, because of the constraints.
//!
//! An interaction is *exempt* if no valid row holds it, or, in a locating array, if no valid row
//! tells it from an earlier interaction. Asking the solver about every pair would take too long. So
//! a sample of valid rows first covers and separates nearly all interactions. Each remaining flaw
//! either gets a row from the solver, which joins the sample, or is proved exempt.

use super::scan::{self, Flaw};
use super::space::Space;
use crate::Error;
use crate::array::solver::Solver;
use crate::model::{ArrayKind, Choice, Row, holds};
use crate::random::Random;

/// The first sample has this many rows for each interaction of the largest tuple, within the bounds
/// below. More rows make each scan slower, and fewer leave more questions to the solver.
const SAMPLE_ROWS_PER_INTERACTION: usize = 8;
const MIN_SAMPLE_ROWS: usize = 128;
const MAX_SAMPLE_ROWS: usize = 2048;

/// Fills in [`Space::exempt`].
pub(super) fn mark(space: &mut Space) -> Result<(), Error> {
    space.exempt = vec![false; space.interaction_count()].into();
    let mut sample = Sample::new(space);

    loop {
        sample.solver.decided()?;
        let scanned_rows = sample.rows.clone();
        sample.scanned = scanned_rows.len();
        sample.added_with = space
            .levels
            .iter()
            .map(|&level| vec![Vec::new(); level])
            .collect();

        let mut proved_exempt = Vec::new();
        scan::find_flaws(space, &scanned_rows, &mut |flaw| {
            proved_exempt.extend(sample.fix_or_prove_exempt(space, flaw));
        });
        for interaction in proved_exempt {
            space.exempt[interaction] = true;
        }

        // A new row can split a group of colliding interactions and leave collisions within each
        // part, so only a scan that adds no row is the last.
        if sample.rows.len() == sample.scanned {
            return sample.solver.decided();
        }
    }
}

struct Sample {
    rows: Vec<Row>,
    /// How many of the rows the current scan looks at. The rest were added during it.
    scanned: usize,
    /// For each factor and value, the positions of the added rows that have it.
    added_with: Vec<Vec<Vec<usize>>>,
    solver: Solver,
    random: Random,
}

impl Sample {
    fn new(space: &Space) -> Self {
        let mut sample = Self {
            rows: Vec::new(),
            scanned: 0,
            added_with: Vec::new(),
            solver: space.constraints.solver(&space.levels),
            // Any seed will do: what is exempt depends on the constraints alone.
            random: Random::new(0, u32::MAX),
        };
        let largest_tuple = space.largest_tuple_size();
        let size = SAMPLE_ROWS_PER_INTERACTION * largest_tuple;
        for _ in 0..size.clamp(MIN_SAMPLE_ROWS, MAX_SAMPLE_ROWS) {
            sample.add_row(space, &[]);
        }
        sample
    }

    /// Makes sure that some row fixes `flaw`. If no valid row can, returns the exempt interaction.
    fn fix_or_prove_exempt(&mut self, space: &Space, flaw: Flaw) -> Option<usize> {
        match flaw {
            Flaw::Uncovered(interaction) => {
                let values = space.values_of(interaction);
                if !self.solver.possible(&values) {
                    return Some(interaction);
                }
                // Only telling interactions apart takes a sample that has them all.
                let needs_row = space.kind == ArrayKind::Locating;
                if needs_row && !self.added_rows_with(&values).any(|row| holds(row, &values)) {
                    self.add_row(space, &values);
                }
            }
            Flaw::Collision { later, earlier } => {
                let later_values = space.values_of(later);
                let earlier_values = space.values_of(earlier);
                if self.is_separated_by_added_row(&later_values, &earlier_values) {
                    return None;
                }
                match self.solver.separate(&later_values, &earlier_values) {
                    Some(values) => self.add_row(space, &values),
                    None => return Some(later),
                }
            }
        }
        None
    }

    /// Adds a valid row that holds `held`, unless the solver gives up, which [`mark`] reports.
    fn add_row(&mut self, space: &Space, held: &[Choice]) {
        let constraints = &space.constraints;
        let row = constraints.random_row(&space.levels, held, &mut self.solver, &mut self.random);
        let Some(row) = row else {
            return;
        };
        for (by_value, &value) in self.added_with.iter_mut().zip(&row) {
            by_value[usize::from(value)].push(self.rows.len());
        }
        self.rows.push(row);
    }

    fn is_separated_by_added_row(&self, a: &[Choice], b: &[Choice]) -> bool {
        let mut candidates = self.added_rows_with(a).chain(self.added_rows_with(b));
        candidates.any(|row| holds(row, a) != holds(row, b))
    }

    /// Rows added during this scan, among which are all that hold `values`. Going through every
    /// added row would take quadratic time where a tuple has thousands of interactions.
    fn added_rows_with(&self, values: &[Choice]) -> impl Iterator<Item = &Row> + use<'_> {
        let with_value =
            |choice: &Choice| &self.added_with[choice.factor][usize::from(choice.value)];
        let fewest = values
            .iter()
            .map(with_value)
            .min_by_key(|positions| positions.len());
        fewest
            .into_iter()
            .flatten()
            .rev()
            .map(|&position| &self.rows[position])
    }
}
