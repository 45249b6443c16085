//! What confirming concluded, as records hold it.

use crate::stored::StoredFailure;
use locarray_diagnosis::{Conclusions, Condition, ConfirmedCause, Stop, Term};
use locarray_runtime::model::{Model, Row, Value};
use locarray_runtime::stored::outcome::{load_kind, store_kind};
use serde::{Deserialize, Serialize};

/// This is a stored type. A field added here needs `#[serde(default)]`.
#[derive(Clone, Serialize, Deserialize)]
pub struct StoredConclusions {
    causes: Vec<StoredCause>,
    is_exact: bool,
    needs: Vec<(String, StoredCondition)>,
    is_array_a_control: bool,
    stop: Option<StoredStop>,
}

#[derive(Clone, Serialize, Deserialize)]
struct StoredCause {
    condition: StoredCondition,
    kinds: Vec<String>,
    every_pair_tried: bool,
    example: Option<Row>,
}

/// Each term's factor and values.
#[derive(Clone, Serialize, Deserialize)]
pub struct StoredCondition(Vec<(usize, Vec<Value>)>);

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredStop {
    OutOfRuns,
    NothingPasses,
    NothingNewPasses(usize, StoredFailure),
    TooFlaky,
    NoShortRule,
    Interrupted,
    Blocked(String),
}

impl StoredConclusions {
    /// Whether all that it names is in `model`, as in a record that is not damaged.
    pub fn fits(&self, model: &Model) -> bool {
        let causes_fit = self.causes.iter().all(|cause| {
            cause.condition.fits(model) && cause.example.iter().all(|row| model.is_row(row))
        });
        causes_fit && self.needs.iter().all(|(_, needed)| needed.fits(model))
    }
}

impl StoredCondition {
    pub fn fits(&self, model: &Model) -> bool {
        let levels = model.levels();
        let has_each_factor_once = self.0.is_sorted_by(|first, second| first.0 < second.0);
        has_each_factor_once
            && self.0.iter().all(|(factor, values)| {
                let highest = values.last().zip(levels.get(*factor));
                highest.is_some_and(|(&value, &level)| usize::from(value) < level)
                    && values.is_sorted_by(|first, second| first < second)
            })
    }
}

impl From<Condition> for StoredCondition {
    fn from(condition: Condition) -> Self {
        let terms = condition.terms().iter().cloned();
        Self(terms.map(|term| (term.factor, term.values)).collect())
    }
}

impl From<StoredCondition> for Condition {
    fn from(stored: StoredCondition) -> Self {
        let terms = stored.0.into_iter();
        terms
            .map(|(factor, values)| Term { factor, values })
            .collect()
    }
}

impl From<Conclusions> for StoredConclusions {
    fn from(conclusions: Conclusions) -> Self {
        let causes = conclusions.causes.into_iter().map(|cause| StoredCause {
            condition: cause.condition.into(),
            kinds: cause.kinds.into_iter().map(store_kind).collect(),
            every_pair_tried: cause.every_pair_tried,
            example: cause.example,
        });
        let needs = conclusions.needs.into_iter();
        Self {
            causes: causes.collect(),
            is_exact: conclusions.is_exact,
            needs: needs
                .map(|(kind, needed)| (store_kind(kind), needed.into()))
                .collect(),
            is_array_a_control: conclusions.is_array_a_control,
            stop: conclusions.stop.map(Into::into),
        }
    }
}

impl From<StoredConclusions> for Conclusions {
    fn from(stored: StoredConclusions) -> Self {
        let causes = stored.causes.into_iter().map(|cause| ConfirmedCause {
            condition: cause.condition.into(),
            kinds: cause.kinds.into_iter().map(load_kind).collect(),
            every_pair_tried: cause.every_pair_tried,
            example: cause.example,
        });
        let needs = stored.needs.into_iter();
        Self {
            causes: causes.collect(),
            is_exact: stored.is_exact,
            needs: needs
                .map(|(kind, needed)| (load_kind(kind), needed.into()))
                .collect(),
            is_array_a_control: stored.is_array_a_control,
            stop: stored.stop.map(Into::into),
        }
    }
}

impl From<Stop> for StoredStop {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::OutOfRuns => Self::OutOfRuns,
            Stop::NothingPasses => Self::NothingPasses,
            Stop::NothingNewPasses {
                rows_tried,
                failure,
            } => Self::NothingNewPasses(rows_tried, failure.into()),
            Stop::TooFlaky => Self::TooFlaky,
            Stop::NoShortRule => Self::NoShortRule,
            Stop::Interrupted => Self::Interrupted,
            Stop::Blocked(reason) => Self::Blocked(reason),
        }
    }
}

impl From<StoredStop> for Stop {
    fn from(stored: StoredStop) -> Self {
        match stored {
            StoredStop::OutOfRuns => Self::OutOfRuns,
            StoredStop::NothingPasses => Self::NothingPasses,
            StoredStop::NothingNewPasses(rows_tried, failure) => Self::NothingNewPasses {
                rows_tried,
                failure: failure.into(),
            },
            StoredStop::TooFlaky => Self::TooFlaky,
            StoredStop::NoShortRule => Self::NoShortRule,
            StoredStop::Interrupted => Self::Interrupted,
            StoredStop::Blocked(reason) => Self::Blocked(reason),
        }
    }
}
