//! The report for a terminal. Colour adds nothing that the text does not say.

use super::Finding;
use super::grid::Grid;
use super::wording::{self, Tone};
use crate::output::{self, BOLD, DIM, GREEN, RED, YELLOW};
use anstyle::Style;
use locarray_runtime::diagnosis::Verdict;

pub fn render(findings: &[Finding], width: usize) -> String {
    // Failures go last, where the eye lands.
    let (quiet, loud): (Vec<&Finding>, Vec<&Finding>) =
        findings.iter().partition(|f| wording::blocks(f).is_empty());
    let passes = (!quiet.is_empty()).then(|| quiet.into_iter().map(heading).collect::<String>());
    passes
        .into_iter()
        .chain(loud.into_iter().map(|f| section(f, width)))
        .collect::<Vec<_>>()
        .join("\n")
}

fn heading(finding: &Finding) -> String {
    let style = if finding.diagnosis.verdict == Verdict::Passed { GREEN } else { RED };
    format!(
        "{BOLD}{}{BOLD:#}: {style}{}{style:#}\n",
        wording::title(finding),
        wording::tally(finding)
    )
}

fn section(finding: &Finding, width: usize) -> String {
    let mut text = heading(finding);
    for block in wording::blocks(finding) {
        let style = match block.tone {
            Tone::Confirmed => RED,
            Tone::Unsure => YELLOW,
            Tone::Aside => BOLD,
        };
        text +=
            &format!("\n  {style}{}:{style:#} {BOLD}{}{BOLD:#}\n", block.label, block.statement);
        text.extend(block.details.iter().map(|detail| format!("    {detail}\n")));
        text += if block.actions.is_empty() { "" } else { "\n" };
        for (label, action) in block.actions {
            text += &format!("  {DIM}{:<10}{DIM:#} {action}\n", format!("{label}:"));
        }
    }
    if super::grid::is_telling(finding) {
        text += &format!("\n{}", table(&Grid::fitted(finding, width)));
    }
    text
}

fn table(grid: &Grid) -> String {
    let headings = ["row", "outcome"].into_iter().chain(grid.headings.iter().map(String::as_str));
    let mut lines = vec![headings.map(|heading| (BOLD, heading.to_owned())).collect()];
    for line in &grid.lines {
        let (outcome, plain) = match line.outcome {
            "pass" => (GREEN, DIM),
            "FAIL" => (RED, Style::new()),
            _ => (YELLOW, Style::new()),
        };
        let cells = line.cells.iter().map(|(label, is_marked)| match is_marked {
            true => (RED, format!("*{label}")),
            false => (plain, label.clone()),
        });
        lines.push(
            [(plain, line.label.clone()), (outcome, line.outcome.into())]
                .into_iter()
                .chain(cells)
                .collect(),
        );
    }
    let omitted = grid.omitted.as_ref().map(|omitted| format!("  {DIM}({omitted}){DIM:#}\n"));
    output::aligned(&lines, "  ") + &omitted.unwrap_or_default()
}
