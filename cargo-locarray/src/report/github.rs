//! Annotations for GitHub Actions, at the line of each test's attribute.

use super::block::{Block, Tone};
use super::finding::{Finding, Subject};
use super::whole::Report;
use super::wording;
use locarray_diagnosis::Verdict;

pub fn annotations(report: &Report, is_verbose: bool) -> Vec<String> {
    let mut lines = Vec::new();
    for finding in report.with_results() {
        if finding.verdict() == Verdict::Passed {
            continue;
        }
        let properties = properties(finding);
        // An aside is no error of its own, and goes with what follows it.
        let blocks = wording::blocks(finding, is_verbose);
        for blocks in blocks.split_inclusive(|block| block.tone != Tone::Aside) {
            let messages: Vec<String> = blocks.iter().map(message).collect();
            lines.push(format!(
                "::error {properties}::{}",
                messages.join(&escape_data("\n"))
            ));
        }
    }
    for block in wording::rest_of_run_blocks(report) {
        lines.push(format!("::error title=locarray::{}", message(&block)));
    }
    lines
}

fn properties(finding: &Finding) -> String {
    let title = escape_property(&format!("locarray: {}", finding.name));
    match &finding.subject {
        Subject::Test(place) => {
            let file = escape_property(&place.annotated_file);
            format!("file={file},line={},title={title}", place.line)
        }
        _ => format!("title={title}"),
    }
}

fn message(block: &Block) -> String {
    let mut lines = vec![format!("{}: {}", block.label, block.statement)];
    lines.extend_from_slice(&block.details);
    for fact in &block.facts {
        let note = fact.bracketed_note();
        lines.push(match fact.label {
            "" => format!("  {}", fact.text),
            label => format!("{label}: {}{note}", fact.text),
        });
    }
    for (label, action) in &block.actions {
        lines.push(format!("{label}: {action}"));
    }
    escape_data(&lines.join("\n"))
}

fn escape_data(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

fn escape_property(text: &str) -> String {
    escape_data(text).replace(':', "%3A").replace(',', "%2C")
}
