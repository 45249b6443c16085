//! The outcomes of a run, read from wherever it left them.

pub mod junit;
pub mod log;
pub mod records;
pub mod table;

use crate::exit::Exit;
use anyhow::{Result, bail};
use locarray_runtime::manifest::{Manifest, TargetSort};
use locarray_runtime::model::Model;
use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::record::Run;
use regex_lite::Regex;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

/// Package, sort of target and module: two binaries can hold the same test path.
pub type Key = (String, TargetSort, String);

pub fn key(test: &Manifest) -> Key {
    (test.plan.package.clone(), test.plan.target, test.module.clone())
}

/// How the rows of one test went.
#[derive(Clone)]
pub struct TestResults {
    pub test: Manifest,
    pub outcomes: Vec<Outcome>,
    /// The positions of the rows that started and never finished.
    pub unfinished: Vec<usize>,
    pub slowest: Duration,
    /// Known only from records.
    pub run: Option<Run>,
}

impl TestResults {
    pub fn has_passed(&self) -> bool {
        self.outcomes.iter().all(|outcome| *outcome == Outcome::Passed)
    }

    pub fn unknown(test: Manifest, run: Option<Run>) -> Self {
        let outcomes = vec![Outcome::Unknown; test.plan.rows.len()];
        Self { test, outcomes, unfinished: Vec::new(), slowest: Duration::ZERO, run }
    }
}

/// One test's line in a log or a report.
pub struct Entry {
    /// The crate of its binary, and its package, as far as the file says.
    pub crate_name: Option<String>,
    pub package: Option<String>,
    pub name: String,
    pub ending: Ending,
    /// What it printed.
    pub output: String,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Ending {
    Passed,
    /// With the harness's words for how, in case the output shows no more.
    Failed(String),
    Flaky,
    Unknown,
}

impl Entry {
    /// Takes nextest's name for a binary: `package`, `package::test` or `package::bin/name`.
    pub fn in_nextest_binary(id: &str, name: &str, ending: Ending, output: String) -> Self {
        let package = id.split("::").next().map(str::to_owned);
        let target = id.split_once("::").and_then(|(_, target)| target.rsplit('/').next());
        Self {
            crate_name: target.map(|t| t.replace('-', "_")),
            package,
            name: name.into(),
            ending,
            output,
        }
    }

    /// The test's path and the row's number, if this is named like a row.
    fn row(&self) -> Option<(&str, usize)> {
        let (test, digits) = self.name.rsplit_once("::row_")?;
        Some((test, digits.parse().ok().filter(|_| digits.len() >= 2)?))
    }

    fn is_from(&self, test: &Manifest) -> bool {
        self.row().is_some_and(|(name, _)| name == test.name())
            && self.package.as_ref().is_none_or(|package| *package == test.plan.package)
            && match (&self.crate_name, &self.package) {
                (Some(name), _) => name == test.crate_name(),
                (None, Some(_)) => test.plan.target == TargetSort::Library,
                (None, None) => true,
            }
    }

    /// The fingerprint of the array that this row said it belongs to.
    fn fingerprint(&self) -> Option<&str> {
        let (_, rest) = self.output.split_once(&format!("locarray: {} (array ", self.name))?;
        rest.split_once(')').map(|(fingerprint, _)| fingerprint)
    }

    fn outcome(&self, model: &Model) -> Outcome {
        match &self.ending {
            Ending::Passed => Outcome::Passed,
            Ending::Failed(how) => Outcome::Failed(self.failure(how, model)),
            Ending::Flaky => Outcome::Flaky(self.failure("failed", model)),
            Ending::Unknown => Outcome::Unknown,
        }
    }

    fn failure(&self, how: &str, model: &Model) -> Failure {
        static PANIC: LazyLock<Regex> = LazyLock::new(|| {
            pattern(r"thread '[^\n]*' (?:\(\d+\) )?panicked at ([^\n]+:\d+:\d+):\n")
        });
        let is_over = |line: &&str| {
            ["note: ", "stack backtrace:", "locarray: "].iter().any(|s| line.starts_with(s))
        };
        if let Some(overflow) = stack_overflow(&self.output) {
            overflow
        } else if let Some(error) = self.output.lines().rfind(|line| line.starts_with("Error: ")) {
            Failure::worded(error, model)
        } else if let Some(panic) = PANIC.captures_iter(&self.output).last() {
            let rest = &self.output[panic.get(0).map_or(0, |whole| whole.end())..];
            let message: Vec<&str> = rest.lines().take_while(|line| !is_over(line)).collect();
            Failure::panic_at(&panic[1], &message.join("\n"))
        } else {
            Failure::plain(how)
        }
    }
}

/// A stack overflow ends a process as any abort does, and only its `output` tells them apart.
pub fn stack_overflow(output: &str) -> Option<Failure> {
    output.contains("has overflowed its stack").then(|| Failure::plain("stack overflow"))
}

/// A regular expression that is written in this program.
pub fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("the pattern is a valid constant")
}

/// Matches the entries of several files with the tests in `built`.
pub fn gather(files: &[(&Path, Vec<Entry>)], built: &[Manifest]) -> Result<Vec<TestResults>> {
    let mut results: BTreeMap<Key, TestResults> = BTreeMap::new();
    for (path, entries) in files {
        let file = path.display();
        let mut seen: BTreeMap<Key, (bool, bool)> = BTreeMap::new();
        for entry in entries {
            let Some((test, number)) =
                owner(entry, built).map_err(|error| error.context(file.to_string()))?
            else {
                continue;
            };
            let (has_failed, is_checked) = seen.entry(key(test)).or_default();
            *has_failed |= matches!(entry.ending, Ending::Failed(_));
            *is_checked |= entry.fingerprint().is_some();
            let own = results
                .entry(key(test))
                .or_insert_with(|| TestResults::unknown(test.clone(), None));
            own.outcomes[number - 1].merge(entry.outcome(&test.plan.model));
        }
        if let Some(((_, _, module), _)) =
            seen.iter().find(|(_, (failed, checked))| *failed && !checked)
        {
            bail!(
                "{file}: rows of `{module}` failed, but their output is \
                 missing, and with it the fingerprint \
                 that shows which array they belong to; keep the output of failing tests"
            );
        }
        if seen.is_empty() {
            let reason = "no row of a locating test of this workspace is in it; is it \
                 the whole output of a test run?";
            return Err(Exit::NoResults.because(format!("{file}: {reason}")));
        }
    }
    Ok(results.into_values().collect())
}

/// The test that `entry` is a row of, and the row's number. A row of another array is an error.
pub fn owner<'a>(entry: &Entry, built: &'a [Manifest]) -> Result<Option<(&'a Manifest, usize)>> {
    const REMEDY: &str = "check out the commit that it was made from, and select the same features";
    let Some((name, number)) = entry.row() else { return Ok(None) };
    let mut tests: Vec<&Manifest> = built.iter().filter(|t| entry.is_from(t)).collect();
    if let Some(theirs) = entry.fingerprint() {
        let Some(ours) = tests.first().map(|test| &test.plan.fingerprint) else {
            bail!("it has rows of `{name}`, which is no locating test here; {REMEDY}");
        };
        if tests.iter().all(|test| test.plan.fingerprint != theirs) {
            bail!(
                "its rows of `{name}` belong to another array ({theirs}; the fingerprint here \
                 is {ours}); {REMEDY}"
            );
        }
        tests.retain(|test| test.plan.fingerprint == theirs);
    }
    match tests[..] {
        [] => Ok(None),
        [test] if (1..=test.plan.rows.len()).contains(&number) => Ok(Some((test, number))),
        [test] => bail!(
            "it has `{}`, and the array here has {} rows, so it is of another array; {REMEDY}",
            entry.name,
            test.plan.rows.len()
        ),
        _ => bail!(
            "several test binaries have `{name}`, and it does not say which ran; select one, as \
             with -p or --test"
        ),
    }
}
