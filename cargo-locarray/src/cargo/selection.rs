//! The flags that choose what cargo builds, and the command lines made from them.

use clap::{Args, ValueEnum};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use wildmatch::WildMatch;

/// What runs the tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Harness {
    /// `cargo test`
    #[value(alias = "cargo-test", alias = "libtest")]
    Cargo,
    /// `cargo nextest run`
    Nextest,
}

#[derive(Args, Clone, Debug, Default, PartialEq, Eq)]
pub struct PackageFlags {
    /// Only this package
    #[arg(short, long, value_name = "SPEC")]
    pub package: Vec<String>,
    /// Every package in the workspace
    #[arg(long, alias = "all")]
    pub workspace: bool,
    /// With --workspace, not this package
    #[arg(long, value_name = "SPEC")]
    pub exclude: Vec<String>,
}

#[derive(Args, Clone, Debug, Default, PartialEq, Eq)]
pub struct TargetFlags {
    /// The library's unit tests
    #[arg(long)]
    pub lib: bool,
    /// This binary's unit tests
    #[arg(long, value_name = "NAME")]
    pub bin: Vec<String>,
    /// Every binary's unit tests
    #[arg(long)]
    pub bins: bool,
    /// This integration test
    #[arg(long, value_name = "NAME")]
    pub test: Vec<String>,
    /// Every target with `test = true`
    #[arg(long)]
    pub tests: bool,
    /// This example's tests
    #[arg(long, value_name = "NAME")]
    pub example: Vec<String>,
    /// Every example's tests
    #[arg(long)]
    pub examples: bool,
    /// This benchmark's tests
    #[arg(long, value_name = "NAME")]
    pub bench: Vec<String>,
    /// Every benchmark's tests
    #[arg(long)]
    pub benches: bool,
    /// Every target
    #[arg(long)]
    pub all_targets: bool,
}

#[derive(Args, Clone, Debug, Default, PartialEq, Eq)]
pub struct FeatureFlags {
    /// Switch these features on
    #[arg(short = 'F', long, value_name = "FEATURES")]
    pub features: Vec<String>,
    /// Switch every feature on
    #[arg(long)]
    pub all_features: bool,
    /// Leave the default features off
    #[arg(long)]
    pub no_default_features: bool,
}

#[derive(Args, Clone, Debug, Default, PartialEq, Eq)]
#[command(next_help_heading = "Cargo options")]
pub struct Selection {
    #[command(flatten)]
    pub packages: PackageFlags,
    #[command(flatten)]
    pub targets: TargetFlags,
    #[command(flatten)]
    pub features: FeatureFlags,
    /// Build with the release profile
    #[arg(short, long)]
    pub release: bool,
    /// Build with this profile
    #[arg(long, value_name = "NAME")]
    pub profile: Option<String>,
    /// Build for this platform
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// The folder for what is built
    #[arg(long, value_name = "DIR")]
    pub target_dir: Option<PathBuf>,
    /// The path to Cargo.toml
    #[arg(long, value_name = "PATH")]
    pub manifest_path: Option<PathBuf>,
    /// The number of build jobs
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<String>,
    /// Override a value of cargo's configuration
    #[arg(long, value_name = "KEY=VALUE")]
    pub config: Vec<String>,
    /// Fail if Cargo.lock would change
    #[arg(long)]
    pub locked: bool,
    /// Do without the network
    #[arg(long)]
    pub offline: bool,
    /// Both --locked and --offline
    #[arg(long)]
    pub frozen: bool,
    /// The rustup toolchain to build with, where it is not our own.
    #[arg(skip)]
    pub toolchain: Option<String>,
}

impl PackageFlags {
    pub fn only(name: &str) -> Self {
        Self {
            package: vec![name.to_owned()],
            ..Self::default()
        }
    }

    pub fn whole_workspace() -> Self {
        Self {
            workspace: true,
            ..Self::default()
        }
    }

    /// Whether these flags take in the package, where no flags mean every package.
    pub fn admit(&self, name: &str) -> bool {
        let is_named = |specs: &[String]| specs.iter().any(|spec| spec_matches(spec, name));
        (self.workspace || self.package.is_empty() || is_named(&self.package))
            && !is_named(&self.exclude)
    }
}

/// A spec is a name or a pattern, with a version after `@` or `:`, and perhaps a URL before it.
fn spec_matches(spec: &str, name: &str) -> bool {
    if spec.contains("://") {
        let (url, fragment) = spec.split_once('#').unwrap_or((spec, ""));
        let names_a_package = fragment.starts_with(|c: char| !c.is_ascii_digit());
        let folder = url.rsplit_once('/').map_or(url, |(_, folder)| folder);
        return spec_matches(if names_a_package { fragment } else { folder }, name);
    }
    let pattern = spec
        .split_once(['@', ':'])
        .map_or(spec, |(pattern, _)| pattern);
    WildMatch::new(pattern).matches(name)
}

impl FeatureFlags {
    /// Each name that `--features` gives.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.features
            .iter()
            .flat_map(|list| list.split([',', ' ']))
            .filter(|name| !name.is_empty())
    }

    pub fn are_given(&self) -> bool {
        *self != Self::default()
    }
}

impl Selection {
    /// The whole workspace, unless packages were named.
    pub fn widened(&self) -> Self {
        let mut widened = self.clone();
        widened.packages.workspace |= self.packages.package.is_empty();
        widened
    }

    /// The profile that was asked for, if any.
    pub fn profile_name(&self) -> Option<&str> {
        self.profile
            .as_deref()
            .or(self.release.then_some("release"))
    }

    /// `cargo test`, or any other `subcommand`, with these flags.
    pub fn command(&self, subcommand: &str) -> Command {
        let mut command = self.cargo();
        command.arg(subcommand).args(self.flags(Harness::Cargo));
        command
    }

    /// The command that runs the tests. The arguments for the harness itself come next.
    pub fn test_command(&self, harness: Harness) -> Command {
        let mut command = self.cargo();
        match harness {
            Harness::Cargo => command.arg("test"),
            Harness::Nextest => command.args(["nextest", "run"]),
        };
        command.args(self.flags(harness));
        command
    }

    fn cargo(&self) -> Command {
        let Some(toolchain) = &self.toolchain else {
            return super::program::command();
        };
        // Only rustup's own `cargo`, which is the one on the path, takes a toolchain.
        let mut command = Command::new("cargo");
        command.arg(format!("+{toolchain}"));
        command
    }

    /// The flags as `harness` spells them.
    pub fn flags(&self, harness: Harness) -> Vec<OsString> {
        let (profile_flag, jobs_flag) = match harness {
            Harness::Cargo => ("--profile", "--jobs"),
            Harness::Nextest => ("--cargo-profile", "--build-jobs"),
        };
        let mut flags = FlagList::default();
        flags.switch("--workspace", self.packages.workspace);
        flags.values("-p", &self.packages.package);
        flags.values("--exclude", &self.packages.exclude);

        let targets = &self.targets;
        flags.switch("--lib", targets.lib);
        flags.switch("--bins", targets.bins);
        flags.switch("--tests", targets.tests);
        flags.switch("--examples", targets.examples);
        flags.switch("--benches", targets.benches);
        flags.switch("--all-targets", targets.all_targets);
        flags.values("--bin", &targets.bin);
        flags.values("--test", &targets.test);
        flags.values("--example", &targets.example);
        flags.values("--bench", &targets.bench);

        flags.switch("--release", self.release);
        flags.values(profile_flag, &self.profile);
        flags.values("--target", &self.target);
        flags.switch("--all-features", self.features.all_features);
        flags.switch("--no-default-features", self.features.no_default_features);
        flags.values("--features", &self.features.features);

        flags.values("--config", &self.config);
        flags.values("--target-dir", &self.target_dir);
        flags.values("--manifest-path", &self.manifest_path);
        flags.values(jobs_flag, &self.jobs);
        flags.switch("--locked", self.locked);
        flags.switch("--offline", self.offline);
        flags.switch("--frozen", self.frozen);
        flags.0
    }

    /// The flags, for a command that a user will paste.
    pub fn words(&self) -> Vec<String> {
        self.flags(Harness::Cargo)
            .iter()
            .map(|flag| flag.display().to_string())
            .collect()
    }
}

#[derive(Default)]
struct FlagList(Vec<OsString>);

impl FlagList {
    fn switch(&mut self, flag: &str, is_on: bool) {
        if is_on {
            self.0.push(flag.into());
        }
    }

    fn values(&mut self, flag: &str, values: impl IntoIterator<Item = impl Into<OsString>>) {
        for value in values {
            self.0.push(flag.into());
            self.0.push(value.into());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_harness_gets_its_own_spelling() {
        let mut selection = Selection {
            profile: Some("ci".into()),
            ..Selection::default()
        };
        selection.targets.lib = true;
        assert_eq!(
            selection.flags(Harness::Cargo),
            ["--lib", "--profile", "ci"]
        );
        assert_eq!(
            selection.flags(Harness::Nextest),
            ["--lib", "--cargo-profile", "ci"]
        );
    }

    #[test]
    fn every_form_of_spec_names_its_package() {
        let specs = [
            "app",
            "app@1.2.0",
            "a*",
            "path+file:///w/app#0.1.0",
            "path+file:///w/x#app@0.1.0",
        ];
        for spec in specs {
            assert!(PackageFlags::only(spec).admit("app"), "{spec}");
            assert!(!PackageFlags::only(spec).admit("core"), "{spec}");
        }
    }
}
