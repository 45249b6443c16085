//! The search and the verifier, against the definition.

mod support;

use locarray_runtime::Error;
use locarray_runtime::constraints::Formula;
use locarray_runtime::generate::{Effort, Paper, Request, generate};
use locarray_runtime::model::{Choice, Constraint, Model, Row, choices};
use locarray_runtime::shape;
use locarray_runtime::verify::verify;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use support::{holders, interactions, random_model, valid_rows};

fn of_shape(text: &str) -> Model {
    Model::from_levels(&shape::parse(text).unwrap())
}

fn array(model: &Model, strength: usize) -> Vec<Row> {
    generate(&Request::new(model, strength), &Effort::default()).unwrap()
}

/// Whether `rows` locate, and the numbers of impossible interactions and indistinguishable pairs.
fn by_definition(model: &Model, rows: &[Row], strength: usize) -> (bool, u64, u64) {
    let (valid, varying) =
        (valid_rows(model), model.levels().iter().filter(|&&level| level > 1).count());
    let (mut is_locating, mut impossible, mut pairs) =
        (rows.iter().all(|row| valid.contains(row)), 0, 0);
    let mut classes: HashMap<Vec<usize>, (Vec<usize>, u64)> = HashMap::new();
    for interaction in interactions(model, strength.min(varying)) {
        let (anywhere, here) = (holders(&valid, &interaction), holders(rows, &interaction));
        if anywhere.is_empty() {
            impossible += 1;
            continue;
        }
        is_locating &= !here.is_empty();
        let (class, members) = classes.entry(here).or_insert((anywhere.clone(), 0));
        is_locating &= *class == anywhere;
        pairs += *members;
        *members += 1;
    }
    (is_locating, impossible, pairs)
}

#[test]
fn random_constrained_models_agree_with_brute_force() {
    let mut rng = Pcg64::seed_from_u64(1);
    let (mut contradictory, mut spoiled) = (0, 0);
    for trial in 0..120 {
        let (model, strength) = (random_model(&mut rng, trial % 4), 1 + trial % 3);
        let mut rows = match generate(&Request::new(&model, strength), &Effort::default()) {
            Ok(rows) => rows,
            Err(Error::Contradiction(named)) => {
                let only = |kept: &[usize]| {
                    let constraints =
                        kept.iter().map(|&index| model.constraints[index].clone()).collect();
                    valid_rows(&Model { constraints, ..model.clone() })
                };
                assert!(only(&named).is_empty());
                assert!(
                    (0..named.len())
                        .all(|i| !only(&[&named[..i], &named[i + 1..]].concat()).is_empty())
                );
                contradictory += 1;
                continue;
            }
            Err(error) => panic!("{error} for {model:?}"),
        };
        let found = verify(&model, &rows, strength).unwrap();
        assert_eq!(
            by_definition(&model, &rows, strength),
            (true, found.impossible, found.indistinguishable),
            "{model:?}"
        );

        let (row, factor) =
            (rng.random_range(0..rows.len()), rng.random_range(0..model.factors.len()));
        rows[row][factor] = rng.random_range(0..model.levels()[factor]) as u16;
        let is_locating = verify(&model, &rows, strength).unwrap().is_locating();
        assert_eq!(is_locating, by_definition(&model, &rows, strength).0, "{model:?} {rows:?}");
        spoiled += usize::from(!is_locating);
    }
    assert!(contradictory > 3 && spoiled > 20, "{contradictory} {spoiled}");
}

/// If these change, raise `cache::SEARCH_VERSION`. `.ci/run` checks them optimised as well.
#[test]
fn golden_arrays() {
    let mut constrained = of_shape("2^5 3^3");
    for factor in 0..4 {
        let formula = Formula::In(factor, vec![1]).implies(Formula::In(factor + 3, vec![0]), None);
        constrained.constraints.push(Constraint { text: String::new(), formula });
    }
    let cases = [
        (of_shape("2^3 3"), 2),
        (of_shape("2^13 4^5"), 2),
        (of_shape("2^40 6^2"), 2),
        (of_shape("2^6 3^2"), 3),
        (constrained, 2),
    ];
    let found = cases.map(|(model, strength)| {
        let rows = array(&model, strength);
        format!("{} {}", rows.len(), model.fingerprint(&rows))
    });
    assert_eq!(found, ["10 df1df130", "32 5b2bffaa", "42 b218b06a", "38 37470b2a", "18 6ad8153b"]);
}

#[test]
fn as_many_factors_as_the_strength_give_the_full_product() {
    assert_eq!(array(&of_shape("3"), 1), [[0], [1], [2]]);
    assert_eq!(array(&of_shape("2 1 3"), 2), valid_rows(&of_shape("2 1 3")));
    assert_eq!(array(&of_shape("1^3"), 2), [[0, 0, 0]]);
}

#[test]
fn constants_alone_take_constraints_and_included_rows() {
    let mut model = of_shape("1^2");
    model.constraints.push(Constraint { text: String::new(), formula: Formula::In(0, vec![0]) });
    let request =
        Request { included: &[vec![Choice { factor: 1, value: 0 }]], ..Request::new(&model, 2) };
    assert_eq!(generate(&request, &Effort::default()), Ok(vec![vec![0, 0]]));
}

#[test]
fn no_array_is_larger_than_the_full_product() {
    let (model, included) = (of_shape("60^2"), [vec![Choice { factor: 0, value: 3 }]]);
    let effort = Effort { time: Some(std::time::Duration::ZERO), ..Effort::default() };
    let rows =
        generate(&Request { included: &included, ..Request::new(&model, 2) }, &effort).unwrap();
    assert_eq!((rows.len(), rows[0][0]), (3600, 3));
}

#[test]
fn strength_four_and_more_than_64_rows_work() {
    let model = of_shape("2^4 3^3");
    let rows = array(&model, 4);
    assert!(rows.len() > 64 && by_definition(&model, &rows, 4).0);
}

#[test]
fn proven_optima_that_the_paper_missed_are_reached() {
    for (shape, rows) in [("2^11", 11), ("2^12", 12), ("3^5", 17), ("3^6", 17)] {
        let effort = Effort {
            rows: Some(rows),
            time: Some(Paper::TIME),
            threads: Some(1),
            ..Effort::default()
        };
        assert_eq!(generate(&Request::new(&of_shape(shape), 2), &effort).unwrap().len(), rows);
    }
}

#[test]
fn the_papers_targeted_neighbours_beat_its_baseline() {
    let model = of_shape("2^8 4^4");
    let total = |targeted| -> usize {
        let effort =
            Effort { paper: Some(Paper { targeted, ..Paper::default() }), ..Effort::default() };
        (0..3)
            .map(|seed| {
                generate(&Request { seed, ..Request::new(&model, 2) }, &effort).unwrap().len()
            })
            .sum()
    };
    assert!(total(true) < total(false));
}

#[test]
fn a_stopped_search_gives_its_best_array() {
    let (model, stop) = (of_shape("3^12"), AtomicBool::new(false));
    let progress = |_| stop.store(true, Ordering::Relaxed);
    let effort = Effort {
        time: Some(Paper::TIME),
        stop: Some(&stop),
        progress: Some(&progress),
        ..Effort::default()
    };
    let rows = generate(&Request::new(&model, 2), &effort).unwrap();
    assert!(verify(&model, &rows, 2).unwrap().is_locating());
}

#[test]
fn pinned_rows_stay_when_a_value_and_a_factor_are_added() {
    let pinned = array(&of_shape("2^3 3"), 2);
    let included: Vec<Vec<Choice>> = pinned.iter().rev().map(|row| choices(row)).collect();
    for (shape, is_grown) in [("2^3 3", false), ("2^3 4 3", true)] {
        let model = of_shape(shape);
        let rows = generate(
            &Request { included: &included, ..Request::new(&model, 2) },
            &Effort::default(),
        )
        .unwrap();
        assert!(rows.iter().zip(pinned.iter().rev()).all(|(row, old)| row.starts_with(old)));
        assert_eq!(rows.len() > pinned.len(), is_grown);
        assert!(by_definition(&model, &rows, 2).0);
    }
}

#[test]
fn a_chain_of_not_applicable_rules_is_covered_to_its_end() {
    let mut model = of_shape("3^20");
    for factor in 1..20 {
        let (open, absent) = (Formula::In(factor - 1, vec![0]), Formula::In(factor, vec![2]));
        model.constraints.push(Constraint {
            text: String::new(),
            formula: open.implies(!absent.clone(), Some(absent)),
        });
    }
    assert!(array(&model, 2).contains(&vec![0; 20]));
}
