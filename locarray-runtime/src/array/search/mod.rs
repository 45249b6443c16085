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
//! | The model, numbered | [`conjunct`], [`constraints`], [`space`], [`scan`], [`exempt`] |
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
use std::thread;
use worker::Worker;

/// The smallest array found within `effort`.
pub(super) fn run(request: &Request, effort: &Effort) -> Result<Vec<Row>, Error> {
    let scopes = request.coverage().scopes(&request.model.levels());
    let is_one_tuple = matches!(&scopes[..], [only] if only.strength == only.factors.len());
    if is_one_tuple && request.included.is_empty() {
        return Ok(all_valid_rows(request, &scopes));
    }
    let space = space_of(request, &scopes)?;

    let control = Control::new(&space, request, effort);
    #[cfg(feature = "command")]
    if let Some(parameters) = &effort.paper {
        let worker = Worker::new(&space, &control, request.seed, 0);
        paper::search(parameters, worker)?;
        return control.best().ok_or(Error::Stopped);
    }

    let core_space = match cores::core_scopes(&space) {
        Some(core_scopes) if !control.is_settled => Some(space_of(request, &core_scopes)?),
        _ => None,
    };
    let core_control = control.for_core();
    let control = control.with_core(&core_control);

    let stem_space = core_space
        .as_ref()
        .and_then(|core| cores::stem_scope(core, &space))
        .map(|scope| Space::new(request, &[scope]));
    let room = stem_space.as_ref().map(|stems| Room::new(stems, &space));

    let stages = Stages::default();
    on_threads(control.threads, |stream| {
        let whole = Worker::new(&space, &control, request.seed, stream);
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
    control.best().ok_or(Error::Stopped)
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
