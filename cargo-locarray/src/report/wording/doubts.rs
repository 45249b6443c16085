//! The blocks that say why a diagnosis may not be the whole story.

use super::phrases;
use crate::report::block::{Block, Tone};
use crate::report::finding::Finding;
use locarray_diagnosis::Stop;
use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::text::count;

pub fn shared_state_block(finding: &Finding) -> Option<Block> {
    let rows = finding.diagnosis.shared_state_rows();
    let failure = first_flaky_failure(finding, rows)?;

    let statement = format!(
        "these rows fail together and pass alone: {}",
        phrases::rows(finding, rows).trim_start_matches("rows ")
    );
    let mut block = Block::new(Tone::Unsure, "shared state", &statement);
    block.add_detail(&failure.describe());
    block.add_detail(
        "another row changes something that they use, such as a static, a lock or a file",
    );
    block.add_detail(if finding.provenance.explores {
        "reset it for each row: those of `explore` share a process, even under nextest"
    } else {
        "reset it for each row, or give each row a process with `cargo nextest run`"
    });
    Some(block)
}

/// The flaky rows that shared state does not account for.
pub fn flaky_block(finding: &Finding) -> Option<Block> {
    let diagnosis = &finding.diagnosis;
    let mut rows: Vec<usize> = (0..diagnosis.rows.len()).collect();
    rows.retain(|&row| matches!(diagnosis.rows.outcome(row), Outcome::Flaky(_)));
    rows.retain(|row| !diagnosis.shared_state_rows().contains(row));
    let failure = first_flaky_failure(finding, &rows)?;

    let statement = format!("{} both passed and failed", phrases::rows(finding, &rows));
    let mut block = Block::new(Tone::Unsure, "flaky", &statement);
    block.add_detail(&failure.describe());
    // No table has the values of a row outside the array.
    if rows[0] >= diagnosis.array_rows {
        let values = finding.model.describe_row(&diagnosis.rows[rows[0]]);
        block.add_detail(&format!("in {values}"));
    }
    match &diagnosis.passed_alone {
        Some(alone) if !alone.shows_shared_state => block.add_detail(&format!(
            "failed beside other rows, then passed {} alone: shared state, other variables, or a rare chance",
            count(alone.runs, "run")
        )),
        _ => block.add_detail(
            "something besides the factors decides: chance, timing, other tests or the environment",
        ),
    }
    Some(block)
}

fn first_flaky_failure<'a>(finding: &'a Finding, flaky_rows: &[usize]) -> Option<&'a Failure> {
    Some(finding.failure_of(*flaky_rows.first()?))
}

pub fn incomplete_block(finding: &Finding) -> Option<Block> {
    let unknown = finding
        .diagnosis
        .array_rows_that(|outcome| *outcome == Outcome::Unknown);
    let (unfinished, absent): (Vec<usize>, Vec<usize>) = unknown
        .iter()
        .partition(|row| finding.provenance.unfinished.contains(row));

    let mut lines = Vec::new();
    if !unfinished.is_empty() {
        let rows = phrases::rows(finding, &unfinished);
        lines.push(format!(
            "{rows} started and never finished: a crash, an exit or a hang"
        ));
    }
    if !absent.is_empty() && absent == finding.provenance.unselected {
        lines.push(format!(
            "{} did not run, as asked",
            phrases::rows(finding, &absent)
        ));
    } else if !absent.is_empty() {
        lines.push(format!("{} did not run", phrases::rows(finding, &absent)));
    }
    let (statement, details) = lines.split_first()?;

    let mut block = Block::new(Tone::Unsure, "incomplete", statement);
    for detail in details {
        block.add_detail(detail);
    }
    block.add_detail("an unknown row is evidence neither for a cause nor against it");
    Some(block)
}

pub fn stop_block(stop: &Stop) -> Block {
    let consequence = match stop {
        Stop::OutOfRuns => ", so more may be hidden; raise it to go on",
        Stop::NothingPasses => ", so new failures would prove nothing",
        Stop::NothingNewPasses { .. } => ", so their failures can confirm nothing",
        Stop::TooFlaky => ", so more runs would only narrow the suspects by luck",
        Stop::NoShortRule => "; raise --max-runs to go further",
        Stop::Interrupted | Stop::Blocked(_) => "",
    };
    // A compiler's error goes on for many lines.
    let reason = stop_reason(stop);
    let (first_line, rest) = reason.split_once('\n').unwrap_or((reason, ""));
    let statement = format!("{first_line}{consequence}");
    let mut block = Block::new(Tone::Aside, "confirming stopped", &statement);
    block.set_excerpt(rest);

    if let Stop::NothingNewPasses {
        rows_tried,
        failure,
    } = stop
    {
        block.add_detail(&format!(
            "{} tried; the first: {}",
            count(*rows_tried, "row"),
            failure.describe()
        ));
        block.add_detail(
            "such rows may lack a stored file, as in a snapshot test, or each may hold a cause",
        );
    }
    block
}

/// Why confirming ended early, as JSON reports give it.
pub fn stop_reason(stop: &Stop) -> &str {
    match stop {
        Stop::OutOfRuns => "--max-runs was reached",
        Stop::NothingPasses => "rows that had passed now fail",
        Stop::NothingNewPasses { .. } => "no row outside the array passed",
        Stop::TooFlaky => "the same rows fail in some runs and pass in others",
        Stop::NoShortRule => "more runs were finding only rarer conditions, or none",
        Stop::Interrupted => "interrupted",
        Stop::Blocked(reason) => reason,
    }
}
