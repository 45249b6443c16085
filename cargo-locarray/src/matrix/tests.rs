//! Plans and coverage against brute force, on small random models.

use super::*;
use locarray_diagnosis::{Rows, covered_strength, is_exhaustive};
use locarray_runtime::model::{Choice, Constraint, Formula, Model, Row, Value};
use locarray_runtime::outcome::Outcome;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::collections::BTreeSet;
use std::time::Duration;

/// Up to three pairs of values are forbidden. The first value of each factor is in none of them.
fn random_model(rng: &mut Pcg64) -> Model {
    let levels: Vec<usize> = (0..rng.random_range(3..=6))
        .map(|_| rng.random_range(1..=4))
        .collect();
    let mut model = Model::from_levels(&levels);
    let later_values: Vec<Choice> = model.values().filter(|choice| choice.value > 0).collect();
    for _ in 0..rng.random_range(0..=3).min(later_values.len()) {
        let pair = [(); 2].map(|()| later_values[rng.random_range(0..later_values.len())]);
        model.constraints.push(Constraint {
            text: String::new(),
            formula: Formula::avoiding(&pair),
        });
    }
    model
}

fn all_valid_rows(model: &Model) -> BTreeSet<Row> {
    let mut rows = vec![Row::new()];
    for level in model.levels() {
        let longer = rows
            .iter()
            .flat_map(|row| (0..level as Value).map(|value| [row, &[value][..]].concat()));
        rows = longer.collect();
    }
    rows.into_iter()
        .filter(|row| model.broken_by(row).is_none())
        .collect()
}

/// Each interaction of `strength` values in `rows`, as a row with gaps.
fn interactions<'a>(
    rows: impl IntoIterator<Item = &'a Row>,
    strength: usize,
) -> BTreeSet<Vec<Option<Value>>> {
    let mut found = BTreeSet::new();
    for row in rows {
        for factors in (0..1_u32 << row.len()).filter(|set| set.count_ones() as usize == strength) {
            found.insert(
                (0..row.len())
                    .map(|factor| (factors >> factor & 1 == 1).then_some(row[factor]))
                    .collect(),
            );
        }
    }
    found
}

fn known(model: &Model, rows: &[Row]) -> Rows {
    let mut known = Rows::new(model.factors.len());
    for row in rows {
        known.add(row, Outcome::Passed);
    }
    known
}

/// The planned rows, and each claim of a strength with the number of rows before it.
fn run_plan(
    model: &Model,
    extent: Extent,
    partition: Option<Partition>,
    start: &[Row],
) -> (Vec<Row>, Vec<(usize, usize)>) {
    let mut plan = RowPlan::new(model, extent, partition, known(model, start), 0);
    let mut rows = start.to_vec();
    let mut claims = Vec::new();
    loop {
        match plan.step().unwrap() {
            Step::Run(row) => rows.push(row),
            Step::Covered(strength) => claims.push((strength, rows.len())),
            Step::Working => {}
            Step::Done => return (rows, claims),
        }
    }
}

#[test]
fn each_row_is_valid_and_new_and_each_claim_is_true() {
    let mut rng = Pcg64::seed_from_u64(1);
    for _ in 0..40 {
        let model = random_model(&mut rng);
        let valid = all_valid_rows(&model);
        let start = [vec![0; model.factors.len()]];
        for extent in [
            Extent::Full,
            Extent::Cover(3),
            Extent::Explore(Duration::MAX),
        ] {
            let (rows, claims) = run_plan(&model, extent, None, &start);
            let distinct: BTreeSet<Row> = rows.iter().cloned().collect();
            assert!(distinct.len() == rows.len() && distinct.is_subset(&valid));
            assert!(extent == Extent::Cover(3) || distinct == valid);
            assert!(claims.last().unwrap().0 >= 3);
            for (strength, length) in claims {
                assert_eq!(
                    interactions(&rows[..length], strength),
                    interactions(&valid, strength)
                );
            }
        }
    }
}

#[test]
fn partitions_share_out_the_very_rows_of_the_whole() {
    let model = Model::from_levels(&[3, 2, 4, 2, 3]);
    for extent in [
        Extent::Full,
        Extent::Cover(3),
        Extent::Explore(Duration::MAX),
    ] {
        let (mut whole, _) = run_plan(&model, extent, None, &[]);
        let shares = (1..=3)
            .map(|number| run_plan(&model, extent, Some(Partition { number, count: 3 }), &[]).0);
        let mut joined: Vec<Row> = shares.flatten().collect();
        whole.sort();
        joined.sort();
        assert_eq!(joined, whole);
    }
}

#[test]
fn coverage_is_measured_exactly() {
    let mut rng = Pcg64::seed_from_u64(2);
    let mut strengths = BTreeSet::new();
    for _ in 0..60 {
        let model = random_model(&mut rng);
        let valid = all_valid_rows(&model);
        let share = rng.random_range(0.05..1.0);
        let rows: Vec<Row> = valid
            .iter()
            .filter(|_| rng.random_bool(share))
            .cloned()
            .collect();
        let known = known(&model, &rows);
        assert_eq!(is_exhaustive(&model, &known), rows.len() == valid.len());

        let is_covered =
            |&strength: &usize| interactions(&rows, strength) == interactions(&valid, strength);
        let expected = (1..=model.factors.len()).take_while(is_covered).count();
        assert_eq!(covered_strength(&model, &known, 0), expected);
        strengths.insert(expected);
    }
    assert!(strengths.len() >= 4, "{strengths:?}");
}

#[test]
fn covering_takes_few_rows_where_the_list_of_uncovered_interactions_overflows() {
    // No array can have fewer than 81 rows, and random rows would take about 900.
    let (rows, _) = run_plan(&Model::from_levels(&[3; 12]), Extent::Cover(4), None, &[]);
    assert_eq!(interactions(&rows, 4).len(), 495 * 81);
    assert!(rows.len() < 350, "{}", rows.len());
}

#[test]
fn a_matrix_is_refused_by_its_valid_rows_and_not_by_its_product() {
    let mut model = Model::from_levels(&[2; 60]);
    let refusal = Extent::Full.check(&model).unwrap_err().to_string();
    assert!(refusal.contains("about 10^18 rows") && refusal.contains("--explore"));
    assert!(Extent::Cover(9).check(&model).is_err());

    let each_is_on = (0..60).map(|factor| Formula::In(factor, vec![1])).collect();
    model.constraints.push(Constraint {
        text: String::new(),
        formula: Formula::AtMostOne(each_is_on),
    });
    Extent::Full.check(&model).unwrap();
    assert_eq!(run_plan(&model, Extent::Full, None, &[]).0.len(), 61);
}
