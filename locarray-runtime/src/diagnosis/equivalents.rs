//! The interactions that constraints make indistinguishable from a given one.

use super::evidence::Evidence;
use crate::constraints::Solver;
use crate::model::{Choice, Interaction, choices};

/// The most sets of values that are tried.
const MAX_TRIES: usize = 20_000;

/// The interactions in exactly the valid rows of `cause` from which no value can be dropped,
/// simplest first. Some row of `evidence` holds `cause`, and none is larger than it or than the
/// strength.
pub(super) fn simplest_forms(
    evidence: &Evidence,
    solver: &mut Solver,
    cause: &[Choice],
) -> Vec<Interaction> {
    let rows = evidence.holding(cause, &evidence.rows_that(|_| true));
    let Some(first) = rows.first().filter(|_| !evidence.model.constraints.is_empty()) else {
        return vec![cause.to_vec()];
    };
    let mut implied = choices(&evidence.rows[first]);
    implied.retain(|&choice| {
        evidence.having(choice).shared(&rows) == rows.len()
            && solver.implies(cause, choice)
            && !solver.implies(&[], choice)
    });

    let mut forms: Vec<Interaction> = Vec::new();
    let mut too_weak: Vec<Interaction> = vec![Vec::new()];
    for _ in 0..cause.len().max(evidence.strength) {
        let longer = too_weak.iter().flat_map(|start| {
            let later =
                implied.iter().filter(|&choice| start.last().is_none_or(|last| last < choice));
            later.map(move |choice| [&start[..], &[*choice]].concat())
        });
        let mut longer: Vec<Interaction> = longer.take(MAX_TRIES).collect();
        longer
            .retain(|set| !forms.iter().any(|form| form.iter().all(|choice| set.contains(choice))));
        let (equal, weak): (Vec<_>, _) = longer
            .into_iter()
            .partition(|set| cause.iter().all(|&choice| solver.implies(set, choice)));
        forms.extend(equal);
        too_weak = weak;
    }
    if forms.is_empty() || solver.decided().is_err() { vec![cause.to_vec()] } else { forms }
}
