//! A factor, and the labels of its values.

use super::row::Value;

/// What the label of a negative value starts with.
pub const NEGATIVE_MARK: &str = "~";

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
}

impl Factor {
    /// A factor without aliases.
    pub fn new(name: impl Into<String>, values: Vec<String>) -> Self {
        Self {
            name: name.into(),
            values,
            aliases: Vec::new(),
            negatives: Vec::new(),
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
