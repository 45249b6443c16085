//! The report as GitHub-flavoured Markdown. Users' text appears only inside code spans.

use super::grid::{self, Grid};
use super::{Finding, wording};

/// The table is cut down to about this many characters a line.
const WIDTH: usize = 160;

pub fn render(findings: &[Finding]) -> String {
    findings.iter().map(section).collect::<Vec<_>>().join("\n")
}

fn section(finding: &Finding) -> String {
    let mut text = format!("### {}: {}\n", code(&wording::title(finding)), wording::tally(finding));
    for block in wording::blocks(finding) {
        text += &format!("\n**{}:** {}\n\n", block.label, code(&block.statement));
        text.extend(
            block
                .details
                .iter()
                .map(|detail| format!("- {}\n", code(detail.trim_start_matches("- ")))),
        );
        text.extend(
            block.actions.iter().map(|(label, action)| format!("- {label}: {}\n", code(action))),
        );
    }
    if grid::is_telling(finding) {
        text += &format!(
            "\n<details><summary>Rows</summary>\n\n{}\n</details>\n",
            table(&Grid::fitted(finding, WIDTH))
        );
    }
    text
}

fn table(grid: &Grid) -> String {
    let cell = |text: &String| code(text).replace('|', "\\|");
    let headings: String =
        grid.headings.iter().map(|heading| format!(" {} |", cell(heading))).collect();
    let mut text =
        format!("| row | outcome |{headings}\n|{}\n", "---|".repeat(2 + grid.headings.len()));
    for line in &grid.lines {
        let cells = line.cells.iter().map(|(label, is_marked)| match is_marked {
            true => format!(" ▶ **{}** |", cell(label)),
            false => format!(" {} |", cell(label)),
        });
        text += &format!("| {} | {} |{}\n", line.label, line.outcome, cells.collect::<String>());
    }
    text + &grid.omitted.as_ref().map(|omitted| format!("\n{omitted}\n")).unwrap_or_default()
}

/// A code span, which nothing in `text` can end: its fence is longer than any run of backticks
/// there.
fn code(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or_default();
    let (fence, pad) =
        ("`".repeat(longest + 1), if longest > 0 || text.is_empty() { " " } else { "" });
    format!("{fence}{pad}{text}{pad}{fence}")
}
