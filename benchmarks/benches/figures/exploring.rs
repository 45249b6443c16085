//! How right the first answer is after the rows of `explore`, and after other choices of as many.

use crate::conditions::Table;
use crate::figures::Figures;
use crate::simulation::Subject;
use anyhow::Result;
use locarray_diagnosis::{Diagnosis, Evidence};
use locarray_runtime::array::{Effort, ExploredRows, Request, generate};
use locarray_runtime::harness::MAX_FAILURES;
use locarray_runtime::model::{ArrayKind, Row, choices};
use locarray_runtime::outcome::Outcome;
use locarray_runtime::random::Random;
use std::collections::HashMap;
use std::path::Path;
use std::time::Instant;

/// Gives so many rows outside a subject's array, for a seed.
type Chooser = fn(&Subject, usize, u64) -> Result<Vec<Row>>;

pub fn run(folder: &Path, seeds: u64) -> Result<()> {
    let tables = Table::read_all(folder)?;
    println!(
        "| Further rows | Detected | Nine in ten rows of the first cause fail | Failing rows explained | \
         Needed values named | Failing rows inside \"only when\" | Choosing them: median ms, most |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    let choosers: [(&str, Chooser); 2] =
        [("at random", random_rows), ("by covering", covering_rows)];

    measure("None", &tables, seeds, 0, random_rows)?;
    for count in [250, 1000] {
        for (name, chooser) in choosers {
            measure(&format!("{count}, {name}"), &tables, seeds, count, chooser)?;
        }
    }
    Ok(())
}

fn measure(name: &str, tables: &[Table], seeds: u64, count: usize, chooser: Chooser) -> Result<()> {
    let mut figures = Figures::default();
    for seed in 0..seeds {
        let mut rows_by_shape = HashMap::new();
        for table in tables {
            let subject = Subject::new(&table.levels, 2, seed)?;
            if !rows_by_shape.contains_key(&table.levels) {
                let start = Instant::now();
                rows_by_shape.insert(&table.levels, chooser(&subject, count, seed)?);
                figures.add_count("time", start.elapsed().as_millis() as usize);
            }
            let diagnosis = diagnose(table, &subject, &rows_by_shape[&table.levels]);
            table.score(&diagnosis, &mut figures);
        }
    }
    let means =
        ["detected", "first", "explained", "named", "inside"].map(|figure| figures.mean(figure));
    println!(
        "| {name} | {} | {} |",
        means.join(" | "),
        figures.median_and_most("time")
    );
    Ok(())
}

/// As after a plain `cargo test`, which stops after many failures.
fn diagnose(table: &Table, subject: &Subject, further: &[Row]) -> Diagnosis {
    let outcomes: Vec<Outcome> = subject.rows.iter().map(|row| table.outcome(row)).collect();
    let mut evidence = Evidence::new(&subject.model, subject.strength, &subject.rows, &outcomes);
    let mut failures = 0;
    for row in further {
        let outcome = table.outcome(row);
        failures += usize::from(outcome != Outcome::Passed);
        evidence.add_explored(row, outcome);
        if failures == MAX_FAILURES {
            break;
        }
    }
    evidence.diagnose()
}

fn random_rows(subject: &Subject, count: usize, seed: u64) -> Result<Vec<Row>> {
    let rows = ExploredRows::new(subject.model.clone(), &subject.rows, seed);
    Ok(rows.take(count).collect::<Result<_, _>>()?)
}

/// Completes the rows to a covering array of one strength after another.
fn covering_rows(subject: &Subject, count: usize, seed: u64) -> Result<Vec<Row>> {
    let mut rows = subject.rows.clone();
    let wanted = rows.len() + count;
    for strength in subject.strength + 1..=subject.model.factors.len() {
        let included: Vec<_> = rows.iter().map(|row| choices(row)).collect();
        let request = Request {
            kind: ArrayKind::Covering,
            seed,
            included: &included,
            ..Request::new(&subject.model, strength)
        };
        let mut added = generate(&request, &Effort::default())?;
        added.retain(|row| !rows.contains(row));
        // They come sorted, and may not all be wanted.
        Random::new(seed, 0).shuffle(&mut added);
        rows.extend(added);
        if rows.len() >= wanted {
            break;
        }
    }
    rows.truncate(wanted);
    Ok(rows.split_off(subject.rows.len()))
}
