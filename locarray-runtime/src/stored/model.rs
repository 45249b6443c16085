//! A model, as test descriptors hold it and as the cache's keys are made from it.

use crate::model::{
    ArrayKind, Choice, Constraint, Factor, Formula, Group, Interaction, Model, Term, Value,
};
use serde::{Deserialize, Serialize};

/// The stored form of a [`Model`].
#[derive(Serialize, Deserialize)]
pub struct StoredModel {
    factors: Vec<StoredFactor>,
    constraints: Vec<StoredConstraint>,
}

#[derive(Serialize, Deserialize)]
struct StoredFactor {
    name: String,
    values: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    guards: Vec<(usize, Vec<Value>)>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    files: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredConstraint {
    text: String,
    formula: StoredFormula,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredFormula {
    In(usize, Vec<Value>),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
    AtMostOne(Vec<Self>),
    If(Box<[Self; 3]>),
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredChoice {
    factor: usize,
    value: Value,
}

/// The stored form of an [`ArrayKind`]. Where none is stored, the array is locating.
#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StoredArrayKind {
    /// See [`ArrayKind::Locating`].
    #[default]
    Locating,
    /// See [`ArrayKind::Covering`].
    Covering,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredGroup {
    strength: usize,
    factors: Vec<usize>,
}

/// A model as text, in which the attribute hands a type's or a function's factors on.
pub fn model_as_json(model: &Model) -> String {
    serde_json::to_string(&StoredModel::from(model)).expect("a model has no maps")
}

/// The inverse of [`model_as_json`].
pub fn model_from_json(text: &str) -> Option<Model> {
    serde_json::from_str::<StoredModel>(text)
        .ok()
        .map(Model::from)
}

/// The level counts, constraints and included rows of a model, with no names or labels.
pub(crate) fn indices_as_json(model: &Model, included: &[Interaction]) -> String {
    let formulas: Vec<StoredFormula> = model.formulas().map(StoredFormula::from).collect();
    let indices = (model.levels(), formulas, store_interactions(included));
    serde_json::to_string(&indices).expect("lists and numbers can always be written as JSON")
}

pub(super) fn store_interactions(interactions: &[Interaction]) -> Vec<Vec<StoredChoice>> {
    interactions
        .iter()
        .map(|interaction| interaction.iter().map(StoredChoice::from).collect())
        .collect()
}

pub(super) fn load_interactions(stored: &[Vec<StoredChoice>]) -> Vec<Interaction> {
    stored
        .iter()
        .map(|interaction| interaction.iter().map(Choice::from).collect())
        .collect()
}

impl From<ArrayKind> for StoredArrayKind {
    fn from(kind: ArrayKind) -> Self {
        match kind {
            ArrayKind::Locating => Self::Locating,
            ArrayKind::Covering => Self::Covering,
        }
    }
}

impl From<StoredArrayKind> for ArrayKind {
    fn from(stored: StoredArrayKind) -> Self {
        match stored {
            StoredArrayKind::Locating => Self::Locating,
            StoredArrayKind::Covering => Self::Covering,
        }
    }
}

impl From<&Group> for StoredGroup {
    fn from(group: &Group) -> Self {
        Self {
            strength: group.strength,
            factors: group.factors.clone(),
        }
    }
}

impl From<StoredGroup> for Group {
    fn from(StoredGroup { strength, factors }: StoredGroup) -> Self {
        Self { strength, factors }
    }
}

impl From<&Choice> for StoredChoice {
    fn from(&Choice { factor, value }: &Choice) -> Self {
        Self { factor, value }
    }
}

impl From<&StoredChoice> for Choice {
    fn from(&StoredChoice { factor, value }: &StoredChoice) -> Self {
        Self { factor, value }
    }
}

impl From<&Model> for StoredModel {
    fn from(model: &Model) -> Self {
        let factors = model.factors.iter().map(|factor| StoredFactor {
            name: factor.name.clone(),
            values: factor.values.clone(),
            guards: factor
                .guards
                .iter()
                .map(|guard| (guard.factor, guard.values.clone()))
                .collect(),
            files: factor.has_files,
        });
        let constraints = model.constraints.iter().map(|constraint| StoredConstraint {
            text: constraint.text.clone(),
            formula: StoredFormula::from(&constraint.formula),
        });
        Self {
            factors: factors.collect(),
            constraints: constraints.collect(),
        }
    }
}

impl From<StoredModel> for Model {
    fn from(stored: StoredModel) -> Self {
        let factors = stored.factors.into_iter().map(|factor| Factor {
            guards: factor
                .guards
                .into_iter()
                .map(|(factor, values)| Term { factor, values })
                .collect(),
            has_files: factor.files,
            ..Factor::new(factor.name, factor.values)
        });
        let constraints = stored.constraints.into_iter().map(|constraint| Constraint {
            text: constraint.text,
            formula: constraint.formula.into(),
        });
        Self {
            factors: factors.collect(),
            constraints: constraints.collect(),
        }
    }
}

impl From<&Formula> for StoredFormula {
    fn from(formula: &Formula) -> Self {
        match formula {
            Formula::In(factor, values) => Self::In(*factor, values.clone()),
            Formula::Not(inner) => Self::Not(Box::new(Self::from(&**inner))),
            Formula::All(parts) => Self::All(store_formulas(parts)),
            Formula::Any(parts) => Self::Any(store_formulas(parts)),
            Formula::AtMostOne(parts) => Self::AtMostOne(store_formulas(parts)),
            Formula::If(parts) => Self::If(Box::new(parts.each_ref().map(Self::from))),
        }
    }
}

impl From<StoredFormula> for Formula {
    fn from(stored: StoredFormula) -> Self {
        match stored {
            StoredFormula::In(factor, values) => Self::In(factor, values),
            StoredFormula::Not(inner) => Self::Not(Box::new(Self::from(*inner))),
            StoredFormula::All(parts) => Self::All(load_formulas(parts)),
            StoredFormula::Any(parts) => Self::Any(load_formulas(parts)),
            StoredFormula::AtMostOne(parts) => Self::AtMostOne(load_formulas(parts)),
            StoredFormula::If(parts) => Self::If(Box::new(parts.map(Self::from))),
        }
    }
}

fn store_formulas(formulas: &[Formula]) -> Vec<StoredFormula> {
    formulas.iter().map(StoredFormula::from).collect()
}

fn load_formulas(stored: Vec<StoredFormula>) -> Vec<Formula> {
    stored.into_iter().map(Formula::from).collect()
}
