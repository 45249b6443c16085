//! Factors, values, rows and interactions.

use crate::constraints::Formula;
use crate::hash::Fingerprint;
use serde::{Deserialize, Serialize};

/// The position of a value in its factor's list.
pub type Value = u16;

/// One value for each factor, in the model's order.
pub type Row = Vec<Value>;

/// One factor set to one of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Choice {
    /// The position of the factor in the model.
    pub factor: usize,
    /// The value it takes.
    pub value: Value,
}

/// Values of distinct factors, in the order of the factors. A partial row is one too.
pub type Interaction = Vec<Choice>;

/// Whether `row` has every value of `interaction`.
pub fn holds(row: &[Value], interaction: &[Choice]) -> bool {
    interaction.iter().all(|choice| row[choice.factor] == choice.value)
}

/// All the values of `row`, as an interaction.
pub fn choices(row: &[Value]) -> Interaction {
    row.iter().enumerate().map(|(factor, &value)| Choice { factor, value }).collect()
}

/// A named input and the labels of its values.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Factor {
    /// The name that reports and tables use.
    pub name: String,
    /// The label of each value.
    pub values: Vec<String>,
    /// Other spellings by which a table may name a value.
    #[serde(skip)]
    pub aliases: Vec<(String, Value)>,
}

impl Factor {
    /// A factor without aliases.
    pub fn new(name: impl Into<String>, values: Vec<String>) -> Self {
        Self { name: name.into(), values, aliases: Vec::new() }
    }
}

/// A rule that every row must satisfy.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Constraint {
    /// How messages name it: its source text, with its place where that is known.
    pub text: String,
    /// What it means.
    pub formula: Formula,
}

/// What can vary, and which combinations can occur.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Model {
    /// The factors, in the order of an array's columns.
    pub factors: Vec<Factor>,
    /// The rules that make a row valid.
    pub constraints: Vec<Constraint>,
}

impl Model {
    /// Factors `f1`, `f2`, ... with the values `0` to `v - 1`.
    pub fn from_levels(levels: &[usize]) -> Self {
        let factor = |(index, &count): (usize, &usize)| {
            Factor::new(format!("f{}", index + 1), (0..count).map(|v| v.to_string()).collect())
        };
        Self { factors: levels.iter().enumerate().map(factor).collect(), constraints: Vec::new() }
    }

    /// The number of values of each factor.
    pub fn levels(&self) -> Vec<usize> {
        self.factors.iter().map(|factor| factor.values.len()).collect()
    }

    /// The strength used when none is given: 2, or 1 for a single factor.
    pub fn default_strength(&self) -> usize {
        self.factors.len().clamp(1, 2)
    }

    /// The meaning of each constraint.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.constraints.iter().map(|constraint| &constraint.formula)
    }

    /// Whether `row` has one existing value for each factor.
    pub fn is_row(&self, row: &[Value]) -> bool {
        row.len() == self.factors.len()
            && row.iter().zip(&self.factors).all(|(&v, f)| usize::from(v) < f.values.len())
    }

    /// The first constraint that `row` breaks.
    pub fn broken_by(&self, row: &[Value]) -> Option<&Constraint> {
        self.constraints.iter().find(|constraint| !constraint.formula.holds(row))
    }

    /// The constraints at `positions`, each on an indented line of its own.
    pub fn list_constraints(&self, positions: &[usize]) -> String {
        positions.iter().map(|&index| format!("\n  {}", self.constraints[index].text)).collect()
    }

    /// Every value of every factor, in order.
    pub fn values(&self) -> impl Iterator<Item = Choice> {
        self.factors.iter().enumerate().flat_map(|(factor, own)| {
            (0..own.values.len() as Value).map(move |value| Choice { factor, value })
        })
    }

    /// The label of each value of `row`.
    pub fn row_labels(&self, row: &[Value]) -> Vec<&str> {
        choices(row).into_iter().map(|choice| self.labels(choice).1).collect()
    }

    /// The factor's name and the value's label.
    pub fn labels(&self, choice: Choice) -> (&str, &str) {
        let factor = &self.factors[choice.factor];
        (&factor.name, &factor.values[usize::from(choice.value)])
    }

    /// `size = "A5"`, and so on for each value, with `separator` between them.
    pub fn describe(&self, interaction: &[Choice], separator: &str) -> String {
        let each = interaction.iter().map(|&choice| {
            let (name, label) = self.labels(choice);
            format!("{name} = {label}")
        });
        each.collect::<Vec<_>>().join(separator)
    }

    /// Identifies `rows` together with the names and labels that give them their meaning.
    pub fn fingerprint(&self, rows: &[Row]) -> String {
        let mut hash = Fingerprint::default();
        for factor in &self.factors {
            hash.text(&factor.name).number(factor.values.len() as u64);
            for label in &factor.values {
                hash.text(label);
            }
        }
        for &value in rows.iter().flatten() {
            hash.number(value.into());
        }
        hash.short()
    }
}

/// `row_01` for position 0: from 1, padded to the width of `count`, two digits at least.
pub fn row_name(position: usize, count: usize) -> String {
    format!("row_{}", row_number(position, count))
}

/// The digits of [`row_name`].
pub fn row_number(position: usize, count: usize) -> String {
    format!("{:0width$}", position + 1, width = count.to_string().len().max(2))
}
