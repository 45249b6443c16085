//! How many small bugs in real crates `exec` detects, by how far it goes beyond the array.

use crate::mutants::{Bug, Subject};
use crate::tool::Tool;
use anyhow::{Context, Result};
use serde_json::Value;
use std::fs;
use std::path::Path;
use std::process::Command;

const EXTENTS: [&str; 4] = ["", "--cover=3", "--cover=4", "--full"];

pub fn run(folder: &Path) -> Result<()> {
    let tool = Tool::build()?;
    let subjects = Subject::read_all(folder)?;
    println!("| Rows | Bugs detected | Mean rows run |");
    println!("|---|--:|--:|");

    for extent in EXTENTS {
        let mut bugs = 0;
        let mut detected = 0;
        let mut rows = 0;
        for subject in &subjects {
            for bug in &subject.bugs {
                let test = report_of_exec(&tool, subject, bug, extent)?;
                bugs += 1;
                detected += usize::from(test["verdict"] != "passed");
                rows += test["rows_run"]
                    .as_u64()
                    .context("the report has no count of rows")?;
            }
        }
        let name = if extent.is_empty() {
            "The array".into()
        } else {
            format!("`{extent}`")
        };
        println!("| {name} | {detected} of {bugs} | {} |", rows / bugs);
    }
    Ok(())
}

/// Replays `bug` as a command that fails if there is a file named after the row.
fn report_of_exec(tool: &Tool, subject: &Subject, bug: &Bug, extent: &str) -> Result<Value> {
    let folder = tempfile::tempdir()?;
    let mut model = String::new();
    let mut placeholders = Vec::new();
    for (name, labels) in &subject.factors {
        model += &format!("{name}: {}\n", labels.join(", "));
        placeholders.push(format!("{{{name}}}"));
    }
    fs::write(folder.path().join("model.pict"), model)?;
    for (rank, outcome) in bug.outcomes.bytes().enumerate() {
        if outcome != b'0' {
            fs::write(folder.path().join(subject.labels_of(rank).join(",")), "")?;
        }
    }

    let mut exec = Command::new(&tool.path);
    exec.current_dir(folder.path());
    exec.args([
        "exec",
        "model.pict",
        "--no-confirm",
        "--jobs=2",
        "--format=json",
    ]);
    exec.args(extent.split_terminator(' '));
    exec.args(["--", "test", "!", "-e", &placeholders.join(",")]);
    let mut report: Value = serde_json::from_slice(&exec.output()?.stdout)?;
    Ok(report["tests"][0].take())
}
