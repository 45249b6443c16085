//! Finds the locating test that a name on the command line means.

use super::build::{all_tests, build};
use super::selection::Selection;
use anyhow::{Result, bail};
use locarray_runtime::descriptor::TestDescriptor;
use locarray_runtime::text;

/// How well a name fits a test's path, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Whole,
    End,
    Part,
}

/// Builds the selection, and returns the one test that `name` fits best.
pub fn find_test(name: &str, selection: &Selection) -> Result<TestDescriptor> {
    let mut tests = all_tests(build(&selection.widened())?);
    if tests.is_empty() {
        bail!("there are no locating tests");
    }
    let Some(best) = tests.iter().filter_map(|test| fit(name, test)).min() else {
        let hint = text::hint(name, "tests", tests.iter().map(TestDescriptor::name));
        bail!("no locating test matches `{name}`; {hint}");
    };

    tests.retain(|test| fit(name, test) == Some(best));
    if tests.len() > 1 {
        let list: String = tests
            .iter()
            .map(|test| format!("\n  {} ({}:{})", test.module, test.file, test.line))
            .collect();
        bail!(
            "several tests match `{name}`; give a whole path, or narrow with -p or --test:{list}"
        );
    }
    Ok(tests.remove(0))
}

fn fit(name: &str, test: &TestDescriptor) -> Option<Fit> {
    if test.name() == name || test.module == name {
        Some(Fit::Whole)
    } else if test.module.ends_with(&format!("::{name}")) {
        Some(Fit::End)
    } else if test.module.contains(name) {
        Some(Fit::Part)
    } else {
        None
    }
}
