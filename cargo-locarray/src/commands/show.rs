//! `cargo locarray show`

use super::flags::ArrayFormatFlag;
use crate::cargo::{self, Selection};
use crate::report;
use crate::terminal::exit::Exit;
use anyhow::Result;
use clap::Args;
use locarray_runtime::array::Request;

/// Print one test's array
#[derive(Args)]
#[command(
    after_help = "Examples:\n  cargo locarray show prints\n  cargo locarray show prints --format csv"
)]
pub struct Arguments {
    /// The test's path, or a part of it that only one test has
    #[arg(value_name = "TEST")]
    name: String,
    #[command(flatten)]
    printing: ArrayFormatFlag,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(args: &Arguments) -> Result<Exit> {
    let plan = cargo::find_test(&args.name, &args.selection)?.plan;
    let request = Request::of_plan(&plan);
    report::array::print(&request, &plan.rows, args.printing.format, None)?;
    Ok(Exit::Passed)
}
