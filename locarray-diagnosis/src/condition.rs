//! A *condition* gives each of some factors a set of values.

pub use locarray_runtime::model::Term;
use locarray_runtime::model::{Choice, Formula, Interaction, Model, Value, describe_term};

/// Terms that must all hold, such as `codec != none and level >= 6`. With none, it holds every row.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Condition {
    /// In the order of their factors.
    terms: Vec<Term>,
}

impl FromIterator<Term> for Condition {
    fn from_iter<I: IntoIterator<Item = Term>>(terms: I) -> Self {
        let mut terms: Vec<Term> = terms.into_iter().collect();
        terms.sort_unstable();
        Self { terms }
    }
}

impl Condition {
    /// The condition that a row has every value of `interaction`.
    pub fn of(interaction: &[Choice]) -> Self {
        let term = |choice: &Choice| Term {
            factor: choice.factor,
            values: vec![choice.value],
        };
        interaction.iter().map(term).collect()
    }

    /// The terms, in the order of their factors.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// Whether it has no terms, and so says nothing.
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    /// Whether `row` meets every term.
    pub fn holds(&self, row: &[Value]) -> bool {
        Term::all_hold(&self.terms, row)
    }

    /// The values that `factor` may have, unless it is free.
    pub fn values_of(&self, factor: usize) -> Option<&[Value]> {
        let term = self.terms.iter().find(|term| term.factor == factor)?;
        Some(&term.values)
    }

    /// Whether a row that meets the condition can have `choice`, constraints aside.
    pub fn allows(&self, choice: Choice) -> bool {
        self.values_of(choice.factor)
            .is_none_or(|values| values.contains(&choice.value))
    }

    /// Whether each row that meets this condition meets `other` too, constraints aside.
    pub fn implies(&self, other: &Self) -> bool {
        other.terms.iter().all(|term| {
            self.values_of(term.factor)
                .is_some_and(|values| values.iter().all(|value| term.values.contains(value)))
        })
    }

    /// `codec != none and level >= 6 and text in [PROSE, LINES]`
    pub fn describe(&self, model: &Model) -> String {
        let terms: Vec<String> = self
            .terms
            .iter()
            .map(|term| describe_term(&model.factors[term.factor], &term.values))
            .collect();
        terms.join(" and ")
    }

    /// The condition as a constraint would state it.
    pub fn formula(&self) -> Formula {
        Term::formula(&self.terms)
    }

    /// The interactions that `conditions` are made of, in order, less those that hold another.
    pub fn minimal_members<'a>(conditions: impl IntoIterator<Item = &'a Self>) -> Vec<Interaction> {
        let mut all: Vec<Interaction> = conditions.into_iter().flat_map(Self::members).collect();
        all.sort_unstable();
        all.dedup();

        let is_part = |part: &Interaction, whole: &Interaction| {
            part.len() < whole.len() && part.iter().all(|choice| whole.contains(choice))
        };
        let mut minimal = all.clone();
        minimal.retain(|member| !all.iter().any(|other| is_part(other, member)));
        minimal
    }

    /// Each way to give every term one of its values.
    fn members(&self) -> Vec<Interaction> {
        let mut members = vec![Interaction::new()];
        for &Term { factor, ref values } in &self.terms {
            for member in std::mem::take(&mut members) {
                for &value in values {
                    members.push([&member[..], &[Choice { factor, value }]].concat());
                }
            }
        }
        members
    }

    /// The values of the terms that have only one.
    pub(crate) fn fixed_values(&self) -> Interaction {
        let mut fixed = Interaction::new();
        for term in &self.terms {
            if let [value] = term.values[..] {
                let factor = term.factor;
                fixed.push(Choice { factor, value });
            }
        }
        fixed
    }

    /// The same condition as an interaction, if each term has only one value.
    pub(crate) fn as_interaction(&self) -> Option<Interaction> {
        Some(self.fixed_values()).filter(|fixed| fixed.len() == self.terms.len())
    }

    /// Whether it has at most `size` terms, each with only one value.
    pub(crate) fn is_interaction_within(&self, size: usize) -> bool {
        self.terms.len() <= size && self.terms.iter().all(|term| term.values.len() == 1)
    }

    /// The values that `row` has for the condition's factors.
    pub(crate) fn values_in(&self, row: &[Value]) -> Interaction {
        let choice = |term: &Term| Choice {
            factor: term.factor,
            value: row[term.factor],
        };
        self.terms.iter().map(choice).collect()
    }

    /// Each value that a term leaves out, in a model of these `levels`.
    pub(crate) fn excluded_values(&self, levels: &[usize]) -> Vec<Choice> {
        let mut excluded = Vec::new();
        for &Term { factor, ref values } in &self.terms {
            for value in 0..levels[factor] as Value {
                if !values.contains(&value) {
                    excluded.push(Choice { factor, value });
                }
            }
        }
        excluded
    }

    /// The condition with the terms that `other` has for the factors that it leaves free.
    pub(crate) fn completed_by(&self, other: &Self) -> Self {
        let further = other
            .terms
            .iter()
            .filter(|term| self.values_of(term.factor).is_none());
        self.terms.iter().chain(further).cloned().collect()
    }

    /// What holds where both this and `other` do, unless they have no value of some factor in common.
    pub(crate) fn and(&self, other: &Self) -> Option<Self> {
        let mut both = self.completed_by(other);
        for term in &mut both.terms {
            let factor = term.factor;
            term.values
                .retain(|&value| other.allows(Choice { factor, value }));
        }
        both.terms
            .iter()
            .all(|term| !term.values.is_empty())
            .then_some(both)
    }

    /// The condition with only the terms that pass `test`.
    pub fn keeping(&self, mut test: impl FnMut(&Term) -> bool) -> Self {
        self.terms
            .iter()
            .filter(|term| test(term))
            .cloned()
            .collect()
    }

    /// The condition with `factor` set free.
    pub(crate) fn without(&self, factor: usize) -> Self {
        self.keeping(|term| term.factor != factor)
    }

    /// The condition with `choice` as the only value of its factor.
    pub(crate) fn with_only(&self, choice: Choice) -> Self {
        let mut terms = self.without(choice.factor).terms;
        terms.extend(Self::of(&[choice]).terms);
        terms.into_iter().collect()
    }

    /// Allows `choice`. A term that then has all the values of its factor is dropped.
    pub(crate) fn allow(&mut self, choice: Choice, levels: &[usize]) {
        for term in &mut self.terms {
            if term.factor == choice.factor
                && let Err(position) = term.values.binary_search(&choice.value)
            {
                term.values.insert(position, choice.value);
            }
        }
        self.terms
            .retain(|term| term.values.len() < levels[term.factor]);
    }

    /// Widens the condition just enough to hold the rows of `other` too.
    pub(crate) fn take_in(&mut self, other: &Self, levels: &[usize]) {
        for choice in self.excluded_values(levels) {
            if other.allows(choice) {
                self.allow(choice, levels);
            }
        }
    }

    /// The share of the full matrix that meets the condition, constraints aside.
    pub(crate) fn width(&self, levels: &[usize]) -> f64 {
        let terms = self.terms.iter();
        terms
            .map(|term| term.values.len() as f64 / levels[term.factor] as f64)
            .product()
    }
}
