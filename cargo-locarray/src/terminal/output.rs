//! The result goes to standard output, and everything else to standard error.

use super::style::{PLAIN, RED, YELLOW};
use anstyle::Style;
use anyhow::{Context, Result};
use locarray_runtime::text::printable;
use std::fmt::Display;
use std::io::{self, Write};

/// The width of a report that goes to a pipe or a file.
const DEFAULT_WIDTH: usize = 80;

/// Prints the result exactly as it is.
pub fn result(text: &str) -> Result<()> {
    write_result(io::stdout(), text)
}

/// Prints the result, with its colours only where they are wanted.
pub fn styled_result(text: &str) -> Result<()> {
    write_result(anstream::stdout(), text)
}

fn write_result(mut stream: impl Write, text: &str) -> Result<()> {
    match stream
        .write_all(text.as_bytes())
        .and_then(|()| stream.flush())
    {
        // A reader such as `head` has all that it wants.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write the result"),
    }
}

/// How many columns the result may take.
pub fn width() -> usize {
    if let Some(columns) = std::env::var("COLUMNS")
        .ok()
        .and_then(|text| text.parse().ok())
    {
        return columns;
    }
    terminal_size::terminal_size_of(io::stdout()).map_or(DEFAULT_WIDTH, |(width, _)| width.0.into())
}

pub fn error(error: &anyhow::Error) {
    write_message(RED, "error: ", format!("{error:#}"));
}

pub fn warning(message: impl Display) {
    write_message(YELLOW, "warning: ", message);
}

pub fn status(message: impl Display) {
    write_message(PLAIN, "", message);
}

fn write_message(style: Style, label: &str, message: impl Display) {
    let lines: Vec<String> = message.to_string().lines().map(printable).collect();
    // There is nowhere left to report a failure to write to standard error.
    let _ = writeln!(
        anstream::stderr(),
        "{style}{label}{style:#}{}",
        lines.join("\n")
    );
}
