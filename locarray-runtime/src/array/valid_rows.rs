//! Lists and draws the rows that satisfy a model's constraints.

use super::solver::Solver;
use crate::Error;
use crate::model::{Choice, Model, Row, Term, Value};
use crate::random::Random;

/// How many rows are drawn in the hope of a valid one, before the solver is asked to mend the last.
/// A draw costs a small part of that, and favours no row.
const MAX_DRAWS: usize = 16;

/// A row that is being built, and can always be completed to a valid one.
pub struct PartialRow {
    solver: Solver,
    /// Only the choices of constrained factors: the solver needs no others.
    constrained: Vec<Choice>,
}

impl PartialRow {
    /// A row of `model` with no values yet.
    pub fn new(model: &Model) -> Self {
        Self {
            solver: Solver::new(&model.levels(), model.formulas()),
            constrained: Vec::new(),
        }
    }

    /// Adds `choices`, unless no valid row could then be made.
    pub fn try_add(&mut self, choices: &[Choice]) -> bool {
        let before = self.constrained.len();
        let solver = &self.solver;
        self.constrained.extend(
            choices
                .iter()
                .filter(|choice| solver.constrains(choice.factor)),
        );
        let is_possible =
            self.constrained.len() == before || self.solver.possible(&self.constrained);
        if !is_possible {
            self.constrained.truncate(before);
        }
        is_possible
    }

    /// Takes back the latest choice, which was for `factor`.
    pub fn take_back(&mut self, factor: usize) {
        if self
            .constrained
            .last()
            .is_some_and(|choice| choice.factor == factor)
        {
            self.constrained.pop();
        }
    }

    /// Takes back every choice.
    pub fn clear(&mut self) {
        self.constrained.clear();
    }

    /// Fails if a question was too hard, which makes every later answer "no".
    pub fn decided(&self) -> Result<(), Error> {
        self.solver.decided()
    }
}

/// Every valid row, with the last factor changing fastest.
pub struct ValidRows {
    levels: Vec<usize>,
    partial: PartialRow,
    row: Row,
    has_started: bool,
}

impl ValidRows {
    /// Those of `model`.
    pub fn new(model: &Model) -> Self {
        Self {
            levels: model.levels(),
            partial: PartialRow::new(model),
            row: Row::new(),
            has_started: false,
        }
    }

    /// `None` after the last.
    pub fn next_row(&mut self) -> Result<Option<&[Value]>, Error> {
        let has_next = !self.has_started || self.step_back();
        self.has_started = true;
        if !has_next {
            return self.partial.decided().map(|()| None);
        }
        while self.row.len() < self.levels.len() {
            if !self.push_from(0) {
                return self.partial.decided().map(|()| None);
            }
        }
        Ok(Some(&self.row))
    }

    /// Moves the last factor that can be moved to a later value, and drops the factors after it.
    fn step_back(&mut self) -> bool {
        while let Some(value) = self.row.pop() {
            self.partial.take_back(self.row.len());
            if self.push_from(usize::from(value) + 1) {
                return true;
            }
        }
        false
    }

    /// Gives the next factor its first possible value from `start` on.
    fn push_from(&mut self, start: usize) -> bool {
        let factor = self.row.len();
        let mut values = (start..self.levels[factor]).map(|value| value as Value);
        let found = values.find(|&value| self.partial.try_add(&[Choice { factor, value }]));
        self.row.extend(found);
        found.is_some()
    }
}

/// Valid rows at random, with repeats. A model and a seed give the same ones on every platform.
pub struct RandomRows {
    model: Model,
    levels: Vec<usize>,
    /// Most models never need it.
    solver: Option<Solver>,
    random: Random,
}

impl RandomRows {
    /// Those of `model`.
    pub fn new(model: &Model, seed: u64) -> Self {
        Self {
            model: model.clone(),
            levels: model.levels(),
            solver: None,
            random: Random::new(seed, 0),
        }
    }

    /// Fails if the constraints are too hard.
    pub fn next_row(&mut self) -> Result<Row, Error> {
        let mut row = vec![0; self.levels.len()];
        for _ in 0..MAX_DRAWS {
            for (position, factor) in self.model.factors.iter().enumerate() {
                row[position] = match factor.absent() {
                    Some(absent) if !Term::all_hold(&factor.guards, &row) => absent,
                    _ => self.random.below(factor.own_level()) as Value,
                };
            }
            if self.model.broken_by(&row).is_none() {
                return Ok(row);
            }
        }

        let solver = self
            .solver
            .get_or_insert_with(|| Solver::new(&self.levels, self.model.formulas()));
        let start = self.random.below(row.len());
        solver.nearest(&[], &row, start).ok_or(Error::TooHard)
    }
}
