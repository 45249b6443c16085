//! A model: its factors and its constraints.

use super::factor::Factor;
use super::formula::Formula;
use super::row::{Choice, Interaction, Row, Value, choices};
use super::term::Term;
use super::term_text::describe_term;
use crate::hash::Fingerprint;

/// A rule that every row must satisfy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    /// How messages name it: its source text, with its place where that is known.
    pub text: String,
    /// What it means.
    pub formula: Formula,
}

/// How the text of a constraint starts, if it stands for a known failure. Records keep only the
/// text.
const KNOWN_PREFIX: &str = "known = [";

impl Constraint {
    /// The constraint that keeps rows away from a known failure, whose condition is `formula`.
    pub fn avoiding_known(condition_text: &str, formula: Formula) -> Self {
        Self {
            text: format!("{KNOWN_PREFIX}{condition_text}]"),
            formula: !formula,
        }
    }

    /// Whether it was made by [`Self::avoiding_known`].
    pub fn avoids_known(&self) -> bool {
        self.text.starts_with(KNOWN_PREFIX)
    }
}

/// What can vary, and which combinations can occur.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    /// The factors, in the order of an array's columns.
    pub factors: Vec<Factor>,
    /// The rules that make a row valid.
    pub constraints: Vec<Constraint>,
}

impl Model {
    /// Whether each factor has values, and the constraints mention only those. A model that was
    /// read from a damaged file may not.
    pub fn is_sound(&self) -> bool {
        let levels = self.levels();
        let mut is_sound = levels.iter().all(|&level| level > 0);
        let mut check = |factor: usize, values: &[Value]| {
            let level = levels.get(factor);
            is_sound &=
                level.is_some_and(|&level| values.iter().all(|&value| usize::from(value) < level));
        };
        for formula in self.formulas() {
            formula.for_each_test(&mut check);
        }
        for (position, factor) in self.factors.iter().enumerate() {
            Term::formula(&factor.guards).for_each_test(&mut check);
            let mut guards = factor.guards.iter();
            if !guards.all(|guard| guard.factor < position && factor.values.len() > 1) {
                return false;
            }
        }
        is_sound
    }

    /// Factors `f1`, `f2`, ... with the values `0` to `v - 1`.
    pub fn from_levels(levels: &[usize]) -> Self {
        let mut model = Self::default();
        for (position, &level) in levels.iter().enumerate() {
            let name = format!("f{}", position + 1);
            let labels = (0..level).map(|value| value.to_string()).collect();
            model.factors.push(Factor::new(name, labels));
        }
        model
    }

    /// The number of values of each factor.
    pub fn levels(&self) -> Vec<usize> {
        self.factors
            .iter()
            .map(|factor| factor.values.len())
            .collect()
    }

    /// The same, not counting [absent](Factor::absent) ones.
    pub fn own_levels(&self) -> Vec<usize> {
        self.factors.iter().map(Factor::own_level).collect()
    }

    /// The strength used when none is given: 2, or 1 for a single factor.
    pub fn default_strength(&self) -> usize {
        self.factors.len().clamp(1, 2)
    }

    /// The meaning of each constraint.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.constraints
            .iter()
            .map(|constraint| &constraint.formula)
    }

    /// For each factor with guards, the constraint that it is absent just where they fail.
    pub fn guard_constraints(&self) -> Vec<Constraint> {
        let mut constraints = Vec::new();
        for (position, factor) in self.factors.iter().enumerate() {
            let Some(absent) = factor.absent() else {
                continue;
            };
            let terms: Vec<String> = factor
                .guards
                .iter()
                .map(|guard| describe_term(&self.factors[guard.factor], &guard.values))
                .collect();
            let is_absent = Formula::In(position, vec![absent]);
            constraints.push(Constraint {
                text: format!("{} applies just when {}", factor.name, terms.join(" and ")),
                formula: Term::formula(&factor.guards).implies(!is_absent.clone(), Some(is_absent)),
            });
        }
        constraints
    }

    /// Whether `choice` says that its factor does not apply.
    pub fn is_absent(&self, choice: Choice) -> bool {
        self.factors[choice.factor].absent() == Some(choice.value)
    }

    /// The values of `row` for the factors that apply in it.
    pub fn applied_values(&self, row: &[Value]) -> impl Iterator<Item = Choice> {
        row.iter()
            .enumerate()
            .map(|(factor, &value)| Choice { factor, value })
            .filter(|&choice| !self.is_absent(choice))
    }

    /// Whether `row` has one existing value for each factor.
    pub fn is_row(&self, row: &[Value]) -> bool {
        if row.len() != self.factors.len() {
            return false;
        }
        row.iter()
            .zip(&self.factors)
            .all(|(&value, factor)| usize::from(value) < factor.values.len())
    }

    /// The first constraint that `row` breaks.
    pub fn broken_by(&self, row: &[Value]) -> Option<&Constraint> {
        self.constraints
            .iter()
            .find(|constraint| !constraint.formula.holds(row))
    }

    /// The constraints at `positions`, each on an indented line of its own.
    pub fn list_constraints(&self, positions: &[usize]) -> String {
        positions
            .iter()
            .map(|&index| format!("\n  {}", self.constraints[index].text))
            .collect()
    }

    /// Every value of every factor, in order.
    pub fn values(&self) -> impl Iterator<Item = Choice> {
        (0..self.factors.len()).flat_map(|factor| self.values_of(factor))
    }

    fn values_of(&self, factor: usize) -> impl Iterator<Item = Choice> {
        let level = self.factors[factor].values.len() as Value;
        (0..level).map(move |value| Choice { factor, value })
    }

    /// The label of each value of `row`.
    pub fn row_labels(&self, row: &[Value]) -> Vec<&str> {
        choices(row)
            .into_iter()
            .map(|choice| self.labels(choice).1)
            .collect()
    }

    /// The factor's name and the value's label.
    pub fn labels(&self, choice: Choice) -> (&str, &str) {
        let factor = &self.factors[choice.factor];
        (&factor.name, &factor.values[usize::from(choice.value)])
    }

    /// `size = "A5"`, and so on for each value, with `separator` between them.
    pub fn describe(&self, interaction: &[Choice], separator: &str) -> String {
        let mut parts = Vec::new();
        for &choice in interaction {
            let factor = &self.factors[choice.factor];
            parts.push(format!(
                "{} = {}",
                factor.name,
                factor.written(choice.value)
            ));
        }
        parts.join(separator)
    }

    /// `size = "A5", color = false`, for the factors that apply.
    pub fn describe_row(&self, row: &[Value]) -> String {
        self.describe(&Interaction::from_iter(self.applied_values(row)), ", ")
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
