//! Leaves out of the harness's output what the report will tell better: the rows' verdicts, one by
//! one, and all that they printed. Each locating test gets one line instead. The compiler's
//! warnings go too, since the build has just shown them.

use crate::pattern::Pattern;
use crate::results::test_of;
use locarray_runtime::descriptor::{EXPLORE_NAME, TestDescriptor};
use locarray_runtime::text::count;
use std::collections::BTreeMap;

/// The second form is `-q`'s.
static VERDICT: Pattern =
    Pattern::new(r"^(?:test (\S+)(?: - should panic)? \.\.\.|(\S+) ---) (ok|FAILED|ignored)\b");
static CAPTURED_OUTPUT: Pattern = Pattern::new(r"^---- (.+) stdout ----$");

#[derive(Default)]
struct Tally {
    /// The most that a test of this name has. Several binaries may have one.
    rows: usize,
    ended: usize,
    failed: usize,
    ignored: usize,
}

pub struct QuietOutput {
    /// By the name of each locating test.
    tallies: BTreeMap<String, Tally>,
    has_build_ended: bool,
    is_in_warning: bool,
    is_in_output_of_row: bool,
    /// A heading that is shown only if something comes under it.
    heading: Option<String>,
    is_after_blank_line: bool,
}

impl QuietOutput {
    pub fn new<'a>(tests: impl IntoIterator<Item = &'a TestDescriptor>) -> Self {
        Self::of(
            tests
                .into_iter()
                .map(|test| (test.name(), test.plan.rows.len())),
        )
    }

    /// `tests` are names, each with its number of rows.
    fn of<'a>(tests: impl IntoIterator<Item = (&'a str, usize)>) -> Self {
        let mut tallies = BTreeMap::<String, Tally>::new();
        for (name, rows) in tests {
            let tally = tallies.entry(name.into()).or_default();
            tally.rows = tally.rows.max(rows);
        }
        Self {
            tallies,
            has_build_ended: false,
            is_in_warning: false,
            is_in_output_of_row: false,
            heading: None,
            is_after_blank_line: false,
        }
    }

    /// The lines to show in place of `line`, which may have colours.
    pub fn filter(&mut self, line: &str) -> Vec<String> {
        let mut shown = Vec::new();
        // The verdicts have ended. A test may have had fewer rows, by a filter or in this binary.
        if line.starts_with("failures:") || line.starts_with("test result: ") {
            let tallies = self.tallies.iter_mut();
            shown.extend(tallies.filter_map(|(test, tally)| tally.take_line(test)));
        }
        shown.extend(self.filter_line(line));
        shown
    }

    fn filter_line(&mut self, line: &str) -> Vec<String> {
        let plain = anstream::adapter::strip_str(line).to_string();
        let plain = plain.trim_end();
        if !self.has_build_ended {
            let starts = ["Finished ", "Running ", "running ", "error"];
            self.has_build_ended = starts
                .iter()
                .any(|start| plain.trim_start().starts_with(start));
            self.is_in_warning |= plain.starts_with("warning");
            if plain.trim_start().starts_with("Finished ")
                || (self.is_in_warning && !self.has_build_ended)
            {
                return Vec::new();
            }
        }
        if plain == "failures:" {
            self.is_in_output_of_row = false;
            self.heading = Some(line.into());
            return Vec::new();
        }
        if plain.starts_with("test result: ")
            || plain.starts_with("running ") && !self.is_in_output_of_row
        {
            self.is_in_output_of_row = false;
            self.heading = None;
            // A binary that crashed has left rows that make no verdict.
            for tally in self.tallies.values_mut() {
                tally.take();
            }
        } else if let Some(found) = CAPTURED_OUTPUT.captures(plain) {
            self.is_in_output_of_row = self.is_row(&found[1]);
        }

        let is_listed_row = plain
            .strip_prefix("    ")
            .is_some_and(|name| self.is_row(name));
        let is_needless_gap =
            plain.is_empty() && (self.is_after_blank_line || self.heading.is_some());
        if self.is_in_output_of_row || is_listed_row || is_needless_gap {
            return Vec::new();
        }
        if let Some(found) = VERDICT.captures(plain)
            && let Some(name) = found.get(1).or(found.get(2)).map(|name| name.as_str())
            && self.is_row(name)
            && !name.ends_with(EXPLORE_NAME)
        {
            return Vec::from_iter(self.count_verdict(name, &found[3]));
        }
        self.is_after_blank_line = plain.is_empty();
        self.heading
            .take()
            .into_iter()
            .chain([line.into()])
            .collect()
    }

    fn is_row(&self, name: &str) -> bool {
        test_of(name).is_some_and(|test| self.tallies.contains_key(test))
    }

    /// Returns the test's line, once `row` is its last.
    fn count_verdict(&mut self, row: &str, verdict: &str) -> Option<String> {
        let test = test_of(row)?;
        let tally = self.tallies.get_mut(test)?;
        tally.ended += 1;
        tally.failed += usize::from(verdict == "FAILED");
        tally.ignored += usize::from(verdict == "ignored");
        if tally.ended != tally.rows {
            return None;
        }
        self.is_after_blank_line = false;
        tally.take_line(test)
    }
}

impl Tally {
    /// The counts so far. Counting then starts again.
    fn take(&mut self) -> Self {
        let fresh = Self {
            rows: self.rows,
            ..Self::default()
        };
        std::mem::replace(self, fresh)
    }

    /// Takes the line for the rows of `test` that have ended, if any have.
    fn take_line(&mut self, test: &str) -> Option<String> {
        let tally = self.take();
        let rows = count(tally.ended, "row");
        (tally.ended > 0).then(|| match (tally.failed, tally.ignored) {
            (0, 0) => format!("test {test} ... ok, {rows}"),
            (0, ignored) => format!("test {test} ... ignored, {ignored} of {rows}"),
            (failed, _) => format!("test {test} ... FAILED, {failed} of {rows}"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tests_of_one_name_in_two_binaries_are_counted_apart() {
        let output = "running 2 tests\ntest t::row_01 ... ok\ntest t::row_02 ... FAILED\ntest result: FAILED.\n\
            running 1 test\ntest t::row_01 ... ok\ntest result: ok.";
        let mut quiet = QuietOutput::of([("t", 2), ("t", 1)]);
        let shown = output.lines().flat_map(|line| quiet.filter(line));
        let verdicts: Vec<String> = shown.filter(|line| line.starts_with("test t")).collect();
        assert_eq!(
            verdicts,
            ["test t ... FAILED, 1 of 2 rows", "test t ... ok, 1 row"]
        );
    }

    #[test]
    fn the_rows_of_a_binary_that_crashed_do_not_count_in_the_next() {
        let output = "running 2 tests\ntest t::row_01 ... ok\nerror: test failed\n\
            running 1 test\ntest other ... ok\ntest result: ok.";
        let mut quiet = QuietOutput::of([("t", 2)]);
        let shown: Vec<String> = output.lines().flat_map(|line| quiet.filter(line)).collect();
        assert!(
            !shown.iter().any(|line| line.starts_with("test t ")),
            "{shown:?}"
        );
    }

    #[test]
    fn only_what_concerns_rows_is_left_out() {
        let output = "warning: unused\n --> a.rs\n\n    Finished in 0s\n\nrunning 4 tests\ntest t::row_01 ... ok\ntest other::row_01 ... FAILED\n\
            test t::row_02 ... \x1b[31mFAILED\x1b[0m\ntest t::explore ... FAILED\n\nfailures:\n\n\
            ---- t::row_02 stdout ----\nerror: noise\nrunning late\n\n---- other::row_01 stdout ----\nkept\n\n\
            ---- t::explore stdout ----\nnoise\n\nfailures:\n    other::row_01\n    t::row_02\n\n\
            test result: FAILED.";
        let mut quiet = QuietOutput::of([("t", 2)]);
        let shown: Vec<String> = output.lines().flat_map(|line| quiet.filter(line)).collect();
        assert_eq!(
            shown.join("\n"),
            "\nrunning 4 tests\ntest other::row_01 ... FAILED\ntest t ... FAILED, 1 of 2 rows\n\
             test t::explore ... FAILED\n\nfailures:\n---- other::row_01 stdout ----\nkept\n\n\
             failures:\n    other::row_01\n\ntest result: FAILED."
        );
    }
}
