//! From a model to a verified array.

use crate::model::{Interaction, Model, Row};
use crate::search::{self, Space};
use crate::{Error, bounds, constraints, limits, verify};
use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

pub use crate::search::Paper;

/// Everything that decides which array the default search gives.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// The factors and constraints.
    pub model: &'a Model,
    /// The number of values in each interaction to locate.
    pub strength: usize,
    /// Chooses among the arrays for one model.
    pub seed: u64,
    /// Whole or partial rows that the array starts with, in this order.
    pub included: &'a [Interaction],
}

impl<'a> Request<'a> {
    /// A request with the default seed and no included rows.
    pub fn new(model: &'a Model, strength: usize) -> Self {
        Self { model, strength, seed: 0, included: &[] }
    }

    /// The lower bound on the rows, which is unknown under constraints.
    pub fn lower_bound(&self) -> Option<usize> {
        let bound = || bounds::lower_bound(&self.model.levels(), self.strength);
        self.model.constraints.is_empty().then(bound)
    }

    /// Whether `rows` are a locating array that starts with the included rows.
    pub(crate) fn is_met_by(&self, rows: &[Row]) -> bool {
        verify::verify(self.model, rows, self.strength).is_ok_and(|found| found.is_locating())
            && rows.len() >= self.included.len()
            && rows.iter().zip(self.included).all(|(row, given)| crate::model::holds(row, given))
    }
}

/// How long a search for [`Effort::rows`] lasts when no time is given.
pub const ROWS_TIME: Duration = Duration::from_secs(10);

/// How hard to search. The default is a fixed amount of work, and so always gives the same array.
#[derive(Clone, Copy, Default)]
pub struct Effort<'a> {
    /// Do this many times the default amount of work, over and above it.
    pub extra_work: u64,
    /// Keep improving for this long, and beyond it until there is a first array.
    pub time: Option<Duration>,
    /// Stop at this many rows or fewer.
    pub rows: Option<usize>,
    /// Threads for a search with `time` or `rows`: all cores with `time`, and otherwise one.
    pub threads: Option<usize>,
    /// Run the algorithm of Konishi et al. instead of ours.
    pub paper: Option<Paper>,
    /// Set this to end the search with the best array so far.
    pub stop: Option<&'a AtomicBool>,
    /// Told the size of each array that is smaller than all before it.
    pub progress: Option<&'a (dyn Fn(usize) + Sync)>,
}

/// Searches for a small locating array, and verifies it.
pub fn generate(request: &Request, effort: &Effort) -> Result<Vec<Row>, Error> {
    let Request { model, strength, included, .. } = *request;
    limits::COMMAND.check(&model.levels(), strength)?;
    constraints::check(model, included)?;

    if model.factors.iter().all(|factor| factor.values.len() == 1) {
        return Ok(vec![vec![0; model.factors.len()]; included.len().max(1)]);
    }
    if !included.is_empty() && included.iter().all(|row| row.len() == model.factors.len()) {
        let pinned: Vec<Row> =
            included.iter().map(|row| row.iter().map(|choice| choice.value).collect()).collect();
        if request.is_met_by(&pinned) {
            return Ok(pinned);
        }
    }
    let mut rows = search::run(&Space::new(request)?, request, effort)?;
    // A repeated row tells nothing apart. Only an array near the full product is likely to have
    // one.
    let mut added: BTreeSet<Row> = rows.drain(included.len()..).collect();
    rows.iter().for_each(|row| drop(added.take(row)));
    rows.extend(added);
    if request.is_met_by(&rows) { Ok(rows) } else { Err(Error::Unverified) }
}
