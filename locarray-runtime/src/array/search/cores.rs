//! Which factors of a model are its *core*, and what is known of the others around it.
//!
//! Most large models have a few factors of many values, which decide the number of rows, and many
//! of two, which make every move dear. The core is the model without its smallest factors.

use super::collision_estimate::CollisionEstimate;
use super::space::{Scope, Space};
use super::worker::Worker;
use crate::Error;
use crate::model::{ArrayKind, Choice, Group, Row, bounds};

/// A core is worth its own search for its speed if it has at most one interaction in this many.
const MIN_CORE_SAVING: u128 = 2;

/// The scopes of the core, if one is worth having. Groups are part of it as they are.
pub(super) fn core_scopes(space: &Space) -> Option<Vec<Group>> {
    let (whole_model, groups) = space.scopes.split_first()?;
    let mut scopes: Vec<Group> = large_factors(space, whole_model).into_iter().collect();
    let has_large_factors = !scopes.is_empty();
    scopes.extend(
        groups
            .iter()
            .map(|group| as_group(group, group.factors.len())),
    );

    let interactions: u128 = scopes
        .iter()
        .map(|scope| bounds::interactions(&scope.levels(&space.levels), scope.strength))
        .sum();
    let is_small = MIN_CORE_SAVING * interactions <= space.interaction_count() as u128;
    // Without its factors of two values, a locating array's repair can have a guide.
    let smallest = space.levels[*whole_model.factors.last()?];
    let gains_guide = space.kind == ArrayKind::Locating && smallest == 2 && has_large_factors;
    ((is_small || gains_guide) && !scopes.is_empty()).then_some(scopes)
}

/// `scope` without its smallest factors, if the rest have several tuples. Leaving out more makes
/// the core quicker still, and its completion so much harder that rows are lost.
fn large_factors(space: &Space, scope: &Scope) -> Option<Group> {
    let smallest = space.levels[*scope.factors.last()?];
    let count = scope
        .factors
        .partition_point(|&factor| space.levels[factor] > smallest);
    (count > scope.strength).then(|| as_group(scope, count))
}

/// The scope whose interactions are the [stems](super::room) of `core`, if the factors left out
/// have two values.
pub(super) fn stem_scope(core: &Space, whole: &Space) -> Option<Group> {
    let smallest = whole.levels[*whole.scopes[0].factors.last()?];
    let scope = &core.scopes[0];
    if whole.kind != ArrayKind::Locating || smallest != 2 || !has_large_factors(core, whole) {
        return None;
    }
    Group::new(scope.strength - 1, scope.factors.iter().copied()).ok()
}

/// Whether the first scope of `core` is the large factors of `whole`. If not, it has groups alone.
fn has_large_factors(core: &Space, whole: &Space) -> bool {
    core.scopes.len() == whole.scopes.len()
}

/// The `count` largest factors of `scope`.
fn as_group(scope: &Scope, count: usize) -> Group {
    let factors = scope.factors[..count].iter().copied();
    Group::new(scope.strength, factors)
        .expect("a scope has at least as many factors as its strength")
}

/// The flaws to expect of random columns around a flawless core.
pub(super) fn estimate_around(core: &Space, space: &Space) -> CollisionEstimate {
    let whole_model = &space.scopes[0];
    let mut estimate = CollisionEstimate::new(space, whole_model);
    if has_large_factors(core, space) {
        estimate.leave_out(&CollisionEstimate::new(core, &core.scopes[0]));
    }
    // These need rows for each stem, which is for `room` to judge.
    if stem_scope(core, space).is_some() {
        estimate.leave_out_one_small_factor(space, &core.scopes[0]);
    }
    estimate
}

/// Valid rows that keep the core's columns of `core_rows`, and are otherwise random.
///
/// The core's search changes the other cells only to meet constraints, so it skews them.
pub(super) fn rows_around(
    core_rows: &[Row],
    core: &Space,
    worker: &mut Worker,
) -> Result<Vec<Row>, Error> {
    let mut rows = Vec::new();
    for (position, core_row) in core_rows.iter().enumerate() {
        let mut held = core.fixed_values(position).to_vec();
        for &factor in &core.varying {
            if !core.is_fixed(position, factor) {
                let value = core_row[factor];
                held.push(Choice { factor, value });
            }
        }
        rows.push(worker.random_row(&held)?);
    }
    Ok(rows)
}
