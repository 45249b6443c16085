//! The parameters of an ACTS model, with their types.

use crate::model_file::source::Source;
use anyhow::Result;
use locarray_runtime::model::{Constraint, Factor, Formula, NEGATIVE_MARK, Value, limits};
use locarray_runtime::text;
use std::collections::HashMap;

/// A name or a value. In XML its text has no entities left, and so differs from its place.
#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub text: &'a str,
    pub place: &'a str,
}

impl<'a> Word<'a> {
    /// A word of a text file, less the space around it.
    pub fn of(place: &'a str) -> Self {
        let place = place.trim();
        Self { text: place, place }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Enum,
    Int,
    Boolean,
}

impl Type {
    /// The narrowest type that has all `values`.
    pub fn fitting(values: &[Word]) -> Self {
        let fits = |candidate: &Self| {
            values
                .iter()
                .all(|value| candidate.read(value.text).is_some())
        };
        [Self::Boolean, Self::Int]
            .into_iter()
            .find(fits)
            .unwrap_or(Self::Enum)
    }

    fn read(self, text: &str) -> Option<Meaning> {
        match self {
            Self::Enum => Some(Meaning::Text(text.into())),
            Self::Int => text.parse().ok().map(Meaning::Number),
            Self::Boolean => parse_boolean(text).map(Meaning::Truth),
        }
    }
}

/// `true` or `false`, in any case.
pub fn parse_boolean(text: &str) -> Option<bool> {
    text.to_ascii_lowercase().parse().ok()
}

/// A value as constraints compare it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Meaning {
    Text(String),
    Number(i64),
    Truth(bool),
}

/// What a file says of one parameter.
pub struct Declaration<'a> {
    pub name: Word<'a>,
    pub value_type: Type,
    pub values: Vec<Word<'a>>,
    /// Inputs that the program should refuse, which PICT calls negative values.
    pub invalid_values: Vec<Word<'a>>,
}

pub struct Parameter {
    pub factor: Factor,
    pub value_type: Type,
    /// What each value means, in the order of the factor's labels.
    pub meanings: Vec<Meaning>,
    value_by_meaning: HashMap<Meaning, Value>,
    line: usize,
}

impl Parameter {
    /// The value that `text` stands for.
    pub fn value_of(&self, text: &str) -> Option<Value> {
        let meaning = self.value_type.read(text)?;
        self.value_by_meaning.get(&meaning).copied()
    }

    /// What to say of a `text` that [`Parameter::value_of`] does not know.
    pub fn unknown_value_message(&self, text: &str) -> String {
        let hint = text::hint(
            text,
            "values",
            self.factor.values.iter().map(String::as_str),
        );
        format!("{}; {hint}", self.lacks(text))
    }

    /// The same with no hint.
    pub fn lacks(&self, text: &str) -> String {
        format!("`{}` has no value `{text}`", self.factor.name)
    }

    fn add_value(&mut self, word: Word, is_invalid: bool, source: &mut Source) -> Result<()> {
        let name = &self.factor.name;
        let text = word.text;
        if text.is_empty() {
            let message = format!("`{name}` has an empty value; give it a name, or remove it");
            return Err(source.error(word.place, message));
        }
        let Some(meaning) = self.value_type.read(text) else {
            let expected = match self.value_type {
                Type::Boolean => "`true` or `false`",
                Type::Int | Type::Enum => "a whole number",
            };
            let message =
                format!("`{text}` is not {expected}; change it, or make `{name}` an enum");
            return Err(source.error(word.place, message));
        };
        if self.value_by_meaning.contains_key(&meaning) {
            let message = format!("`{text}` repeats a value of `{name}`, which counts once");
            source.warn(word.place, message);
            return Ok(());
        }

        let position = self.meanings.len();
        limits::check_values(position + 1).map_err(|error| source.error(word.place, error))?;
        if is_invalid {
            self.factor.negatives.push(position as Value);
        }
        let mark = if is_invalid { NEGATIVE_MARK } else { "" };
        self.factor.values.push(format!("{mark}{text}"));
        self.value_by_meaning
            .insert(meaning.clone(), position as Value);
        self.meanings.push(meaning);
        Ok(())
    }
}

#[derive(Default)]
pub struct Parameters {
    pub list: Vec<Parameter>,
    position_by_name: HashMap<String, usize>,
    total_values: usize,
}

impl Parameters {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.position_by_name.get(name).copied()
    }

    /// What to say of a `name` that [`Parameters::find`] does not know.
    pub fn unknown_name_message(&self, name: &str) -> String {
        let names = self
            .list
            .iter()
            .map(|parameter| parameter.factor.name.as_str());
        let hint = text::hint(name, "parameters", names);
        format!("there is no parameter `{name}`; {hint}")
    }

    pub fn add(&mut self, declaration: &Declaration, source: &mut Source) -> Result<()> {
        let Word { text: name, place } = declaration.name;
        if name.is_empty() {
            return Err(source.error(place, "this parameter has no name; give it one"));
        }
        if let Some(earlier) = self.find(name) {
            let earlier_line = self.list[earlier].line;
            let message = format!("`{name}` is defined on line {earlier_line} already; rename one");
            return Err(source.error(place, message));
        }
        if declaration.values.is_empty() {
            return Err(source.error(place, format!("`{name}` has no values; give it some")));
        }

        let mut parameter = Parameter {
            factor: Factor::new(name, Vec::new()),
            value_type: declaration.value_type,
            meanings: Vec::new(),
            value_by_meaning: HashMap::new(),
            line: source.line_number(place),
        };
        for &word in &declaration.values {
            parameter.add_value(word, false, source)?;
        }
        for &word in &declaration.invalid_values {
            parameter.add_value(word, true, source)?;
        }

        self.total_values += parameter.meanings.len();
        limits::check_factors(self.list.len() + 1).map_err(|error| source.error(place, error))?;
        limits::check_total_values(self.total_values)
            .map_err(|error| source.error(place, error))?;
        self.position_by_name.insert(name.into(), self.list.len());
        self.list.push(parameter);
        Ok(())
    }

    /// The rule that keeps one invalid input from masking another, if the model needs it.
    pub fn at_most_one_invalid(&self) -> Option<Constraint> {
        let mut parts = Vec::new();
        for (position, parameter) in self.list.iter().enumerate() {
            if !parameter.factor.negatives.is_empty() {
                parts.push(Formula::In(position, parameter.factor.negatives.clone()));
            }
        }
        (parts.len() > 1).then(|| Constraint {
            text: "a row has at most one invalid (~) value".into(),
            formula: Formula::AtMostOne(parts),
        })
    }
}
