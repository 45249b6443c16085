//! Checks a request, searches for its array, and verifies the result.

use super::effort::Effort;
use super::feasibility::check_constraints;
use super::request::Request;
use super::{needless_rows, search};
use crate::Error;
use crate::model::{ArrayKind, Row, limits};
use crate::sorting::sort_and_dedup;
use std::time::Instant;

/// Searches for a small array, and verifies it.
pub fn generate(request: &Request, effort: &Effort) -> Result<Vec<Row>, Error> {
    let start = effort.may_be_timed().then(Instant::now);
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
    sort_and_deduplicate(&mut rows, request.included.len());
    if request.kind == ArrayKind::Covering {
        let scopes = request.coverage().scopes(&levels);
        needless_rows::remove(&mut rows, request.included.len(), &levels, &scopes);
    }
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

/// Sorts the rows after the first `included`, and removes any of them that repeats another row.
///
/// A repeated row tells nothing apart. Only an array near the full product is likely to have one.
fn sort_and_deduplicate(rows: &mut Vec<Row>, included: usize) {
    let mut added = rows.split_off(included);
    sort_and_dedup(&mut added);
    added.retain(|row| !rows.contains(row));
    rows.append(&mut added);
}
