//! Messages that point into a model file. A place is a slice of the file's text.

use locarray_runtime::text::printable;
use std::fmt::Display;
use unicode_width::UnicodeWidthStr;

/// A long line is shown for this many characters on each side of the place.
const CONTEXT: usize = 70;

pub struct Source<'a> {
    name: &'a str,
    text: &'a str,
    line_starts: Vec<usize>,
    pub warnings: Vec<String>,
}

impl<'a> Source<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Self {
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1));
        Self { name, text, line_starts: line_starts.collect(), warnings: Vec::new() }
    }

    pub fn offset(&self, place: &str) -> usize {
        (place.as_ptr() as usize).saturating_sub(self.text.as_ptr() as usize).min(self.text.len())
    }

    /// The number of the line that `place` starts on, from 1.
    pub fn line(&self, place: &str) -> usize {
        self.line_starts.partition_point(|&start| start <= self.offset(place))
    }

    pub fn warn(&mut self, place: &str, message: impl Display) {
        self.warnings.push(format!("{}: line {}: {message}", self.name, self.line(place)));
    }

    /// `message`, above the line with carets under `place`.
    pub fn error(&self, place: &str, message: impl Display) -> anyhow::Error {
        let (number, offset) = (self.line(place), self.offset(place));
        let before: Vec<char> = self.text[self.line_starts[number - 1]..offset].chars().collect();
        let after = self.text[offset..].lines().next().unwrap_or_default();
        let shown = |text: String| printable(&text.replace('\t', " "));
        let left = shown(before[before.len().saturating_sub(CONTEXT)..].iter().collect());
        let right = shown(after.chars().take(CONTEXT).collect());
        let carets = shown(place.to_owned()).width().min(right.width()).max(1);
        let margin = " ".repeat(number.to_string().len());
        anyhow::anyhow!(
            "{}: line {number}: {message}\n {number} | {left}{right}\n {margin} | {}{}",
            self.name,
            " ".repeat(left.width()),
            "^".repeat(carets)
        )
    }
}
