//! The report as one page, with no scripts and nothing to fetch.

use super::block::{Block, Tone};
use super::finding::Finding;
use super::grid::{self, Grid, GridOutcome, GridRow};
use super::rates::{self, ValueRate};
use super::whole::Report;
use super::wording;
use locarray_diagnosis::Verdict;
use locarray_runtime::text::{count, grouped, printable};

const STYLE_SHEET: &str = include_str!("page.css");

pub fn render(report: &Report, is_verbose: bool) -> String {
    // A page is read from the top, so failures go first.
    let mut ordered = wording::sections(report, is_verbose);
    ordered.sort_by_key(|(finding, _)| finding.verdict() == Verdict::Passed);
    let mut sections: String = ordered
        .iter()
        .map(|(finding, blocks)| section(finding, blocks, is_verbose))
        .collect();

    let rest: String = wording::rest_of_run_blocks(report)
        .iter()
        .map(render_block)
        .collect();
    if !rest.is_empty() {
        let heading = wording::REST_OF_RUN;
        sections.insert_str(
            0,
            &format!("<section>\n<h2>{heading}</h2>\n{rest}</section>\n"),
        );
    }
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>locarray report</title>\n<style>\n{STYLE_SHEET}</style>\n</head>\n<body>\n\
         <h1>locarray report</h1>\n{sections}</body>\n</html>\n"
    )
}

fn section(finding: &Finding, blocks: &[Block], is_verbose: bool) -> String {
    let title = escape(&wording::title(finding));
    let verdict = finding.verdict().word();
    let tally = wording::tally(finding);
    let blocks: String = blocks.iter().map(render_block).collect();
    let open = if grid::is_wanted(finding, is_verbose) {
        " open"
    } else {
        ""
    };
    let table = table(&Grid::whole(finding));
    let rates = if grid::is_worth_showing(finding) {
        rates_chart(finding)
    } else {
        String::new()
    };
    format!(
        "<section>\n<h2>{title} <span class=\"verdict {verdict}\">{verdict}</span></h2>\n\
         <p>{tally}</p>\n{blocks}{rates}\
         <details{open}><summary>Rows</summary>\n<div class=\"scroll\">{table}</div></details>\n\
         </section>\n"
    )
}

fn render_block(block: &Block) -> String {
    let class = match block.tone {
        Tone::Confirmed => "confirmed",
        Tone::Unsure => "unsure",
        Tone::Aside => "aside",
    };
    let mut html = format!("<div class=\"block {class}\">");
    if !block.label.is_empty() {
        let statement = escape(&block.statement);
        html += &format!("<h3><span>{}:</span> {statement}", block.label);
        if !block.note.is_empty() {
            html += &format!(" <small>{}</small>", escape(&block.note));
        }
        html += "</h3>";
    }
    for detail in &block.details {
        html += &format!("<p>{}</p>", escape(detail));
    }
    if !block.excerpt.is_empty() {
        html += &format!("<pre>{}</pre>", escape(&block.excerpt.join("\n")));
    }
    if !block.facts.is_empty() {
        html += "<dl>";
        for fact in &block.facts {
            let text = escape(&fact.text);
            let note = escape(&fact.note);
            html += &format!(
                "<dt>{}</dt><dd><b>{text}</b> <small>{note}</small></dd>",
                fact.label
            );
        }
        html += "</dl>";
    }
    for (label, text) in &block.actions {
        html += &format!("<p>{label}: <code>{}</code></p>", escape(text));
    }
    html + "</div>\n"
}

/// A bar for each value: the share of its rows that failed.
fn rates_chart(finding: &Finding) -> String {
    let rows = count(finding.diagnosis.unbiased_rows, "row");
    let mut html = format!(
        "<details open><summary>How often each value failed, in {rows}</summary>\n<div class=\"rates\">\n"
    );
    for rates in rates::by_factor(finding) {
        let factor = &finding.model.factors[rates.factor];
        html += &format!("<div><h4>{}</h4>", escape(&printable(&factor.name)));
        for (label, &rate) in factor.values.iter().zip(&rates.values) {
            html += &rate_bar(label, rate);
        }
        html += "</div>\n";
    }
    html + "</div></details>\n"
}

fn rate_bar(label: &str, rate: ValueRate) -> String {
    let label = escape(&printable(label));
    let percent = 100.0 * rate.share().unwrap_or(0.0);
    let failed = grouped(rate.failed as u128);
    let ran = grouped(rate.ran as u128);
    format!(
        "<span title=\"{label}\">{label}</span><i><i style=\"width:{percent:.0}%\"></i></i><small>{failed}/{ran}</small>"
    )
}

fn table(grid: &Grid) -> String {
    let mut html = String::from("<table>\n<thead><tr><th>row</th><th>outcome</th>");
    for heading in &grid.headings {
        html += &format!("<th>{}</th>", escape(heading));
    }
    html += "</tr></thead>\n<tbody>\n";
    html.extend(grid.rows.iter().map(table_row));
    html += "</tbody></table>";
    if let Some(omitted) = &grid.omitted {
        html += &format!("<p>{omitted}</p>");
    }
    html
}

fn table_row(row: &GridRow) -> String {
    let class = match row.outcome {
        GridOutcome::Passed => "pass",
        GridOutcome::Failed => "fail",
        GridOutcome::Flaky => "flaky",
        GridOutcome::Unknown => "unknown",
    };
    let outcome = row.outcome.word();
    let mut html = format!(
        "<tr class=\"{class}\"><th>{}</th><td class=\"outcome\">{outcome}</td>",
        row.label
    );
    for cell in &row.cells {
        let attributes = if cell.is_blamed {
            " class=\"cause\""
        } else {
            ""
        };
        html += &format!("<td{attributes}>{}</td>", escape(&cell.label));
    }
    html + "</tr>\n"
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
