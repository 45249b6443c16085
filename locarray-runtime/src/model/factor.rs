//! A factor, and the labels of its values.

use super::row::Value;
use super::term::Term;
use std::borrow::Cow;

/// What the label of a negative value starts with.
pub const NEGATIVE_MARK: &str = "~";
/// What a table has for a factor in a row where it does not apply.
pub const ABSENT_LABEL: &str = "-";

/// A named input and the labels of its values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factor {
    /// The name that reports and tables use.
    pub name: String,
    /// The label of each value.
    pub values: Vec<String>,
    /// Other spellings by which a table may name a value.
    pub aliases: Vec<(String, Value)>,
    /// The values that PICT calls negative: invalid inputs, whose labels start with `~`.
    pub negatives: Vec<Value>,
    /// The factor applies only in rows that meet all of these, which are of earlier factors and have
    /// no absent value. If there are any, its own last value is [absent](Self::absent).
    pub guards: Vec<Term>,
    /// Whether the labels are paths of files, which need not be valid as Rust's tokens.
    pub has_files: bool,
}

impl Factor {
    /// A factor that applies in every row, and has no aliases.
    pub fn new(name: impl Into<String>, values: Vec<String>) -> Self {
        Self {
            name: name.into(),
            values,
            aliases: Vec::new(),
            negatives: Vec::new(),
            guards: Vec::new(),
            has_files: false,
        }
    }

    /// The value that stands for "does not apply", unless the factor always does. To the search and
    /// the diagnosis it is a value like any other, which a constraint ties to the guards.
    pub fn absent(&self) -> Option<Value> {
        (!self.guards.is_empty()).then(|| self.own_level() as Value)
    }

    /// The number of values but for the absent one.
    pub fn own_level(&self) -> usize {
        self.values.len() - usize::from(!self.guards.is_empty())
    }

    /// Whether to have one of `values` says something of this factor, beyond whether it applies.
    pub fn is_narrowed_by(&self, values: &[Value]) -> bool {
        let has_absent = self.absent().is_some_and(|absent| values.contains(&absent));
        !has_absent && values.len() < self.own_level()
    }

    /// The label of `value` in a condition, which can be pasted into the attribute.
    pub fn written(&self, value: Value) -> Cow<'_, str> {
        let label = &self.values[usize::from(value)];
        if label.is_empty() || (self.has_files && !is_plain_path(label)) {
            Cow::Owned(format!("{label:?}"))
        } else {
            Cow::Borrowed(label)
        }
    }

    /// The text that a command is given for `value`: its label, less the mark of a negative value.
    pub fn argument(&self, value: Value) -> &str {
        let label = &self.values[usize::from(value)];
        if self.negatives.contains(&value) {
            &label[NEGATIVE_MARK.len()..]
        } else {
            label
        }
    }
}

/// Whether Rust reads `path` as words and whole numbers with signs between them. It refuses `2e.md`.
pub fn is_plain_path(path: &str) -> bool {
    path.split(['.', '/', '-']).all(|part| {
        let is_word = part.starts_with(|first: char| first.is_ascii_alphabetic())
            && part.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        is_word || (!part.is_empty() && part.chars().all(|c| c.is_ascii_digit()))
    })
}
