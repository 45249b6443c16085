//! The phrases that blocks are made of.

use crate::report::finding::{Finding, Subject};
use locarray_runtime::text::{count, printable};

/// How many row numbers are listed: about what fits on a line beside its sentence.
const MAX_LISTED_ROWS: usize = 12;

/// `prints (tests/printer.rs:3)`
pub fn title(finding: &Finding) -> String {
    match &finding.subject {
        Subject::Test(place) => {
            printable(&format!("{} ({}:{})", finding.name, place.file, place.line))
        }
        _ => printable(&finding.name),
    }
}

/// What a row is called.
pub fn noun(finding: &Finding) -> &'static str {
    if matches!(finding.subject, Subject::Features) {
        "build"
    } else {
        "row"
    }
}

/// `04, 05, 10`
pub fn row_numbers(finding: &Finding, rows: &[usize]) -> String {
    let listed = rows.iter().take(MAX_LISTED_ROWS);
    let mut labels: Vec<String> = listed.map(|&row| finding.row_label(row)).collect();
    if rows.len() > MAX_LISTED_ROWS {
        labels.push(format!("... ({} in all)", rows.len()));
    }
    labels.join(", ")
}

/// `row 04`, or `rows 04, 05 and 3 extra rows`. The positions must be in order.
pub fn rows(finding: &Finding, rows: &[usize]) -> String {
    let first_further = rows.partition_point(|&row| row < finding.diagnosis.array_rows);
    let (in_array, further) = rows.split_at(first_further);

    let mut parts = Vec::new();
    if !in_array.is_empty() {
        let noun = if in_array.len() == 1 { "row" } else { "rows" };
        parts.push(format!("{noun} {}", row_numbers(finding, in_array)));
    }
    if !further.is_empty() {
        parts.push(count(further.len(), "extra row"));
    }
    parts.join(" and ")
}
