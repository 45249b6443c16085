//! The interactions that constraints make indistinguishable from a given one.
//!
//! If `tls = true` is valid only with `port = 443`, and `port = 443` only with `tls = true`, no
//! row can tell which of the two is the cause. Both are named.

use crate::evidence::Evidence;
use crate::limits::MAX_KEPT;
use locarray_runtime::array::Solver;
use locarray_runtime::model::{Choice, Interaction, choices};

/// A longer cause is left as it is. It has too many parts to try, and another form of it would be
/// no easier to read.
const MAX_CAUSE_SIZE: usize = 6;

/// The interactions that are in exactly the same valid rows as `cause`, and have no needless value.
///
/// The simplest is first, and there is at least one. None is larger than both `cause` and the
/// strength. Some row of `evidence` must hold `cause`.
pub(crate) fn simplest_forms(
    evidence: &Evidence,
    solver: &mut Solver,
    cause: &[Choice],
) -> Vec<Interaction> {
    if evidence.model.constraints.is_empty() || cause.len() > MAX_CAUSE_SIZE {
        return vec![cause.to_vec()];
    }

    // `cause` implies any set of these values. A set that also implies `cause` is a form of it.
    let implied = implied_values(evidence, solver, cause);
    let mut forms: Vec<Interaction> = Vec::new();
    let mut too_weak: Vec<Interaction> = vec![Vec::new()];
    for _size in 1..=cause.len().max(evidence.strength) {
        let mut sets = one_value_longer(&too_weak, &implied);
        sets.retain(|set| !forms.iter().any(|form| is_part_of(form, set)));

        too_weak.clear();
        for set in sets {
            if cause.iter().all(|&choice| solver.implies(&set, choice)) {
                forms.push(set);
            } else {
                too_weak.push(set);
            }
        }
    }

    // To be absent only repeats what a guard says, so such a form is kept for want of any other.
    let has_absent =
        |form: &Interaction| form.iter().any(|&choice| evidence.model.is_absent(choice));
    if forms.iter().all(has_absent) {
        forms.truncate(1);
    } else {
        forms.retain(|form| !has_absent(form));
    }

    if forms.is_empty() || solver.decided().is_err() {
        return vec![cause.to_vec()];
    }
    forms
}

/// The values in every valid row that holds `cause`, other than those in every valid row.
fn implied_values(evidence: &Evidence, solver: &mut Solver, cause: &[Choice]) -> Vec<Choice> {
    let rows = evidence.index.holding(cause, &evidence.all_rows());
    let first = rows.first().expect("some row holds the cause");

    let mut implied = choices(&evidence.rows[first]);
    // The known rows rule out most values, and are cheaper to ask than the solver.
    implied.retain(|&choice| rows.is_subset(evidence.index.rows_with(choice)));
    implied.retain(|&choice| solver.implies(cause, choice) && !solver.implies(&[], choice));
    implied
}

/// Each of `sets` with each later one of `values` added, up to [`MAX_KEPT`].
fn one_value_longer(sets: &[Interaction], values: &[Choice]) -> Vec<Interaction> {
    let mut longer = Vec::new();
    for set in sets {
        for &value in values {
            if longer.len() == MAX_KEPT {
                return longer;
            }
            if set.last().is_none_or(|&last| last < value) {
                longer.push([set.as_slice(), &[value]].concat());
            }
        }
    }
    longer
}

fn is_part_of(part: &[Choice], whole: &[Choice]) -> bool {
    part.iter().all(|choice| whole.contains(choice))
}
