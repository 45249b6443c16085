//! The report for a terminal. Colour adds nothing that the text does not say.

use super::block::{Block, Tone, bracketed};
use super::finding::Finding;
use super::grid::{self, Grid, GridOutcome, GridRow};
use super::whole::Report;
use super::wording;
use crate::terminal::columns::{self, Cell};
use crate::terminal::style::{BOLD, DIM, GREEN, PLAIN, RED, YELLOW};
use locarray_diagnosis::Verdict;
use unicode_width::UnicodeWidthStr;

/// A table of fewer rows than this is left out.
const MIN_TABLE_ROWS: usize = 4;
/// The table's gap, heading and footnote.
const TABLE_FRAME_LINES: usize = 3;
/// Notes start in one column, unless a text is longer than this.
const MAX_ALIGNED_TEXT: usize = 60;

pub fn render(report: &Report, is_verbose: bool, width: usize) -> String {
    let mut passes = String::new();
    let mut sections = Vec::new();
    for (finding, blocks) in wording::sections(report, is_verbose) {
        if blocks.is_empty() {
            passes += &heading(finding);
        } else {
            sections.push(section(finding, &blocks, is_verbose, width));
        }
    }

    let rest = wording::rest_of_run_blocks(report);
    if !rest.is_empty() {
        let blocks: Vec<String> = rest.iter().map(render_block).collect();
        sections.push(format!(
            "{BOLD}{}{BOLD:#}\n\n{}",
            wording::REST_OF_RUN,
            blocks.join("\n")
        ));
    }

    // Failures go last, where the eye lands.
    if !passes.is_empty() {
        sections.insert(0, passes);
    }
    sections.join("\n")
}

fn heading(finding: &Finding) -> String {
    let style = if finding.verdict() == Verdict::Passed {
        GREEN
    } else {
        RED
    };
    let title = wording::title(finding);
    let tally = wording::tally(finding);
    format!("{BOLD}{title}{BOLD:#}: {style}{tally}{style:#}\n")
}

fn section(finding: &Finding, blocks: &[Block], is_verbose: bool, width: usize) -> String {
    let mut text = heading(finding);
    for block in blocks {
        text += "\n";
        text += &render_block(block);
    }

    let mut table_rows = grid::MAX_FITTED_ROWS;
    if !is_verbose {
        let lines_left =
            wording::MAX_LINES.saturating_sub(text.lines().count() + TABLE_FRAME_LINES);
        table_rows = table_rows.min(lines_left);
    }
    if grid::is_wanted(finding, is_verbose) && table_rows >= MIN_TABLE_ROWS {
        text += "\n";
        text += &table(&Grid::fitted(finding, width, table_rows));
    }
    text
}

fn render_block(block: &Block) -> String {
    let style = match block.tone {
        Tone::Confirmed => RED,
        Tone::Unsure => YELLOW,
        Tone::Aside => BOLD,
    };
    let mut text = String::new();
    let mut indent = "  ";
    if !block.label.is_empty() {
        let note = dimmed(&bracketed(&block.note));
        text += &format!(
            "  {style}{}:{style:#} {BOLD}{}{BOLD:#}{note}\n",
            block.label, block.statement
        );
        indent = "    ";
    }
    for detail in &block.details {
        text += &format!("    {detail}\n");
    }
    for line in &block.excerpt {
        text += format!("    {line}").trim_end();
        text += "\n";
    }
    let labels = block.facts.iter().map(|fact| fact.label.len());
    let label_width = labels.fold(0, usize::max);
    let text_widths = block
        .facts
        .iter()
        .filter(|fact| !fact.note.is_empty())
        .map(|fact| fact.text.width());
    let text_width = text_widths
        .filter(|&width| width <= MAX_ALIGNED_TEXT)
        .fold(0, usize::max);
    for fact in &block.facts {
        let label = format!("{:>label_width$}", fact.label);
        text += &format!("{indent}{style}{label}{style:#}  {}", fact.text);
        if !fact.note.is_empty() {
            text += &" ".repeat(text_width.saturating_sub(fact.text.width()));
            text += &dimmed(&bracketed(&fact.note));
        }
        text += "\n";
    }

    if !block.actions.is_empty() {
        text += "\n";
    }
    for (label, action) in &block.actions {
        let label = format!("{label}:");
        text += &format!("  {DIM}{label:<10}{DIM:#} {action}\n");
    }
    text
}

fn dimmed(text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        format!("{DIM}{text}{DIM:#}")
    }
}

fn table(grid: &Grid) -> String {
    let mut headings = vec![(BOLD, "row".to_owned()), (BOLD, "outcome".to_owned())];
    headings.extend(grid.headings.iter().map(|heading| (BOLD, heading.clone())));

    let mut lines = vec![headings];
    lines.extend(grid.rows.iter().map(cells));
    let mut text = columns::aligned(&lines, "  ");
    if let Some(omitted) = &grid.omitted {
        text += &format!("  {DIM}({omitted}){DIM:#}\n");
    }
    text
}

fn cells(row: &GridRow) -> Vec<Cell> {
    let outcome_style = match row.outcome {
        GridOutcome::Passed => GREEN,
        GridOutcome::Failed => RED,
        GridOutcome::Flaky | GridOutcome::Unknown => YELLOW,
    };
    let row_style = if row.outcome == GridOutcome::Passed {
        DIM
    } else {
        PLAIN
    };

    let mut cells = vec![
        (row_style, row.label.clone()),
        (outcome_style, row.outcome.word().to_owned()),
    ];
    for cell in &row.cells {
        if cell.is_blamed {
            cells.push((RED, format!("*{}", cell.label)));
        } else {
            cells.push((row_style, cell.label.clone()));
        }
    }
    cells
}
