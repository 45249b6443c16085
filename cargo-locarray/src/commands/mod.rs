//! One module for each command: its flags, and a few lines that call the layers below. No command
//! calls another.

mod diagnose;
mod exec;
mod features;
mod flags;
mod generate;
mod list;
mod pict_options;
mod pin;
mod show;
mod test;
mod verify;

use crate::terminal::exit::Exit;
use crate::terminal::output;
use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use std::ffi::OsString;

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
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Diagnose(diagnose::Arguments),
    Test(test::Arguments),
    List(list::Arguments),
    Show(show::Arguments),
    Pin(pin::Arguments),
    Generate(generate::Arguments),
    Verify(verify::Arguments),
    Exec(exec::Arguments),
    Features(features::Arguments),
    /// Print a script that completes `cargo-locarray` in a shell
    #[command(
        after_help = "Examples:\n  source <(cargo locarray completions bash)\n  \
        cargo locarray completions fish > ~/.config/fish/completions/cargo-locarray.fish"
    )]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

/// Runs the command that `arguments` name. Clap ends the program if they are bad.
pub fn run(arguments: Vec<OsString>) -> Result<Exit> {
    pict_options::refuse(&arguments)?;
    match Cli::parse_from(arguments).command {
        Command::Diagnose(args) => diagnose::run(&args),
        Command::Test(args) => test::run(&args),
        Command::List(args) => list::run(&args),
        Command::Show(args) => show::run(&args),
        Command::Pin(args) => pin::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Exec(args) => exec::run(&args),
        Command::Features(args) => features::run(&args),
        Command::Completions { shell } => print_completions(shell),
    }
}

fn print_completions(shell: clap_complete::Shell) -> Result<Exit> {
    let mut command = Cli::command().bin_name("cargo-locarray");
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "cargo-locarray", &mut script);
    output::result(&String::from_utf8_lossy(&script))?;
    Ok(Exit::Passed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_is_well_formed_and_has_examples() {
        Cli::command().debug_assert();
        for command in Cli::command().get_subcommands() {
            let examples = command.get_after_help().unwrap().to_string();
            let usage = format!("cargo locarray {}", command.get_name());
            assert!(examples.contains(&usage), "{command}");
        }
    }
}
