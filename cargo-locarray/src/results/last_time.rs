//! What one run of a test leaves for the next: the rows that failed, until they pass.
//!
//! Records go with their build, and a bug does not. So this is a file of its own for each test, set
//! of features, profile and platform, and it knows rows by their labels.

use super::test_results::TestResults;
use crate::cargo::Workspace;
use crate::files::modified_micros;
use crate::stored::StoredModel;
use crate::terminal::output;
use locarray_runtime::array::Solver;
use locarray_runtime::hash::Fingerprint;
use locarray_runtime::model::{Choice, Model, Row, Value};
use locarray_runtime::paths;
use locarray_runtime::text::count;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const FORMAT: u32 = 1;

/// The most rows that are kept of each sort. The simplest row of each cause is among the first.
pub const MAX_ROWS: usize = 10_000;

#[derive(Clone, Default, PartialEq, Eq)]
pub struct LastTime {
    /// The failing rows whose causes no row of the array had.
    pub beyond_array: Vec<Row>,
    /// The other failing rows. They say nothing new for as long as the array fails.
    pub like_array: Vec<Row>,
    /// A file that a row outside the array wrote in the package, and that is still as it was left.
    pub left_file: Option<PathBuf>,
}

/// This is a stored type. A field added here needs `#[serde(default)]`.
#[derive(Serialize, Deserialize)]
struct StoredLastTime {
    format: u32,
    model: StoredModel,
    beyond_array: Vec<Row>,
    like_array: Vec<Row>,
    /// With the time that it had then.
    left_file: Option<(PathBuf, u64)>,
}

impl LastTime {
    /// What the last run left, as rows of the test's model as it is now.
    pub fn read(workspace: &Workspace, results: &TestResults) -> Self {
        let path = file_of(workspace, results);
        let Ok(bytes) = std::fs::read(&path) else {
            return Self::default();
        };
        let stored = serde_json::from_slice::<StoredLastTime>(&bytes).ok();
        let Some(stored) = stored.filter(|stored| stored.format <= FORMAT) else {
            output::warning(format!(
                "{}: the rows that failed last time cannot be read, and are not run again; update \
                 cargo-locarray, or delete the file",
                path.display()
            ));
            return Self::default();
        };

        let (then, now) = (stored.model.0, &results.test.plan.model);
        let last_time = Self {
            beyond_array: translate(&stored.beyond_array, &then, now),
            like_array: translate(&stored.like_array, &then, now),
            left_file: stored.left_file.and_then(|(file, written)| {
                (modified_micros(&file) == Some(written)).then_some(file)
            }),
        };
        let lost = stored.beyond_array.len() - last_time.beyond_array.len();
        if lost > 0 {
            output::warning(format!(
                "{}: the model no longer has {} that failed last time",
                results.test.name(),
                count(lost, "row")
            ));
        }
        last_time
    }

    /// A file that cannot be written changes no verdict.
    pub fn write(self, workspace: &Workspace, results: &TestResults) {
        let path = file_of(workspace, results);
        if self == Self::default() {
            let _ = std::fs::remove_file(path);
            return;
        }
        let stored = StoredLastTime {
            format: FORMAT,
            model: StoredModel(results.test.plan.model.clone()),
            beyond_array: self.beyond_array,
            like_array: self.like_array,
            left_file: self.left_file.and_then(|file| {
                let written = modified_micros(&file)?;
                // JSON has no other paths.
                file.to_str().is_some().then_some((file, written))
            }),
        };
        let text = serde_json::to_string(&stored).expect("it has no maps, so it is valid JSON");
        if let Err(error) = paths::replace(&path, &text) {
            output::warning(format!(
                "cannot write {}, so the next run will not know which rows failed: {error}",
                path.display()
            ));
        }
    }
}

fn file_of(workspace: &Workspace, results: &TestResults) -> PathBuf {
    let test = &results.test;
    let facts = test.plan.build.clone().unwrap_or_default();
    let profile = results.selection.profile_name();
    let root = workspace.root().canonicalize().unwrap_or_default();

    let mut hash = Fingerprint::default();
    hash.bytes(root.as_os_str().as_encoded_bytes())
        .text(&test.module)
        .text(&facts.root.unwrap_or_default())
        .text(&facts.features.join(","))
        .text(&facts.platform.unwrap_or_default())
        .text(
            profile
                .filter(|name| !["dev", "test"].contains(name))
                .unwrap_or(""),
        );
    let name = format!("{}-{}.json", test.plan.package, hash.long());
    workspace.scratch().join(Path::new("failed").join(name))
}

/// `rows` of the model `then`, as valid rows of the model `now`. A new factor gets its first value
/// that fits. A row is dropped if a value of it is gone, or the constraints now forbid it.
fn translate(rows: &[Row], then: &Model, now: &Model) -> Vec<Row> {
    let mut solver = Solver::new(&now.levels(), now.formulas());
    let first_values = vec![0; now.factors.len()];
    let places = places(then, now);
    let rows = rows.iter().filter(|row| then.is_row(row));
    rows.filter_map(|row| solver.nearest(&kept_values(row, then, now, &places)?, &first_values, 0))
        .collect()
}

/// For each factor of `then`, where it is in `now`: under its name, or else under a new name with the
/// same labels.
fn places(then: &Model, now: &Model) -> Vec<Option<usize>> {
    let place_in =
        |model: &Model, name: &str| model.factors.iter().position(|factor| factor.name == name);
    let mut new: Vec<usize> = (0..now.factors.len())
        .filter(|&place| place_in(then, &now.factors[place].name).is_none())
        .collect();
    let places = then.factors.iter().map(|old| {
        place_in(now, &old.name).or_else(|| {
            let renamed = new
                .iter()
                .position(|&place| now.factors[place].values == old.values)?;
            Some(new.remove(renamed))
        })
    });
    places.collect()
}

/// The values of `row` in the factors that both models have, unless one of them is gone.
fn kept_values(
    row: &[Value],
    then: &Model,
    now: &Model,
    places: &[Option<usize>],
) -> Option<Vec<Choice>> {
    let mut kept = Vec::new();
    for ((old, &old_value), place) in then.factors.iter().zip(row).zip(places) {
        let Some(factor) = *place else { continue };
        let label = &old.values[usize::from(old_value)];
        let value = now.factors[factor]
            .values
            .iter()
            .position(|new| new == label)? as Value;
        kept.push(Choice { factor, value });
    }
    Some(kept)
}

#[cfg(test)]
mod tests {
    use super::*;
    use locarray_runtime::model::{Constraint, Factor, Formula};

    fn model(factors: &[(&str, &str)]) -> Model {
        let factors = factors
            .iter()
            .map(|(name, labels)| Factor::new(*name, labels.split(' ').map(Into::into).collect()));
        Model {
            factors: factors.collect(),
            constraints: Vec::new(),
        }
    }

    #[test]
    fn rows_follow_their_labels_into_another_model() {
        let then = model(&[("gone", "x y"), ("size", "s m l xl")]);
        let mut now = model(&[("size", "l m s"), ("new", "off on")]);
        let forbid = |formula: Formula| Constraint {
            text: String::new(),
            formula: !formula,
        };
        let small_and_off = vec![Formula::In(0, vec![2]), Formula::In(1, vec![0])];
        now.constraints = vec![
            forbid(Formula::All(small_and_off)),
            forbid(Formula::In(0, vec![1])),
        ];

        let rows = [vec![1, 0], vec![0, 1], vec![1, 2], vec![0, 3], vec![0, 9]];
        assert_eq!(translate(&rows, &then, &now), [[2, 1], [0, 0]]);
    }

    #[test]
    fn format_1_opens() {
        let text = r#"{"format":1,"model":{"factors":[{"name":"a","values":["x","y"]}],"constraints":[]},
            "beyond_array":[[1]],"like_array":[[0]],"left_file":["/app/golden/y.txt",1797730372312296]}"#;
        let stored: StoredLastTime = serde_json::from_str(text).unwrap();
        assert_eq!(stored.model.0, model(&[("a", "x y")]));
        assert_eq!([stored.beyond_array, stored.like_array], [[[1]], [[0]]]);
        assert!(stored.left_file.unwrap().0.ends_with("y.txt"));
    }

    #[test]
    fn a_factor_with_a_new_name_keeps_its_values() {
        let then = model(&[("a", "0 1"), ("b", "x y z"), ("c", "0 1")]);
        let now = model(&[("new", "p q"), ("a", "0 1"), ("d", "x y z"), ("e", "0 1")]);
        assert_eq!(translate(&[vec![0, 2, 1]], &then, &now), [[0, 0, 2, 1]]);
    }
}
