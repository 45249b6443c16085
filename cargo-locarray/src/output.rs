//! The result goes to standard output, and everything else to standard error.

use anstyle::{AnsiColor, Style};
use anyhow::{Context, Result};
use locarray_runtime::{paths, text};
use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use unicode_width::UnicodeWidthStr;

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const RED: Style = AnsiColor::Red.on_default().bold();
pub const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
pub const GREEN: Style = AnsiColor::Green.on_default();

/// Prints the result exactly as it is.
pub fn result(text: &str) -> Result<()> {
    deliver(io::stdout(), text)
}

/// Prints the result, with its colours only where they are wanted.
pub fn styled_result(text: &str) -> Result<()> {
    deliver(anstream::stdout(), text)
}

fn deliver(mut stream: impl Write, text: &str) -> Result<()> {
    match stream.write_all(text.as_bytes()).and_then(|()| stream.flush()) {
        // The reader has all that it wants.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write the result"),
    }
}

pub fn error(error: &anyhow::Error) {
    say(RED, "error: ", format!("{error:#}"));
}

pub fn warning(message: impl Display) {
    say(YELLOW, "warning: ", message);
}

pub fn status(message: impl Display) {
    say(Style::new(), "", message);
}

fn say(style: Style, label: &str, message: impl Display) {
    let lines: Vec<String> = message.to_string().lines().map(text::printable).collect();
    let _ = writeln!(anstream::stderr(), "{style}{label}{style:#}{}", lines.join("\n"));
}

/// Replaces the file at `path` whole, or not at all.
pub fn write_file(path: &Path, text: &str) -> Result<()> {
    // Renaming would replace a link, or a device such as `/dev/stdout`.
    let is_special = path.symlink_metadata().is_ok_and(|found| !found.is_file());
    let written = if is_special { std::fs::write(path, text) } else { paths::replace(path, text) };
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// The text of the file at `path`, in whichever encoding it was saved.
pub fn read_file(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    text::decode(&bytes).map_err(|reason| anyhow::anyhow!("{}: {reason}", path.display()))
}

/// Lines of cells in aligned columns. A cell's text must be printable already.
pub fn aligned(lines: &[Vec<(Style, String)>], indent: &str) -> String {
    let mut widths = vec![0; lines.iter().map(Vec::len).max().unwrap_or_default()];
    for line in lines {
        widths
            .iter_mut()
            .zip(line)
            .for_each(|(width, (_, cell))| *width = cell.width().max(*width));
    }
    let mut text = String::new();
    for line in lines {
        let cells = line.iter().zip(&widths).map(|((style, cell), width)| {
            let style = if cell.is_empty() { Style::new() } else { *style };
            format!("{style}{cell}{style:#}{}", " ".repeat(width - cell.width()))
        });
        text += &format!("{indent}{}\n", cells.collect::<Vec<_>>().join("  ").trim_end());
    }
    text
}

/// `1 row`, `2 rows`.
pub fn count(number: usize, noun: &str) -> String {
    let digits = locarray_runtime::limits::grouped(number as u128);
    format!("{digits} {noun}{}", if number == 1 { "" } else { "s" })
}
