//! The output of `cargo test`, as a terminal, a pipe or a CI service leaves it.
//!
//! It is read a line at a time, and little of any one test's output is kept.

mod binaries;
mod line;
mod section;
#[cfg(test)]
mod tests;

use super::harness_report::BinaryReport;
use crate::files;
use anyhow::{Context, Result};
use binaries::Binaries;
use std::collections::BTreeMap;
use std::path::Path;

#[derive(Default)]
pub struct LogParser {
    /// A log of a whole workflow names the job in each line. Other logs have one job, with no name.
    jobs: BTreeMap<String, Binaries>,
}

impl LogParser {
    pub fn read_line(&mut self, bytes: &[u8]) {
        let (job, text) = line::clean(bytes);
        self.jobs.entry(job).or_default().read_line(&text);
    }

    pub fn finish(self) -> Result<Vec<BinaryReport>> {
        let mut reports = Vec::new();
        for job in self.jobs.into_values() {
            reports.extend(job.finish()?);
        }
        Ok(reports)
    }
}

pub fn read(path: &Path) -> Result<Vec<BinaryReport>> {
    let mut parser = LogParser::default();
    files::for_each_line(path, |line| parser.read_line(line))?;
    parser.finish().with_context(|| path.display().to_string())
}
