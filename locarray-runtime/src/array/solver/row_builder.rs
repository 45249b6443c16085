//! Builds a valid row from values that are wished for, the most important first.

use super::clauses::Clauses;
use super::ordered::{Literal, OrderedSolver};
use crate::model::{Choice, Row, Value};
use batsat::{Lit, SolverInterface};

/// A wish is granted if some valid row has it beside the earlier wishes that were granted.
#[derive(Clone)]
pub(crate) struct RowBuilder {
    solver: OrderedSolver,
    /// For each factor, the literal of each value. None for a factor that no formula mentions.
    literals: Box<[Box<[Literal]>]>,
    /// The first value that was wished for, of each such factor.
    free_values: Box<[Option<Value>]>,
}

impl RowBuilder {
    pub(super) fn new(clauses: &Clauses) -> Self {
        let convert = |literals: &[Lit]| Vec::from_iter(literals.iter().map(Lit::idx));
        let mut solver = OrderedSolver::new(clauses.sat.num_vars() as usize);
        for clause in &clauses.added {
            solver.require(convert(clause));
        }
        let mut literals = Vec::new();
        for of_factor in &clauses.value_literals {
            literals.push(convert(of_factor).into());
        }
        Self {
            solver,
            free_values: vec![None; literals.len()].into(),
            literals: literals.into(),
        }
    }

    /// Begins another row.
    pub(crate) fn start(&mut self) {
        self.solver.start_again();
        self.free_values.fill(None);
    }

    #[inline]
    pub(crate) fn wish(&mut self, Choice { factor, value }: Choice) {
        match self.literals[factor].get(usize::from(value)) {
            Some(&literal) => self.solver.wish(literal),
            None => drop(self.free_values[factor].get_or_insert(value)),
        }
    }

    /// Wishes for the values of `preferred`, going through the factors cyclically from `start`. Where
    /// one is refused, the values after it are wished for. `None` if the solver gave up.
    pub(crate) fn finish(&mut self, preferred: &[Value], start: usize) -> Option<Row> {
        for factor in (start..preferred.len()).chain(0..start) {
            let level = self.literals[factor].len();
            // The last value is all that is left.
            for step in 1..level {
                let value = usize::from(preferred[factor]) + step - 1;
                let value = if value < level { value } else { value - level };
                self.solver.wish(self.literals[factor][value]);
            }
        }
        if self.solver.has_failed() {
            return None;
        }

        let mut row = preferred.to_vec();
        for (factor, cell) in row.iter_mut().enumerate() {
            let mut literals = self.literals[factor].iter();
            match literals.position(|&literal| self.solver.is_true(literal)) {
                Some(value) => *cell = value as Value,
                None => *cell = self.free_values[factor].unwrap_or(*cell),
            }
        }
        Some(row)
    }
}

#[cfg(feature = "command")]
impl RowBuilder {
    /// Whether the wishes so far plainly rule `choice` out.
    #[inline]
    pub(crate) fn refuses(&self, Choice { factor, value }: Choice) -> bool {
        match self.literals[factor].get(usize::from(value)) {
            Some(&literal) => self.solver.is_false(literal),
            None => self.free_values[factor].is_some_and(|given| given != value),
        }
    }

    /// Whether the wishes so far plainly put `choice` in the row.
    #[inline]
    pub(crate) fn has(&self, Choice { factor, value }: Choice) -> bool {
        match self.literals[factor].get(usize::from(value)) {
            Some(&literal) => self.solver.is_true(literal),
            None => self.free_values[factor] == Some(value),
        }
    }

    /// The steps that the solver has taken since the last call. Each is a few nanoseconds.
    pub(crate) fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.solver.steps)
    }
}
