//! How soon, and in how much memory, the rows beyond the array run.

use crate::command::{median, output_of, seconds_of};
use crate::project::{Project, TestFunction};
use crate::rstest;
use crate::tool::{Tool, sample_memory_until_exit};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Instant;

pub fn run() -> Result<()> {
    let tool = Tool::build()?;
    let mut project = Project::with_locarray()?;
    beside_rstest(&tool, &mut project)?;

    println!("\n| Model | Flag | Rows run | Strength covered | s | Rows a second | MiB |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    for (shape, flag) in [
        ("10^6", "--full"),
        ("2^60", "--cover=4"),
        ("2^60", "--explore=5"),
    ] {
        project.write_test(&TestFunction::locating(shape, "")?)?;
        output_of(project.cargo().arg("test"))?;
        sweep(&tool, &project, shape, flag)?;
    }
    Ok(())
}

/// `cargo locarray` with `arguments`, in `project`.
fn locarray(tool: &Tool, project: &Project, arguments: &[&str]) -> Command {
    let mut command = Command::new(&tool.path);
    command.args(arguments).current_dir(project.path());
    command.env("CARGO_TARGET_DIR", project.path().join("target"));
    command
}

fn beside_rstest(tool: &Tool, project: &mut Project) -> Result<()> {
    let test = TestFunction::locating(rstest::SHAPE, "")?;
    let mut matrix_project = rstest::project()?;
    let matrix_test = rstest::full_matrix()?;
    output_of(project.cargo().args(["test", "--no-run"]))?;
    output_of(matrix_project.cargo().args(["test", "--no-run"]))?;

    let ours = median(|| {
        project.write_test(&test)?;
        seconds_of(&mut locarray(tool, project, &["test", "--full"]))
    })?;
    let theirs = median(|| {
        matrix_project.write_test(&matrix_test)?;
        seconds_of(matrix_project.cargo().arg("test"))
    })?;

    println!(
        "| From an edit to a verdict on every row of {} | s |",
        rstest::SHAPE
    );
    println!("|---|--:|");
    println!("| `cargo locarray test --full` | {ours:.2} |");
    println!("| rstest's `cargo test` | {theirs:.2} |");
    Ok(())
}

/// Prints the figures of one sweep, after a run of the array.
fn sweep(tool: &Tool, project: &Project, shape: &str, flag: &str) -> Result<()> {
    let mut command = locarray(tool, project, &["diagnose", flag, "--format=json"]);
    let start = Instant::now();
    let child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()?;
    let process = child.id();
    let sampler = thread::spawn(move || sample_memory_until_exit(process));
    let output = child.wait_with_output()?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(output.status.success(), "{command:?} did not pass");

    let report: Value = serde_json::from_slice(&output.stdout)?;
    let test = &report["tests"][0];
    let rows = test["rows_run"]
        .as_f64()
        .context("the report has no count of rows")?;
    let memory = sampler.join().expect("sampling memory does not panic");
    println!(
        "| {shape} | `{flag}` | {rows} | {} | {seconds:.1} | {:.0} | {} |",
        test["covered_strength"],
        rows / seconds,
        memory.map_or("-".into(), |mebibytes| mebibytes.to_string())
    );
    Ok(())
}
