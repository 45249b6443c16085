//! The command line: the list of commands, and the options that several share.

use crate::commands;
use clap::{Args, Parser, Subcommand};
use locarray_runtime::diagnosis::Confirming;
use std::time::Duration;

const EXIT_CODES: &str = "\
Examples:
  cargo test; cargo locarray diagnose
  cargo locarray test
  cargo locarray features

Exit codes:
  0  all passed (verify: the array is locating)
  1  failures, all located (verify: it is not)
  2  bad arguments, model or input file
  3  ambiguous, unexplained, flaky or incomplete; --rows not reached
  4  the build failed, or there are no results to read";

/// Names the values behind a failure, with locating arrays
#[derive(Parser)]
#[command(name = "cargo-locarray", bin_name = "cargo locarray", version, after_help = EXIT_CODES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    Diagnose(commands::diagnose::Arguments),
    Test(commands::test::Arguments),
    List(commands::list::ListArguments),
    Show(commands::list::ShowArguments),
    Pin(commands::pin::Arguments),
    Generate(commands::generate::Arguments),
    Verify(commands::verify::Arguments),
    Exec(commands::exec::Arguments),
    Features(commands::features::Arguments),
    /// Print a script that completes `cargo-locarray` in a shell
    #[command(after_help = "Examples:\n  source <(cargo locarray completions bash)\n  \
        cargo locarray completions fish > ~/.config/fish/completions/cargo-locarray.fish")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

/// What bounds the further runs.
#[derive(Args)]
pub struct Bounds {
    /// The most runs to make after the array's own, for each test or package
    #[arg(long, value_name = "N", default_value_t = Confirming::MAX_RUNS)]
    pub max_runs: usize,
    /// Count a row as hung after this long; 0 for never [default: 60 for tests, else never]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

impl Bounds {
    pub fn timeout_or(&self, default: Duration) -> Option<Duration> {
        Some(self.timeout.unwrap_or(default)).filter(|limit| !limit.is_zero())
    }

    pub fn confirming(&self) -> Confirming {
        Confirming { max_runs: self.max_runs, ..Confirming::default() }
    }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    const MOST: f64 = 1e7;
    let seconds =
        text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|s| (0.0..=MOST).contains(s));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or(format!("expected seconds from 0 to {MOST}, as in 5 or 0.5"))
}

/// A count of threads or jobs.
pub fn workers(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=256).contains(count));
    count.ok_or("expected a number from 1 to 256".into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::CommandFactory;

    #[test]
    fn every_command_is_well_formed_and_has_examples() {
        Cli::command().debug_assert();
        for command in Cli::command().get_subcommands() {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            assert!(help.contains(&format!("cargo locarray {}", command.get_name())), "{command}");
        }
    }
}
