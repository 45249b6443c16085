//! From all the runs of a test or a job to a diagnosis: as they are, as recalled, or by confirming.

use super::all_runs::AllRuns;
use crate::results::{FurtherRuns, RowRun};
use crate::terminal::exit::Interrupted;
use crate::terminal::interrupt;
use anyhow::Result;
use locarray_diagnosis::{
    Conclusions, ConfirmOptions, Confirmer, Diagnosis, Evidence, ReleasedRecord, Stop, Trial,
};
use locarray_runtime::outcome::Outcome;

/// Runs the row of a trial by itself.
pub type RunTrial<'a> = dyn FnMut(&Trial) -> Result<Outcome> + 'a;

/// The diagnosis from the rows that have run.
pub fn diagnose(runs: &AllRuns, options: &ConfirmOptions) -> Diagnosis {
    explain(runs, options, Conclusions::default())
}

/// The same, given what earlier runs have shown.
pub fn explain(runs: &AllRuns, options: &ConfirmOptions, conclusions: Conclusions) -> Diagnosis {
    with_own_stop(runs, evidence(runs, options).explain(conclusions))
}

/// The diagnosis that an earlier command came to, with all that it ran. Nothing runs now.
pub fn recall(
    runs: &mut AllRuns,
    earlier: Option<&FurtherRuns>,
    options: &ConfirmOptions,
) -> Diagnosis {
    let Some(earlier) = earlier else {
        return diagnose(runs, options);
    };
    runs.restore(earlier);
    let conclusions = match (&earlier.conclusions, &earlier.confirming) {
        (Some(stored), _) => stored.clone().into(),
        (None, None) if earlier.released_causes.is_none() => Conclusions::default(),
        (None, confirming) => evidence(runs, options).conclusions_of(ReleasedRecord {
            max_runs: confirming.as_ref().map_or(usize::MAX, |_| earlier.max_runs),
            confirmed: earlier.released_causes.clone(),
            are_runs_builds: options.baseline_row.is_some(),
        }),
    };
    explain(runs, options, conclusions)
}

/// Runs the rows with which confirming opens, and says whether more rows could then show a cause.
pub fn open(runs: &mut AllRuns, run: &mut RunTrial, options: &ConfirmOptions) -> bool {
    let (confirmer, stop) = run_trials(runs, run, options, Confirmer::next_opening_trial);
    stop.is_none() && confirmer.has_failure_to_explain()
}

/// The diagnosis after whatever further rows it takes, unless the user has asked to stop.
pub fn confirm(runs: &mut AllRuns, run: &mut RunTrial, options: &ConfirmOptions) -> Diagnosis {
    if interrupt::has_happened() {
        runs.stop = Some(Stop::Interrupted);
        return diagnose(runs, options);
    }
    let (confirmer, stop) = run_trials(runs, run, options, Confirmer::next_trial);
    with_own_stop(runs, confirmer.finish(stop))
}

/// Runs each trial that `next` gives, and keeps its outcome. Returns why that ended early, if so.
fn run_trials<'a>(
    runs: &mut AllRuns<'a>,
    run: &mut RunTrial,
    options: &ConfirmOptions,
    next: fn(&mut Confirmer<'a>) -> Result<Option<Trial>, Stop>,
) -> (Confirmer<'a>, Option<Stop>) {
    let mut confirmer = Confirmer::new(evidence(runs, options), options);
    runs.notes.max_runs = options.max_runs;
    let kept = runs.notes.confirming.get_or_insert_default();
    loop {
        let trial = match next(&mut confirmer) {
            Ok(Some(trial)) => trial,
            end => return (confirmer, end.err()),
        };
        match run(&trial) {
            Ok(outcome) => {
                kept.push(RowRun::new(&trial.row, &outcome));
                confirmer.add_run(&trial.row, &outcome);
            }
            Err(error) => return (confirmer, Some(stop_for(&error))),
        }
    }
}

/// Why no more rows could be run.
pub fn stop_for(error: &anyhow::Error) -> Stop {
    if error.is::<Interrupted>() {
        Stop::Interrupted
    } else {
        Stop::Blocked(format!("{error:#}"))
    }
}

fn with_own_stop(runs: &AllRuns, mut diagnosis: Diagnosis) -> Diagnosis {
    if runs.stop.is_some() {
        diagnosis.conclusions.stop.clone_from(&runs.stop);
    }
    diagnosis
}

fn evidence<'a>(runs: &AllRuns<'a>, options: &ConfirmOptions) -> Evidence<'a> {
    let mut evidence = Evidence::new(runs.model, runs.strength, runs.rows, &runs.array_outcomes());
    evidence.apply(options);
    if runs.is_table {
        evidence.mark_as_table();
    }
    // Where nothing failed there is nothing to explain, and a million rows need not be indexed.
    if runs.has_failure() {
        evidence.add_company(runs.explored.len());
        let may_have_only_stored = runs.notes.left_file.is_some() && runs.swept.failing() == 0;
        let explored: Vec<_> = if may_have_only_stored {
            // The swept rows may all have passed by storing what they found missing.
            runs.explored.sorted().collect()
        } else {
            add_swept(runs, &mut evidence);
            runs.only_explored().collect()
        };
        for (row, outcome) in explored {
            evidence.add_explored(row, outcome.clone());
        }
    }
    for RowRun { row, outcome } in runs.notes.confirming.iter().flatten() {
        evidence.add_run(row, &outcome.clone().into());
    }
    evidence
}

fn add_swept(runs: &AllRuns, evidence: &mut Evidence) {
    let array = runs.array();
    // A record does not keep their order, and must give just the same diagnosis.
    for (row, outcome) in runs.swept.sorted().filter(|(row, _)| !array.contains(row)) {
        let mut outcome = outcome.clone();
        let in_explore = runs.explored.outcome_of(row);
        // A pass in `explore` counts no longer, since another row may have hidden its failure.
        if let Some(first) = in_explore.filter(|first| **first != Outcome::Passed) {
            outcome.merge(first.clone());
        }
        let had_company = runs.notes.runs_in_company > 0 || in_explore.is_some();
        match outcome {
            Outcome::Flaky(failure) if had_company => evidence.add_passed_alone(row, failure),
            outcome => evidence.add_known(row, outcome),
        }
    }
    if runs.swept.flaky() > 0 {
        evidence.add_company(runs.notes.runs_in_company);
    }
}
