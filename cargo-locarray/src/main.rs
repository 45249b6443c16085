//! `cargo locarray`: explains failing locating tests, and locates causes in features and commands.

mod args;
mod campaign;
mod cargo;
mod commands;
mod exit;
mod features;
mod inquest;
mod models;
mod output;
mod pict;
mod process;
mod progress;
mod report;
mod results;
mod shell;
mod template;

use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use exit::Exit;
use std::process::ExitCode;

fn main() -> ExitCode {
    // Cargo passes the subcommand's name on; a direct call need not.
    let arguments =
        std::env::args_os().enumerate().filter(|(i, word)| *i != 1 || word != "locarray");
    let exit =
        run(Cli::parse_from(arguments.map(|(_, word)| word)).command).unwrap_or_else(|error| {
            output::error(&error);
            Exit::of_error(&error)
        });
    ExitCode::from(exit as u8)
}

fn run(command: Command) -> anyhow::Result<Exit> {
    match command {
        Command::Diagnose(args) => commands::diagnose::run(&args),
        Command::Test(args) => commands::test::run(&args),
        Command::List(args) => commands::list::list(&args),
        Command::Show(args) => commands::list::show(&args),
        Command::Pin(args) => commands::pin::run(&args),
        Command::Generate(args) => commands::generate::run(&args),
        Command::Verify(args) => commands::verify::run(&args),
        Command::Exec(args) => commands::exec::run(&args),
        Command::Features(args) => commands::features::run(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            let mut command = Cli::command().bin_name("cargo-locarray");
            clap_complete::generate(shell, &mut command, "cargo-locarray", &mut script);
            output::result(&String::from_utf8_lossy(&script)).map(|()| Exit::Passed)
        }
    }
}
