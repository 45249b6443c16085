//! Prints whether an array is of the kind asked for and, if not, why.

use super::array;
use crate::terminal::output;
use anyhow::Result;
use locarray_runtime::array::{EXAMPLES, Request, Verification};
use locarray_runtime::model::{ArrayKind, Row};
use locarray_runtime::text::{count, printable};

/// `line_numbers` are where the rows stand in their file.
pub fn print(
    request: &Request,
    rows: &[Row],
    line_numbers: &[usize],
    found: &Verification,
) -> Result<()> {
    let model = request.model;
    let kind = request.kind.name();
    let mut lines = Vec::new();
    if found.is_flawless() {
        lines.push(format!(
            "{kind}: {}",
            array::size_and_bounds(request, rows.len())
        ));
    } else {
        let size = count(rows.len(), "row");
        lines.push(format!(
            "NOT {kind}: {size} at {}",
            array::strengths(request)
        ));
    }

    if found.uncovered > 0 {
        lines.push(array::share_covered(request, found));
    }

    let invalid = found.invalid_rows.iter().take(EXAMPLES).map(|&row| {
        let constraint = model
            .broken_by(&rows[row])
            .expect("an invalid row breaks a constraint");
        format!(
            "the row on line {} breaks {}",
            line_numbers[row], constraint.text
        )
    });
    let total = found.invalid_rows.len();
    lines.extend(section(
        &count(total, "invalid row"),
        total,
        invalid.collect(),
    ));

    let uncovered = found
        .uncovered_examples
        .iter()
        .map(|values| model.describe(values, " and "));
    let total = found.uncovered as usize;
    let heading = format!("{} uncovered", count(total, "interaction"));
    lines.extend(section(&heading, total, uncovered.collect()));

    let confused = found.confused_examples.iter().map(|[earlier, later]| {
        let earlier = model.describe(earlier, " and ");
        let later = model.describe(later, " and ");
        format!("{later} is in the same rows as {earlier}")
    });
    let total = found.confused as usize;
    let heading = format!("{} confused with another", count(total, "interaction"));
    lines.extend(section(&heading, total, confused.collect()));

    if found.is_flawless() && !model.constraints.is_empty() {
        // These counts are in no JSON, so scripts read them here: plain digits, and fixed words.
        let mut line = format!(
            "under the constraints: {} impossible interactions",
            found.impossible
        );
        if request.kind == ArrayKind::Locating {
            line += &format!(", {} indistinguishable pairs", found.indistinguishable);
        }
        lines.push(line);
    }
    let text: String = lines.iter().map(|line| printable(line) + "\n").collect();
    output::result(&text)
}

/// The lines about one kind of flaw, of which there are `total`.
fn section(heading: &str, total: usize, examples: Vec<String>) -> Vec<String> {
    if total == 0 {
        return Vec::new();
    }
    let mut lines = vec![format!("{heading}:")];
    lines.extend(examples.iter().map(|example| format!("  {example}")));
    if total > examples.len() {
        lines.push(format!("  and {} more", total - examples.len()));
    }
    lines
}
