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

/// A `note` as it follows a text, or nothing.
pub fn bracketed(note: &str) -> String {
    if note.is_empty() {
        String::new()
    } else {
        format!("  ({note})")
    }
}

/// A labelled statement, with the lines that back it up.
pub struct Block {
    pub tone: Tone,
    /// With the statement, it is empty where the block is only its table of facts.
    pub label: String,
    pub statement: String,
    /// An aside on the statement. It may be empty.
    pub note: String,
    pub details: Vec<String>,
    /// The lines of a longer text to show as it is, such as a failure's message.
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
            note: String::new(),
            details: Vec::new(),
            excerpt: Vec::new(),
            facts: Vec::new(),
            actions: Vec::new(),
        }
    }

    /// A block with no statement above its facts.
    pub fn table(tone: Tone) -> Self {
        Self::new(tone, "", "")
    }

    pub fn is_empty(&self) -> bool {
        self.label.is_empty() && self.facts.is_empty()
    }

    pub fn add_detail(&mut self, detail: &str) {
        self.details.push(printable(detail));
    }

    pub fn set_excerpt(&mut self, text: &str) {
        let lines = text.trim_end().lines();
        self.excerpt = lines
            .map(|line| printable(&line.replace('\t', "    ")))
            .collect();
    }

    pub fn add_fact(&mut self, label: &'static str, text: &str, note: &str) {
        self.facts.push(Fact {
            label,
            text: printable(text),
            note: printable(note),
        });
    }

    /// The lines that it takes on a terminal, with the gap before it.
    pub fn height(&self) -> usize {
        let gaps = 1 + usize::from(!self.actions.is_empty());
        let heading = usize::from(!self.label.is_empty());
        gaps + heading
            + self.details.len()
            + self.excerpt.len()
            + self.facts.len()
            + self.actions.len()
    }

    pub fn add_action(&mut self, label: &'static str, text: &str) {
        self.actions.push((label, printable(text)));
    }
}
