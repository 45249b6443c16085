//! Where cargo-nextest writes its JUnit report, and what else its configuration decides.

use super::workspace::Workspace;
use anyhow::{Context, Result};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use toml::Table;

const DEFAULT_PROFILE: &str = "default";
/// The options of `cargo nextest run` that choose its configuration. Each takes a value.
const CONFIG_OPTIONS: [&str; 5] = [
    "-P",
    "--profile",
    "--config-file",
    "--tool-config-file",
    "--user-config-file",
];

/// The configuration that a run of nextest has.
#[derive(Clone)]
pub struct NextestConfig {
    /// The options that choose it, each followed by its value.
    pub options: Vec<String>,
    profile: String,
    file: Table,
    workspace_root: PathBuf,
}

impl NextestConfig {
    /// For a run with these arguments to `cargo nextest run`.
    pub fn load(workspace: &Workspace, arguments: &[OsString]) -> Self {
        let options = config_options(arguments);
        let value_of = |names: &[&str]| {
            options
                .chunks(2)
                .rfind(|pair| names.contains(&pair[0].as_str()))
                .map(|pair| pair[1].clone())
        };

        let profile =
            value_of(&["-P", "--profile"]).or_else(|| std::env::var("NEXTEST_PROFILE").ok());
        let path = value_of(&["--config-file"])
            .map_or(workspace.root().join(".config/nextest.toml"), PathBuf::from);
        // Nextest itself reports a file that cannot be read.
        let file = std::fs::read_to_string(path)
            .ok()
            .and_then(|text| text.parse().ok());
        Self {
            profile: profile.unwrap_or(DEFAULT_PROFILE.into()),
            file: file.unwrap_or_default(),
            workspace_root: workspace.root().to_owned(),
            options,
        }
    }

    /// The report that the user's own configuration asks for.
    pub fn junit_report(&self) -> Option<PathBuf> {
        let path = self
            .profiles()
            .into_iter()
            .find_map(|profile| profile.get("junit")?.get("path")?.as_str())?;
        let store = self
            .file
            .get("store")
            .and_then(|store| store.get("dir")?.as_str());
        Some(
            self.workspace_root
                .join(store.unwrap_or("target/nextest"))
                .join(&self.profile)
                .join(path),
        )
    }

    /// Whether any script runs before or around some tests.
    pub fn has_scripts(&self) -> bool {
        self.profiles()
            .iter()
            .any(|profile| profile.get("scripts").is_some())
    }

    /// Whether a script is put in front of some tests, so that only nextest can start them rightly.
    pub fn has_wrapper_scripts(&self) -> bool {
        let rules = self
            .profiles()
            .into_iter()
            .filter_map(|profile| profile.get("scripts")?.as_array());
        rules
            .flatten()
            .any(|rule| rule.get("run-wrapper").is_some())
    }

    /// The tables of the profile and of those that it inherits from, nearest first.
    fn profiles(&self) -> Vec<&toml::Value> {
        let mut names = vec![self.profile.as_str()];
        let mut tables = Vec::new();
        loop {
            let table = self
                .file
                .get("profile")
                .and_then(|profiles| profiles.get(names[names.len() - 1]));
            tables.extend(table);
            let parent = table
                .and_then(|table| table.get("inherits")?.as_str())
                .unwrap_or(DEFAULT_PROFILE);
            if names.contains(&parent) {
                return tables;
            }
            names.push(parent);
        }
    }
}

fn config_options(arguments: &[OsString]) -> Vec<String> {
    let mut words = arguments
        .iter()
        .map(|word| word.display().to_string())
        .take_while(|word| word != "--");
    let mut options = Vec::new();
    while let Some(word) = words.next() {
        let attached = word
            .split_once('=')
            .or_else(|| Some(("-P", word.strip_prefix("-P")?)));
        if CONFIG_OPTIONS.contains(&word.as_str()) {
            if let Some(value) = words.next() {
                options.extend([word, value]);
            }
        } else if let Some((name, value)) =
            attached.filter(|(name, _)| CONFIG_OPTIONS.contains(name))
        {
            options.extend([name.to_owned(), value.to_owned()]);
        }
    }
    options
}

/// Writes a configuration in `folder` that asks for a JUnit report at `report`, unless the user's
/// own asks for one elsewhere. If it `is_quiet`, what rows print is not shown, nor each test that
/// passes. Returns the option that gives it to nextest.
pub fn configure(folder: &Path, report: &Path, is_quiet: bool) -> Result<[OsString; 2]> {
    let file = folder.join("nextest.toml");
    let mut text = format!(
        "[profile.default.junit]\npath = {}\n",
        serde_json::to_string(report)?
    );
    if is_quiet {
        text += "[profile.default]\nstatus-level = 'slow'\nfinal-status-level = 'none'\n\
                 [[profile.default.overrides]]\nfilter = 'test(/::(row_[0-9]{2,}|explore)$/)'\nfailure-output = 'never'\n";
    }
    std::fs::write(&file, text).with_context(|| format!("cannot write {}", file.display()))?;

    let mut value = OsString::from("locarray:");
    value.push(file);
    Ok(["--tool-config-file".into(), value])
}

/// Puts a JUnit report back when dropped. Nextest writes it anew for each run, however small, and
/// the user's CI is waiting for that of the whole suite.
pub struct KeptReport {
    path: PathBuf,
    copy: Option<tempfile::NamedTempFile>,
}

impl KeptReport {
    pub fn new(path: PathBuf) -> Result<Self> {
        let mut copy = None;
        if path.exists() {
            let file = tempfile::NamedTempFile::new()?;
            std::fs::copy(&path, &file)
                .with_context(|| format!("cannot read {}", path.display()))?;
            copy = Some(file);
        }
        Ok(Self { path, copy })
    }
}

impl Drop for KeptReport {
    fn drop(&mut self) {
        let _ = match &self.copy {
            Some(copy) => std::fs::copy(copy, &self.path).map(drop),
            None => std::fs::remove_file(&self.path),
        };
    }
}
