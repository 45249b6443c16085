//! A model, as test descriptors hold it and as the cache's keys are made from it.

use crate::json::{FromJson, Json, ToJson};
use crate::model::{
    ArrayKind, Choice, Constraint, Factor, Formula, Group, Interaction, Model, Term,
};

/// The stored form of `model`.
pub fn model_as_json(model: &Model) -> String {
    model.to_json().to_string()
}

/// The inverse of [`model_as_json`].
pub fn model_from_json(text: &str) -> Option<Model> {
    Model::from_json_text(text)
}

/// The level counts, constraints and included rows of a model, with no names or labels.
pub(crate) fn indices_as_json(model: &Model, included: &[Interaction]) -> String {
    let formulas = Json::List(model.formulas().map(Formula::to_json).collect());
    Json::List(vec![model.levels().to_json(), formulas, included.to_json()]).to_string()
}

impl ToJson for Model {
    fn to_json(&self) -> Json {
        Json::object(vec![
            ("factors", self.factors.to_json()),
            ("constraints", self.constraints.to_json()),
        ])
    }
}

impl FromJson for Model {
    fn from_json(json: &Json) -> Option<Self> {
        Some(Self {
            factors: json.field("factors")?,
            constraints: json.field("constraints")?,
        })
    }
}

impl ToJson for Factor {
    fn to_json(&self) -> Json {
        let mut json = Json::object(vec![
            ("name", self.name.to_json()),
            ("values", self.values.to_json()),
        ]);
        if !self.guards.is_empty() {
            json.insert("guards", self.guards.to_json());
        }
        if self.has_files {
            json.insert("files", Json::Bool(true));
        }
        json
    }
}

impl FromJson for Factor {
    fn from_json(json: &Json) -> Option<Self> {
        Some(Self {
            guards: json.field_or_default("guards")?,
            has_files: json.field_or_default("files")?,
            ..Self::new(json.field::<String>("name")?, json.field("values")?)
        })
    }
}

impl ToJson for Term {
    fn to_json(&self) -> Json {
        Json::List(vec![self.factor.to_json(), self.values.to_json()])
    }
}

impl FromJson for Term {
    fn from_json(json: &Json) -> Option<Self> {
        let (factor, values) = FromJson::from_json(json)?;
        Some(Self { factor, values })
    }
}

impl ToJson for Constraint {
    fn to_json(&self) -> Json {
        Json::object(vec![
            ("text", self.text.to_json()),
            ("formula", self.formula.to_json()),
        ])
    }
}

impl FromJson for Constraint {
    fn from_json(json: &Json) -> Option<Self> {
        Some(Self {
            text: json.field("text")?,
            formula: json.field("formula")?,
        })
    }
}

impl ToJson for Formula {
    fn to_json(&self) -> Json {
        Json::object(vec![match self {
            Self::In(factor, values) => {
                ("in", Json::List(vec![factor.to_json(), values.to_json()]))
            }
            Self::Not(inner) => ("not", inner.to_json()),
            Self::All(parts) => ("all", parts.to_json()),
            Self::Any(parts) => ("any", parts.to_json()),
            Self::AtMostOne(parts) => ("at_most_one", parts.to_json()),
            Self::If(parts) => ("if", parts.to_json()),
        }])
    }
}

impl FromJson for Formula {
    fn from_json(json: &Json) -> Option<Self> {
        let (name, inner) = json.variant()?;
        match name {
            "in" => Term::from_json(inner).map(|term| Self::In(term.factor, term.values)),
            "not" => Some(Self::Not(Box::new(Self::from_json(inner)?))),
            "all" => Vec::from_json(inner).map(Self::All),
            "any" => Vec::from_json(inner).map(Self::Any),
            "at_most_one" => Vec::from_json(inner).map(Self::AtMostOne),
            "if" => Vec::from_json(inner)?.try_into().ok().map(Self::If),
            _ => None,
        }
    }
}

impl ToJson for Choice {
    fn to_json(&self) -> Json {
        Json::object(vec![
            ("factor", self.factor.to_json()),
            ("value", self.value.to_json()),
        ])
    }
}

impl FromJson for Choice {
    fn from_json(json: &Json) -> Option<Self> {
        Some(Self {
            factor: json.field("factor")?,
            value: json.field("value")?,
        })
    }
}

impl ToJson for Group {
    fn to_json(&self) -> Json {
        Json::object(vec![
            ("strength", self.strength.to_json()),
            ("factors", self.factors.to_json()),
        ])
    }
}

impl FromJson for Group {
    fn from_json(json: &Json) -> Option<Self> {
        Some(Self {
            strength: json.field("strength")?,
            factors: json.field("factors")?,
        })
    }
}

impl FromJson for ArrayKind {
    fn from_json(json: &Json) -> Option<Self> {
        // Before there were covering arrays, no kind was stored.
        if *json == Json::Null {
            return Some(Self::Locating);
        }
        [Self::Locating, Self::Covering]
            .into_iter()
            .find(|kind| json.as_str() == Some(kind.name()))
    }
}
