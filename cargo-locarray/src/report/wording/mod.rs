//! What a report says of a finding, in any format for people.

mod conditions;
mod doubts;
mod evidence;
mod explore;
mod phrases;
mod reach;
mod run;
mod unresolved;
mod ways;

pub use doubts::stop_reason;
pub use phrases::title;
pub use run::{REST_OF_RUN, rest_of_run_blocks};

use super::block::{Block, Tone};
use super::finding::Finding;
use super::provenance::ExploreGap;
use locarray_diagnosis::Verdict;
use locarray_runtime::outcome::Outcome;
use locarray_runtime::text::{count, grouped};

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
    let diagnosis = &finding.diagnosis;
    let failed = diagnosis.array_rows_that(|outcome| outcome.failure().is_some());
    let flaky = diagnosis.array_rows_that(|outcome| matches!(outcome, Outcome::Flaky(_)));
    let unknown = diagnosis.array_rows_that(|outcome| *outcome == Outcome::Unknown);
    let noun = phrases::noun(finding);
    let explored = &finding.reach.explored;
    let rows = diagnosis.array_rows + explored.rows;
    if unknown.is_empty()
        && let Some(text) = reach::passing_tally(&finding.reach, noun)
    {
        return text;
    }
    if finding.verdict() == Verdict::Passed {
        return reach::tally_of_a_pass(&finding.reach, noun);
    }

    let failed = grouped((failed.len() + explored.failed) as u128);
    let mut text = format!("{failed} of {} failed", count(rows, noun));
    if let flaky @ 1.. = flaky.len() + explored.flaky {
        text += &format!(", {flaky} flaky");
    }
    if !unknown.is_empty() {
        text += &format!(", {} unknown", unknown.len());
    }
    if matches!(
        finding.provenance.explore_gap,
        Some(ExploreGap::Unfinished(_))
    ) {
        text += ", and explore never finished";
    }
    let has_only_repeated = explored.rows > 0 && finding.reach.rows == rows;
    if let Some(of_sweep) = reach::sweep_tally(&finding.reach, noun).filter(|_| !has_only_repeated)
    {
        text += &format!("; {of_sweep}");
    } else if diagnosis.extra_runs > 0 {
        text += &format!("; {}", count(diagnosis.extra_runs, "extra run"));
    }
    text
}

/// The body of the report. A plain pass has none.
pub fn blocks(finding: &Finding, is_verbose: bool) -> Vec<Block> {
    let diagnosis = &finding.diagnosis;
    let mut blocks = run::provenance_blocks(finding);
    blocks.extend(explore::order_block(finding));
    blocks.extend(conditions::shared_block(finding));
    blocks.extend(ways::way_blocks(finding, is_verbose));
    blocks.extend(doubts::shared_state_block(finding));
    blocks.extend(doubts::flaky_block(finding));
    blocks.extend(doubts::incomplete_block(finding));
    blocks.extend(explore::gap_block(finding));
    blocks.extend(reach::sweep_blocks(finding));
    blocks.extend(diagnosis.stop().map(doubts::stop_block));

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
