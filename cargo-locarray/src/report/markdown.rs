//! The report as GitHub-flavoured Markdown. Text that could mean anything in Markdown, or to
//! GitHub, appears only as code.

use super::block::Block;
use super::finding::Finding;
use super::grid::{self, Grid};
use super::whole::Report;
use super::wording;

/// The table is cut down to about this many characters a line, which a job's summary can show.
const TABLE_WIDTH: usize = 160;

pub fn render(report: &Report, is_verbose: bool) -> String {
    let mut sections: Vec<String> = wording::sections(report, is_verbose)
        .iter()
        .map(|(finding, blocks)| section(finding, blocks, is_verbose))
        .collect();
    let rest: String = wording::rest_of_run_blocks(report)
        .iter()
        .map(render_block)
        .collect();
    if !rest.is_empty() {
        sections.push(format!("### {}\n{rest}", wording::REST_OF_RUN));
    }
    sections.join("\n")
}

fn section(finding: &Finding, blocks: &[Block], is_verbose: bool) -> String {
    let title = code(&wording::title(finding));
    let mut text = format!("### {title}: {}\n", wording::tally(finding));
    for block in blocks {
        text += &render_block(block);
    }
    if grid::is_wanted(finding, is_verbose) {
        let table = table(&Grid::fitted(finding, TABLE_WIDTH, grid::MAX_FITTED_ROWS));
        text += &format!("\n<details><summary>Rows</summary>\n\n{table}\n</details>\n");
    }
    text
}

fn render_block(block: &Block) -> String {
    let mut text = String::from("\n");
    if !block.label.is_empty() {
        text += &format!(
            "**{}:** {}{}\n\n",
            block.label,
            prose(&block.statement),
            note(&block.note)
        );
    }
    for detail in &block.details {
        text += &format!("- {}\n", code(detail.trim_start_matches("- ")));
    }
    if !block.excerpt.is_empty() {
        if !block.details.is_empty() {
            text += "\n";
        }
        text += &code_block(&block.excerpt.join("\n"));
    }
    for fact in &block.facts {
        text += &match fact.label {
            "" => format!("  - {}", code(&fact.text)),
            label => format!("- **{label}** {}", code(&fact.text)),
        };
        text += &note(&fact.note);
        text += "\n";
    }
    for (label, action) in &block.actions {
        text += &format!("- {label}: {}\n", code(action));
    }
    text
}

fn note(text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        format!(" ({})", prose(text))
    }
}

fn table(grid: &Grid) -> String {
    let mut text = String::from("| row | outcome |");
    for heading in &grid.headings {
        text += &format!(" {} |", code_in_cell(heading));
    }
    text += &format!("\n|{}\n", "---|".repeat(2 + grid.headings.len()));

    for row in &grid.rows {
        text += &format!("| {} | {} |", row.label, row.outcome.word());
        for cell in &row.cells {
            let label = code_in_cell(&cell.label);
            text += &if cell.is_blamed {
                format!(" ▶ **{label}** |")
            } else {
                format!(" {label} |")
            };
        }
        text += "\n";
    }

    if let Some(omitted) = &grid.omitted {
        text += &format!("\n{omitted}\n");
    }
    text
}

/// `text` as it is if it is plain words, and otherwise as code.
fn prose(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || " ,;:%".contains(c);
    // One word alone is likelier to be a name or a hash than a sentence.
    if text.contains(' ') && text.chars().all(is_plain) {
        text.into()
    } else {
        code(text)
    }
}

/// A `|` ends a table's cell even inside a code span.
fn code_in_cell(text: &str) -> String {
    code(text).replace('|', "\\|")
}

/// A fenced block that nothing in `text` can end.
fn code_block(text: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(text).max(2) + 1);
    format!("{fence}text\n{text}\n{fence}\n\n")
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).fold(0, usize::max)
}

/// A code span that nothing in `text` can end: its fence is longer than any run of backticks there.
fn code(text: &str) -> String {
    let longest_run = longest_backtick_run(text);
    let fence = "`".repeat(longest_run + 1);
    let padding = if longest_run > 0 || text.is_empty() {
        " "
    } else {
        ""
    };
    format!("{fence}{padding}{text}{padding}{fence}")
}
