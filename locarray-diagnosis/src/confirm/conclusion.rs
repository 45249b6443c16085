//! What has stood, once no more rows will run.

use super::Confirmer;
use super::challenge::without_doubtful_term;
use super::row_builder::RowBuilder;
use crate::conclusions::{Conclusions, ConfirmedCause};
use crate::condition::Condition;
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use crate::explain::{exact, only_when};
use crate::{cover, coverage};

/// `stop` is why rows could not be run, if so.
pub(super) fn conclude(confirmer: &Confirmer, stop: Option<Stop>) -> Conclusions {
    let evidence = &confirmer.evidence;
    let mut conclusions = Conclusions {
        is_array_a_control: evidence.is_array_a_control,
        stop,
        ..Conclusions::default()
    };
    if evidence.lacks_control() || evidence.passed().is_empty() {
        return conclusions;
    }
    let has_ended = conclusions.stop.is_none();
    if exact::is_possible(evidence) {
        // The repeats have agreed, so the outcome of every row can be trusted.
        if has_ended {
            conclusions.causes = exact::cover(evidence)
                .into_iter()
                .map(ConfirmedCause::of)
                .collect();
            conclusions.is_exact = true;
        }
        return conclusions;
    }

    // A term has no ground left if the rows that passed without it have turned out flaky.
    let mut causes = confirmer.fit.causes(None);
    let stood = causes.len();
    for index in (0..causes.len()).rev().filter(|_| evidence.has_flaky_row()) {
        let cause = causes.remove(index);
        if without_doubtful_term(evidence, &cause, &causes).is_none() {
            causes.insert(index, cause);
        }
    }
    let has_given_up = confirmer.has_given_up || causes.len() < stood;
    let causes = cover::tidy(evidence, cover::widened_by_each_other(evidence, causes));
    conclusions.causes = (0..causes.len())
        .map(|index| confirmed(evidence, &causes, index))
        .collect();
    if has_ended {
        conclusions.needs = only_when::shown(evidence, &causes);
        conclusions.stop = has_given_up.then_some(if evidence.has_flaky_row() {
            Stop::TooFlaky
        } else {
            Stop::NoShortRule
        });
    }
    conclusions
}

fn confirmed(evidence: &Evidence, causes: &[Condition], index: usize) -> ConfirmedCause {
    let condition = &causes[index];
    let others = [&causes[..index], &causes[index + 1..]].concat();
    let witnesses = cover::own_rows(evidence, causes, index);
    let values = evidence.varying_values(condition);
    let mut solver = RowBuilder::new(evidence, condition, &others).solver;
    let example = evidence.simplest(&evidence.usual_rows(&witnesses));
    ConfirmedCause {
        every_pair_tried: coverage::covers(&evidence.index, &values, &witnesses, 2, &mut solver),
        example: example.map(|row| evidence.rows[row].to_vec()),
        ..ConfirmedCause::of(condition.clone())
    }
}
