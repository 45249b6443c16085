//! The lines that the command adds to a record after the run, so that a later `diagnose` knows all
//! that this one did. Earlier releases pass over them.

use super::further::FurtherRuns;
use super::test_results::TestResults;
use crate::stored::StoredOutcome;
use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::stored::exploration::EVENT_ROW;
use serde::{Deserialize, Serialize};
use std::fs::OpenOptions;
use std::io::Write;
use std::mem::discriminant;

/// This is a stored type. Of several lines of one kind, the last counts.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Postscript {
    /// The harness's verdicts, where they differ from the rows' own.
    Verdicts(Vec<Verdict>),
    Further(Box<FurtherRuns>),
}

#[derive(Serialize, Deserialize)]
struct Verdict {
    /// From 1; or [`EVENT_ROW`], where the test that `explore` adds has failed.
    row: usize,
    /// Unknown for a row that the harness never saw the end of.
    outcome: StoredOutcome,
}

/// Applies the postscripts among the lines of a record.
pub(super) fn apply(text: &str, results: &mut TestResults) {
    let lines = text
        .lines()
        .filter(|line| line.starts_with("{\"verdicts\"") || line.starts_with("{\"further\""));
    for line in lines {
        match serde_json::from_str(line) {
            Ok(Postscript::Verdicts(verdicts)) => apply_verdicts(verdicts, results),
            Ok(Postscript::Further(further)) if further.fits(&results.test.plan.model) => {
                results.further = Some(*further)
            }
            // It was cut short. What it held is unknown, so this run cannot count as a pass.
            _ => results.further = Some(FurtherRuns::lost()),
        }
    }
}

fn apply_verdicts(verdicts: Vec<Verdict>, results: &mut TestResults) {
    for Verdict { row, outcome } in verdicts {
        if row == EVENT_ROW {
            results.explored.note_failure();
        }
        let Some(position) = row
            .checked_sub(1)
            .filter(|&position| position < results.outcomes.len())
        else {
            continue;
        };
        let outcome = Outcome::from(outcome);
        results
            .unfinished
            .retain(|&unfinished| unfinished != position);
        if outcome == Outcome::Unknown {
            results.unfinished.push(position);
        } else if results.outcomes[position] != Outcome::Unknown
            && discriminant(&results.outcomes[position]) != discriminant(&outcome)
        {
            results.overruled.push(position);
        }
        results.outcomes[position] = outcome;
    }
    results.unfinished.sort_unstable();
}

/// Notes in the record where `results` differ from those that were `recorded`.
pub(super) fn note_verdicts(results: &TestResults, recorded: &TestResults) {
    let mut verdicts = Vec::new();
    for (position, outcome) in results.outcomes.iter().enumerate() {
        if *outcome != recorded.outcomes[position] {
            verdicts.push(Verdict {
                row: position + 1,
                outcome: outcome.clone().into(),
            });
        }
    }
    if results.explored.shows_failure() && !recorded.explored.shows_failure() {
        verdicts.push(Verdict {
            row: EVENT_ROW,
            outcome: Outcome::Failed(Failure::plain("failed")).into(),
        });
    }
    if !verdicts.is_empty() {
        append(results, &Postscript::Verdicts(verdicts));
    }
}

/// Notes `further` in the record of `results`.
pub fn note_further(results: &TestResults, further: FurtherRuns) {
    append(results, &Postscript::Further(Box::new(further)));
}

/// A record that cannot be written changes no verdict.
fn append(results: &TestResults, postscript: &Postscript) {
    let Some(path) = &results.record_file else {
        return;
    };
    let line =
        serde_json::to_string(postscript).expect("a postscript has no maps, so it is valid JSON");
    if let Ok(mut file) = OpenOptions::new().append(true).open(path) {
        // The first line end closes a line that a crash left unfinished.
        let _ = file.write_all(format!("\n{line}\n").as_bytes());
    }
}
