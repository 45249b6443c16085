//! The saved output of `cargo test`, as a terminal, a pipe or a CI service leaves it.

use super::{Ending, Entry, pattern};
use anyhow::{Result, bail};
use std::collections::{BTreeMap, BTreeSet};

/// The output of one test binary.
#[derive(Default)]
struct Section {
    crate_name: Option<String>,
    /// The tests that it named. One with no word after its name has `None`.
    named: BTreeMap<String, Option<Ending>>,
    /// The names in the closing list of failures.
    listed: BTreeSet<String>,
    outputs: BTreeMap<String, String>,
    /// Passed, failed, ignored and filtered out, unless it ended before its summary.
    summary: Option<[usize; 4]>,
}

/// `rows_of` gives the names of all the rows of the test that a row belongs to.
pub fn parse(text: &str, rows_of: &dyn Fn(&Entry) -> Vec<String>) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for section in sections(&clean(text)) {
        entries.extend(section.entries(rows_of)?);
    }
    Ok(entries)
}

/// The lines without colours or CI's prefixes. Those of different jobs are kept apart, in order.
fn clean(text: &str) -> Vec<String> {
    let escape =
        pattern(r"(?:\x1b|\^\[)(?:\[[0-9;?]*[A-Za-z]|\(B)|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)|\x0f");
    let prefix =
        pattern(r"^(?:([^\t]*)\t[^\t]*\t)?\[?\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d[.\d]*Z?\]? ?");
    let mut jobs: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for line in text.lines() {
        let line = escape.replace_all(line, "");
        let found = prefix.captures(&line);
        let part = |index| {
            found.as_ref().and_then(|found| found.get(index)).map_or("", |part| part.as_str())
        };
        jobs.entry(part(1).to_owned())
            .or_default()
            .push(line[part(0).len()..].trim_end().to_owned());
    }
    jobs.into_values().flatten().collect()
}

fn sections(lines: &[String]) -> Vec<Section> {
    let binary =
        pattern(r"^\s*(?:Running .*[/\\]([^/\\]+)-[0-9a-f]{16}(?:\.exe)?[)`]|Doc-tests \S+$)");
    let start = pattern(r"^running \d+ tests?$");
    let result = pattern(
        r"test (\S+)(?: - should panic)? \.\.\.(?: (ok$|FAILED|ignored))?|^(\S+) --- (FAILED)$",
    );
    let summary = pattern(
        r"^test result: \w+\. (\d+) passed; (\d+) failed; (\d+) ignored; \d+ measured; (\d+) filtered",
    );
    let block = pattern(r"^---- (\S+) stdout ----$");
    let own = pattern(r"thread '(\S+)' (?:\(\d+\) )?panicked at|locarray: (\S+) \(array");

    // Cargo names a binary on standard error, which a CI service may put ahead of earlier output.
    let mut binaries = lines
        .iter()
        .filter_map(|line| binary.captures(line))
        .map(|c| c.get(1).map(|n| n.as_str().to_owned()));
    let is_paired =
        binaries.clone().count() == lines.iter().filter(|line| start.is_match(line)).count();
    let (mut sections, mut announced) = (Vec::<Section>::new(), None);
    let (mut speaker, mut in_block, mut in_list) = (None::<String>, false, false);
    for line in lines {
        if let Some(found) = binary.captures(line) {
            announced = found.get(1).map(|name| name.as_str().to_owned());
        } else if start.is_match(line) {
            let crate_name = if is_paired { binaries.next().flatten() } else { announced.take() };
            sections.push(Section { crate_name, ..Section::default() });
            (speaker, in_block, in_list) = (None, false, false);
        }
        let Some(section) = sections.last_mut().filter(|section| section.summary.is_none()) else {
            continue;
        };
        if let Some(counts) = summary.captures(line) {
            section.summary =
                Some([1, 2, 3, 4].map(|index| counts[index].parse().unwrap_or(usize::MAX / 4)));
        } else if line == "failures:" || line == "successes:" {
            section.listed.clear();
            (speaker, in_block, in_list) = (None, false, line == "failures:");
        } else if let Some(found) = block.captures(line) {
            (speaker, in_block, in_list) = (Some(found[1].to_owned()), true, false);
        } else if let Some(name) = line.strip_prefix("    ").filter(|_| in_list) {
            section.listed.insert(name.to_owned());
        } else {
            if !in_block {
                for found in result.captures_iter(line) {
                    let (name, word) =
                        (found.get(1).or(found.get(3)), found.get(2).or(found.get(4)));
                    let ending = word.map(|word| match word.as_str() {
                        "ok" => Ending::Passed,
                        "FAILED" => failed(),
                        _ => Ending::Unknown,
                    });
                    section.named.extend(name.map(|name| (name.as_str().to_owned(), ending)));
                    speaker = None;
                }
                // Without capture, a row's words are known only by its name in them.
                if let Some(found) = own.captures(line) {
                    speaker = found.get(1).or(found.get(2)).map(|name| name.as_str().to_owned());
                }
            }
            if let Some(speaker) = &speaker {
                section.outputs.entry(speaker.clone()).or_default().extend([line, "\n"]);
            }
        }
    }
    sections
}

fn failed() -> Ending {
    Ending::Failed("failed".into())
}

impl Section {
    fn entries(mut self, rows_of: &dyn Fn(&Entry) -> Vec<String>) -> Result<Vec<Entry>> {
        if let Some(summary) = self.summary {
            self.settle(summary, rows_of)?;
        }
        Ok(self.named.iter().map(|(name, ending)| self.entry(name, ending.clone())).collect())
    }

    fn entry(&self, name: &str, ending: Option<Ending>) -> Entry {
        Entry {
            crate_name: self.crate_name.clone(),
            package: None,
            name: name.to_owned(),
            ending: ending.unwrap_or(Ending::Unknown),
            output: self.outputs.get(name).cloned().unwrap_or_default(),
        }
    }

    /// With a summary, the list of failures is the authority: output can land in the middle of any
    /// other line, and `-q` does not name the tests that passed.
    fn settle(
        &mut self,
        [passed, failures, ignored, filtered]: [usize; 4],
        rows_of: &dyn Fn(&Entry) -> Vec<String>,
    ) -> Result<()> {
        let is_row = |name: &String| name.contains("::row_");
        if !self.named.keys().chain(&self.listed).any(is_row) {
            return Ok(());
        }
        let is_quiet = self.named.values().all(|ending| *ending == Some(failed()));
        self.named.extend(self.listed.iter().map(|name| (name.clone(), Some(failed()))));
        for ending in self.named.values_mut() {
            ending.get_or_insert(Ending::Passed);
        }
        if is_quiet && filtered == 0 {
            let siblings: Vec<String> =
                self.listed.iter().flat_map(|name| rows_of(&self.entry(name, None))).collect();
            for name in siblings {
                self.named.entry(name).or_insert(Some(Ending::Passed));
            }
        }
        let count = |ending: Ending| {
            self.named.values().filter(|known| known.as_ref() == Some(&ending)).count()
        };
        if count(failed()) != failures || count(Ending::Passed) > passed + ignored {
            bail!(
                "the log has {} failing and {} passing tests where its \
                 summary counts {failures} and \
                 {passed}; it has been cut, mixed with another, or made from another array",
                count(failed()),
                count(Ending::Passed)
            );
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLAIN: &str = "     Running tests/a.rs (target/debug/deps/a-0123456789abcdef)

running 3 tests
test t::row_01 ... ok
test t::row_02 - should panic ... FAILED
test t::row_03 ... ok

failures:

---- t::row_02 stdout ----
test t::row_01 ... FAILED
locarray: t::row_02 (array 12345678) failed with x = 1

failures:
    t::row_02

test result: FAILED. 2 passed; 1 failed; 0 ignored; 0 measured; 0 filtered out; finished in 0.00s
";

    fn read(text: &str) -> Result<String> {
        let entries = parse(text, &|_| (1..=3).map(|row| format!("t::row_0{row}")).collect())?;
        let letter = |entry: &Entry| match (&entry.ending, entry.fingerprint()) {
            (Ending::Passed, _) => 'P',
            (Ending::Failed(_), Some("12345678")) if entry.crate_name.as_deref() == Some("a") => {
                'F'
            }
            _ => '?',
        };
        Ok(entries.iter().map(letter).collect())
    }

    #[test]
    fn colours_and_prefixes_change_nothing() {
        let prefixed = |prefix: &str| {
            PLAIN.lines().map(|line| format!("{prefix}{line}\n")).collect::<String>()
        };
        for log in [
            PLAIN.to_owned(),
            PLAIN
                .replace("ok\n", "\x1b[32mok\x1b(B\x1b[m\n")
                .replace("Running", "\x1b[1mRunning\x1b[0m"),
            prefixed("2026-01-02T03:04:05.1234567Z "),
            prefixed("test (linux)\tRun cargo test\t2026-01-02T03:04:05.1234567Z "),
        ] {
            assert_eq!(read(&log).unwrap(), "PFP", "{log}");
        }
    }

    #[test]
    fn interleaved_output_is_settled_by_the_list_of_failures() {
        let log = PLAIN
            .replace("row_01 ... ok", "row_01 ... noise\nok")
            .replace("panic ... FAILED", "panic ... ok\nFAILED");
        assert_eq!(read(&log).unwrap(), "PFP");
    }

    #[test]
    fn quiet_logs_imply_passes_only_when_nothing_was_filtered_out() {
        let rows = "test t::row_01 ... ok\ntest t::row_02 - should panic ... FAILED\ntest t::row_03 ... ok";
        let quiet = PLAIN.replace(rows, ". 1/3\nt::row_02 --- FAILED\n.");
        assert_eq!(read(&quiet).unwrap(), "PFP");
        assert_eq!(read(&quiet.replace("0 filtered", "4 filtered")).unwrap(), "F");
    }

    #[test]
    fn a_row_cut_off_by_a_crash_is_unknown() {
        assert_eq!(
            read("running 3 tests\ntest t::row_01 ... ok\ntest t::row_02 ... ").unwrap(),
            "P?"
        );
    }

    #[test]
    fn a_log_that_disagrees_with_its_summary_is_refused() {
        assert!(
            read(&PLAIN.replace("1 failed", "2 failed"))
                .unwrap_err()
                .to_string()
                .contains("summary")
        );
    }
}
