//! Forms a hypothesis for failing rows that have none: by a guess, or else by bisecting.

use super::bisect::{self, Step};
use super::confirmer::Confirmer;
use super::hypothesis::Hypothesis;
use super::row_builder::RowBuilder;
use super::suspect::{Guess, best_guess};
use crate::condition::Condition;
use crate::diagnosis::Stop;
use crate::row_set::RowSet;
use crate::runner::Purpose;

/// How many suspects are tried for one row before it is bisected instead. A wrong guess costs a
/// run or two, and bisecting costs several runs for each value of the cause.
const MAX_GUESSES: usize = 3;

/// The most that a failing row is repeated before it is trusted. A row that fails half of its runs
/// gets through five once in 32, and the proof of its cause then has to fail too.
const MAX_REPEATS: usize = 5;

/// Takes one step towards a hypothesis for some of `unexplained`, the failing rows that meet none.
pub(super) fn advance(confirmer: &mut Confirmer, unexplained: &RowSet) -> Result<(), Stop> {
    let evidence = &confirmer.evidence;
    let row = evidence.usual_rows(unexplained).nth(0);
    let guesses = confirmer.guesses.get(&row).copied().unwrap_or(0);
    // In a large model a guess is slow to make, and so many conditions fit that few guesses are
    // right.
    let has_guessed_enough = guesses >= MAX_GUESSES || confirmer.refutations >= MAX_GUESSES;
    let guess = if confirmer.is_model_large() && (confirmer.is_bisecting || has_guessed_enough) {
        None
    } else {
        best_guess(evidence, row, unexplained, &mut confirmer.random)
    };
    let suspect = match guess {
        Some(Guess::Wide(hypothesis)) if guesses == 0 || confirmer.is_steady() => {
            confirmer.guesses.entry(row).or_insert(1);
            confirmer.add_hypothesis(hypothesis);
            return Ok(());
        }
        Some(Guess::Wide(hypothesis)) => Some(hypothesis),
        Some(Guess::ForRow(hypothesis)) if guesses < MAX_GUESSES => Some(hypothesis),
        _ => None,
    };

    let repeats = evidence.histories[row].runs_alone();
    if repeats < repeats_needed(confirmer, guesses, suspect.is_some()) {
        return confirmer.repeat(row, Purpose::Repeat);
    }

    let hypothesis = match suspect {
        Some(suspect) => Some(suspect),
        None => bisect_once(confirmer, unexplained)?,
    };
    if let Some(hypothesis) = hypothesis {
        confirmer.guesses.insert(row, guesses + 1);
        confirmer.add_hypothesis(hypothesis);
    }
    Ok(())
}

/// Takes one step of a bisection, and returns the hypothesis if that was the last.
fn bisect_once(confirmer: &mut Confirmer, rows: &RowSet) -> Result<Option<Hypothesis>, Stop> {
    let evidence = &confirmer.evidence;
    // Amid chance failures, one repeat saves bisecting a row that has no cause.
    let has_run_once = |&row: &usize| evidence.histories[row].runs_alone() < 2;
    if evidence.has_flaky_row()
        && let Some(row) = rows.iter().find(has_run_once)
    {
        confirmer.repeat(row, Purpose::Repeat)?;
        return Ok(None);
    }

    let mut builder = RowBuilder::new(evidence, confirmer.conditions());
    let baseline = confirmer.options.baseline_row.as_deref();
    match bisect::next_step(
        evidence,
        &mut builder,
        rows,
        baseline,
        &mut confirmer.random,
    ) {
        Step::Found(cause) => return Ok(Some(Hypothesis::new(Condition::of(&cause), evidence))),
        Step::TooNarrow(values) => confirmer.set_aside.unite(&evidence.holding(&values, rows)),
        Step::Run(values) => {
            confirmer.run_row(&values, Purpose::Narrow)?;
        }
    }
    Ok(None)
}

/// How often a row must fail again before more runs are spent on its cause. Each refuted guess
/// makes it likelier that the row failed by chance, unless repeats have always agreed so far.
fn repeats_needed(confirmer: &Confirmer, refuted_guesses: usize, has_suspect: bool) -> usize {
    // Bisecting is dear, so it never starts from a row that has failed only once.
    let least = usize::from(!has_suspect);
    if confirmer.evidence.has_flaky_row() {
        MAX_REPEATS
    } else if confirmer.is_steady() {
        least
    } else {
        refuted_guesses.clamp(least, MAX_REPEATS)
    }
}
