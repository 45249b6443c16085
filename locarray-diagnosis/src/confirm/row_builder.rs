//! Makes *allowed* rows: valid ones that meet one condition, and none of some others.

use crate::condition::Condition;
use crate::coverage;
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use crate::limits::MAX_KEPT;
use crate::row_set::RowSet;
use crate::rows::distance;
use locarray_runtime::array::Solver;
use locarray_runtime::model::{Choice, Interaction, Row, Value};
use locarray_runtime::random::Random;

/// How many rows are drawn in search of one that has not run. Unless nearly all have, one will do.
const ATTEMPTS: usize = 32;

pub(super) struct RowBuilder<'a> {
    evidence: &'a Evidence<'a>,
    required: Condition,
    avoided: Vec<Condition>,
    /// Knows which rows are allowed.
    pub(super) solver: Solver,
}

impl<'a> RowBuilder<'a> {
    pub(super) fn new(evidence: &'a Evidence, required: &Condition, avoided: &[Condition]) -> Self {
        let mut solver = evidence.solver();
        solver.require(&required.formula());
        for condition in avoided {
            solver.require(&!condition.formula());
        }
        Self {
            evidence,
            required: required.clone(),
            avoided: avoided.to_vec(),
            solver,
        }
    }

    /// A solver that gave up finds no row, and that must not pass for there being none.
    pub(super) fn check_decided(&self) -> Result<(), Stop> {
        Ok(self.solver.decided()?)
    }

    /// An allowed row that is as like `base` as it can be.
    pub(super) fn near(&mut self, base: &[Value]) -> Option<Row> {
        self.near_from(&[], base, 0)
    }

    /// The same with `held`. Where values of `base` conflict, those from `first_factor` on win.
    fn near_from(&mut self, held: &[Choice], base: &[Value], first_factor: usize) -> Option<Row> {
        let mut row = base.to_vec();
        for term in self.required.terms() {
            let value = &mut row[term.factor];
            if !term.values.contains(value) {
                // Different bases lead to different values, and the baseline to the first.
                *value = term.values[usize::from(*value) % term.values.len()];
            }
        }
        for choice in held {
            row[choice.factor] = choice.value;
        }

        // The solver is slow beside the rest, and most rows need no mending.
        let is_allowed = self.evidence.model.broken_by(&row).is_none()
            && !self.avoided.iter().any(|condition| condition.holds(&row));
        if is_allowed {
            Some(row)
        } else {
            self.solver.nearest(held, &row, first_factor)
        }
    }

    /// An allowed row that has not run: the first such among those near what `draw` gives.
    fn new_row_near(
        &mut self,
        held: &[Choice],
        random: &mut Random,
        mut draw: impl FnMut(&mut Random) -> Row,
        is_wanted: impl Fn(&[Value]) -> bool,
    ) -> Option<Row> {
        for _ in 0..ATTEMPTS {
            let base = draw(random);
            let row = self.near_from(held, &base, random.below(base.len()))?;
            if !self.evidence.rows.contains(&row) && is_wanted(&row) {
                return Some(row);
            }
        }
        None
    }

    /// An allowed row that holds `held`, has not run, and is random otherwise.
    pub(super) fn any_new_row(&mut self, held: &[Choice], random: &mut Random) -> Option<Row> {
        let levels = &self.evidence.levels;
        let draw = |random: &mut Random| {
            levels
                .iter()
                .map(|&level| random.below(level) as Value)
                .collect()
        };
        self.new_row_near(held, random, draw, |_| true)
    }

    /// An allowed row that has not run, and is like one of `rows` but for `choice`.
    pub(super) fn like_one_of(
        &mut self,
        choice: Choice,
        rows: &RowSet,
        random: &mut Random,
    ) -> Option<Row> {
        let known = &self.evidence.rows;
        let draw = |random: &mut Random| known[rows.nth(random.below(rows.len()))].to_vec();
        self.new_row_near(&[choice], random, draw, |_| true)
    }

    /// An allowed row that has not run, and is nearer to each of two than they are to each other.
    pub(super) fn between(
        &mut self,
        one: &[Value],
        other: &[Value],
        random: &mut Random,
    ) -> Option<Row> {
        let mut factors: Vec<usize> = (0..one.len()).filter(|&f| one[f] != other[f]).collect();
        let width = factors.len();
        let draw = |random: &mut Random| {
            random.shuffle(&mut factors);
            let mut mixed = one.to_vec();
            for &factor in &factors[..width / 2] {
                mixed[factor] = other[factor];
            }
            mixed
        };
        // Making a row allowed can move it back to either end, or away from both.
        let is_between = |row: &[Value]| distance(row, one) < width && distance(row, other) < width;
        self.new_row_near(&[], random, draw, is_between)
    }

    /// Interactions of up to `size` values that vary among the allowed rows, and are in none of `rows`.
    pub(super) fn uncovered(&self, rows: &RowSet, size: usize) -> Vec<Interaction> {
        let values = self.evidence.varying_values(&self.required);
        let mut found = Vec::new();
        coverage::visit_uncovered(
            &self.evidence.index,
            &values,
            rows,
            size,
            &mut |interaction| {
                found.push(interaction.to_vec());
                found.len() < MAX_KEPT
            },
        );
        found
    }

    /// An allowed row that has not run, with many interactions of up to `size` values that are in
    /// none of `rows`. It takes each in a random order, if it fits with those taken before.
    pub(super) fn covering(
        &mut self,
        rows: &RowSet,
        size: usize,
        random: &mut Random,
    ) -> Option<Row> {
        let evidence = self.evidence;
        let mut wanted = self.uncovered(rows, size);
        random.shuffle(&mut wanted);

        let mut chosen = Interaction::new();
        let mut cells: Vec<Option<Value>> = vec![None; evidence.levels.len()];
        for mut added in wanted {
            added.retain(|choice| cells[choice.factor] != Some(choice.value));
            let is_free = |choice: &Choice| cells[choice.factor].is_none();
            let is_constrained = added
                .iter()
                .any(|choice| self.solver.constrains(choice.factor));
            if added.iter().all(is_free)
                && (!is_constrained || self.solver.possible(&[&chosen[..], &added].concat()))
            {
                for choice in added {
                    cells[choice.factor] = Some(choice.value);
                    chosen.push(choice);
                }
            }
        }
        if chosen.is_empty() {
            None
        } else {
            self.any_new_row(&chosen, random)
        }
    }
}
