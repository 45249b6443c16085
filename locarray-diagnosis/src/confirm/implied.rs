//! Drops hypotheses that say nothing beyond what the others do.

use super::confirmer::Confirmer;
use super::needed::{self, Need};
use super::row_builder::RowBuilder;

/// Drops the narrowest hypothesis that no valid row can meet without another one, and says whether
/// there was one. The other proofs avoided its rows, so they are reopened.
pub(super) fn drop_one(confirmer: &mut Confirmer) -> bool {
    let levels = &confirmer.evidence.levels;
    let width = |index: usize| confirmer.hypotheses[index].condition.width(levels);
    let mut indices: Vec<usize> = (0..confirmer.hypotheses.len()).rev().collect();
    indices.sort_by(|&a, &b| width(a).total_cmp(&width(b)));
    let Some(index) = indices.into_iter().find(|&i| is_implied(confirmer, i)) else {
        return false;
    };
    let implied = confirmer.hypotheses.remove(index);
    confirmer.unsettle_all();

    // The hypotheses that share its rows now account for the ways in which those rows failed.
    let evidence = &confirmer.evidence;
    let rows = evidence.meeting(&implied.condition, &evidence.failed());
    for hypothesis in &mut confirmer.hypotheses {
        if !evidence.meeting(&hypothesis.condition, &rows).is_empty() {
            hypothesis.kinds.extend(&implied.kinds);
        }
    }
    true
}

fn is_implied(confirmer: &Confirmer, index: usize) -> bool {
    // A hypothesis that will not be confirmed cannot stand in for this one.
    let mut others = Vec::new();
    for (other_index, other) in confirmer.hypotheses.iter().enumerate() {
        if other_index != index && needed::assess(confirmer, other) == Need::Shown {
            others.push(other.condition.clone());
        }
    }

    let condition = &confirmer.hypotheses[index].condition;
    let mut builder = RowBuilder::within(&confirmer.evidence, condition, others);
    !builder.has_any_row() && builder.check_decided().is_ok()
}
