//! Searches for an array, with progress shown.

use super::errors::explain;
use super::negatives::PositiveRows;
use super::tables::IncludedRows;
use crate::terminal::interrupt::{self, Deferral};
use crate::terminal::progress::Progress;
use anyhow::Result;
use locarray_runtime::array::{self, Effort, Request, generate};
use locarray_runtime::model::{ArrayKind, Row, choices};
use locarray_runtime::text::count;
use std::sync::OnceLock;
use std::time::Duration;

/// A covering array also has each interaction of valid values in a row with no negative value.
pub fn search(request: Request, included: &IncludedRows, mut effort: Effort) -> Result<Vec<Row>> {
    let mut leading_rows = included.rows.clone();
    if request.kind == ArrayKind::Covering
        && let Some(positive) = PositiveRows::of(request.model)
    {
        // The positive rows and the rest are two searches, which share the time.
        effort.time = effort.time.map(|time| time / 2);
        let first_effort = Effort {
            rows: None,
            ..effort
        };
        let _progress = Progress::timed("covering the valid values", effort.time);
        let added = positive
            .to_add(&request, &included.whole_rows(request.model), &first_effort)
            .map_err(|error| explain(error, request.model, &IncludedRows::default()))?;
        leading_rows.extend(added.iter().map(|row| choices(row)));
    }

    let request = Request {
        included: &leading_rows,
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

/// The `size` rows that cover most, from the array `rows`, which has more.
pub fn shorten(
    request: Request,
    included: &IncludedRows,
    effort: &Effort,
    rows: &[Row],
    size: usize,
) -> Result<Vec<Row>> {
    let request = Request {
        included: &included.rows,
        ..request
    };
    let _progress = Progress::timed("choosing the rows that cover most", effort.time);
    let _deferral = Deferral::new(time_to_verify(&request));
    Ok(array::shorten(&request, effort, rows, size)?)
}

/// The rows with no negative value that `rows` lack, to cover the valid interactions of `request`.
pub fn positive_rows_to_add(request: &Request, rows: &[Row]) -> Result<Vec<Row>> {
    let Some(positive) = PositiveRows::of(request.model) else {
        return Ok(Vec::new());
    };
    let _progress = Progress::timed("covering the valid values", None);
    Ok(positive.to_add(request, rows, &Effort::default())?)
}

/// A generous estimate, as the best array so far is still verified before it is printed.
fn time_to_verify(request: &Request) -> Duration {
    let interactions = request.coverage().interactions(&request.model.levels());
    interrupt::USUAL_GRACE + Duration::from_micros(interactions as u64)
}
