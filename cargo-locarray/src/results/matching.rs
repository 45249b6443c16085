//! Finds the binary built here that a part of a log or a JUnit report is about.

use super::harness_report::{BinaryLabel, BinaryReport, split_row_name, test_of};
use crate::cargo::{TestBinary, TestTarget, Workspace};
use anyhow::{Result, bail};

pub enum Match<'a> {
    Built(&'a TestBinary),
    /// A target of this workspace that was not selected.
    Unselected,
    /// Documentation tests, or something that this workspace does not have.
    Unknown,
}

pub struct Matcher<'a> {
    pub workspace: &'a Workspace,
    pub binaries: &'a [TestBinary],
    /// Every part of the same file.
    pub reports: &'a [BinaryReport],
}

impl<'a> Matcher<'a> {
    pub fn find(&self, report: &BinaryReport) -> Result<Match<'a>> {
        let target = match &report.label {
            BinaryLabel::Nextest(id) => self
                .workspace
                .targets()
                .find(|target| target.nextest_id() == *id),
            BinaryLabel::Cargo { .. } => match self.with_same_file(report) {
                Some(binary) => return Ok(Match::Built(binary)),
                None => self.target_by_label(report)?,
            },
            BinaryLabel::DocTests(_) => None,
            BinaryLabel::Unknown => return self.by_rows(report),
        };
        let Some(target) = target else {
            return Ok(Match::Unknown);
        };
        let built = self
            .binaries
            .iter()
            .find(|binary| binary.target(self.workspace) == Some(target));
        Ok(built.map_or(Match::Unselected, Match::Built))
    }

    /// The file's name ends in a hash of the package and of how it was built.
    fn with_same_file(&self, report: &BinaryReport) -> Option<&'a TestBinary> {
        let BinaryLabel::Cargo { file_stem, .. } = &report.label else {
            return None;
        };
        self.binaries.iter().find(|binary| {
            binary
                .path
                .file_stem()
                .is_some_and(|stem| stem == file_stem.as_str())
        })
    }

    fn target_by_label(&self, report: &BinaryReport) -> Result<Option<TestTarget<'a>>> {
        let mut targets: Vec<TestTarget> = self
            .workspace
            .targets()
            .filter(|target| has_label(target, report))
            .collect();
        if targets.len() <= 1 {
            return Ok(targets.pop());
        }

        // Several packages have such a target. Cargo names the package of a binary that failed.
        if let Some(package) = report
            .cargo_error
            .as_ref()
            .and_then(|error| error.package())
        {
            return Ok(targets
                .into_iter()
                .find(|target| *target.package.name == package));
        }
        // If all of them ran, they did so in the order of their packages' names.
        targets.sort_by_key(|target| target.package.name.to_string());
        let alike: Vec<&BinaryReport> = self
            .reports
            .iter()
            .filter(|other| has_label(&targets[0], other))
            .collect();
        let mut files: Vec<&BinaryLabel> = Vec::new();
        for other in alike {
            if !files.contains(&&other.label) {
                files.push(&other.label);
            }
        }
        if files.len() == targets.len() {
            let position = files.iter().position(|label| **label == report.label);
            return Ok(position.map(|position| targets[position]));
        }

        if has_rows(report) {
            let packages: Vec<&str> = targets
                .iter()
                .map(|target| target.package.name.as_str())
                .collect();
            bail!(
                "it does not say whose {} ran, and {} each have one; use a log of the whole workspace, or --records or --junit",
                targets[0].source_in_package(),
                packages.join(" and ")
            );
        }
        Ok(None)
    }

    /// For a report that names no binary: the one that has its rows.
    fn by_rows(&self, report: &BinaryReport) -> Result<Match<'a>> {
        let package = report
            .cargo_error
            .as_ref()
            .and_then(|error| error.package());
        let mut candidates: Vec<&TestBinary> = self.binaries.iter().collect();
        if let Some(package) = package {
            candidates.retain(|binary| {
                binary
                    .target(self.workspace)
                    .is_some_and(|target| *target.package.name == package)
            });
            if candidates.is_empty() {
                return Ok(Match::Unselected);
            }
        }

        let mut test_name = None;
        for (name, entry) in &report.tests {
            let Some(path) = test_of(name) else {
                continue;
            };
            let mut having: Vec<&TestBinary> = candidates.clone();
            having.retain(|binary| binary.tests.iter().any(|test| test.name() == path));
            let with_array = |binary: &&TestBinary| {
                binary
                    .tests
                    .iter()
                    .any(|test| Some(test.plan.fingerprint.as_str()) == entry.fingerprint(name))
            };
            if having.iter().any(with_array) {
                having.retain(with_array);
            }
            if !having.is_empty() {
                candidates = having;
                test_name = Some(path);
            }
        }
        match (test_name, &candidates[..]) {
            (None, _) => Ok(Match::Unknown),
            (Some(_), [only]) => Ok(Match::Built(only)),
            (Some(name), _) => bail!(
                "several test binaries have `{name}`, and it does not say which ran; select one, as with -p or --test"
            ),
        }
    }
}

fn has_label(target: &TestTarget, report: &BinaryReport) -> bool {
    let BinaryLabel::Cargo { source, file_stem } = &report.label else {
        return false;
    };
    let crate_name = file_stem
        .rsplit_once('-')
        .map(|(name, _hash)| name.replace('-', "_"));
    crate_name == Some(target.crate_name())
        && source
            .as_ref()
            .is_none_or(|source| *source == target.source_in_package())
}

fn has_rows(report: &BinaryReport) -> bool {
    report
        .tests
        .keys()
        .any(|name| split_row_name(name).is_some())
}
