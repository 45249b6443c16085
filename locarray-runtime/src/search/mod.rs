//! The search for small locating arrays. `docs/search.md` describes the method.
//!
//! Cargo builds macros unoptimised, so the inner loops here use `while`, boxed slices and `as`,
//! which cost no function calls at any optimisation level.

mod anneal;
mod control;
mod descent;

mod exempt;
mod forecast;
mod ledger;
mod paper;
mod rules;
mod space;
mod state;
mod symmetry;
mod tracking;
mod twins;

pub use paper::Paper;
pub(crate) use space::Space;

use crate::Error;
use crate::generate::{Effort, Request};
use crate::model::Row;
use control::{Control, Worker};

/// The smallest array found within `effort`.
pub(crate) fn run(space: &Space, request: &Request, effort: &Effort) -> Result<Vec<Row>, Error> {
    if space.tuple_count() == 1 && space.included.is_empty() {
        return Ok(space.only_array());
    }
    let control = Control::new(space, request, effort);
    let worker = |stream: usize| Worker::new(space, &control, request.seed, stream as u32);
    if let Some(paper) = effort.paper {
        paper.search(worker(0))?;
    } else {
        std::thread::scope(|scope| {
            for stream in 1..control.threads {
                // A thread that cannot start only makes the search slower.
                let _ = std::thread::Builder::new()
                    .spawn_scoped(scope, move || descent::search(worker(stream)));
            }
            descent::search(worker(0))
        })?;
    }
    control.best().ok_or(Error::Stopped)
}
