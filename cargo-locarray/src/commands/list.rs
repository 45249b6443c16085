//! `cargo locarray list`

use crate::cargo::{self, Selection};
use crate::report::{self, list::ListFormat};
use crate::terminal::exit::Exit;
use anyhow::Result;
use clap::Args;

/// List the workspace's locating tests
#[derive(Args)]
#[command(
    after_help = "Examples:\n  cargo locarray list\n  cargo locarray list -p printer --format json"
)]
pub struct Arguments {
    /// How to print the list
    #[arg(long, value_enum, default_value = "human")]
    format: ListFormat,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(args: &Arguments) -> Result<Exit> {
    let tests = cargo::all_tests(cargo::build(&args.selection.widened())?);
    report::list::print(&tests, args.format)?;
    Ok(Exit::Passed)
}
