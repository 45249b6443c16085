//! Covering arrays and groups, against the definition.

#[path = "coverage/quality.rs"]
mod quality;
mod support;

use locarray_runtime::Error;
use locarray_runtime::array::{Effort, Request, generate};
use locarray_runtime::model::{
    ArrayKind, Choice, Constraint, Formula, Group, Interaction, Model, Row, Value, choices, holds,
    shape,
};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::collections::HashMap;
use std::time::Duration;
use support::{holders, interactions, random_model, valid_rows};

const KINDS: [ArrayKind; 2] = [ArrayKind::Locating, ArrayKind::Covering];

fn of_shape(text: &str) -> Model {
    Model::from_levels(&shape::parse(text).unwrap())
}

fn covering(model: &Model, strength: usize) -> Request<'_> {
    Request {
        kind: ArrayKind::Covering,
        ..Request::new(model, strength)
    }
}

fn default_array(request: &Request) -> Vec<Row> {
    generate(request, &Effort::default()).unwrap()
}

/// Whether the columns of `group`, taken alone, are an array of its strength.
fn meets_group(model: &Model, rows: &[Row], kind: ArrayKind, group: &Group) -> bool {
    let valid = valid_rows(model);
    let levels = group.levels(&model.levels());
    let varying = levels.iter().filter(|&&level| level > 1).count();
    let is_in_group = |choice: &Choice| group.factors.contains(&choice.factor);

    // For each set of the array's rows, the valid rows of the first interaction in just that set.
    let mut first_in_rows = HashMap::new();
    for interaction in interactions(model, group.strength.min(varying)) {
        let in_valid_rows = holders(&valid, &interaction);
        if in_valid_rows.is_empty() || !interaction.iter().all(is_in_group) {
            continue;
        }
        let in_array = holders(rows, &interaction);
        if in_array.is_empty() {
            return false;
        }
        let first = first_in_rows
            .entry(in_array)
            .or_insert(in_valid_rows.clone());
        if kind == ArrayKind::Locating && *first != in_valid_rows {
            return false;
        }
    }
    true
}

fn meets_definition(request: &Request, rows: &[Row]) -> bool {
    let model = request.model;
    let whole = Group::new(request.strength, 0..model.factors.len()).unwrap();
    let mut groups = request.groups.iter().chain([&whole]);
    rows.iter().all(|row| model.broken_by(row).is_none())
        && groups.all(|group| meets_group(model, rows, request.kind, group))
}

/// A group of any strength, which need not be above the model's.
fn random_group(model: &Model, rng: &mut Pcg64) -> Group {
    let mut factors: Vec<usize> = (0..model.factors.len()).collect();
    for _ in 0..rng.random_range(0..3) {
        factors.remove(rng.random_range(0..factors.len()));
    }
    Group::new(rng.random_range(1..=factors.len()), factors).unwrap()
}

/// Some values of a random valid row.
fn random_partial_row(valid: &[Row], rng: &mut Pcg64) -> Interaction {
    let mut values = choices(&valid[rng.random_range(0..valid.len())]);
    values.retain(|_| rng.random_range(0..3) > 0);
    values
}

#[test]
fn random_requests_agree_with_brute_force() {
    let mut rng = Pcg64::seed_from_u64(3);
    let mut spoiled_arrays = 0;
    for trial in 0..160 {
        let model = random_model(&mut rng, trial % 3);
        let valid = valid_rows(&model);
        if valid.is_empty() {
            continue;
        }
        let groups: Vec<Group> = (0..trial % 5 / 2 + 1)
            .map(|_| random_group(&model, &mut rng))
            .collect();
        let included: Vec<Interaction> = (0..trial % 7 / 3)
            .map(|_| random_partial_row(&valid, &mut rng))
            .collect();
        let request = Request {
            kind: KINDS[trial % 2],
            groups: &groups,
            included: &included,
            ..Request::new(&model, rng.random_range(1..=2))
        };

        let mut rows = default_array(&request);
        assert!(meets_definition(&request, &rows), "{request:?}");
        assert!(
            rows.len() >= request.lower_bound().unwrap_or(1),
            "{request:?}"
        );
        assert!(
            rows.iter()
                .zip(&included)
                .all(|(row, values)| holds(row, values))
        );

        // The verifier must also be right about an array that may no longer do.
        let spoiled = rng.random_range(0..rows.len());
        rows[spoiled] = valid[rng.random_range(0..valid.len())].clone();
        let is_met = meets_definition(&request, &rows);
        assert_eq!(
            request.verify(&rows).unwrap().is_flawless(),
            is_met,
            "{request:?} {rows:?}"
        );
        if !is_met {
            spoiled_arrays += 1;
        }
    }
    // Both answers must be common, or the check would be true of little.
    assert!((30..140).contains(&spoiled_arrays), "{spoiled_arrays}");
}

#[test]
fn covering_arrays_reach_proven_optima() {
    for (shape, strength, optimum) in [
        ("2^10", 2, 6),
        ("2^35", 2, 8),
        ("3^4", 2, 9),
        ("3^5", 2, 11),
        ("4^5", 2, 16),
        ("2^40 3^3 5 6", 2, 30),
        ("3^4", 3, 27),
        ("2^11", 3, 12),
        // Only an orthogonal array has so few rows.
        ("7^8", 2, 49),
        ("9^10 2^5", 2, 81),
        ("16^6", 2, 256),
        ("30^3", 2, 900),
        ("5^6", 3, 125),
        ("6^4", 3, 216),
    ] {
        let rows = default_array(&covering(&of_shape(shape), strength));
        assert_eq!(rows.len(), optimum, "{shape}");
    }
}

#[test]
fn an_orthogonal_start_keeps_constraints_and_included_rows() {
    let mut model = of_shape("10^6 3^2");
    let [first, second] = [0, 1].map(|factor| Choice { factor, value: 2 });
    model.constraints.push(Constraint {
        text: String::new(),
        formula: Formula::avoiding(&[first, second]),
    });
    let included = [vec![first]];
    let request = Request {
        included: &included,
        ..covering(&model, 2)
    };

    let rows = default_array(&request);
    assert!(request.verify(&rows).unwrap().is_flawless());
    assert!(holds(&rows[0], &included[0]));
    assert!(rows.len() <= 11 * 11 + included.len(), "{}", rows.len());
}

#[test]
fn a_timed_locating_search_starts_from_two_orthogonal_arrays() {
    let model = of_shape("13^9");
    let effort = Effort {
        time: Some(Duration::ZERO),
        threads: Some(1),
        ..Effort::default()
    };
    let rows = generate(&Request::new(&model, 2), &effort).unwrap();
    assert_eq!(rows.len(), 2 * 13 * 13);
}

#[test]
fn many_negative_values_take_just_the_rows_that_each_needs() {
    let mut model = of_shape("3^60");
    let is_negative = |factor| Formula::is(Choice { factor, value: 2 });
    model.constraints.push(Constraint {
        text: String::new(),
        formula: Formula::AtMostOne((0..60).map(is_negative).collect()),
    });
    // Each negative value must meet both other values of every other factor.
    assert_eq!(default_array(&covering(&model, 2)).len(), 60 * 2);
}

#[test]
fn small_factors_around_a_group_cost_few_rows() {
    let group_alone = of_shape("3^4");
    let model = of_shape("3^4 2^10 4^2");
    let groups = [Group::new(3, 0..4).unwrap()];
    for kind in KINDS {
        let alone = default_array(&Request {
            kind,
            ..Request::new(&group_alone, 3)
        });
        let mixed = default_array(&Request {
            kind,
            groups: &groups,
            ..Request::new(&model, 2)
        });
        assert!(
            10 * mixed.len() <= 11 * alone.len(),
            "{kind:?}: {}",
            mixed.len()
        );
    }
}

/// A group is the way to a search that is not the settled one, and still gives the same array each
/// time. This one is met by any array of that size.
#[test]
fn a_core_leaves_room_for_many_small_factors() {
    let model = of_shape("6 5 4^2 3^2 2^40");
    let groups = [Group::new(4, 42..46).unwrap()];
    let request = Request {
        groups: &groups,
        ..Request::new(&model, 3)
    };
    assert_eq!(request.lower_bound(), Some(210));
    let size = default_array(&request).len();
    assert!(size <= 212, "{size}");
}

#[test]
fn groups_that_ask_for_nothing_leave_the_array_as_it_is() {
    let model = of_shape("2^4 3 1");
    let groups = [Group::new(2, 0..3).unwrap(), Group::new(3, 3..6).unwrap()];
    let plain = Request::new(&model, 2);
    assert_eq!(
        default_array(&Request {
            groups: &groups,
            ..plain
        }),
        default_array(&plain)
    );
}

#[test]
fn a_group_past_the_limits_is_refused() {
    let model = of_shape("4^60");
    let groups = [Group::new(30, 0..60).unwrap()];
    let request = Request {
        groups: &groups,
        ..covering(&model, 2)
    };
    let error = generate(&request, &Effort::default()).unwrap_err();
    assert!(
        matches!(&error, Error::TooLarge(text) if text.contains("with its groups")),
        "{error}"
    );
}

/// The size and the fingerprint of the default array.
fn summary(request: &Request) -> String {
    let rows = default_array(request);
    format!("{} {}", rows.len(), request.model.fingerprint(&rows))
}

/// If these change, raise a version in `cache`.
#[test]
fn golden_arrays_of_the_other_kinds() {
    let model = model_with_a_core();
    let groups = [Group::new(3, [0, 1, 12, 13]).unwrap()];
    let summaries = [
        summary(&covering(&of_shape("2^6 3^4"), 3)),
        summary(&covering(&model, 2)),
        summary(&Request {
            groups: &groups,
            ..covering(&model, 2)
        }),
        summary(&Request {
            groups: &groups,
            ..Request::new(&model, 2)
        }),
    ];
    assert_eq!(
        summaries,
        ["31 a5246ee8", "25 65f3a77c", "31 6b071e7a", "40 f7fa20b3"]
    );
}

/// Large factors among many small ones, with constraints that tie the two together.
fn model_with_a_core() -> Model {
    let mut model = of_shape("2^12 4^2 5^2");
    for small in 0..8 {
        let large = Choice {
            factor: 12 + small % 4,
            value: small as Value / 4,
        };
        let formula = Formula::avoiding(&[
            Choice {
                factor: small,
                value: 0,
            },
            large,
        ]);
        model.constraints.push(Constraint {
            text: String::new(),
            formula,
        });
    }
    model
}

#[test]
fn a_timed_search_keeps_constraints_and_included_rows_through_its_stages() {
    let model = model_with_a_core();
    let included = [vec![
        Choice {
            factor: 0,
            value: 0,
        },
        Choice {
            factor: 15,
            value: 4,
        },
    ]];
    for kind in KINDS {
        for milliseconds in [0, 200] {
            let request = Request {
                kind,
                included: &included,
                ..Request::new(&model, 2)
            };
            let effort = Effort {
                time: Some(Duration::from_millis(milliseconds)),
                threads: Some(2),
                ..Effort::default()
            };
            let rows = generate(&request, &effort).unwrap();
            assert!(request.verify(&rows).unwrap().is_flawless());
            assert!(holds(&rows[0], &included[0]));
        }
    }
}
