//! The starts that are better than a random one, for the models that have such a start.

#[cfg(feature = "command")]
mod constructions;
mod exclusive;
mod field;
#[cfg(feature = "command")]
mod hash_family;
mod orthogonal;

#[cfg(feature = "command")]
pub(super) use constructions::Construction;

use super::worker::Worker;
use crate::Error;
use crate::model::Row;

/// `easy_size` is the size of a random start.
pub(super) fn planned_rows(
    worker: &mut Worker,
    easy_size: usize,
) -> Result<Option<Vec<Row>>, Error> {
    match exclusive::first_rows(worker, easy_size)? {
        Some(rows) => Ok(Some(rows)),
        None => orthogonal::first_rows(worker, easy_size),
    }
}
