//! `cargo locarray list` and `cargo locarray show`

use crate::cargo::{self, Selection};
use crate::exit::Exit;
use crate::output::{self, BOLD};
use crate::report::array::{self, Printing};
use anstyle::Style;
use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use locarray_runtime::generate::Request;
use locarray_runtime::manifest::{Manifest, Plan};
use locarray_runtime::text::{self, printable};
use locarray_runtime::{bounds, shape};
use serde_json::json;

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A table
    #[value(alias = "table")]
    Human,
    /// For programs
    Json,
}

/// List the workspace's locating tests
#[derive(Args)]
#[command(
    after_help = "Examples:\n  cargo locarray list\n  cargo locarray list -p printer --format json"
)]
pub struct ListArguments {
    /// How to print the list
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    #[command(flatten)]
    selection: Selection,
}

/// Print one test's array
#[derive(Args)]
#[command(
    after_help = "Examples:\n  cargo locarray show prints\n  cargo locarray show prints --format csv"
)]
pub struct ShowArguments {
    /// The test's path, or a part of it that only one test has
    #[arg(value_name = "TEST")]
    name: String,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    selection: Selection,
}

pub fn request(plan: &Plan) -> Request<'_> {
    Request {
        model: &plan.model,
        strength: plan.strength,
        seed: plan.seed,
        included: &plan.included,
    }
}

/// Whether the search had to complete the rows of a file.
fn pin_could_be_renewed(plan: &Plan) -> bool {
    let is_whole = plan.included.iter().all(|row| row.len() == plan.model.factors.len());
    plan.include_file.is_some() && !(is_whole && plan.included.len() == plan.rows.len())
}

pub fn list(args: &ListArguments) -> Result<Exit> {
    let tests = cargo::build(&args.selection.widened())?;
    match args.format {
        Format::Json => {
            let tests: Vec<_> = tests.iter().map(entry).collect();
            output::result(&format!("{:#}\n", json!({ "format": 1, "tests": tests })))?;
        }
        Format::Human if tests.is_empty() => output::status("there are no locating tests"),
        Format::Human => output::styled_result(&table(&tests))?,
    }
    Ok(Exit::Passed)
}

fn entry(test: &Manifest) -> serde_json::Value {
    let plan = &test.plan;
    json!({
        "name": test.name(),
        "package": plan.package,
        "crate": test.crate_name(),
        "file": test.file,
        "line": test.line,
        "shape": shape::format(&plan.model.levels()),
        "strength": plan.strength,
        "rows": plan.rows.len(),
        "full_product": u64::try_from(bounds::full_product(&plan.model.levels())).ok(),
        "lower_bound": request(plan).lower_bound(),
        "fingerprint": plan.fingerprint,
        "pin_could_be_renewed": pin_could_be_renewed(plan),
    })
}

fn table(tests: &[Manifest]) -> String {
    let headings = ["test", "rows", "full product", "lower bound", "strength", "shape", "place"];
    let mut lines = vec![headings.map(|heading| (BOLD, heading.to_owned())).to_vec()];
    let mut notes = String::new();
    for test in tests {
        let (plan, levels) = (&test.plan, test.plan.model.levels());
        let cells = [
            test.name().to_owned(),
            plan.rows.len().to_string(),
            array::full_product(&levels),
            request(plan).lower_bound().map_or("-".into(), |rows| rows.to_string()),
            plan.strength.to_string(),
            shape::format(&levels),
            format!("{}:{}", test.file, test.line),
        ];
        lines.push(cells.map(|cell| (Style::new(), printable(&cell))).to_vec());
        if let Some(file) = plan.include_file.as_ref().filter(|_| pin_could_be_renewed(plan)) {
            let command =
                crate::shell::Line::new(["cargo", "locarray", "pin", test.name(), "-o", file])
                    .text();
            let note = format!(
                "the search had to complete {file}, so the pin could be renewed: {command}"
            );
            notes += &format!("\n{}: {}\n", test.name(), printable(&note));
        }
    }
    output::aligned(&lines, "") + &notes
}

pub fn show(args: &ShowArguments) -> Result<Exit> {
    let test = find(&args.name, &args.selection)?;
    args.printing.print(&request(&test.plan), &test.plan.rows).map(|()| Exit::Passed)
}

/// The one test that `name` means: by its path, else by the end of it, else by any part.
pub fn find(name: &str, selection: &Selection) -> Result<Manifest> {
    let tests = cargo::build(&selection.widened())?;
    let rules: [&dyn Fn(&Manifest) -> bool; 3] = [
        &|test| test.name() == name || test.module == name,
        &|test| test.module.ends_with(&format!("::{name}")),
        &|test| test.module.contains(name),
    ];
    let mut matches =
        rules.iter().map(|rule| tests.iter().filter(|test| rule(test)).collect::<Vec<_>>());
    match matches.find(|found| !found.is_empty()).as_deref() {
        Some([test]) => Ok((*test).clone()),
        Some(several) => {
            let each = several
                .iter()
                .map(|test| format!("\n  {} ({}:{})", test.module, test.file, test.line));
            bail!(
                "several tests match `{name}`; give a whole path, or narrow with -p or --test:{}",
                each.collect::<String>()
            )
        }
        None if tests.is_empty() => bail!("there are no locating tests"),
        None => bail!(
            "no locating test matches `{name}`; {}",
            text::hint(name, "tests", tests.iter().map(Manifest::name))
        ),
    }
}
