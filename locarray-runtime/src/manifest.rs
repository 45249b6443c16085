//! The description of a locating test that the attribute leaves in the test binary.
//!
//! The command finds it by searching the binary for [`MARK`], so it learns a test's model and array
//! without running anything. The text is the mark, then the module's path, the file, the line and
//! the [`Plan`] as JSON, each followed by [`SEPARATOR`].

use crate::model::{Interaction, Model, Row, Value};
use serde::{Deserialize, Serialize};

/// What a manifest starts with. The digit is the format's version.
pub const MARK: &str = "\u{1e}locarray manifest 1\u{1f}";
/// What ends each field. JSON never holds it unescaped.
pub const SEPARATOR: &str = "\u{1f}";

/// Names a row for the test to run in place of the array's: see [`extra_row`].
pub const ROW_VARIABLE: &str = "LOCARRAY_ROW";

/// The sort of cargo target that a test was compiled in, as far as a macro can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TargetSort {
    /// A library.
    Library,
    /// A binary or an example.
    Program,
    /// An integration test or a benchmark.
    Test,
}

/// What the attribute worked out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plan {
    /// The package's name.
    pub package: String,
    /// The sort of target.
    pub target: TargetSort,
    /// The factors and constraints.
    pub model: Model,
    /// The strength of the array.
    pub strength: usize,
    /// The seed of the search.
    pub seed: u64,
    /// The array.
    pub rows: Vec<Row>,
    /// See [`Model::fingerprint`].
    pub fingerprint: String,
    /// The rows that the array was made to start with.
    pub included: Vec<Interaction>,
    /// The file that they came from, relative to the package.
    pub include_file: Option<String>,
    /// Whether the rows are `#[ignore]`d.
    pub ignored: bool,
    /// Whether a row outside the array may have to be compiled in before it can run.
    pub rebuilds: bool,
}

/// A locating test, and where it is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Manifest {
    /// The path of the module that holds the rows, from the crate's name on.
    pub module: String,
    /// The source file, as the compiler was given it.
    pub file: String,
    /// The line of the attribute.
    pub line: u32,
    /// Its model and array.
    pub plan: Plan,
}

impl Manifest {
    /// Reads the manifest at the start of `bytes`.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let [module, file, line, plan] = fields(bytes)?;
        let (line, plan) = (line.parse().ok()?, serde_json::from_str(plan).ok()?);
        Some(Self { module: module.into(), file: file.into(), line, plan }).filter(Self::is_sound)
    }

    /// Whether every index is in range, and the fingerprint is that of the model and the rows.
    pub fn is_sound(&self) -> bool {
        let Plan { model, rows, strength, fingerprint, .. } = &self.plan;
        let levels = model.levels();
        let mut in_range = crate::limits::COMMAND.check(&levels, *strength).is_ok();
        for formula in model.formulas() {
            formula.for_each_test(&mut |factor, values| {
                let level = levels.get(factor);
                in_range &=
                    level.is_some_and(|&level| values.iter().all(|&v| (v as usize) < level));
            });
        }
        in_range
            && rows.iter().all(|row| model.is_row(row))
            && model.fingerprint(rows) == *fingerprint
    }

    /// The name of the crate.
    pub fn crate_name(&self) -> &str {
        self.module.split("::").next().unwrap_or_default()
    }

    /// The test's path within its binary.
    pub fn name(&self) -> &str {
        test_name(&self.module)
    }

    /// The name by which the harness knows the row at `position`.
    pub fn row_path(&self, position: usize) -> String {
        format!("{}::{}", self.name(), crate::model::row_name(position, self.plan.rows.len()))
    }
}

pub(crate) fn test_name(module: &str) -> &str {
    module.split_once("::").map_or(module, |(_crate, name)| name)
}

/// The module, file, line and plan of the manifest at the start of `bytes`.
pub(crate) fn fields(bytes: &[u8]) -> Option<[&str; 4]> {
    let mut parts =
        bytes.strip_prefix(MARK.as_bytes())?.split(|byte| *byte == SEPARATOR.as_bytes()[0]);
    let mut next = || std::str::from_utf8(parts.next()?).ok();
    Some([next()?, next()?, next()?, next()?])
}

/// The value of [`ROW_VARIABLE`] for `row`: the array's fingerprint, then the index of each value.
pub fn extra_row(fingerprint: &str, row: &[Value]) -> String {
    let indices: Vec<String> = row.iter().map(Value::to_string).collect();
    format!("{fingerprint}:{}", indices.join("."))
}

/// The inverse of [`extra_row`], if `text` is a valid row of this array's model.
pub fn parse_extra_row(text: &str, fingerprint: &str, model: &Model) -> Option<Row> {
    let indices = text.strip_prefix(fingerprint)?.strip_prefix(':')?;
    let row: Row = indices.split('.').map(|index| index.parse().ok()).collect::<Option<_>>()?;
    (model.is_row(&row) && model.broken_by(&row).is_none()).then_some(row)
}
