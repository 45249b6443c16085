//! Splits the log of one job by test binary.
//!
//! Cargo names each binary on standard error, and libtest writes to standard output, so a CI
//! service may store the two out of step. A test may also start a test run of its own, whose lines
//! then stand in the middle of its parent's.

use super::section::{Section, Summary};
use crate::pattern::Pattern;
use crate::results::harness_report::{BinaryLabel, BinaryReport, CargoError};
use crate::results::platform::Platform;
use anyhow::Result;

static RUNNING: Pattern = Pattern::new(
    r"^\s*Running (?:(?:unittests )?([^`]+?) \()?.*[/\\]([^/\\]+-[0-9a-f]{16})(?:\.\w+)?[)`' ]",
);
static START: Pattern = Pattern::new(r"running (\d+) tests?$");
static RERUN: Pattern = Pattern::new(r"error: (?:doc)?test failed, to rerun pass [`'](.+)[`']$");
static STATUS: Pattern = Pattern::new(r"^\s*process didn't exit successfully: .*[`'] \((.+)\)$");

/// What cargo said of a binary.
#[derive(Default)]
struct Announcement {
    label: BinaryLabel,
    platform: Option<Platform>,
    error: Option<CargoError>,
}

#[derive(Default)]
pub struct Binaries {
    announcements: Vec<Announcement>,
    /// Each with the position of the announcement that came just before it, if one did.
    sections: Vec<(Section, Option<usize>)>,
    /// The latest announcement, until a section follows it.
    unclaimed: Option<usize>,
}

impl Binaries {
    pub fn read_line(&mut self, line: &str) {
        if let Some(label) = announced_label(line) {
            self.unclaimed = Some(self.announcements.len());
            self.announcements.push(Announcement {
                label,
                platform: Platform::of_binary(line),
                error: None,
            });
        } else if let Some(size) = announced_size(line) {
            self.sections
                .push((Section::new(size), self.unclaimed.take()));
        } else if let Some(summary) = Summary::parse(line) {
            self.close(summary);
        } else if line.contains("to rerun pass")
            && let Some(found) = RERUN.captures(line)
        {
            self.note_error(&found[1]);
        } else if line.contains("process didn't exit")
            && let Some(found) = STATUS.captures(line)
        {
            if let Some(error) = self
                .announcements
                .last_mut()
                .and_then(|last| last.error.as_mut())
            {
                error.status = Some(found[1].to_owned());
            }
        } else if let Some((section, _)) = self
            .sections
            .iter_mut()
            .rfind(|(section, _)| section.summary.is_none())
        {
            section.read_line(line);
        }
    }

    /// Ends the innermost open section that `summary` fits. Those that began inside it were nested.
    fn close(&mut self, summary: Summary) {
        let is_open = |section: &Section| section.summary.is_none();
        let fitting = self
            .sections
            .iter()
            .rposition(|(section, _)| is_open(section) && section.size == summary.total);
        // A harness that stops at the first failure accounts for fewer tests than it announced.
        let innermost = || {
            self.sections
                .last()
                .filter(|(section, _)| is_open(section))
                .map(|_| self.sections.len() - 1)
        };
        let Some(position) = fitting.or_else(innermost) else {
            return;
        };

        let nested = self.sections.split_off(position + 1);
        let (section, own_announcement) = &mut self.sections[position];
        section.summary = Some(summary);
        let first_nested = nested.iter().find_map(|(_, announcement)| *announcement);
        if let Some(first) = first_nested.filter(|_| own_announcement.is_some()) {
            self.announcements.truncate(first);
            self.unclaimed = None;
        }
        for (inner, _) in nested {
            section.absorb(inner);
        }
    }

    fn note_error(&mut self, rerun_flags: &str) {
        let error = Some(CargoError {
            rerun_flags: rerun_flags.to_owned(),
            status: None,
        });
        match self.announcements.last_mut() {
            Some(last) if last.label != BinaryLabel::Unknown => last.error = error,
            // With `-q`, this is the first that cargo says of the binary.
            _ => {
                if let Some((_, announcement @ None)) = self.sections.last_mut() {
                    *announcement = Some(self.announcements.len());
                }
                self.announcements.push(Announcement {
                    error,
                    ..Announcement::default()
                });
            }
        }
    }

    pub fn finish(mut self) -> Result<Vec<BinaryReport>> {
        let has_labels = self
            .announcements
            .iter()
            .any(|announcement| announcement.label != BinaryLabel::Unknown);
        if has_labels && self.sections.len() == self.announcements.len() {
            // Each stream is in order within itself, however the two were merged.
            if self
                .sections
                .iter()
                .all(|(section, announcement)| announcement.is_some() || section.summary.is_some())
            {
                for (position, (_, announcement)) in self.sections.iter_mut().enumerate() {
                    *announcement = Some(position);
                }
            }
        }

        let mut reports: Vec<BinaryReport> = Vec::new();
        for Announcement {
            label,
            platform,
            error,
        } in self.announcements
        {
            reports.push(BinaryReport {
                label,
                platform,
                cargo_error: error,
                ..BinaryReport::default()
            });
        }
        let mut is_inside_open_section = false;
        for (section, announcement) in self.sections {
            if announcement.is_some() {
                is_inside_open_section = section.summary.is_none();
            } else if has_labels && is_inside_open_section {
                // It was nested in a binary that then crashed.
                continue;
            } else {
                reports.push(BinaryReport::default());
            }
            let position = announcement.unwrap_or(reports.len() - 1);
            reports[position].announced = section.size;
            reports[position].completion = section.completion();
            reports[position].tests = section.into_tests()?;
        }
        Ok(reports)
    }
}

fn announced_label(line: &str) -> Option<BinaryLabel> {
    let line = line.trim_start();
    if let Some(crate_name) = line.strip_prefix("Doc-tests ") {
        return Some(BinaryLabel::DocTests(crate_name.to_owned()));
    }
    // With `--verbose`, cargo also says that it is running the compiler and build scripts.
    if !line.starts_with("Running ") || line.contains("--crate-name") {
        return None;
    }
    let found = RUNNING.captures(line)?;
    let source = found
        .get(1)
        .map(|source| source.as_str().replace('\\', "/"));
    Some(BinaryLabel::Cargo {
        source,
        file_stem: found[2].to_owned(),
    })
}

fn announced_size(line: &str) -> Option<usize> {
    if !line.starts_with("running ") {
        return None;
    }
    START.captures(line)?[1].parse().ok()
}
