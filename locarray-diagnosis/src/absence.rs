//! Restates conditions so that they say nothing of a factor in the rows where it does not apply.
//!
//! Causes are sought with a factor's absent value as one like any other. But whether a factor is
//! absent is decided by its guards, and those are what the user wrote and can change.

use crate::condition::{Condition, Term};
use locarray_runtime::model::{Model, Value};

/// A cause is split into at most this many. Each would be a line of the report.
const MAX_PARTS: usize = 64;

/// Whether `condition` has a term that only its factor's guards should state.
pub(crate) fn speaks_of_absence(condition: &Condition, model: &Model) -> bool {
    condition
        .terms()
        .iter()
        .any(|term| is_about_absence(term, model))
}

fn is_about_absence(term: &Term, model: &Model) -> bool {
    let factor = &model.factors[term.factor];
    factor.absent().is_some() && !factor.is_narrowed_by(&term.values)
}

/// Conditions that do not speak of absence, and that between them hold the valid rows of `condition`.
/// Only those that pass `is_wanted` are kept, which must then hold of any wider one too.
pub(crate) fn split(
    condition: &Condition,
    model: &Model,
    is_wanted: &impl Fn(&Condition) -> bool,
) -> Vec<Condition> {
    let mut parts: Vec<Condition> = Vec::new();
    let mut pending = vec![condition.clone()];
    while let Some(next) = pending.pop().filter(|_| parts.len() < MAX_PARTS) {
        if !is_wanted(&next) || parts.iter().any(|part| next.implies(part)) {
            continue;
        }
        // A guard is an earlier factor, so going backwards comes to an end.
        let Some(term) = next
            .terms()
            .iter()
            .rfind(|term| is_about_absence(term, model))
        else {
            parts.retain(|part| !part.implies(&next));
            parts.push(next);
            continue;
        };
        let rest = next.without(term.factor);
        for alternative in alternatives(term, model) {
            pending.extend(rest.and(&alternative));
        }
    }
    parts
}

/// The ways for a row to meet `term`, with whether its factor applies said by the guards.
fn alternatives(term: &Term, model: &Model) -> Vec<Condition> {
    let factor = &model.factors[term.factor];
    let mut own_values = term.values.clone();
    own_values.retain(|&value| Some(value) != factor.absent());

    let mut alternatives = Vec::new();
    if own_values.len() < term.values.len() {
        for guard in &factor.guards {
            let level = model.factors[guard.factor].values.len() as Value;
            alternatives.push(Condition::from_iter([Term {
                factor: guard.factor,
                values: (0..level)
                    .filter(|value| !guard.values.contains(value))
                    .collect(),
            }]));
        }
    }
    if own_values.len() == factor.own_level() {
        alternatives.push(guards_of(term.factor, model));
    } else if !own_values.is_empty() {
        alternatives.push(Condition::from_iter([Term {
            factor: term.factor,
            values: own_values,
        }]));
    }
    alternatives
}

fn guards_of(factor: usize, model: &Model) -> Condition {
    model.factors[factor].guards.iter().cloned().collect()
}

/// A condition that does not speak of absence, and that every valid row of `needed` meets.
pub(crate) fn loosened(needed: &Condition, model: &Model) -> Condition {
    let levels = model.levels();
    let mut loosened = needed.keeping(|term| !is_about_absence(term, model));
    for term in needed
        .terms()
        .iter()
        .filter(|term| is_about_absence(term, model))
    {
        let parts = split(&Condition::from_iter([term.clone()]), model, &|_| true);
        let hull = parts.into_iter().reduce(|mut hull, part| {
            hull.take_in(&part, &levels);
            hull
        });
        let hull = hull
            .unwrap_or_default()
            .keeping(|term| !is_about_absence(term, model));
        loosened = loosened.and(&hull).unwrap_or(loosened);
    }
    with_guards(&loosened, model)
}

/// `condition` with the guards of its factors, which it implies, so that a reader does not take
/// `level != 9` for a claim about rows that have no level. But `codec.Zstd.level` says its guard by
/// its name, and so stands without it.
pub(crate) fn with_guards(condition: &Condition, model: &Model) -> Condition {
    let mut guarded = condition.clone();
    let mut said_by_names = Vec::new();
    for (position, factor) in model.factors.iter().enumerate().rev() {
        if guarded.values_of(position).is_none() {
            continue;
        }
        let guards = guards_of(position, model);
        guarded = guarded.and(&guards).unwrap_or(guarded);
        let is_in_name = |guard: &&Term| {
            let rest = factor.name.strip_prefix(&model.factors[guard.factor].name);
            rest.is_some_and(|rest| rest.starts_with('.'))
        };
        said_by_names.extend(guards.terms().iter().filter(is_in_name).cloned());
    }
    guarded.keeping(|term| !said_by_names.contains(term) && !is_about_absence(term, model))
}
