//! What each thread of a search has to itself.

use super::control::Control;
use super::space::Space;
use crate::Error;
use crate::array::solver::Solver;
use crate::model::{Choice, Row};
use crate::random::Random;

/// Ends a descent early, once both conditions hold.
#[derive(Clone, Copy)]
pub(super) struct Pause {
    /// The [clock](Control::clock) has reached this.
    pub(super) from_tick: u64,
    /// The best array has this many rows or fewer.
    pub(super) at_size: usize,
}

pub(super) struct Worker<'a> {
    pub(super) space: &'a Space,
    pub(super) control: &'a Control<'a>,
    pub(super) random: Random,
    pub(super) solver: Solver,
    /// The number of the thread, from 0, and of its stream of random numbers.
    pub(super) stream: u32,
    /// The work that the thread has done so far.
    pub(super) work: u64,
    pub(super) pause: Option<Pause>,
    /// Once there is an array, the worker is finished at this tick, whatever its size.
    pub(super) deadline: Option<u64>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(space: &'a Space, control: &'a Control, seed: u64, stream: u32) -> Self {
        Self {
            space,
            control,
            random: Random::new(seed, stream),
            solver: space.constraints.solver(&space.levels),
            stream,
            work: 0,
            pause: None,
            deadline: None,
        }
    }

    /// See [`Control::clock`].
    pub(super) fn clock(&self) -> u64 {
        self.control.clock(self.work)
    }

    pub(super) fn is_finished(&self) -> bool {
        let is_due = |pause: Pause| {
            self.control.best_size() <= pause.at_size && self.clock() >= pause.from_tick
        };
        let is_late = |tick: u64| self.control.has_array() && self.clock() >= tick;
        self.pause.is_some_and(is_due)
            || self.deadline.is_some_and(is_late)
            || self.control.is_finished(self.work)
    }

    /// Whether the search goes on, and still has no array at all.
    pub(super) fn needs_first_array(&self) -> bool {
        !self.control.has_array() && !self.is_finished()
    }

    /// Whether an array of `size` rows is still worth looking for.
    pub(super) fn wants(&self, size: usize) -> bool {
        self.control.would_be_best(size) && !self.is_finished()
    }

    /// A random valid row that holds `held`, which must be possible.
    pub(super) fn random_row(&mut self, held: &[Choice]) -> Result<Row, Error> {
        let space = self.space;
        space
            .constraints
            .random_row(&space.levels, held, &mut self.solver, &mut self.random)
            .ok_or(Error::TooHard)
    }

    /// A valid row that holds `held`, which must be possible, and is otherwise much like `row`.
    pub(super) fn valid_row_near(&mut self, row: Row, held: &[Choice]) -> Result<Row, Error> {
        self.space
            .constraints
            .valid_row_near(row, held, &mut self.solver, &mut self.random)
            .ok_or(Error::TooHard)
    }

    /// Adds random valid rows until there are `size`. The first ones complete the included rows.
    pub(super) fn fill(&mut self, rows: &mut Vec<Row>, size: usize) -> Result<(), Error> {
        while rows.len() < size {
            let fixed = self.space.fixed_values(rows.len());
            rows.push(self.random_row(fixed)?);
        }
        Ok(())
    }
}
