//! Annotations for GitHub Actions, at the line of each test's attribute.

use super::block::{Block, bracketed};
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
        let messages: Vec<String> = wording::blocks(finding, is_verbose)
            .iter()
            .map(message)
            .collect();
        lines.push(format!(
            "::error {properties}::{}",
            messages.join(&escape_data("\n"))
        ));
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
    let mut lines = Vec::new();
    if !block.label.is_empty() {
        lines.push(format!(
            "{}: {}{}",
            block.label,
            block.statement,
            bracketed(&block.note)
        ));
    }
    lines.extend_from_slice(&block.details);
    lines.extend_from_slice(&block.excerpt);
    for fact in &block.facts {
        let note = bracketed(&fact.note);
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
