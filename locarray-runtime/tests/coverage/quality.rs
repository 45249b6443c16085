//! Covering arrays are small: where a search could get stuck, under tight constraints, and where a
//! construction is known.

use crate::support::{holders, interactions, random_model, valid_rows};
use crate::{covering, of_shape};
use locarray_runtime::array::{Effort, Request, Solver, generate};
use locarray_runtime::model::{Choice, Constraint, Formula, Model, Row, Value};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

fn require(model: &mut Model, formula: Formula) {
    let text = String::new();
    model.constraints.push(Constraint { text, formula });
}

fn assert_no_needless_row(model: &Model, rows: &[Row]) {
    let mut is_needed = vec![false; rows.len()];
    for interaction in interactions(model, 2) {
        if let [only] = holders(rows, &interaction)[..] {
            is_needed[only] = true;
        }
    }
    assert!(!is_needed.contains(&false), "{model:?}");
}

#[test]
fn a_default_array_is_no_larger_than_the_locating_one_and_has_no_needless_row() {
    let mut rng = Pcg64::seed_from_u64(24);
    for _ in 0..25 {
        let factors = rng.random_range(3..=9);
        let levels: Vec<usize> = (0..factors).map(|_| rng.random_range(2..=4)).collect();
        let mut model = Model::from_levels(&levels);
        for _ in 0..rng.random_range(0..=4) {
            let first = rng.random_range(0..factors);
            let pair = [first, (first + 1) % factors].map(|factor| Choice {
                factor,
                value: rng.random_range(0..levels[factor]) as Value,
            });
            require(&mut model, Formula::avoiding(&pair));
        }

        let rows = generate(&covering(&model, 2), &Effort::default()).unwrap();
        let locating = generate(&Request::new(&model, 2), &Effort::default()).unwrap();
        assert!(rows.len() <= locating.len(), "{model:?}");
        assert_no_needless_row(&model, &rows);
    }
}

#[test]
fn a_search_that_has_dropped_too_many_rows_comes_back() {
    let size = |model| {
        generate(&covering(model, 2), &Effort::default())
            .unwrap()
            .len()
    };
    let plain = of_shape("4^1 3^5");
    assert_eq!(size(&plain), 14);

    // Values that no row can have make the largest factors look larger than they are.
    let mut model = of_shape("6^2 2^7");
    for factor in [0, 1] {
        require(&mut model, Formula::In(factor, vec![0, 1]));
    }
    assert_eq!(size(&model), 6);
}

#[test]
fn the_nearest_row_is_the_first_valid_one_in_the_order_of_preference() {
    let mut rng = Pcg64::seed_from_u64(5);
    for trial in 0..400 {
        let model = random_model(&mut rng, 1 + trial % 4);
        let (levels, valid) = (model.levels(), valid_rows(&model));
        let mut solver = Solver::new(&levels, model.formulas());
        // Later rows meet what the solver has learnt from earlier ones.
        for start in 0..levels.len() {
            let preferred: Row = levels
                .iter()
                .map(|&level| rng.random_range(0..level) as Value)
                .collect();
            let distance = |row: &&Row| -> Vec<usize> {
                let factors = (start..levels.len()).chain(0..start);
                factors
                    .map(|at| {
                        (usize::from(row[at]) + levels[at] - usize::from(preferred[at]))
                            % levels[at]
                    })
                    .collect()
            };
            let nearest = solver.nearest(&[], &preferred, start);
            assert_eq!(
                nearest.as_ref(),
                valid.iter().min_by_key(distance),
                "{model:?}"
            );
        }
    }
}

#[cfg(feature = "command")]
mod for_the_command {
    use super::*;
    use locarray_runtime::array::shorten;
    use locarray_runtime::model::{choices, holds};
    use std::time::Duration;

    const FREE: Effort = Effort {
        extra_work: 0,
        time: None,
        rows: None,
        threads: None,
        paper: None,
        may_differ: true,
        stop: None,
        progress: None,
    };

    /// A search that ends as soon as it has `rows`, and otherwise only after minutes.
    fn size_within_reach(request: &Request, rows: usize) -> usize {
        let effort = Effort {
            time: Some(Duration::from_secs(120)),
            rows: Some(rows),
            threads: Some(1),
            ..Effort::default()
        };
        generate(request, &effort).unwrap().len()
    }

    #[test]
    fn the_search_for_tight_constraints_agrees_with_brute_force() {
        let mut rng = Pcg64::seed_from_u64(7);
        for trial in 0..60 {
            let model = random_model(&mut rng, trial % 4);
            let valid = valid_rows(&model);
            let Some(last) = valid.last() else { continue };
            let included = vec![choices(last)[..2].to_vec(); trial % 2];
            let request = Request {
                included: &included,
                ..covering(&model, 2)
            };
            let rows = generate(&request, &FREE).unwrap();
            for pair in interactions(&model, 2) {
                assert_eq!(
                    holders(&rows, &pair).is_empty(),
                    holders(&valid, &pair).is_empty()
                );
            }
            assert!(included.iter().all(|values| holds(&rows[0], values)));
        }
    }

    #[test]
    fn two_groups_of_alternatives_take_a_row_for_each_pair_and_no_more() {
        let mut model = of_shape("2^40");
        let is_on = |factor| Formula::is(Choice { factor, value: 1 });
        for group in [0..6, 6..11] {
            require(
                &mut model,
                Formula::AtMostOne(group.clone().map(is_on).collect()),
            );
            require(&mut model, Formula::Any(group.map(is_on).collect()));
        }
        for child in 14..40 {
            require(
                &mut model,
                is_on(child).implies(is_on(11 + child % 3), None),
            );
        }
        assert_eq!(size_within_reach(&covering(&model, 2), 6 * 5), 6 * 5);
    }

    #[test]
    fn the_best_search_has_the_known_constructions() {
        // A product, a Singer cycle, and a hash family that has to be searched for.
        for (shape, strength, rows) in [("5^35", 2, 45), ("3^13", 3, 53), ("3^9", 4, 161)] {
            let effort = Effort {
                extra_work: 4,
                ..FREE
            };
            let found = generate(&covering(&of_shape(shape), strength), &effort).unwrap();
            assert!(found.len() <= rows, "{shape}: {}", found.len());
        }
    }

    #[test]
    fn too_few_rows_cover_as_much_as_any_can() {
        let model = of_shape("4^3 3^3");
        let request = covering(&model, 2);
        let whole = generate(&request, &Effort::default()).unwrap();
        let rows = shorten(&request, &Effort::default(), &whole, 6).unwrap();
        // Each row has a pair of its own for each of the 15 pairs of factors.
        assert_eq!(request.verify(&rows).unwrap().uncovered, 183 - 6 * 15);
    }
}
