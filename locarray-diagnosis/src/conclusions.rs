//! What further runs have established, in a form that outlasts the method that established it.
//!
//! Every diagnosis is made from evidence and conclusions. So one that is made again from a record
//! runs nothing, and does not depend on the steps by which confirming got there.

use crate::condition::Condition;
use crate::diagnosis::Stop;
use locarray_runtime::model::Row;
use locarray_runtime::outcome::FailureKind;

/// What has been shown of a test. By default, nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Conclusions {
    /// The causes that were confirmed.
    pub causes: Vec<ConfirmedCause>,
    /// Whether those were chosen with every valid row known, to hold all the failing ones.
    pub is_exact: bool,
    /// What each way of failing was shown to need.
    pub needs: Vec<(FailureKind, Condition)>,
    /// Whether passes in the array were taken to show that any row can pass, as for builds.
    pub is_array_a_control: bool,
    /// Why confirming ended early, if it did.
    pub stop: Option<Stop>,
}

/// A condition that further runs bore out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConfirmedCause {
    /// What is enough to fail.
    pub condition: Condition,
    /// The ways of failing that it accounts for. With none, it accounts for all in its rows.
    pub kinds: Vec<FailureKind>,
    /// Whether it failed with every possible pair of other factors' values.
    pub every_pair_tried: bool,
    /// The failing row that shows it best, if one was chosen.
    pub example: Option<Row>,
}

impl ConfirmedCause {
    /// A cause of which no more is known.
    pub fn of(condition: Condition) -> Self {
        Self {
            condition,
            kinds: Vec::new(),
            every_pair_tried: false,
            example: None,
        }
    }
}

impl Conclusions {
    /// What holds of a run, given the conclusions of each of its `parts`. Only causes carry over:
    /// a failure in one part can refute what another found to be needed.
    pub fn join(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut joined = Self::default();
        let mut causes = Vec::new();
        for part in parts {
            joined.is_array_a_control |= part.is_array_a_control;
            causes.extend(part.causes.into_iter().map(|cause| cause.condition));
        }
        causes.sort();
        causes.dedup();

        for cause in &causes {
            let has_wider = causes
                .iter()
                .any(|other| other != cause && cause.implies(other));
            if !has_wider {
                joined.causes.push(ConfirmedCause::of(cause.clone()));
            }
        }
        joined
    }
}
