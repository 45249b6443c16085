//! Runs further rows until every failure has a proved cause, and no cause masks another.
//!
//! [`Confirmer`] holds what is known and runs rows. Each step is a module that works on it, and
//! [`run`] puts the steps in order.

mod bisect;
mod conclusion;
mod confirmer;
mod control;
mod coverage;
mod effort;
mod every_row;
mod halving;
mod hypothesis;
mod implied;
mod investigate;
mod masking;
mod needed;
mod new_row;
mod options;
mod probe;
mod proof;
mod row_builder;
mod shared_state;
mod simplest;
mod suspect;
mod variation;
mod widen;

pub use options::ConfirmOptions;

use crate::diagnosis::{Diagnosis, Stop};
use crate::evidence::Evidence;
use crate::runner::{Purpose, Runner};
use confirmer::Confirmer;
use locarray_runtime::model::ArrayKind;

impl Evidence<'_> {
    /// Takes in what `options` say of the rows. This comes before any [`Self::add_run`].
    pub fn apply(&mut self, options: &ConfirmOptions) {
        if !options.shared_process {
            self.rule_out_interference();
        }
        if let Some(baseline_row) = &options.baseline_row {
            self.baseline.clone_from(baseline_row);
        }
    }

    /// Explains the failures, running whatever rows that takes.
    pub fn confirm(mut self, runner: &mut dyn Runner, options: &ConfirmOptions) -> Diagnosis {
        self.apply(options);
        let mut confirmer = Confirmer::new(self, runner, options);
        let stop = run(&mut confirmer).err();
        let conclusions = conclusion::conclude(&mut confirmer, stop);
        confirmer.evidence.explain(conclusions)
    }
}

fn run(confirmer: &mut Confirmer) -> Result<(), Stop> {
    for row in confirmer.evidence.unknown().iter() {
        confirmer.repeat(row, Purpose::Unknown)?;
    }
    shared_state::probe(confirmer)?;
    shared_state::check(confirmer)?;
    if confirmer.options.array == ArrayKind::Covering {
        halving::halve_suspects(confirmer)?;
    }
    if confirmer.evidence.failed().is_empty() || !control::find_a_pass(confirmer)? {
        return Ok(());
    }

    if every_row::check(confirmer)? {
        return Ok(());
    }

    // Any run can refute a hypothesis or add a failing row, so each step starts from the top.
    while take_step(confirmer)? {}
    simplest::simplify(confirmer)?;

    // In a small model, those steps may have run every row.
    every_row::check(confirmer)?;
    Ok(())
}

/// Does the most pressing thing, and says whether there was anything to do.
fn take_step(confirmer: &mut Confirmer) -> Result<bool, Stop> {
    shared_state::check(confirmer)?;
    if let Some(row) = confirmer.surprise_to_repeat() {
        confirmer.repeat(row, Purpose::Repeat)?;
        return Ok(true);
    }
    if let Some(index) = confirmer.newest_unsettled() {
        if effort::may_prove(confirmer) {
            proof::advance(confirmer, index)?;
        } else {
            // Without the dropped hypotheses, the search might seem to have runs left again.
            confirmer.gave_up = effort::reason_to_give_up(confirmer);
            proof::drop_unfinished(confirmer);
        }
        return Ok(true);
    }

    let pass_to_repeat = needed::pass_to_repeat(confirmer);
    let is_urgent = pass_to_repeat.is_some() && needed::is_urgent(confirmer);
    if !is_urgent && search(confirmer)? {
        return Ok(true);
    }
    if let Some(row) = pass_to_repeat {
        confirmer.repeat(row, Purpose::Repeat)?;
        return Ok(true);
    }
    Ok(implied::drop_one(confirmer) || probe::advance(confirmer)?)
}

/// Takes a step in search of another cause, and says whether there was one worth taking.
fn search(confirmer: &mut Confirmer) -> Result<bool, Stop> {
    if confirmer.gave_up.is_some() {
        return Ok(false);
    }
    let unexplained = confirmer.unexplained().difference(&confirmer.set_aside);
    let mut unmasking_row = None;
    if unexplained.is_empty() {
        unmasking_row = masking::next_unmasking_row(confirmer);
        if unmasking_row.is_none() {
            return Ok(false);
        }
    }

    effort::note_progress(confirmer);
    confirmer.gave_up = effort::reason_to_give_up(confirmer);
    if confirmer.gave_up.is_some() {
        return Ok(false);
    }

    let without_hypothesis = confirmer
        .evidence
        .meeting_none(&confirmer.conditions(), &unexplained);
    if let Some(values) = unmasking_row {
        confirmer.run_row(&values, Purpose::Unmask)?;
    } else if without_hypothesis.is_empty() {
        masking::check_masking(confirmer, unexplained.nth(0))?;
    } else {
        investigate::advance(confirmer, &without_hypothesis)?;
    }
    Ok(true)
}
