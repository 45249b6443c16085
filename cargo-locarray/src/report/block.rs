//! The unit that a report is made of. Its text is printable, and not yet escaped for any format.

use locarray_runtime::text::printable;

/// How sure a block is, which formats show by colour.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Confirmed,
    Unsure,
    Aside,
}

/// One line of a block's table, such as "only when", a condition, and how often it then fails.
pub struct Fact {
    /// It is empty where the line goes on from the one before.
    pub label: &'static str,
    pub text: String,
    /// It may be empty.
    pub note: String,
}

impl Fact {
    /// The note as it follows the text, or nothing.
    pub fn bracketed_note(&self) -> String {
        if self.note.is_empty() {
            String::new()
        } else {
            format!("  ({})", self.note)
        }
    }
}

/// A labelled statement, with the lines that back it up.
pub struct Block {
    pub tone: Tone,
    pub label: String,
    pub statement: String,
    pub details: Vec<String>,
    /// The lines of a longer text to show as it is, such as a compiler's error.
    pub excerpt: Vec<String>,
    pub facts: Vec<Fact>,
    /// Labelled text to copy, such as a command.
    pub actions: Vec<(&'static str, String)>,
}

impl Block {
    pub fn new(tone: Tone, label: &str, statement: &str) -> Self {
        Self {
            tone,
            label: label.into(),
            statement: printable(statement),
            details: Vec::new(),
            excerpt: Vec::new(),
            facts: Vec::new(),
            actions: Vec::new(),
        }
    }

    pub fn add_detail(&mut self, detail: &str) {
        self.details.push(printable(detail));
    }

    /// The excerpt goes without its first line, if the line above it has just said that.
    pub fn set_excerpt(&mut self, text: &str) {
        self.excerpt = text.trim_end().lines().map(printable).collect();
        let line_above = self.details.last().unwrap_or(&self.statement);
        let first_line = self.excerpt.first();
        if first_line.is_some_and(|line| line_above.ends_with(line.as_str())) {
            self.excerpt.remove(0);
        }
    }

    pub fn add_fact(&mut self, label: &'static str, text: &str, note: &str) {
        self.facts.push(Fact {
            label,
            text: printable(text),
            note: printable(note),
        });
    }

    /// The lines that it takes on a terminal, with the gap before it. An excerpt does not count: it
    /// is shown whole, however long the rest is.
    pub fn height(&self) -> usize {
        let gaps = 1 + usize::from(!self.actions.is_empty());
        gaps + 1 + self.details.len() + self.facts.len() + self.actions.len()
    }

    pub fn add_action(&mut self, label: &'static str, text: &str) {
        self.actions.push((label, printable(text)));
    }
}
