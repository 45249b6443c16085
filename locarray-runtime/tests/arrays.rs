//! The search and the verifier, against the definition.

mod support;

use locarray_runtime::Error;
use locarray_runtime::array::{Effort, Request, generate, verify};
use locarray_runtime::model::{
    Choice, Constraint, Formula, Interaction, Model, Row, Value, choices, shape,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use support::{holders, interactions, random_model, valid_rows};

/// A time limit for a search that has to end for another reason.
const AMPLE_TIME: Duration = Duration::from_secs(3600);

fn of_shape(text: &str) -> Model {
    Model::from_levels(&shape::parse(text).unwrap())
}

fn constrain(model: &mut Model, formula: Formula) {
    let text = String::new();
    model.constraints.push(Constraint { text, formula });
}

fn has_value(factor: usize, value: Value) -> Formula {
    Formula::is(Choice { factor, value })
}

fn partial_row(factor: usize, value: Value) -> Interaction {
    vec![Choice { factor, value }]
}

fn default_array(model: &Model, strength: usize) -> Vec<Row> {
    generate(&Request::new(model, strength), &Effort::default()).unwrap()
}

/// An array of strength 2 that starts with `included`.
fn array_including(model: &Model, included: &[Interaction], effort: &Effort) -> Vec<Row> {
    let request = Request {
        included,
        ..Request::new(model, 2)
    };
    generate(&request, effort).unwrap()
}

/// What brute force says of an array.
struct Truth {
    is_locating: bool,
    impossible: u64,
    indistinguishable: u64,
}

fn by_definition(model: &Model, rows: &[Row], strength: usize) -> Truth {
    let valid = valid_rows(model);
    let varying = model.levels().iter().filter(|&&level| level > 1).count();
    let mut truth = Truth {
        is_locating: rows.iter().all(|row| valid.contains(row)),
        impossible: 0,
        indistinguishable: 0,
    };

    // For each set of the array's rows: the valid rows of each interaction that is in just that
    // set.
    let mut groups: HashMap<Vec<usize>, Vec<Vec<usize>>> = HashMap::new();
    for interaction in interactions(model, strength.min(varying)) {
        let in_valid_rows = holders(&valid, &interaction);
        if in_valid_rows.is_empty() {
            truth.impossible += 1;
            continue;
        }
        let in_array = holders(rows, &interaction);
        if in_array.is_empty() {
            truth.is_locating = false;
        }

        let group = groups.entry(in_array).or_default();
        for earlier in group.iter() {
            if *earlier == in_valid_rows {
                truth.indistinguishable += 1;
            } else {
                truth.is_locating = false;
            }
        }
        group.push(in_valid_rows);
    }
    truth
}

/// Whether some row satisfies the constraints at `positions`.
fn is_satisfiable(model: &Model, positions: &[usize]) -> bool {
    let mut relaxed = Model::from_levels(&model.levels());
    for &position in positions {
        constrain(&mut relaxed, model.constraints[position].formula.clone());
    }
    !valid_rows(&relaxed).is_empty()
}

fn assert_minimal_contradiction(model: &Model, positions: &[usize]) {
    assert!(!is_satisfiable(model, positions), "{model:?}");
    for left_out in 0..positions.len() {
        let mut others = positions.to_vec();
        others.remove(left_out);
        assert!(is_satisfiable(model, &others), "{model:?}");
    }
}

fn redraw_one_cell(model: &Model, rows: &mut [Row], rng: &mut Pcg64) {
    let row = rng.random_range(0..rows.len());
    let factor = rng.random_range(0..model.factors.len());
    rows[row][factor] = rng.random_range(0..model.levels()[factor]) as Value;
}

#[test]
fn random_constrained_models_agree_with_brute_force() {
    let mut rng = Pcg64::seed_from_u64(1);
    let mut contradictory_models = 0;
    let mut spoiled_arrays = 0;
    for trial in 0..120 {
        let model = random_model(&mut rng, trial % 4);
        let strength = 1 + trial % 3;
        let mut rows = match generate(&Request::new(&model, strength), &Effort::default()) {
            Ok(rows) => rows,
            Err(Error::Contradiction(positions)) => {
                assert_minimal_contradiction(&model, &positions);
                contradictory_models += 1;
                continue;
            }
            Err(error) => panic!("{error} for {model:?}"),
        };

        let found = verify(&model, &rows, strength).unwrap();
        let truth = by_definition(&model, &rows, strength);
        assert!(truth.is_locating, "{model:?}");
        assert_eq!(found.impossible, truth.impossible, "{model:?}");
        assert_eq!(
            found.indistinguishable, truth.indistinguishable,
            "{model:?}"
        );

        // The verifier must also be right about an array that may no longer locate.
        redraw_one_cell(&model, &mut rows, &mut rng);
        let found = verify(&model, &rows, strength).unwrap();
        let truth = by_definition(&model, &rows, strength);
        assert_eq!(found.is_flawless(), truth.is_locating, "{model:?} {rows:?}");
        if !truth.is_locating {
            spoiled_arrays += 1;
        }
    }

    // Both kinds of trial must occur, or their checks would be true of nothing.
    assert!(contradictory_models > 3, "{contradictory_models}");
    assert!(spoiled_arrays > 20, "{spoiled_arrays}");
}

/// The size and the fingerprint of the default array.
fn summary(model: &Model, strength: usize) -> String {
    let rows = default_array(model, strength);
    format!("{} {}", rows.len(), model.fingerprint(&rows))
}

/// If these change, raise `cache::SEARCH_VERSION`. `.ci/run` checks them optimised as well.
#[test]
fn golden_arrays() {
    assert_eq!(summary(&of_shape("2^3 3"), 2), "10 df1df130");
    assert_eq!(summary(&of_shape("2^13 4^5"), 2), "32 5b2bffaa");
    assert_eq!(summary(&of_shape("2^40 6^2"), 2), "42 b218b06a");
    assert_eq!(summary(&of_shape("2^6 3^2"), 3), "38 37470b2a");

    let mut constrained = of_shape("2^5 3^3");
    for factor in 0..4 {
        let formula = has_value(factor, 1).implies(has_value(factor + 3, 0), None);
        constrain(&mut constrained, formula);
    }
    assert_eq!(summary(&constrained, 2), "18 6ad8153b");
}

#[test]
fn as_many_factors_as_the_strength_give_the_full_product() {
    assert_eq!(default_array(&of_shape("3"), 1), [[0], [1], [2]]);
    assert_eq!(default_array(&of_shape("1^3"), 2), [[0, 0, 0]]);

    let with_constant = of_shape("2 1 3");
    assert_eq!(default_array(&with_constant, 2), valid_rows(&with_constant));
}

#[test]
fn constants_alone_take_constraints_and_included_rows() {
    let mut model = of_shape("1^2");
    constrain(&mut model, has_value(0, 0));
    let rows = array_including(&model, &[partial_row(1, 0)], &Effort::default());
    assert_eq!(rows, [[0, 0]]);
}

#[test]
fn no_array_is_larger_than_the_full_product() {
    // With no time to shrink it, the search ends on its first array, which has rows to spare.
    let effort = Effort {
        time: Some(Duration::ZERO),
        ..Effort::default()
    };
    let rows = array_including(&of_shape("60^2"), &[partial_row(0, 3)], &effort);
    assert_eq!(rows.len(), 3600);
    assert_eq!(rows[0][0], 3);
}

#[test]
fn strength_four_and_more_than_64_rows_work() {
    let model = of_shape("2^4 3^3");
    let rows = default_array(&model, 4);
    assert!(rows.len() > 64);
    assert!(by_definition(&model, &rows, 4).is_locating);
}

#[test]
fn proven_optima_that_the_paper_missed_are_reached() {
    for (shape, optimum) in [("2^11", 11), ("2^12", 12), ("3^5", 17), ("3^6", 17)] {
        let effort = Effort {
            rows: Some(optimum),
            time: Some(AMPLE_TIME),
            threads: Some(1),
            ..Effort::default()
        };
        let rows = generate(&Request::new(&of_shape(shape), 2), &effort).unwrap();
        assert_eq!(rows.len(), optimum, "{shape}");
    }
}

/// The rows of the paper's algorithm, summed over three seeds.
#[cfg(feature = "command")]
fn total_rows_of_paper(model: &Model, targeted: bool) -> usize {
    use locarray_runtime::array::Paper;

    let parameters = Paper {
        targeted,
        ..Paper::default()
    };
    let effort = Effort {
        paper: Some(parameters),
        ..Effort::default()
    };

    let mut total = 0;
    for seed in 0..3 {
        let request = Request {
            seed,
            ..Request::new(model, 2)
        };
        total += generate(&request, &effort).unwrap().len();
    }
    total
}

#[test]
#[cfg(feature = "command")]
fn the_papers_targeted_neighbours_beat_its_baseline() {
    let model = of_shape("2^8 4^4");
    let targeted = total_rows_of_paper(&model, true);
    let baseline = total_rows_of_paper(&model, false);
    assert!(targeted < baseline, "{targeted} against {baseline}");
}

#[test]
fn a_stopped_search_gives_its_best_array() {
    let model = of_shape("3^12");
    let stop = AtomicBool::new(false);
    let stop_at_first_array = |_| stop.store(true, Ordering::Relaxed);
    let effort = Effort {
        time: Some(AMPLE_TIME),
        stop: Some(&stop),
        progress: Some(&stop_at_first_array),
        ..Effort::default()
    };

    let rows = generate(&Request::new(&model, 2), &effort).unwrap();
    assert!(verify(&model, &rows, 2).unwrap().is_flawless());
}

#[test]
fn pinned_rows_stay_when_a_value_and_a_factor_are_added() {
    // Reversed, so that a search which ignored them could not give the same rows in the same order.
    let mut pinned = default_array(&of_shape("2^3 3"), 2);
    pinned.reverse();
    let included: Vec<Interaction> = pinned.iter().map(|row| choices(row)).collect();

    let unchanged = array_including(&of_shape("2^3 3"), &included, &Effort::default());
    assert_eq!(unchanged, pinned);

    let grown = of_shape("2^3 4 3");
    let rows = array_including(&grown, &included, &Effort::default());
    assert!(rows.len() > pinned.len());
    for (row, pinned_row) in rows.iter().zip(&pinned) {
        assert!(row.starts_with(pinned_row));
    }
    assert!(by_definition(&grown, &rows, 2).is_locating);
}

#[test]
fn a_chain_of_not_applicable_rules_is_covered_to_its_end() {
    // A factor applies only if the one before is 0, so a random row hardly ever reaches the last.
    const NOT_APPLICABLE: Value = 2;
    let mut model = of_shape("3^20");
    for factor in 1..20 {
        let applies = has_value(factor - 1, 0);
        let is_absent = has_value(factor, NOT_APPLICABLE);
        let formula = applies.implies(!is_absent.clone(), Some(is_absent));
        constrain(&mut model, formula);
    }
    assert!(default_array(&model, 2).contains(&vec![0; 20]));
}
