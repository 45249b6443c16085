//! What a model file holds, whatever its format.

use locarray_runtime::model::{Group, Interaction, Model};

#[derive(Debug, Default)]
pub struct Contents {
    pub model: Model,
    /// The strength that the file asks for, which `--strength` overrides.
    pub strength: Option<usize>,
    pub groups: Vec<OnLine<Group>>,
    /// Whole or partial rows that an array must start with.
    pub included: Vec<OnLine<Interaction>>,
    pub unknown_values: UnknownValues,
    pub warnings: Vec<String>,
    /// The warnings for a command that makes an array, if the file has aliases or weights.
    pub alias_warning: Option<String>,
    pub weight_warning: Option<String>,
}

/// Something from a model file, and the number of its line.
#[derive(Debug, PartialEq)]
pub struct OnLine<T> {
    pub line: usize,
    pub item: T,
}

/// The values in included rows that the model does not have. The rows are read without them.
#[derive(Debug, Default)]
pub struct UnknownValues {
    /// What is wrong with each.
    pub faults: Vec<String>,
    /// The same of the first, with advice. That is too slow to work out for thousands.
    pub first_error: Option<String>,
}

impl UnknownValues {
    pub fn add(&mut self, fault: String, error: impl FnOnce() -> String) {
        self.faults.push(fault);
        self.first_error.get_or_insert_with(error);
    }

    pub fn append(&mut self, later: &Self) {
        self.faults.extend_from_slice(&later.faults);
        self.first_error = self.first_error.take().or(later.first_error.clone());
    }
}
