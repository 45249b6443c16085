//! The flags that choose what cargo builds, and the command lines made from them.

use clap::{Args, ValueEnum};
use std::ffi::OsString;
use std::path::PathBuf;

/// What runs the tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Harness {
    /// `cargo test`
    #[value(alias = "cargo-test", alias = "libtest")]
    Cargo,
    /// `cargo nextest run`
    Nextest,
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Cargo options")]
pub struct Selection {
    /// Only this package
    #[arg(short, long, value_name = "SPEC")]
    pub package: Vec<String>,
    /// Every package in the workspace
    #[arg(long, alias = "all")]
    pub workspace: bool,
    /// With --workspace, not this package
    #[arg(long, value_name = "SPEC")]
    exclude: Vec<String>,
    /// The library's unit tests
    #[arg(long)]
    lib: bool,
    /// This binary's unit tests
    #[arg(long, value_name = "NAME")]
    bin: Vec<String>,
    /// Every binary's unit tests
    #[arg(long)]
    bins: bool,
    /// This integration test
    #[arg(long, value_name = "NAME")]
    test: Vec<String>,
    /// Every target with `test = true`
    #[arg(long)]
    tests: bool,
    /// This example's tests
    #[arg(long, value_name = "NAME")]
    example: Vec<String>,
    /// Every example's tests
    #[arg(long)]
    examples: bool,
    /// This benchmark's tests
    #[arg(long, value_name = "NAME")]
    bench: Vec<String>,
    /// Every benchmark's tests
    #[arg(long)]
    benches: bool,
    /// Every target
    #[arg(long)]
    all_targets: bool,
    /// Switch these features on
    #[arg(short = 'F', long, value_name = "FEATURES")]
    features: Vec<String>,
    /// Switch every feature on
    #[arg(long)]
    all_features: bool,
    /// Leave the default features off
    #[arg(long)]
    no_default_features: bool,
    /// Build with the release profile
    #[arg(short, long)]
    release: bool,
    /// Build with this profile
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
    /// Build for this platform
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    /// The folder for what is built
    #[arg(long, value_name = "DIR")]
    pub target_dir: Option<PathBuf>,
    /// The path to Cargo.toml
    #[arg(long, value_name = "PATH")]
    pub manifest_path: Option<PathBuf>,
    /// The number of build jobs
    #[arg(short, long, value_name = "N")]
    jobs: Option<String>,
    /// Override a value of cargo's configuration
    #[arg(long, value_name = "KEY=VALUE")]
    config: Vec<String>,
    /// Fail if Cargo.lock would change
    #[arg(long)]
    locked: bool,
    /// Do without the network
    #[arg(long)]
    offline: bool,
    /// Both --locked and --offline
    #[arg(long)]
    frozen: bool,
}

impl Selection {
    /// The whole workspace, unless packages were named.
    pub fn widened(&self) -> Self {
        Self { workspace: self.workspace || self.package.is_empty(), ..self.clone() }
    }

    /// The flags as `harness` spells them.
    pub fn flags(&self, harness: Harness) -> Vec<OsString> {
        let switches = [
            ("--workspace", self.workspace),
            ("--lib", self.lib),
            ("--bins", self.bins),
            ("--tests", self.tests),
            ("--examples", self.examples),
            ("--benches", self.benches),
            ("--all-targets", self.all_targets),
            ("--all-features", self.all_features),
            ("--no-default-features", self.no_default_features),
            ("--release", self.release),
            ("--locked", self.locked),
            ("--offline", self.offline),
            ("--frozen", self.frozen),
        ];
        let is_nextest = harness == Harness::Nextest;
        let texts: [(&str, &[String]); 11] = [
            ("--package", &self.package),
            ("--exclude", &self.exclude),
            ("--bin", &self.bin),
            ("--test", &self.test),
            ("--example", &self.example),
            ("--bench", &self.bench),
            ("--features", &self.features),
            ("--config", &self.config),
            ("--target", self.target.as_slice()),
            (if is_nextest { "--cargo-profile" } else { "--profile" }, self.profile.as_slice()),
            (if is_nextest { "--build-jobs" } else { "--jobs" }, self.jobs.as_slice()),
        ];
        let mut flags: Vec<OsString> =
            switches.iter().filter(|(_, on)| *on).map(|(flag, _)| flag.into()).collect();
        for (flag, values) in texts {
            flags.extend(values.iter().flat_map(|value| [flag.into(), value.into()]));
        }
        for (flag, path) in
            [("--target-dir", &self.target_dir), ("--manifest-path", &self.manifest_path)]
        {
            flags.extend(path.iter().flat_map(|path| [flag.into(), path.into()]));
        }
        flags
    }

    /// The arguments to cargo that run the tests, with `rest` passed on untouched.
    pub fn run_arguments(
        &self,
        harness: Harness,
        filter: Option<&str>,
        rest: &[OsString],
    ) -> Vec<OsString> {
        let start: &[&str] =
            if harness == Harness::Nextest { &["nextest", "run"] } else { &["test"] };
        let mut arguments: Vec<OsString> = start.iter().map(Into::into).collect();
        arguments.extend(self.flags(harness));
        let decides = |word: &OsString| {
            word.to_str().is_some_and(|w| w.ends_with("fail-fast") || w.starts_with("--max-fail"))
        };
        if harness == Harness::Cargo || !rest.iter().any(decides) {
            arguments.push("--no-fail-fast".into());
        }
        arguments.extend(filter.map(Into::into));
        arguments.extend((harness == Harness::Cargo).then(|| "--".into()));
        arguments.extend_from_slice(rest);
        arguments
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_harness_gets_its_own_spelling_and_the_rest_untouched() {
        let selection = Selection { lib: true, profile: Some("ci".into()), ..Selection::default() };
        let line = |harness| {
            selection.run_arguments(harness, Some("prints"), &["--x y".into()]).join(" ".as_ref())
        };
        assert_eq!(line(Harness::Cargo), "test --lib --profile ci --no-fail-fast prints -- --x y");
        assert_eq!(
            line(Harness::Nextest),
            "nextest run --lib --cargo-profile ci --no-fail-fast prints --x y"
        );
    }
}
