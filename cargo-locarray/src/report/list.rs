//! Prints the list of a workspace's locating tests.

use super::array;
use crate::terminal::columns::{self, Cell};
use crate::terminal::output;
use crate::terminal::shell::CommandLine;
use crate::terminal::style::{BOLD, PLAIN};
use anyhow::Result;
use clap::ValueEnum;
use locarray_runtime::array::Request;
use locarray_runtime::descriptor::{Plan, TestDescriptor};
use locarray_runtime::model::{ArrayKind, shape};
use locarray_runtime::text::printable;
use serde_json::json;

const HEADINGS: [&str; 7] = [
    "test",
    "rows",
    "full product",
    "lower bound",
    "strength",
    "shape",
    "place",
];

#[derive(Clone, Copy, ValueEnum)]
pub enum ListFormat {
    /// A table
    #[value(alias = "table")]
    Human,
    /// For programs
    Json,
}

pub fn print(tests: &[TestDescriptor], format: ListFormat) -> Result<()> {
    match format {
        ListFormat::Json => {
            let tests: Vec<_> = tests.iter().map(as_json).collect();
            output::result(&format!("{:#}\n", json!({ "format": 1, "tests": tests })))
        }
        ListFormat::Human if tests.is_empty() => {
            output::status("there are no locating tests");
            Ok(())
        }
        ListFormat::Human => output::styled_result(&as_table(tests)),
    }
}

fn as_json(test: &TestDescriptor) -> serde_json::Value {
    let plan = &test.plan;
    let levels = plan.model.own_levels();
    json!({
        "name": test.name(),
        "package": plan.package,
        "crate": test.crate_name(),
        "file": test.file,
        "line": test.line,
        "shape": shape::format(&levels),
        "array": plan.kind.name(),
        "strength": plan.strength,
        "groups": array::groups_as_json(&Request::of_plan(plan)),
        "rows": plan.rows.len(),
        "full_product": u64::try_from(array::count_all_rows(&plan.model)).ok(),
        "lower_bound": lower_bound(plan),
        "fingerprint": plan.fingerprint,
        "pin_could_be_renewed": outdated_pin(plan).is_some(),
    })
}

fn as_table(tests: &[TestDescriptor]) -> String {
    let mut lines = vec![Vec::from(
        HEADINGS.map(|heading| (BOLD, heading.to_owned())),
    )];
    lines.extend(tests.iter().map(cells));
    let mut text = columns::aligned(&lines, "");

    for test in tests {
        if let Some(file) = outdated_pin(&test.plan) {
            let command = CommandLine::new(["cargo", "locarray", "pin", test.name(), "-o", file]);
            let note = format!(
                "the search had to complete {file}, so the pin could be renewed: {}",
                command.text()
            );
            text += &format!("\n{}: {}\n", test.name(), printable(&note));
        }
    }
    text
}

fn cells(test: &TestDescriptor) -> Vec<Cell> {
    let plan = &test.plan;
    let levels = plan.model.own_levels();
    let texts = [
        test.name().to_owned(),
        plan.rows.len().to_string(),
        array::full_product(&plan.model),
        lower_bound(plan).map_or("-".into(), |rows| rows.to_string()),
        strength(plan),
        shape::format(&levels),
        format!("{}:{}", test.file, test.line),
    ];
    texts.iter().map(|text| (PLAIN, printable(text))).collect()
}

/// `2`, or with groups and for a covering array `2 to 3, covering`.
fn strength(plan: &Plan) -> String {
    let mut text = plan.strength.to_string();
    let highest = plan.groups.iter().map(|group| group.strength).max();
    if let Some(highest) = highest.filter(|&highest| highest > plan.strength) {
        text += &format!(" to {highest}");
    }
    if plan.kind == ArrayKind::Covering {
        text += ", covering";
    }
    text
}

fn lower_bound(plan: &Plan) -> Option<usize> {
    Request::of_plan(plan).lower_bound()
}

/// The file of pinned rows, if the search had to complete them.
fn outdated_pin(plan: &Plan) -> Option<&str> {
    let are_whole_rows = plan
        .included
        .iter()
        .all(|row| row.len() == plan.model.factors.len());
    let is_whole_array = are_whole_rows && plan.included.len() + plan.kept == plan.rows.len();
    plan.include_file.as_deref().filter(|_| !is_whole_array)
}
