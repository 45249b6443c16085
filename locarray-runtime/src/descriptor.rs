//! What is known of a locating test once it is compiled: where it is, its model and its array.
//!
//! The attribute leaves this in the test binary, in the form of [`crate::stored::descriptor`].

use crate::hash::Fingerprint;
use crate::model::{
    ArrayKind, Coverage, Group, Interaction, Model, Row, Value, joined_indices, limits, row_name,
    row_number,
};
use crate::text::printable;

/// Names a row for the test to run in place of the array's: see [`extra_row`].
pub const ROW_VARIABLE: &str = "LOCARRAY_ROW";

/// Another number of rows for the tests that have `explore`.
pub const EXPLORE_VARIABLE: &str = "LOCARRAY_EXPLORE";

/// The name of the test that `explore` adds beside the rows.
pub const EXPLORE_NAME: &str = "explore";

/// The kind of cargo target that a test was compiled in, as far as a macro can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TargetKind {
    /// A library.
    Library,
    /// A binary or an example.
    Program,
    /// An integration test or a benchmark.
    Test,
}

/// What the attribute worked out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    /// The package's name.
    pub package: String,
    /// The kind of target.
    pub target: TargetKind,
    /// The factors and constraints.
    pub model: Model,
    /// Whether the array locates, or only covers.
    pub kind: ArrayKind,
    /// The strength of the array.
    pub strength: usize,
    /// Factors that also meet a higher strength.
    pub groups: Vec<Group>,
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
    /// How many of the last rows were added by `keep`, after the search.
    pub kept: usize,
    /// Whether the rows are `#[ignore]`d.
    pub ignored: bool,
    /// Whether a row outside the array may have to be compiled in before it can run.
    pub rebuilds: bool,
    /// Whether one test can run many rows in turn. That takes attributes that are known to keep
    /// nothing under the test's name, and to run the body in the same process.
    pub batches: bool,
    /// Whether an attribute keeps the rows from running at the same time, or keeps something under
    /// a test's name that two runs of that test would share, as sqlx does with its database.
    pub serial: bool,
    /// How the test was compiled. Unknown in an editor, and in older descriptors.
    pub build: Option<BuildFacts>,
    /// Given if one more test runs rows outside the array.
    pub explore: Option<Explore>,
}

/// What the `explore` option asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explore {
    /// The most rows to run, unless [`EXPLORE_VARIABLE`] says otherwise.
    pub rows: usize,
    /// The combinations of the values of generic factors that are compiled, unless all are.
    pub instances: Option<Vec<Interaction>>,
}

impl Explore {
    /// The most rows to run in this process's environment, in a model of `factor_count` factors. The
    /// error says what is wrong with the variable.
    pub fn rows_wanted(&self, factor_count: usize) -> Result<usize, String> {
        let text = std::env::var_os(EXPLORE_VARIABLE).unwrap_or_default();
        let text = text.to_string_lossy();
        if text.trim().is_empty() {
            return Ok(self.rows);
        }
        let limit = limits::max_explored_rows(factor_count);
        match text.trim().replace('_', "").parse() {
            Ok(rows) if rows <= limit => Ok(rows),
            _ => Err(format!(
                "{EXPLORE_VARIABLE} is `{}`; set it to a number of rows from 0 to {limit}, or unset it",
                printable(&text)
            )),
        }
    }
}

impl Plan {
    /// What the array does.
    pub fn coverage(&self) -> Coverage<'_> {
        Coverage {
            kind: self.kind,
            strength: self.strength,
            groups: &self.groups,
        }
    }
}

/// What the compiler's arguments say of a build.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BuildFacts {
    /// The package's features that were on.
    pub features: Vec<String>,
    /// The `--target`, if one was given.
    pub platform: Option<String>,
    /// The crate's root source file, as the compiler was given it.
    pub root: Option<String>,
}

impl BuildFacts {
    /// Whether the build is for any of the WebAssembly targets.
    pub fn is_webassembly(&self) -> bool {
        let platform = self.platform.as_deref();
        platform.is_some_and(|tuple| tuple.starts_with("wasm"))
    }
}

/// A locating test, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TestDescriptor {
    /// The path of the module that holds the rows, from the crate's name on.
    pub module: String,
    /// The source file, as the compiler was given it.
    pub file: String,
    /// The line of the attribute.
    pub line: u32,
    /// Its model and array.
    pub plan: Plan,
}

impl TestDescriptor {
    /// Whether every index is in range, and the fingerprint is that of the model and the rows.
    pub fn is_sound(&self) -> bool {
        let plan = &self.plan;
        let model = &plan.model;
        let within_limits = limits::COMMAND.check_coverage(&model.levels(), plan.coverage());

        within_limits.is_ok()
            && model.is_sound()
            && plan.rows.iter().all(|row| model.is_row(row))
            && model.fingerprint(&plan.rows) == plan.fingerprint
            && plan.explore.as_ref().is_none_or(|explore| {
                let mut choices = explore.instances.iter().flatten().flatten();
                explore.rows <= limits::max_explored_rows(model.factors.len())
                    && choices.all(|&choice| model.values().any(|value| value == choice))
            })
    }

    /// The name of the crate.
    pub fn crate_name(&self) -> &str {
        match self.module.split_once("::") {
            Some((crate_name, _)) => crate_name,
            None => &self.module,
        }
    }

    /// The test's path within its binary.
    pub fn name(&self) -> &str {
        test_name(&self.module)
    }

    /// The name by which the harness knows the row at `position`.
    pub fn row_path(&self, position: usize) -> String {
        let row = row_name(position, self.plan.rows.len());
        format!("{}::{row}", self.name())
    }

    /// The name by which the harness knows the test that `explore` adds, if there is one.
    pub fn explore_path(&self) -> Option<String> {
        let has_option = self.plan.explore.is_some();
        has_option.then(|| format!("{}::{EXPLORE_NAME}", self.name()))
    }
}

/// The path of `module` without its crate's name, which is how the harness names tests.
pub(crate) fn test_name(module: &str) -> &str {
    match module.split_once("::") {
        Some((_, name)) => name,
        None => module,
    }
}

/// The name of the test for the known failure at `index`, of `count`: `known_01` and so on.
pub fn known_name(index: usize, count: usize) -> String {
    format!("known_{}", row_number(index, count))
}

/// The value of [`ROW_VARIABLE`] for `row`: the array's fingerprint, then the index of each value.
pub fn extra_row(fingerprint: &str, row: &[Value]) -> String {
    format!("{fingerprint}:{}", joined_indices(row, '.'))
}

/// The name of the row that `text`, a value of [`ROW_VARIABLE`], stands for.
pub fn extra_row_name(text: &str) -> String {
    format!("extra_{}", Fingerprint::default().text(text).short())
}

/// The inverse of [`extra_row`], if `text` is a valid row of this array's model.
pub fn parse_extra_row(text: &str, fingerprint: &str, model: &Model) -> Option<Row> {
    let indices = text.strip_prefix(fingerprint)?.strip_prefix(':')?;
    let mut row = Row::new();
    for index in indices.split('.') {
        row.push(index.parse().ok()?);
    }

    let is_valid = model.is_row(&row) && model.broken_by(&row).is_none();
    is_valid.then_some(row)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_row_is_written_as_its_indices_after_the_fingerprint() {
        let text = super::extra_row("b7488f31", &[0, 9, 10, 4321]);
        assert_eq!(text, "b7488f31:0.9.10.4321");
    }
}
