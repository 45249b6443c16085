//! What libtest prints between `running 3 tests` and its summary.

use crate::pattern::Pattern;
use crate::results::failure_text::has_aborted;
use crate::results::harness_report::{Completion, HarnessVerdict, TestReport, split_row_name};
use anyhow::{Result, bail};
use std::collections::{BTreeMap, BTreeSet};

/// Of a test's output, about this many of the last bytes are kept: how it failed comes last.
const KEPT_OUTPUT_BYTES: usize = 32 << 10;

/// A test's name, and its verdict if nothing was printed in between. The second form is `-q`'s.
static VERDICT: Pattern = Pattern::new(
    r"test (\S+)(?: - should panic)? \.\.\.(?: (ok$|FAILED|ignored))?|^(\S+) --- (FAILED)$",
);
static CAPTURED_OUTPUT: Pattern = Pattern::new(r"^---- (.+) stdout ----$");
/// Without capture, a row's output is known only by its name in it.
static SPEAKER: Pattern =
    Pattern::new(r"thread '(\S+)' (?:\(\d+\) )?panicked at|locarray: (\S+) \(array");
static SUMMARY: Pattern =
    Pattern::new(r"(\d+) passed; (\d+) failed; (\d+) ignored; (\d+) measured; (\d+) filtered out");

#[derive(Clone, Copy)]
pub struct Summary {
    passed: usize,
    failed: usize,
    ignored: usize,
    filtered_out: usize,
    /// How many tests it accounts for.
    pub total: usize,
}

impl Summary {
    pub fn parse(line: &str) -> Option<Self> {
        // Most lines are turned away sooner by this than by the pattern.
        let counts = SUMMARY.captures(Some(line).filter(|line| line.contains(" passed; "))?)?;
        let count = |index: usize| {
            counts[index]
                .parse::<u32>()
                .ok()
                .map(|count| count as usize)
        };
        Some(Self {
            passed: count(1)?,
            failed: count(2)?,
            ignored: count(3)?,
            filtered_out: count(5)?,
            total: count(1)? + count(2)? + count(3)? + count(4)?,
        })
    }
}

/// Where in a section a line is.
#[derive(Default, PartialEq)]
enum Part {
    #[default]
    Verdicts,
    CapturedOutput,
    ListOfFailures,
}

#[derive(Default)]
pub struct Section {
    /// The number of tests that it announced.
    pub size: usize,
    pub summary: Option<Summary>,
    verdicts: BTreeMap<String, HarnessVerdict>,
    listed_failures: BTreeSet<String>,
    outputs: BTreeMap<String, String>,
    has_nested_runs: bool,
    part: Part,
    /// The test whose output is being read.
    speaker: Option<String>,
}

impl Section {
    pub fn new(size: usize) -> Self {
        Self {
            size,
            ..Self::default()
        }
    }

    pub fn read_line(&mut self, line: &str) {
        if line == "failures:" || line == "successes:" {
            // The heading comes twice, and the second time it is above the names alone.
            self.listed_failures.clear();
            self.speaker = None;
            self.part = if line == "failures:" {
                Part::ListOfFailures
            } else {
                Part::CapturedOutput
            };
        } else if line.starts_with("---- ")
            && let Some(found) = CAPTURED_OUTPUT.captures(line)
        {
            self.speaker = Some(found[1].to_owned());
            self.part = Part::CapturedOutput;
        } else if self.part == Part::ListOfFailures
            && let Some(name) = line.strip_prefix("    ")
        {
            self.listed_failures.insert(name.to_owned());
        } else {
            if self.part != Part::CapturedOutput {
                self.read_verdicts(line);
            }
            self.keep_output(line);
        }
    }

    fn read_verdicts(&mut self, line: &str) {
        if line.contains(" ...") || line.contains(" --- ") {
            for found in VERDICT.captures_iter(line) {
                let name = found
                    .get(1)
                    .or(found.get(3))
                    .expect("either form has a name");
                let verdict = match found.get(2).or(found.get(4)).map(|word| word.as_str()) {
                    Some("ok") => HarnessVerdict::Passed,
                    Some("FAILED") => failed(),
                    Some(_) => HarnessVerdict::Ignored,
                    None => HarnessVerdict::Unfinished,
                };
                self.verdicts.insert(name.as_str().to_owned(), verdict);
                self.speaker = None;
            }
        }
        if (line.contains("thread '") || line.contains("locarray: "))
            && let Some(found) = SPEAKER.captures(line)
        {
            self.speaker = found
                .get(1)
                .or(found.get(2))
                .map(|name| name.as_str().to_owned());
        }
    }

    fn keep_output(&mut self, line: &str) {
        let Some(speaker) = &self.speaker else { return };
        let output = self.outputs.entry(speaker.clone()).or_default();
        output.extend([line, "\n"]);
        if output.len() > 2 * KEPT_OUTPUT_BYTES {
            let start =
                (output.len() - KEPT_OUTPUT_BYTES..).find(|&at| output.is_char_boundary(at));
            output.drain(..start.expect("the end is a boundary"));
        }
    }

    /// Takes in a run that a test of this one started. This one's lines went on meanwhile, and were
    /// taken for the other's.
    pub fn absorb(&mut self, nested: Self) {
        self.has_nested_runs = true;
        for (name, verdict) in nested.verdicts {
            self.verdicts.entry(name).or_insert(verdict);
        }
        for (name, output) in nested.outputs {
            self.outputs.entry(name).or_default().push_str(&output);
        }
        // A run that never ended was still being read when this one's list came.
        if nested.summary.is_none() && !nested.listed_failures.is_empty() {
            self.listed_failures = nested.listed_failures;
        }
    }

    pub fn completion(&self) -> Completion {
        match self.summary {
            Some(Summary {
                ignored,
                filtered_out,
                ..
            }) => Completion::Finished {
                ignored,
                filtered_out,
            },
            None => Completion::CutShort,
        }
    }

    pub fn into_tests(mut self) -> Result<BTreeMap<String, TestReport>> {
        if let Some(summary) = self.summary {
            self.settle(summary)?;
        } else {
            // The harness could give such a test no verdict.
            for (name, _) in self.outputs.iter().filter(|(_, text)| has_aborted(text)) {
                self.verdicts.insert(name.clone(), failed());
            }
        }
        let mut tests = BTreeMap::new();
        for (name, verdict) in self.verdicts {
            let output = self.outputs.remove(&name).unwrap_or_default();
            tests.insert(name, TestReport { verdict, output });
        }
        Ok(tests)
    }

    /// With a summary, the list of failures is the authority: output can land in the middle of any
    /// other line, or look like one.
    fn settle(&mut self, summary: Summary) -> Result<()> {
        let has_whole_list = self.listed_failures.len() == summary.failed;
        for verdict in self.verdicts.values_mut() {
            if *verdict == HarnessVerdict::Unfinished || (has_whole_list && *verdict == failed()) {
                *verdict = HarnessVerdict::Passed;
            }
        }
        for name in &self.listed_failures {
            self.verdicts.insert(name.clone(), failed());
        }

        let count = |wanted: HarnessVerdict| {
            self.verdicts
                .values()
                .filter(|verdict| **verdict == wanted)
                .count()
        };
        let failing = count(failed());
        let passing = count(HarnessVerdict::Passed);
        let has_too_many_passes =
            !self.has_nested_runs && passing > summary.passed + summary.ignored;
        let has_rows = self
            .verdicts
            .keys()
            .any(|name| split_row_name(name).is_some());
        if has_rows && (failing != summary.failed || has_too_many_passes) {
            bail!(
                "the log has {failing} failing and {passing} passing tests where its summary counts {} \
                 and {}; it has been cut, mixed with another, or made from another array",
                summary.failed,
                summary.passed
            );
        }
        Ok(())
    }
}

fn failed() -> HarnessVerdict {
    HarnessVerdict::Failed("failed".into())
}
