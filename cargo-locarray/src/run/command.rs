//! A row as any command, with its values in the arguments and the environment.

use super::job::{Job, JobRun, Reproducible};
use super::template::{Filling, Template};
use super::{error_line, kept_output, variables};
use crate::process::Ending;
use crate::terminal::shell::{CommandLine, FRESH_FOLDER};
use anyhow::{Context, Result, bail};
use locarray_runtime::model::{Row, Value};
use locarray_runtime::outcome::{Failure, Outcome};
use regex_lite::Regex;
use std::collections::BTreeSet;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub struct CommandJob {
    template: Template,
    /// The environment variable that each factor's value is passed in.
    factor_variables: Vec<String>,
    /// The programs that the array's rows start.
    programs: BTreeSet<String>,
    /// Those programs, and their arguments, any of which may be a script.
    possible_files: BTreeSet<PathBuf>,
    /// The variables whose names are in those arguments or files.
    mentioned_variables: BTreeSet<String>,
    /// Whether a run has left something in its folder.
    has_used_folder: AtomicBool,
    /// Tells failures apart by their output.
    group_by: Option<Regex>,
}

impl CommandJob {
    /// `rows` are the array's.
    pub fn new(template: Template, rows: &[Row], group_by: Option<Regex>) -> Result<Self> {
        let factor_variables = variables::of_factors(template.factors())?;

        let mut programs = BTreeSet::new();
        let mut possible_files = BTreeSet::new();
        for row in rows {
            let words = template.fill(by_hand(row, "row"));
            programs.insert(words[0].clone());
            possible_files.extend(words.into_iter().map(PathBuf::from));
        }
        possible_files.extend(programs.iter().flat_map(which::which));

        let mentioned_variables = possible_files
            .iter()
            .flat_map(|word| variables::mentioned_by(word, &factor_variables))
            .collect();
        Ok(Self {
            template,
            factor_variables,
            programs,
            possible_files,
            mentioned_variables,
            has_used_folder: AtomicBool::new(false),
            group_by,
        })
    }

    /// Refuses a program that could not be started, before any row has run.
    pub fn check_programs(&self) -> Result<()> {
        for program in &self.programs {
            if which::which(program).is_ok() {
                continue;
            }
            let here = format!("./{program}");
            let remedy = match which::which(&here) {
                Ok(_) => &format!("write `{here}` for the one in this folder"),
                Err(_) => "check its path and its permissions",
            };
            bail!("cannot start `{program}`: there is no such executable; {remedy}");
        }
        Ok(())
    }

    pub fn possible_files(&self) -> BTreeSet<PathBuf> {
        self.possible_files.clone()
    }

    /// The command with every variable.
    fn fill(&self, filling: Filling) -> CommandLine {
        let mut line = CommandLine::new(self.template.fill(filling));
        for (position, factor) in self.template.factors().iter().enumerate() {
            let variable = self.factor_variables[position].clone();
            let value = factor.argument(filling.row[position]);
            line.variables.push((variable, value.to_owned()));
        }
        line.variables.extend([
            (variables::RUN_NAME.to_owned(), filling.name.to_owned()),
            (variables::RUN_FOLDER.to_owned(), filling.folder.to_owned()),
        ]);
        line
    }

    /// Whether there is any sign that the command reads `variable`.
    fn may_read(&self, variable: &str) -> bool {
        if self.mentioned_variables.contains(variable) {
            return true;
        }
        // What is in no argument can only have come through the environment.
        match self.factor_of(variable) {
            Some(factor) => !self.template.passes(factor),
            None => self.has_used_folder.load(Relaxed) && !self.template.passes_folder(),
        }
    }

    fn factor_of(&self, variable: &str) -> Option<usize> {
        self.factor_variables
            .iter()
            .position(|known| known == variable)
    }

    fn refine(&self, failure: Failure, output: &str) -> Failure {
        if let Some(found) = self
            .group_by
            .as_ref()
            .and_then(|pattern| pattern.captures(output))
        {
            // Group 0 is the whole match, which counts only for a pattern with no groups.
            let first_group = usize::from(found.len() > 1);
            let groups: Vec<&str> = found
                .iter()
                .skip(first_group)
                .flatten()
                .map(|group| group.as_str())
                .collect();
            return failure.with_detail(&groups.join(" "), &found[0]);
        }
        match error_line::find(output) {
            Some(line) => failure.with_detail("", &line),
            None => failure,
        }
    }
}

impl Job for CommandJob {
    fn command(&self, run: JobRun) -> Result<Command> {
        let folder = make_empty_folder(run.folder)
            .with_context(|| format!("cannot make the folder {}", run.folder.display()))?;
        let mut command = self
            .fill(Filling {
                row: run.row,
                name: run.name,
                folder: &folder.to_string_lossy(),
            })
            .command();
        // Unlike an argument, this stays exact where the path is not Unicode.
        command.env(variables::RUN_FOLDER, folder);
        Ok(command)
    }

    fn outcome(&self, run: JobRun, ending: Ending) -> Result<Outcome> {
        let entries = run.folder.read_dir();
        if entries.is_ok_and(|mut entries| entries.next().is_some()) {
            self.has_used_folder.store(true, Relaxed);
        }
        kept_output::outcome_by_status(ending, run.output, |failure, text| {
            self.refine(failure, text)
        })
    }
}

impl Reproducible for CommandJob {
    fn command_line(&self, row: &[Value], name: &str) -> CommandLine {
        let mut line = self.fill(by_hand(row, name));
        line.variables.retain(|(variable, _)| {
            self.factor_of(variable).is_some() || self.mentioned_variables.contains(variable)
        });
        line
    }

    fn short_command_line(&self, row: &[Value], name: &str) -> CommandLine {
        let mut line = self.fill(by_hand(row, name));
        line.variables
            .retain(|(variable, _)| self.may_read(variable));
        line
    }
}

/// A line that is pasted makes a folder of its own.
fn by_hand<'a>(row: &'a [Value], name: &'a str) -> Filling<'a> {
    Filling {
        row,
        name,
        folder: FRESH_FOLDER,
    }
}

/// Returns the whole path, which still holds if the command changes its directory.
fn make_empty_folder(folder: &Path) -> io::Result<PathBuf> {
    // A run that was killed may have left one.
    match std::fs::remove_dir_all(folder) {
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        _ => std::fs::create_dir_all(folder)?,
    }
    std::path::absolute(folder)
}
