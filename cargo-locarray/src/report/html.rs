//! The report as one page, with no scripts and nothing to fetch.

use super::Finding;
use super::grid::Grid;
use super::wording::{self, Block, Tone};
use locarray_runtime::diagnosis::Verdict;

pub fn render(findings: &[Finding]) -> String {
    let mut ordered: Vec<&Finding> = findings.iter().collect();
    ordered.sort_by_key(|finding| finding.diagnosis.verdict == Verdict::Passed);
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>locarray report</title>\n<style>\n{}</style>\n</head>\n<body>\n\
         <h1>locarray report</h1>\n{}</body>\n</html>\n",
        include_str!("page.css"),
        ordered.into_iter().map(section).collect::<String>()
    )
}

fn section(finding: &Finding) -> String {
    let verdict = finding.diagnosis.verdict.word();
    format!(
        "<section>\n<h2>{} <span class=\"verdict {verdict}\">{verdict}</span></h2>\n<p>{}</p>\n{}\
         <details{}><summary>Rows</summary>\n<div class=\"scroll\">{}</div></details>\n</section>\n",
        escape(&wording::title(finding)),
        wording::tally(finding),
        wording::blocks(finding).iter().map(block).collect::<String>(),
        if finding.diagnosis.verdict == Verdict::Passed { "" } else { " open" },
        table(&Grid::whole(finding)),
    )
}

fn block(block: &Block) -> String {
    let class = match block.tone {
        Tone::Confirmed => "confirmed",
        Tone::Unsure => "unsure",
        Tone::Aside => "aside",
    };
    let details = block.details.iter().map(|detail| format!("<p>{}</p>", escape(detail)));
    let actions = block
        .actions
        .iter()
        .map(|(label, text)| format!("<p>{label}: <code>{}</code></p>", escape(text)));
    let body: String = details.chain(actions).collect();
    format!(
        "<div class=\"block {class}\"><h3><span>{}:</span> {}</h3>{body}</div>\n",
        block.label,
        escape(&block.statement)
    )
}

fn table(grid: &Grid) -> String {
    let headings: String =
        grid.headings.iter().map(|name| format!("<th>{}</th>", escape(name))).collect();
    let lines = grid.lines.iter().map(|line| {
        let cells = line.cells.iter().map(|(label, is_marked)| match is_marked {
            true => format!("<td class=\"cause\">{}</td>", escape(label)),
            false => format!("<td>{}</td>", escape(label)),
        });
        let class = line.outcome.to_lowercase().replace('?', "unknown");
        let (label, outcome, cells) = (&line.label, line.outcome, cells.collect::<String>());
        format!("<tr class=\"{class}\"><th>{label}</th><td class=\"outcome\">{outcome}</td>{cells}</tr>\n")
    });
    let lines: String = lines.collect();
    format!(
        "<table>\n<thead><tr><th>row</th><th>outcome</th>{headings}</tr></thead>\n<tbody>\n{lines}</tbody></table>"
    )
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
