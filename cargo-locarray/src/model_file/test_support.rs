//! What the tests of both parsers share: the valid rows of a model, and random texts.

use super::contents::Contents;
use anyhow::Result;
use locarray_runtime::model::{Model, Row, Value, limits};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Characters that parsers tend to trip on, to mix with a text's own.
const AWKWARD: [char; 10] = [
    '\n', '\t', '\x1b', '"', '\\', '<', '&', 'ß', '语', '\u{2028}',
];

pub fn valid_rows(model: &Model) -> Vec<Row> {
    let mut rows = vec![Row::new()];
    for level in model.levels() {
        let mut longer_rows = Vec::new();
        for row in &rows {
            for value in 0..level as Value {
                longer_rows.push([&row[..], &[value]].concat());
            }
        }
        rows = longer_rows;
    }
    rows.retain(|row| model.broken_by(row).is_none());
    rows
}

/// The valid rows, each as the first letters of its labels.
pub fn valid_initials(model: &Model) -> String {
    let mut words = Vec::new();
    for row in valid_rows(model) {
        let labels = model.row_labels(&row);
        words.push(labels.iter().map(|label| &label[..1]).collect::<String>());
    }
    words.join(" ")
}

/// `original` after one to three random edits.
fn mutate(original: &[char], rng: &mut Pcg64) -> String {
    let mut mutant = original.to_vec();
    for _ in 0..rng.random_range(1..4) {
        let position = rng.random_range(0..mutant.len());
        let start = rng.random_range(0..original.len());
        let end = original.len().min(start + rng.random_range(1..20));
        match rng.random_range(0..9) {
            0 | 1 => drop(mutant.remove(position)),
            2 | 3 => mutant.insert(position, original[start]),
            4 | 5 => mutant[position] = original[start],
            6 => mutant.insert(position, AWKWARD[rng.random_range(0..AWKWARD.len())]),
            7 => drop(mutant.splice(position..position, original[start..end].to_vec())),
            // Enough is kept for the remaining edits to have a position.
            _ => mutant.truncate(position + 4),
        }
    }
    String::from_iter(mutant)
}

/// Checks that each of many mutants of `text` gives a sound model, or an error that names the file.
pub fn check_mutants(text: &str, parse: fn(&str, &str) -> Result<Contents>) {
    const MUTANTS: usize = 5_000;

    parse("m", text).unwrap();
    let original: Vec<char> = text.chars().collect();
    let mut rng = Pcg64::seed_from_u64(5);
    let mut accepted = 0;
    for _ in 0..MUTANTS {
        match parse("m", &mutate(&original, &mut rng)) {
            Ok(contents) => {
                assert_sound(&contents);
                accepted += 1;
            }
            Err(error) => assert!(error.to_string().starts_with("m: "), "{error}"),
        }
    }
    // Both outcomes must be common, or the mutants would test little.
    assert!((100..MUTANTS - 100).contains(&accepted), "{accepted}");
}

/// Every position in `contents` is that of a factor or a value.
fn assert_sound(contents: &Contents) {
    let levels = contents.model.levels();
    limits::check_levels(&levels).unwrap();
    for formula in contents.model.formulas() {
        formula.for_each_test(&mut |factor, values| {
            assert!(
                values
                    .iter()
                    .all(|&value| usize::from(value) < levels[factor])
            );
        });
    }
    assert!(
        contents
            .groups
            .iter()
            .all(|group| group.item.fits(levels.len()))
    );
    for row in &contents.included {
        assert!(row.item.is_sorted_by(|a, b| a.factor < b.factor));
        assert!(
            row.item
                .iter()
                .all(|choice| usize::from(choice.value) < levels[choice.factor])
        );
    }
}
