//! Lists, draws and counts the rows that satisfy a model's constraints.

use locarray_runtime::Error;
use locarray_runtime::array::Solver;
use locarray_runtime::model::{Choice, Model, Row, Value};
use locarray_runtime::random::Random;

/// How many random rows a count under constraints is estimated from. That is within a few tenths
/// for real models, and takes a moment for the largest.
const ESTIMATE_SAMPLES: usize = 64;

/// A row that is being built, and can always be completed to a valid one.
pub(super) struct PartialRow {
    solver: Solver,
    /// Only the choices of constrained factors: the solver needs no others.
    constrained: Vec<Choice>,
}

impl PartialRow {
    pub(super) fn new(model: &Model) -> Self {
        Self {
            solver: Solver::new(&model.levels(), model.formulas()),
            constrained: Vec::new(),
        }
    }

    /// Adds `choices`, unless no valid row could then be made.
    pub(super) fn try_add(&mut self, choices: &[Choice]) -> bool {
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
    fn take_back(&mut self, factor: usize) {
        self.constrained.pop_if(|choice| choice.factor == factor);
    }

    pub(super) fn clear(&mut self) {
        self.constrained.clear();
    }

    /// Fails if a question was too hard, which makes every later answer "no".
    pub(super) fn decided(&self) -> Result<(), Error> {
        self.solver.decided()
    }
}

/// Every valid row, with the last factor changing fastest.
pub(super) struct ValidRows {
    levels: Vec<usize>,
    partial: PartialRow,
    row: Row,
    has_started: bool,
}

impl ValidRows {
    pub(super) fn new(model: &Model) -> Self {
        Self {
            levels: model.levels(),
            partial: PartialRow::new(model),
            row: Row::new(),
            has_started: false,
        }
    }

    pub(super) fn next_row(&mut self) -> Result<Option<&[Value]>, Error> {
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

/// Valid rows at random, with repeats. The same model always gives the same ones.
pub struct RandomRows {
    levels: Vec<usize>,
    partial: PartialRow,
    random: Random,
}

impl RandomRows {
    pub fn new(model: &Model) -> Self {
        Self {
            levels: model.levels(),
            partial: PartialRow::new(model),
            random: Random::new(0, 0),
        }
    }

    pub fn next_row(&mut self) -> Result<Row, Error> {
        self.draw(false).map(|(row, _)| row)
    }

    /// With `counting`, also the product of the numbers of values that each factor could have
    /// taken. The mean of that over many rows is the number of valid rows (Knuth, 1975).
    fn draw(&mut self, counting: bool) -> Result<(Row, f64), Error> {
        self.partial.clear();
        let mut row = Row::new();
        let mut product = 1.0;
        for (factor, &level) in self.levels.iter().enumerate() {
            let mut values: Vec<Value> = (0..level as Value).collect();
            if counting {
                values.retain(|&value| {
                    let is_possible = self.partial.try_add(&[Choice { factor, value }]);
                    self.partial.take_back(factor);
                    is_possible
                });
                product *= values.len() as f64;
            }
            self.random.shuffle(&mut values);
            let chosen = values
                .into_iter()
                .find(|&value| self.partial.try_add(&[Choice { factor, value }]));
            row.push(chosen.ok_or(Error::TooHard)?);
        }
        Ok((row, product))
    }
}

/// The number of valid rows: exact without constraints, and otherwise an estimate.
pub fn estimate_rows(model: &Model) -> Result<f64, Error> {
    if model.constraints.is_empty() {
        return Ok(model.levels().iter().map(|&level| level as f64).product());
    }
    let mut rows = RandomRows::new(model);
    let mut total = 0.0;
    for _ in 0..ESTIMATE_SAMPLES {
        total += rows.draw(true)?.1;
    }
    Ok((total / ESTIMATE_SAMPLES as f64).round())
}
