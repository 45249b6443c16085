//! `cargo locarray`: explains failing locating tests, and locates causes in features and commands.
//!
//! `docs/architecture.md` has the map of these modules.

mod cargo;
mod code_page;
mod commands;
mod files;
mod lines;
mod matrix;
mod model_file;
mod pattern;
mod process;
mod report;
mod results;
mod run;
mod stored;
mod terminal;
mod workflow;

use std::ffi::OsString;
use std::process::ExitCode;
use terminal::exit::Exit;
use terminal::{interrupt, output};

fn main() -> ExitCode {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    if cargo::compiler_stub::is_requested() {
        return cargo::compiler_stub::run(&arguments[1..]);
    }
    interrupt::install_handler();

    // Cargo passes the subcommand's name on; a direct call need not.
    if arguments.get(1).is_some_and(|word| word == "locarray") {
        arguments.remove(1);
    }

    let exit = commands::run(arguments).unwrap_or_else(|error| {
        output::error(&error);
        Exit::of_error(&error)
    });
    ExitCode::from(exit as u8)
}
