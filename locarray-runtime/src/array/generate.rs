//! Checks a request, searches for its array, and verifies the result.

use super::effort::Effort;
use super::feasibility::check_constraints;
use super::request::Request;
use super::search::{self, needless_rows};
use crate::Error;
use crate::model::{Row, limits};
use std::time::Instant;

/// Searches for a small array, and verifies it.
pub fn generate(request: &Request, effort: &Effort) -> Result<Vec<Row>, Error> {
    // Some platforms have no clock, and a search that is bounded by work needs none.
    let start = effort.time_limit(effort.rows).map(|_| Instant::now());
    let levels = request.model.levels();
    limits::COMMAND.check_coverage(&levels, request.coverage())?;
    check_constraints(request.model, request.included)?;

    // A model of constants has one row and no interactions, so there is nothing to search.
    if levels.iter().all(|&level| level == 1) {
        let only_row = vec![0; levels.len()];
        return Ok(vec![only_row; request.included.len().max(1)]);
    }
    // A pinned array that still meets the request is kept as it is.
    if let Some(pinned) = whole_included_rows(request).filter(|rows| request.is_met_by(rows)) {
        return Ok(pinned);
    }

    let mut rows = search::run(request, effort, start)?;
    needless_rows::tidy(request, &mut rows);
    if !request.is_met_by(&rows) {
        return Err(Error::Unverified);
    }
    Ok(rows)
}

/// The included rows, if there are any and each gives every factor a value.
fn whole_included_rows(request: &Request) -> Option<Vec<Row>> {
    if request.included.is_empty() {
        return None;
    }
    let mut rows = Vec::new();
    for included in request.included {
        if included.len() != request.model.factors.len() {
            return None;
        }
        rows.push(included.iter().map(|choice| choice.value).collect());
    }
    Some(rows)
}
