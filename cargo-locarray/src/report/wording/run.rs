//! The blocks about the run itself: how far its outcomes can be trusted, and what else it had.

use super::phrases;
use crate::report::block::{Block, Tone};
use crate::report::finding::Finding;
use crate::report::provenance::{OtherFailure, Staleness};
use crate::report::whole::Report;
use locarray_diagnosis::Status;
use locarray_runtime::model::ArrayKind;
use locarray_runtime::text::count;

/// How many tests a block names. JSON has all.
const MAX_NAMED: usize = 8;

/// The heading of [`rest_of_run_blocks`].
pub const REST_OF_RUN: &str = "the rest of the run";

/// What a reader should know before trusting the outcomes of `finding`.
pub fn provenance_blocks(finding: &Finding) -> Vec<Block> {
    let provenance = &finding.provenance;
    let mut blocks = Vec::new();
    if let Some(staleness) = &provenance.staleness {
        let remedy = match staleness {
            Staleness::Unverified => "give `diagnose` the same, or use `cargo locarray test`",
            _ => "run the tests again",
        };
        blocks.push(Block::new(
            Tone::Unsure,
            "stale",
            &format!("{}; {remedy}", staleness.reason()),
        ));
    }
    blocks.extend(covering_block(finding));
    if !provenance.overruled.is_empty() {
        let rows = phrases::rows(finding, &provenance.overruled);
        let statement =
            format!("the harness and the record disagree on {rows}; the harness's verdict counts");
        let mut block = Block::new(Tone::Aside, "overruled", &statement);
        block.add_detail("a record cannot see what comes after a test returns: a destructor, a leak check, a runner's exit code");
        blocks.push(block);
    }
    blocks
}

/// Says that a covering array vouches for no suspect, unless confirming has left none.
fn covering_block(finding: &Finding) -> Option<Block> {
    let diagnosis = &finding.diagnosis;
    let has_suspect = diagnosis
        .causes
        .iter()
        .any(|cause| cause.status == Status::Suspected);
    let is_open = has_suspect || !diagnosis.unresolved.is_empty();
    (finding.kind == ArrayKind::Covering && is_open).then(|| {
        let statement =
            "a covering array alone promises no cause, and only confirming tells the suspects apart";
        Block::new(Tone::Aside, "note", statement)
    })
}

/// What the report has to say besides the findings that have results.
pub fn rest_of_run_blocks(report: &Report) -> Vec<Block> {
    let mut blocks = Vec::new();
    if !report.other_failures.is_empty() {
        let failures: Vec<String> = report.other_failures.iter().map(other_failure).collect();
        let statement = format!(
            "{} outside the rows of locating tests",
            count(failures.len(), "failure")
        );
        blocks.push(list_block("also failed", &statement, &failures));
    }

    let without_result = report
        .findings
        .iter()
        .filter(|finding| finding.provenance.has_no_result);
    let titles: Vec<String> = without_result.map(title_and_reason).collect();
    if !titles.is_empty() {
        let statement = format!(
            "{} did not run in this build; run the whole suite, or select fewer tests here",
            count(titles.len(), "locating test")
        );
        blocks.push(list_block("no result", &statement, &titles));
    }

    if !report.unbuilt_targets.is_empty() {
        let statement = format!(
            "the locating tests of {} did not compile, or were left out; run the whole suite, or \
             select fewer targets here",
            count(report.unbuilt_targets.len(), "target")
        );
        blocks.push(list_block("not built", &statement, &report.unbuilt_targets));
    }

    if !report.damaged_records.is_empty() {
        let statement = format!(
            "{} could not be read, so a test may be missing",
            count(report.damaged_records.len(), "record")
        );
        blocks.push(list_block("damaged", &statement, &report.damaged_records));
    }
    blocks
}

fn other_failure(failure: &OtherFailure) -> String {
    match &failure.name {
        Some(name) if is_test_of_known_failure(name) => format!(
            "{name} ({}): if its bug is fixed, remove it from `known`",
            failure.target
        ),
        Some(name) => format!("{name} ({})", failure.target),
        None if failure.target.starts_with('-') => {
            format!("`cargo test {}` {}", failure.target, failure.how)
        }
        None => format!("{} {}", failure.target, failure.how),
    }
}

fn is_test_of_known_failure(name: &str) -> bool {
    let number = name.rsplit_once("::known_").map(|(_, number)| number);
    number.is_some_and(|number| number.parse::<usize>().is_ok())
}

fn title_and_reason(finding: &Finding) -> String {
    let title = phrases::title(finding);
    match &finding.provenance.staleness {
        Some(Staleness::Edited(file)) => {
            format!("{title}: stale, as it last ran before {file} changed")
        }
        Some(_) => format!("{title}: stale, as it last ran in another build"),
        None => title,
    }
}

pub fn list_block(label: &str, statement: &str, items: &[String]) -> Block {
    let mut block = Block::new(Tone::Unsure, label, statement);
    for item in items.iter().take(MAX_NAMED) {
        block.add_detail(item);
    }
    if items.len() > MAX_NAMED {
        block.add_detail(&format!(
            "and {} more; --format json has all",
            items.len() - MAX_NAMED
        ));
    }
    block
}
