//! Messages that point into a model file. A *place* is a slice of the file's text.

use crate::terminal::abridged::abridged;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anyhow::anyhow;
use locarray_runtime::text::printable;
use std::fmt::Display;

/// A long line is shown for this many characters on each side of where the place starts. That is
/// enough to find the place by, and keeps a generated line of megabytes out of the message.
const CONTEXT_CHARACTERS: usize = 70;

/// The renderer would shorten a line wider than this. Lines are shortened here already, so this is
/// above the widest that remains, even if every character is escaped.
const RENDER_WIDTH: usize = 2_000;

pub struct Source<'a> {
    /// What messages call the file.
    name: &'a str,
    text: &'a str,
    /// The offset at which each line starts.
    line_starts: Vec<usize>,
    /// The file's lines before the text, if that is an excerpt.
    lines_before: usize,
    warnings: Vec<String>,
}

impl<'a> Source<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Self {
        let mut line_starts = vec![0];
        for (offset, _) in text.match_indices('\n') {
            line_starts.push(offset + 1);
        }
        Self {
            name,
            text,
            line_starts,
            lines_before: 0,
            warnings: Vec::new(),
        }
    }

    /// A source for `text`, which is what `place` says once its escapes are undone.
    pub fn excerpt(&self, place: &str, text: &'a str) -> Self {
        Self {
            lines_before: self.line_number(place) - 1,
            ..Self::new(self.name, text)
        }
    }

    pub fn take_warnings_of(&mut self, excerpt: Self) {
        self.warnings.extend(excerpt.warnings);
    }

    /// What follows `place` on the line where it ends.
    pub fn rest_of_line(&self, place: &str) -> &'a str {
        let end = self.offset(place) + place.len();
        self.text[end..].lines().next().unwrap_or("")
    }

    /// Where `place` starts in the text, in bytes.
    pub fn offset(&self, place: &str) -> usize {
        let offset = place.as_ptr().addr().checked_sub(self.text.as_ptr().addr());
        offset
            .filter(|&offset| offset <= self.text.len())
            .expect("a place is a slice of the file's text")
    }

    /// The number of the line that `place` starts on, from 1.
    pub fn line_number(&self, place: &str) -> usize {
        let offset = self.offset(place);
        self.lines_before + self.line_starts.partition_point(|&start| start <= offset)
    }

    pub fn warn(&mut self, place: &str, message: impl Display) {
        self.warnings.push(self.heading(place, message));
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.warnings
    }

    /// `message`, above the line with carets under `place`.
    pub fn error(&self, place: &str, message: impl Display) -> anyhow::Error {
        anyhow!("{}\n{}", self.heading(place, message), self.draw(place))
    }

    /// `message`, above the line with one caret where `place` starts.
    pub fn error_before(&self, place: &str, message: impl Display) -> anyhow::Error {
        self.error(&place[..0], message)
    }

    /// `message`, after the file's name and the line of `place`.
    pub fn heading(&self, place: &str, message: impl Display) -> String {
        let line_number = self.line_number(place);
        format!(
            "{}: line {line_number}: {}",
            self.name,
            abridged(&message.to_string())
        )
    }

    /// The line that `place` starts on, with carets under as much of `place` as is shown.
    fn draw(&self, place: &str) -> String {
        let line_number = self.line_number(place);
        let offset = self.offset(place);
        let line_start = self.line_starts[line_number - self.lines_before - 1];
        let rest_of_line = self.rest_of_line(&place[..0]);

        let before = last_characters(&self.text[line_start..offset]);
        let from_place = first_characters(rest_of_line);
        let (marked, after) = from_place.split_at(place.len().min(from_place.len()));

        // Escaping changes lengths, so the span is measured on the escaped parts.
        let mut line = escape(before);
        let span_start = line.len();
        line += &escape(marked);
        let span = span_start..line.len();
        line += &escape(after);

        let snippet = Snippet::source(line)
            .line_start(line_number)
            .annotation(AnnotationKind::Primary.span(span));
        let group = Group::with_level(Level::ERROR).element(snippet);
        Renderer::plain().term_width(RENDER_WIDTH).render(&[group])
    }
}

fn first_characters(text: &str) -> &str {
    match text.char_indices().nth(CONTEXT_CHARACTERS) {
        Some((end, _)) => &text[..end],
        None => text,
    }
}

fn last_characters(text: &str) -> &str {
    match text.char_indices().nth_back(CONTEXT_CHARACTERS - 1) {
        Some((start, _)) => &text[start..],
        None => text,
    }
}

/// `text` with nothing that could command a terminal. A tab is mere space in a model, so is shown
/// so.
fn escape(text: &str) -> String {
    printable(&text.replace('\t', " "))
}
