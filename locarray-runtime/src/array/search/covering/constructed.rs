//! When a timed search tries the known constructions.
//!
//! A search can hardly leave a construction's array. So one is taken only if it is smaller than what
//! the search finds by itself.

use super::Coverer;
use crate::Error;
use crate::array::search::start::Construction;
use crate::array::search::worker::Pause;

/// The search goes first, for this part of the time. By then it has nearly all that it will gain.
const SEARCH_PARTS: u64 = 5;
/// The constructions have until this part is left, for dropping the rows that they have to spare.
const LAST_PARTS: u64 = 3;

impl Coverer<'_> {
    /// There must be an array already.
    pub(in crate::array::search) fn try_constructions(&mut self) -> Result<(), Error> {
        let control = self.worker.control;
        if !control.may_differ() {
            return Ok(());
        }
        let Some(mut construction) = Construction::for_space(self.worker.space) else {
            return Ok(());
        };

        self.worker.deadline = Some(control.end() / SEARCH_PARTS);
        self.worker.pause = Some(Pause {
            from_tick: 0,
            at_size: construction.least_size(),
        });
        self.descend()?;
        self.worker.pause = None;

        self.worker.deadline = Some(control.end() - control.end() / LAST_PARTS);
        while let Some(rows) = construction.next_rows(&mut self.worker)? {
            self.complete(rows)?;
        }
        self.worker.deadline = None;
        Ok(())
    }
}
