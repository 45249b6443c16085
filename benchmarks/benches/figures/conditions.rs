//! How well bugs are told as conditions, where the outcome of every row is known.

use crate::figures::Figures;
use crate::mutants;
use crate::simulation::{Subject, random_condition};
use anyhow::Result;
use locarray_diagnosis::{Condition, Confidence, Diagnosis, Evidence, Status, Verdict};
use locarray_runtime::model::{Model, Row, Value};
use locarray_runtime::outcome::{Failure, Outcome};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::path::Path;

/// How many bugs are made up, as a check that the method does not merely fit the real ones.
const GENERATED_BUGS: usize = 60;

/// A bug, as the outcome of each row of the full matrix.
pub struct Table {
    pub levels: Vec<usize>,
    rows: Vec<Row>,
    /// Zero is a pass, and each other number one way of failing.
    codes: Vec<u8>,
}

pub fn run(folder: &Path, seeds: u64) -> Result<()> {
    let real = Table::read_all(folder)?;
    let mut rng = Pcg64::seed_from_u64(1);
    let generated: Vec<Table> = (0..GENERATED_BUGS)
        .map(|_| Table::random(&mut rng))
        .collect();

    println!(
        "| Bugs | Evidence | Confirmed causes that always fail | Strong suspects that do | \
         Weak suspects that do | Failing rows explained | Needed values named | \
         Failing rows inside \"only when\" | Error in its rate | Extra runs: median, most |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|");
    measure("Real", &real, seeds)?;
    measure("Generated", &generated, seeds)
}

fn measure(name: &str, tables: &[Table], seeds: u64) -> Result<()> {
    let mut first = Figures::default();
    let mut sampled = Figures::default();
    let mut exact = Figures::default();
    for table in tables {
        for seed in 0..seeds {
            let subject = Subject::new(&table.levels, 2, seed)?;
            let (of_array, confirmed) = subject.diagnose(|row| table.outcome(row), seed);
            table.score(&of_array, &mut first);
            table.score(&confirmed, &mut sampled);
        }
        table.score(&table.diagnose_whole(), &mut exact);
    }

    for (evidence, figures) in [("array", first), ("sample", sampled), ("every row", exact)] {
        let means = [
            "confirmed",
            "strong",
            "weak",
            "explained",
            "named",
            "inside",
            "rate",
        ]
        .map(|figure| figures.mean(figure));
        let runs = figures.median_and_most("runs");
        println!("| {name} | {evidence} | {} | {runs} |", means.join(" | "));
    }
    Ok(())
}

/// The full matrix, with the last factor changing fastest.
fn all_rows(levels: &[usize]) -> Vec<Row> {
    let mut rows = vec![Row::new()];
    for &level in levels {
        for start in std::mem::take(&mut rows) {
            rows.extend((0..level as Value).map(|value| [&start[..], &[value]].concat()));
        }
    }
    rows
}

impl Table {
    /// The bugs in the files of `folder`.
    pub fn read_all(folder: &Path) -> Result<Vec<Self>> {
        let mut tables = Vec::new();
        for subject in mutants::Subject::read_all(folder)? {
            let levels: Vec<usize> = subject.factors.values().map(Vec::len).collect();
            for bug in &subject.bugs {
                tables.push(Self {
                    rows: all_rows(&levels),
                    levels: levels.clone(),
                    codes: bug.outcomes.bytes().map(|digit| digit - b'0').collect(),
                });
            }
        }
        Ok(tables)
    }

    /// Seven to ten factors. The bug needs one or two terms, and then one of up to five further
    /// conditions of up to three terms.
    fn random(rng: &mut Pcg64) -> Self {
        const LEVELS: [usize; 8] = [2, 2, 2, 2, 3, 3, 4, 5];
        let levels: Vec<usize> = (0..rng.random_range(7..=10))
            .map(|_| LEVELS[rng.random_range(0..LEVELS.len())])
            .collect();
        let needed = random_condition(&levels, rng.random_range(1..=2), rng);
        let enough: Vec<Condition> = (0..rng.random_range(1..=5))
            .map(|_| random_condition(&levels, rng.random_range(1..=3), rng))
            .collect();

        let rows = all_rows(&levels);
        let fails = |row: &Row| needed.holds(row) && enough.iter().any(|one| one.holds(row));
        Self {
            codes: rows.iter().map(|row| fails(row).into()).collect(),
            levels,
            rows,
        }
    }

    pub fn outcome(&self, row: &[Value]) -> Outcome {
        let rank = self.rows.partition_point(|other| &other[..] < row);
        match self.codes[rank] {
            0 => Outcome::Passed,
            code => Outcome::Failed(Failure::plain(code.to_string())),
        }
    }

    fn diagnose_whole(&self) -> Diagnosis {
        let model = Model::from_levels(&self.levels);
        let outcomes: Vec<Outcome> = self.rows.iter().map(|row| self.outcome(row)).collect();
        let mut evidence = Evidence::new(&model, 2, &self.rows, &outcomes);
        evidence.mark_as_table();
        evidence.diagnose()
    }

    fn rows_that_fail(&self, fail: bool) -> Vec<&Row> {
        let rows = self.rows.iter().zip(&self.codes);
        rows.filter(|&(_, &code)| (code != 0) == fail)
            .map(|(row, _)| row)
            .collect()
    }

    /// Scores `diagnosis`, if it detected the bug.
    pub fn score(&self, diagnosis: &Diagnosis, figures: &mut Figures) {
        let is_detected = diagnosis.facts().verdict() != Verdict::Passed;
        figures.add_case("detected", is_detected);
        if !is_detected {
            return;
        }
        let failing = self.rows_that_fail(true);
        let passing = self.rows_that_fail(false);
        figures.add_count("runs", diagnosis.extra_runs);

        for cause in &diagnosis.causes {
            let name = match (cause.status, cause.confidence) {
                (Status::Confirmed, _) => "confirmed",
                (_, Confidence::Strong) => "strong",
                (_, Confidence::Weak) => "weak",
            };
            figures.add_case(name, !passing.iter().any(|row| cause.condition.holds(row)));
        }
        let causes: Vec<_> = diagnosis.causes.iter().map(|c| &c.condition).collect();
        let first_mostly_fails = causes.first().is_some_and(|first| {
            let count = |rows: &[&Row]| rows.iter().filter(|row| first.holds(row)).count();
            count(&failing) >= 9 * count(&passing)
        });
        figures.add_case("first", first_mostly_fails);
        figures.add_share("explained", share_meeting(&failing, &causes));

        let claims: Vec<_> = diagnosis.ways.iter().map(|way| &way.only_when).collect();
        if claims.iter().any(|claim| !claim.is_empty()) {
            figures.add_share("inside", share_meeting(&failing, &claims));
        }
        if let Some(rate) = diagnosis.rate.filter(|_| !diagnosis.only_when.is_empty()) {
            let count = |rows: &[&Row]| {
                rows.iter()
                    .filter(|row| diagnosis.only_when.holds(row))
                    .count()
            };
            let truth = count(&failing) as f64 / (count(&failing) + count(&passing)) as f64;
            figures.add_share("rate", (rate - truth).abs());
        }
        for (factor, &value) in failing[0].iter().enumerate() {
            if failing.iter().all(|row| row[factor] == value) {
                let names_it = |claim: &&Condition| claim.values_of(factor) == Some(&[value]);
                figures.add_case("named", claims.iter().all(names_it));
            }
        }
    }
}

/// The share of `rows` that meet one of `conditions`.
fn share_meeting(rows: &[&Row], conditions: &[&Condition]) -> f64 {
    let meeting = rows
        .iter()
        .filter(|row| conditions.iter().any(|condition| condition.holds(row)));
    meeting.count() as f64 / rows.len() as f64
}
