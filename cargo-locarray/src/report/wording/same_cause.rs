//! Tells once of tests that fail for the same cause.

use super::{blocks, blocks_after, blocks_before, conditions, phrases, run};
use crate::report::block::Block;
use crate::report::finding::Finding;
use crate::report::whole::Report;
use locarray_diagnosis::Verdict;
use locarray_runtime::text::count;

/// Each finding that gets a section, with its blocks. Unless `is_verbose`, one that has just the
/// causes of an earlier one is only named there.
pub fn sections(report: &Report, is_verbose: bool) -> Vec<(&Finding, Vec<Block>)> {
    let mut groups: Vec<(Option<Vec<String>>, Vec<&Finding>)> = Vec::new();
    for finding in report.with_results() {
        let causes = all_that_it_says(finding).filter(|_| !is_verbose);
        match groups
            .iter_mut()
            .find(|(known, _)| causes.is_some() && *known == causes)
        {
            Some((_, findings)) => findings.push(finding),
            None => groups.push((causes, vec![finding])),
        }
    }

    let mut sections = Vec::new();
    for (_, findings) in groups {
        let mut blocks = blocks(findings[0], is_verbose);
        if findings.len() > 1 {
            blocks.push(same_cause_block(findings[0], &findings[1..]));
        }
        sections.push((findings[0], blocks));
    }
    sections
}

/// The causes of `finding` in words, unless it has more to say than those.
fn all_that_it_says(finding: &Finding) -> Option<Vec<String>> {
    let is_plain = finding.verdict() == Verdict::Located
        && finding.notes.is_empty()
        && blocks_before(finding).is_empty()
        && blocks_after(finding).is_empty();
    let mut causes: Vec<String> = finding
        .diagnosis
        .causes
        .iter()
        .map(|cause| {
            format!(
                "{} {}",
                cause.status.word(),
                conditions::condition(finding, &cause.condition)
            )
        })
        .collect();
    causes.sort();
    is_plain.then_some(causes)
}

/// The same values can be those of another bug, so each message that differs is given.
fn same_cause_block(first: &Finding, others: &[&Finding]) -> Block {
    let mut lines = Vec::new();
    for &other in others {
        let title = phrases::title(other);
        let mut failures = Vec::from_iter(other.diagnosis.ways.iter().map(|way| &way.failure));
        failures.retain(|failure| {
            let mut told = first.diagnosis.ways.iter();
            !told.any(|way| way.failure.reads_like(failure))
        });
        if failures.is_empty() {
            lines.push(title.clone());
        }
        for failure in failures {
            lines.push(format!("{title}: {}", failure.describe()));
        }
    }
    let statement = format!("{} (--verbose)", count(others.len(), "more test"));
    run::list_block("same cause", &statement, &lines)
}
