//! What a report says of a finding, in any format for people.

mod bugs;
mod causes;
mod conditions;
mod doubts;
mod evidence;
mod examples;
mod explore;
mod phrases;
mod reach;
mod run;
mod same_cause;
mod unresolved;

pub use doubts::stop_reason;
pub use phrases::title;
pub use run::{REST_OF_RUN, rest_of_run_blocks};
pub use same_cause::sections;

use super::block::{Block, Tone};
use super::finding::Finding;
use super::provenance::ExploreGap;
use locarray_diagnosis::{Stop, Verdict};
use locarray_runtime::outcome::{Failure, FailureKind};
use locarray_runtime::text::{count, grouped};

/// The most lines for one test, unless the report is verbose. More would not be read.
pub const MAX_LINES: usize = 30;

/// `3 of 10 rows failed, 1 flaky; 6 extra runs`
pub fn tally(finding: &Finding) -> String {
    let mut text = tally_of_rows(finding);
    if finding.reach.remembered_runs > 0 {
        let runs = count(finding.reach.remembered_runs, "run");
        text += &format!(" ({runs} remembered from an earlier command)");
    }
    let constraints = finding.model.constraints.iter();
    let known = constraints
        .filter(|constraint| constraint.avoids_known())
        .count();
    if known > 0 {
        text += &format!("; {} left out", count(known, "known failure"));
    }
    text
}

fn tally_of_rows(finding: &Finding) -> String {
    let (diagnosis, reach) = (&finding.diagnosis, &finding.reach);
    let noun = phrases::noun(finding);
    let mut counts = reach.in_bulk;
    for outcome in diagnosis.rows.outcomes().take(diagnosis.array_rows) {
        counts.add(outcome);
    }
    if counts.unknown == 0
        && let Some(text) = reach::passing_tally(reach, noun)
    {
        return text;
    }
    if finding.verdict() == Verdict::Passed {
        return reach::tally_of_a_pass(reach, noun);
    }

    // The rows that confirming chose say nothing of how often rows fail, and so count only where
    // no other has failed.
    let steady_failures = reach.failing_rows - reach.flaky_rows;
    if counts.failed == 0 && steady_failures > 0 {
        counts.rows = reach.rows + counts.unknown;
        counts.failed = steady_failures;
    }
    let all = if reach.exhaustive && reach.in_bulk.rows > 0 && counts.rows == reach.rows {
        "all "
    } else {
        ""
    };
    let rows = count(counts.rows, noun);
    let (failed, flaky) = (
        grouped(counts.failed as u128),
        grouped(counts.flaky as u128),
    );
    let mut text = match (counts.failed, counts.flaky) {
        (0, 1..) => format!("{flaky} of {all}{rows} both failed and passed"),
        (_, 0) => format!("{failed} of {all}{rows} failed{}", places(finding)),
        _ => format!(
            "{failed} of {all}{rows} failed{}, {flaky} flaky",
            places(finding)
        ),
    };
    if counts.unknown > 0 {
        text += &format!(", {} unknown", counts.unknown);
    }
    if matches!(
        finding.provenance.explore_gap,
        Some(ExploreGap::Unfinished(_))
    ) {
        text += ", and explore never finished";
    }
    if let Some(extent) = reach::extent_of_sweep(reach) {
        text += &format!("; {extent}");
    }
    if reach.confirming_runs > 0 {
        text += &format!("; {}", count(reach.confirming_runs, "extra run"));
    }
    text
}

/// `, in 4 places`, unless the rows that always failed did so in one way.
fn places(finding: &Finding) -> String {
    let diagnosis = &finding.diagnosis;
    let mut steady = diagnosis
        .ways
        .iter()
        .filter_map(|way| diagnosis.rows.outcome(way.simplest).failure());
    let is_a_place =
        |failure: &Failure| matches!(failure.kind, FailureKind::Panic { error: None, .. });
    match steady.clone().count() {
        0 | 1 => String::new(),
        places if steady.all(is_a_place) => format!(", in {places} places"),
        ways => format!(", in {ways} ways"),
    }
}

/// What a reader should know before the causes.
fn blocks_before(finding: &Finding) -> Vec<Block> {
    let mut blocks = run::provenance_blocks(finding);
    blocks.extend(explore::order_block(finding));
    blocks
}

/// Why the causes may not be the whole story.
fn blocks_after(finding: &Finding) -> Vec<Block> {
    let diagnosis = &finding.diagnosis;
    let mut blocks = Vec::from_iter(doubts::shared_state_block(finding));
    blocks.extend(doubts::flaky_block(finding));
    blocks.extend(doubts::incomplete_block(finding));
    blocks.extend(explore::gap_block(finding));
    blocks.extend(reach::sweep_blocks(finding));
    // The line on the unexplained rows has said that the search ended there.
    let is_said = |stop: &&Stop| **stop == Stop::NoShortRule && !diagnosis.unresolved.is_empty();
    blocks.extend(
        diagnosis
            .stop()
            .filter(|stop| !is_said(stop))
            .map(doubts::stop_block),
    );
    blocks
}

/// The body of the report. A plain pass has none.
pub fn blocks(finding: &Finding, is_verbose: bool) -> Vec<Block> {
    let mut blocks = blocks_before(finding);
    blocks.extend(conditions::shared_block(finding));
    let after = blocks_after(finding);

    // The heading and two hints take a line each, and a note takes two.
    let other_lines = 3
        + 2 * finding.notes.len()
        + blocks
            .iter()
            .chain(&after)
            .map(Block::height)
            .sum::<usize>();
    let max_lines = (!is_verbose).then(|| MAX_LINES.saturating_sub(other_lines));
    blocks.extend(causes::cause_blocks(finding, max_lines));
    blocks.extend(after);

    if finding.verdict() != Verdict::Passed
        && let Some(command) = &finding.confirm_command
        && let Some(last) = blocks.last_mut()
    {
        last.add_action("confirm", command);
    }
    if let Some(hint) = reach::hint_of_full_run(&finding.reach)
        && let Some(last) = blocks.last_mut()
    {
        last.add_action("exact", &hint);
    }
    for note in &finding.notes {
        blocks.push(Block::new(Tone::Aside, "note", note));
    }
    blocks
}
