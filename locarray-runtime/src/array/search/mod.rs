//! The search for small locating and covering arrays. `docs/search.md` describes the method.
//!
//! A *flaw* is an interaction that no row covers, or, in a locating array, that *collides*:
//! another interaction is in the very same rows. To *repair* an array is to change its cells until
//! it has no flaw. A *tuple* is a set of t factors. *Work* is the search's clock: one unit is about
//! one look-up in the [`signature_table`].
//!
//! Each layer uses only those above it:
//!
//! | Layer | Modules |
//! |---|---|
//! | The model, numbered | [`conjunct`], [`constraints`], [`space`], [`scan`], [`exempt`], [`needless_rows`] |
//! | When to stop | [`control`], [`worker`] |
//! | Which factors first | [`collision_estimate`], [`cores`] |
//! | An array's interactions | [`signature_table`], [`tracked_tuples`], [`value_rows`], [`room`] |
//! | An array and its cost | [`balance`], [`shortage`], [`guide`], [`working_array`] |
//! | One repair | [`symmetry`], [`temper`], [`weights`], [`anneal`] |
//! | What a repair may leave out | [`tracking`], [`plan`], [`repair`] |
//! | Where to start | [`start`], [`completion`], [`first_array`] |
//! | Which sizes to try | [`symmetric_search`], [`descent`], `paper` |
//! | The same for covering arrays | [`covering`] |
//! | The core and the whole by turns | [`stages`] |
//! | Pairs under tight constraints, for the command | `bits`, `pairs` |
//!
//! # Before you change anything
//!
//! A model must keep its default locating array, which comes from the *settled* search: the one for
//! no groups and a budget of work. That array depends on every random draw and on the order of the
//! draws, on every tuned number, and on every charge of work. So do the default arrays with groups
//! and the covering ones. The `golden` tests notice a change.
//!
//! Cargo builds macros unoptimised, where each step of an iterator and each index into a `Vec` is a
//! function call. The inner loops therefore use `while`, boxed slices, `as` and
//! `#[inline(always)]`.

mod anneal;
mod balance;
#[cfg(feature = "command")]
mod bits;
mod collision_estimate;
mod completion;
mod conjunct;
mod constraints;
mod control;
mod cores;
mod covering;
mod descent;
mod exempt;
mod first_array;
mod guide;
pub(super) mod needless_rows;
#[cfg(feature = "command")]
mod pairs;
#[cfg(feature = "command")]
mod paper;
mod plan;
mod repair;
mod room;
mod scan;
mod shortage;
mod signature_table;
mod space;
mod stages;
mod start;
mod symmetric_search;
mod symmetry;
mod temper;
mod tracked_tuples;
mod tracking;
mod value_rows;
mod weights;
mod worker;
mod working_array;

#[cfg(feature = "command")]
pub use paper::Paper;

use super::effort::Effort;
use super::request::Request;
use crate::Error;
use crate::model::{ArrayKind, Group, Row};
use control::Control;
use covering::Coverer;
use repair::Repairer;
use room::Room;
use space::Space;
use stages::Stages;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::Instant;
use worker::Worker;

/// The smallest array found within `effort`, whose time counts from `start`.
pub(super) fn run(
    request: &Request,
    effort: &Effort,
    start: Option<Instant>,
) -> Result<Vec<Row>, Error> {
    let scopes = request.coverage().scopes(&request.model.levels());
    let is_one_tuple = matches!(&scopes[..], [only] if only.strength == only.factors.len());
    if is_one_tuple && request.included.is_empty() {
        return Ok(all_valid_rows(request, &scopes));
    }
    let control = |least_rows| Control::new(request, effort, least_rows, start);
    #[cfg(feature = "command")]
    if !request.model.constraints.is_empty() && control(1).may_differ() {
        if let Some(search) = pairs::PairSearch::new(request, effort.may_differ) {
            let control = control(search.least_rows());
            search.run(&control);
            return control.best().ok_or(Error::Stopped);
        }
    }

    let space = space_of(request, &scopes)?;
    let least_rows = match space.kind {
        ArrayKind::Locating => 1,
        // This holds under constraints too, and many covering arrays meet it.
        ArrayKind::Covering => space.fullest_tuple().1,
    };
    #[cfg(feature = "command")]
    if let Some(parameters) = &effort.paper {
        let control = control(least_rows);
        let worker = Worker::new(&space, &control, request.seed, 0);
        paper::search(parameters, worker)?;
        return control.best().ok_or(Error::Stopped);
    }

    let first = search_in_stages(request, &space, control(least_rows))?;
    if !first.was_stuck {
        return Ok(first.rows);
    }
    let mut careful = control(least_rows);
    careful.may_get_stuck = false;
    let second = search_in_stages(request, &space, careful)?;
    let final_size = |mut rows: Vec<Row>| {
        needless_rows::tidy(request, &mut rows);
        rows.len()
    };
    let is_smaller = final_size(second.rows.clone()) < final_size(first.rows.clone());
    Ok(if is_smaller { second.rows } else { first.rows })
}

/// The `size` rows that cover most, from `rows`, which are more and are an array for `request`. The
/// included rows stay, and must be no more than `size`.
#[cfg(feature = "command")]
pub fn shorten(
    request: &Request,
    effort: &Effort,
    rows: &[Row],
    size: usize,
) -> Result<Vec<Row>, Error> {
    let request = Request {
        kind: ArrayKind::Covering,
        ..*request
    };
    let control = Control::new(&request, effort, size, Some(Instant::now()));
    let space = space_of(
        &request,
        &request.coverage().scopes(&request.model.levels()),
    )?;
    let mut worker = Worker::new(&space, &control, request.seed, 0);
    let mut rows = covering::partial::shorten(&mut worker, rows, size);
    rows[request.included.len()..].sort();
    Ok(rows)
}

struct Found {
    rows: Vec<Row>,
    /// See [`Control::is_stuck`].
    was_stuck: bool,
}

fn search_in_stages(request: &Request, space: &Space, control: Control) -> Result<Found, Error> {
    let core_space = match cores::core_scopes(space) {
        Some(core_scopes) if !control.is_settled => Some(space_of(request, &core_scopes)?),
        _ => None,
    };
    let core_control = control.for_core();
    let control = control.with_core(&core_control);

    let stem_space = core_space
        .as_ref()
        .and_then(|core| cores::stem_scope(core, space))
        .map(|scope| Space::new(request, &[scope]));
    let room = stem_space.as_ref().map(|stems| Room::new(stems, space));

    let stages = Stages::default();
    on_threads(control.threads, |stream| {
        let whole = Worker::new(space, &control, request.seed, stream);
        let core = core_space
            .as_ref()
            .map(|space| Worker::new(space, &core_control, request.seed, stream));
        match space.kind {
            ArrayKind::Locating => {
                let repairer = |worker| Repairer::new(worker, room.as_ref());
                stages.search(repairer(whole), core.map(repairer))
            }
            ArrayKind::Covering => stages.search(Coverer::new(whole), core.map(Coverer::new)),
        }
    })?;
    Ok(Found {
        rows: control.best().ok_or(Error::Stopped)?,
        was_stuck: control.is_stuck.load(Relaxed) || core_control.is_stuck.load(Relaxed),
    })
}

fn space_of(request: &Request, scopes: &[Group]) -> Result<Space, Error> {
    let mut space = Space::new(request, scopes);
    if !space.constraints.is_empty() {
        exempt::mark(&mut space)?;
    }
    Ok(space)
}

/// Calls `search` with the number of each of so many `threads`, one of which is this one.
fn on_threads(
    threads: usize,
    search: impl Fn(u32) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let search = &search;
    thread::scope(|scope| {
        for stream in 1..threads {
            // A thread that cannot start only makes the search slower.
            let _ = thread::Builder::new().spawn_scoped(scope, move || search(stream as u32));
        }
        search(0)
    })
}

/// The array for a model with a single tuple, where each interaction is a whole row.
fn all_valid_rows(request: &Request, scopes: &[Group]) -> Vec<Row> {
    let space = Space::new(request, scopes);
    let mut rows = Vec::new();
    for interaction in 0..space.interaction_count() {
        let mut row = vec![0; space.levels.len()];
        for choice in space.values_of(interaction) {
            row[choice.factor] = choice.value;
        }
        if request.model.broken_by(&row).is_none() {
            rows.push(row);
        }
    }
    rows
}
