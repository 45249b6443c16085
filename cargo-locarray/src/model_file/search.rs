//! Searches for an array, with progress shown.

use super::errors::explain;
use super::tables::IncludedRows;
use crate::terminal::interrupt::{self, Deferral};
use crate::terminal::progress::Progress;
use anyhow::Result;
use locarray_runtime::array::{Effort, Request, generate};
use locarray_runtime::model::Row;
use locarray_runtime::text::count;
use std::sync::OnceLock;
use std::time::Duration;

pub fn search(request: Request, included: &IncludedRows, effort: Effort) -> Result<Vec<Row>> {
    let request = Request {
        included: &included.rows,
        ..request
    };
    let bound = match request.lower_bound() {
        Some(rows) => format!(" (lower bound {rows})"),
        None => String::new(),
    };

    let progress = Progress::timed("searching", effort.time);
    let deferral = OnceLock::new();
    let on_smaller_array = |rows| {
        progress.set_message(format!("{} so far{bound}", count(rows, "row")));
        // Until there is an array, an interruption has nothing to wait for.
        if effort.stop.is_some() {
            deferral.get_or_init(|| Deferral::new(time_to_verify(&request)));
        }
    };
    let effort = Effort {
        progress: Some(&on_smaller_array),
        ..effort
    };
    generate(&request, &effort).map_err(|error| explain(error, request.model, included))
}

/// A generous estimate, as the best array so far is still verified before it is printed.
fn time_to_verify(request: &Request) -> Duration {
    let interactions = request.coverage().interactions(&request.model.levels());
    interrupt::USUAL_GRACE + Duration::from_micros(interactions as u64)
}
