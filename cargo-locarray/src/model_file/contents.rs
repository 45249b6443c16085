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
    /// What is wrong with each value in those rows that the model does not have, and they lack.
    pub unknown_values: Vec<String>,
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
