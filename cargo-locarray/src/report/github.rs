//! Annotations for GitHub Actions, at the line of each test's attribute.

use super::{Finding, Subject, wording};
use locarray_runtime::diagnosis::Verdict;

pub fn annotations(findings: &[Finding]) -> Vec<String> {
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    let mut lines = Vec::new();
    for finding in findings.iter().filter(|finding| finding.diagnosis.verdict != Verdict::Passed) {
        let place = match &finding.subject {
            Subject::Test(place) => {
                format!("file={},line={},", property(&place.annotated_file), place.line)
            }
            _ => String::new(),
        };
        for block in wording::blocks(finding) {
            let mut message = vec![format!("{}: {}", block.label, block.statement)];
            message.extend(block.details);
            message
                .extend(block.actions.iter().map(|(label, action)| format!("{label}: {action}")));
            let title = property(&format!("locarray: {}", finding.name));
            lines.push(format!("::error {place}title={title}::{}", data(&message.join("\n"))));
        }
    }
    lines
}
