//! A row as a cargo command, with a set of features switched on.

use super::build_error::{BuildError, first_failed_test};
use super::job::{Job, JobRun, Reproducible};
use super::kept_output;
use crate::cargo::features::{CargoCommand, FeatureModel};
use crate::cargo::{self, Selection};
use crate::process::Ending;
use crate::terminal::shell::CommandLine;
use anyhow::Result;
use locarray_runtime::model::Value;
use locarray_runtime::outcome::{Failure, Outcome};
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct BuildJob<'a> {
    pub features: FeatureModel,
    pub cargo_command: &'a CargoCommand,
    /// The package and cargo's other flags, as a user would give them.
    pub typed: Selection,
    /// The same in a form that cannot be mistaken, for the builds that we run.
    pub exact: Selection,
    /// The folder for the target directories of all workers but the first.
    pub spare_targets: PathBuf,
}

impl BuildJob<'_> {
    fn arguments(&self, selection: &Selection, row: &[Value]) -> Vec<String> {
        self.cargo_command
            .arguments(selection, &self.features.flags(row))
    }
}

impl Job for BuildJob<'_> {
    fn command(&self, run: JobRun) -> Result<Command> {
        let mut command = cargo::command();
        let mut selection = self.exact.clone();
        if run.worker > 0 {
            // Cargo locks a target directory, so builds that run at once need one each.
            let folder = self.spare_targets.join(run.worker.to_string());
            selection.target_dir = None;
            command
                .env("CARGO_TARGET_DIR", &folder)
                .env("CARGO_BUILD_BUILD_DIR", &folder);
        }
        command.args(self.arguments(&selection, run.row));
        command.env("CARGO_TERM_COLOR", "never");
        Ok(command)
    }

    fn outcome(&self, run: JobRun, ending: Ending) -> Result<Outcome> {
        kept_output::outcome_by_status(ending, run.output, refine)
    }

    fn runs_cargo(&self) -> bool {
        true
    }

    fn summary(&self, row: &[Value]) -> Option<String> {
        Some(self.features.flags(row).join(" "))
    }
}

impl Reproducible for BuildJob<'_> {
    fn command_line(&self, row: &[Value], _name: &str) -> CommandLine {
        let mut line = CommandLine::new(["cargo"]);
        line.words.extend(self.arguments(&self.typed, row));
        line
    }

    fn excerpt(&self, output: &Path) -> Option<String> {
        let output = kept_output::read(output).ok()?;
        if first_failed_test(&output).is_some() {
            return None;
        }
        let text = BuildError::first_in(&output)?.text;
        // An error of one line is all in the failure's message.
        text.contains('\n').then_some(text)
    }
}

/// Tells cargo's failures apart: by the first failing test, or else by the compiler's first error.
fn refine(failure: Failure, output: &str) -> Failure {
    if let Some(name) = first_failed_test(output) {
        return Failure::plain(format!("test {name} failed"));
    }
    BuildError::first_in(output).map_or(failure, |error| error.failure())
}
