//! Lays cells out in aligned columns.

use super::style::PLAIN;
use anstyle::Style;
use unicode_width::UnicodeWidthStr;

/// A style, and text that is printable already.
pub type Cell = (Style, String);

/// One line of text for each line of cells, with two spaces between columns.
pub fn aligned(lines: &[Vec<Cell>], indent: &str) -> String {
    let widths = column_widths(lines);
    let mut text = String::new();
    for line in lines {
        let cells: Vec<String> = line
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| padded(cell, width))
            .collect();
        text += &format!("{indent}{}\n", cells.join("  ").trim_end());
    }
    text
}

fn column_widths(lines: &[Vec<Cell>]) -> Vec<usize> {
    let mut widths = Vec::new();
    for line in lines {
        widths.resize(widths.len().max(line.len()), 0);
        for (width, (_, text)) in widths.iter_mut().zip(line) {
            *width = text.width().max(*width);
        }
    }
    widths
}

fn padded((style, text): &Cell, width: usize) -> String {
    // Escape codes around an empty cell would keep a line's trailing spaces from being trimmed.
    let style = if text.is_empty() { PLAIN } else { *style };
    let padding = " ".repeat(width - text.width());
    format!("{style}{text}{style:#}{padding}")
}
