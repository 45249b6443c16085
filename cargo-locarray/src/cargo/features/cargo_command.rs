//! The cargo command that each build runs.

use crate::cargo::program;
use crate::cargo::selection::{Harness, Selection};
use anyhow::{Result, bail};

/// The flags that each build sets for itself.
const RESERVED_FLAGS: [&str; 8] = [
    "--features",
    "-F",
    "--all-features",
    "--no-default-features",
    "-p",
    "--package",
    "--workspace",
    "--manifest-path",
];

/// The commands that build no tests or examples unless they are asked to, and their aliases.
const COMMANDS_WITHOUT_TESTS: [&str; 11] = [
    "b", "build", "c", "check", "clippy", "d", "doc", "r", "run", "rustc", "rustdoc",
];
const FLAGS_FOR_TESTS: [&str; 7] = [
    "--all-targets",
    "--bench",
    "--benches",
    "--example",
    "--examples",
    "--test",
    "--tests",
];

pub struct CargoCommand {
    /// The command's name, and the user's arguments to it.
    own: Vec<String>,
    /// `--` and what follows it, which cargo passes on.
    passed_on: Vec<String>,
}

impl CargoCommand {
    /// The command is `check` if the user gave only flags, or nothing.
    pub fn new(given: &[String]) -> Result<Self> {
        let separator = given.iter().position(|word| word == "--");
        let (own, passed_on) = given.split_at(separator.unwrap_or(given.len()));
        if let Some(word) = own.iter().find(|word| RESERVED_FLAGS.contains(&flag(word))) {
            bail!(
                "`{word}` cannot go to cargo, as each build chooses its own package and features; \
                 see --help for the flags that go before `--`"
            );
        }

        let mut own = own.to_vec();
        if own.first().is_none_or(|word| word.starts_with('-')) {
            own.insert(0, "check".to_owned());
        }
        if !program::has_command(&own[0]) {
            bail!(
                "cargo has no command `{}`; give one such as `check`, `test` or `clippy`",
                own[0]
            );
        }
        Ok(Self {
            own,
            passed_on: passed_on.to_vec(),
        })
    }

    pub fn add_flag(&mut self, flag: &str, value: &str) {
        self.own.extend([flag.to_owned(), value.to_owned()]);
    }

    /// Our flags go last, but ahead of any `--` of the user's.
    pub fn arguments(&self, selection: &Selection, feature_flags: &[String]) -> Vec<String> {
        let harness = if self.own[0] == "nextest" {
            Harness::Nextest
        } else {
            Harness::Cargo
        };
        let flags = selection.flags(harness);

        let mut arguments = self.own.clone();
        arguments.extend(flags.iter().map(|flag| flag.display().to_string()));
        arguments.extend_from_slice(feature_flags);
        arguments.extend_from_slice(&self.passed_on);
        arguments
    }

    /// Whether it builds tests, examples or benchmarks. A command that we do not know may.
    pub fn needs_dev_dependencies(&self, selection: &Selection) -> bool {
        let mut words = self.own.iter().cloned().chain(selection.words());
        !COMMANDS_WITHOUT_TESTS.contains(&self.own[0].as_str())
            || words.any(|word| FLAGS_FOR_TESTS.contains(&flag(&word)))
    }

    /// The values that the user's arguments give to the flag `name`.
    pub fn values_of(&self, name: &str) -> Vec<&str> {
        let mut values = Vec::new();
        let mut words = self.own.iter();
        while let Some(word) = words.next() {
            match word.split_once('=') {
                Some((flag, value)) if flag == name => values.push(value),
                None if word == name => values.extend(words.next().map(String::as_str)),
                _ => {}
            }
        }
        values
    }

    pub fn has_flag(&self, name: &str) -> bool {
        self.own.iter().any(|word| flag(word) == name)
    }
}

/// `--test` of `--test=api`, and `-F` of `-Fstd`.
fn flag(word: &str) -> &str {
    if word.starts_with("-F") {
        return "-F";
    }
    word.split_once('=').map_or(word, |(flag, _)| flag)
}
