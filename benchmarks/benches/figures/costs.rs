//! What users pay for the attribute, for the records of a run, and for `exec`.

use crate::command::{median, output_of, seconds_of};
use crate::project::{Project, TestFunction};
use crate::tool::Tool;
use anyhow::{Context, Result};
use std::process::Command;

pub fn run() -> Result<()> {
    let mut project = Project::with_locarray()?;

    println!("| Model | Rows | Cold: ms | Cache hit: ms |");
    println!("|---|--:|--:|--:|");
    for shape in [
        "2^4 3^3 4^1",
        "2^10",
        "3^10",
        "2^3 3^3 4^2 5^2",
        "5^10",
        "2^13 4^5",
        "2^189 3^10",
    ] {
        expansion_cost(&mut project, shape, &TestFunction::locating(shape, "")?)?;
    }
    let spin = TestFunction::locating("2^13 4^5", &spin_constraints())?;
    expansion_cost(&mut project, "2^13 4^5, 13 constraints", &spin)?;

    let fifty = "2^40 3^10";
    expansion_cost(&mut project, fifty, &TestFunction::locating(fifty, "")?)?;
    expansion_cost(
        &mut project,
        "2^40 3^10, with `vary!`",
        &TestFunction::varying(fifty)?,
    )?;

    recording_cost(&mut project)?;
    exec_cost(&project)
}

/// The constraints of the SPIN simulator's model in the CASA set, in the attribute's syntax.
fn spin_constraints() -> String {
    // Each forbids the value 1 of the first factor together with the given value of the second.
    let mut forbidden = vec![(0, 1, 1), (0, 2, 1), (0, 13, 1), (3, 4, 0)];
    for value in 1..4 {
        forbidden.extend([(0, 14, value), (0, 15, value), (12, 15, value)]);
    }
    forbidden
        .iter()
        .map(|(first, second, value)| format!("f{first} != 1 || f{second} != {value}, "))
        .collect()
}

/// Prints how much longer `test` takes to expand than as many plain tests.
fn expansion_cost(project: &mut Project, name: &str, test: &TestFunction) -> Result<()> {
    let cold = median(|| {
        project.write_test(test)?;
        project.remove("target/locarray/cache")?;
        expansion_seconds(project)
    })?;
    let cache_hit = median(|| {
        project.write_test(test)?;
        expansion_seconds(project)
    })?;

    let rows = project.test_count()?;
    let plain = median(|| {
        project.write_plain_tests(rows)?;
        expansion_seconds(project)
    })?;

    println!(
        "| {name} | {rows} | {:.0} | {:.0} |",
        1e3 * (cold - plain),
        1e3 * (cache_hit - plain)
    );
    Ok(())
}

/// The compiler's own time for expanding all of the crate's macros, loading ours included.
fn expansion_seconds(project: &Project) -> Result<f64> {
    let mut command = project.cargo();
    command.args(["rustc", "--lib", "--profile", "test", "--", "-Ztime-passes"]);
    // Allows the unstable flag on a stable compiler, for this crate alone.
    command.env("RUSTC_BOOTSTRAP", "measured");
    let report = String::from_utf8(output_of(&mut command)?.stderr)?;

    // The line reads `time: 0.012; rss: ... macro_expand_crate`.
    let seconds = report
        .lines()
        .find(|line| line.ends_with("macro_expand_crate"))
        .and_then(|line| line.split([':', ';']).nth(1))
        .context("rustc gave no time")?;
    Ok(seconds.trim().parse()?)
}

fn recording_cost(project: &mut Project) -> Result<()> {
    project.write_test(&TestFunction::locating("2^4 3^3 4^1", "")?)?;
    let recorded = test_binary_seconds(project)?;

    let rows = project.test_count()?;
    project.write_plain_tests(rows)?;
    let plain = test_binary_seconds(project)?;

    let milliseconds = 1e3 * (recorded - plain) / rows as f64;
    println!("\nRecording adds {milliseconds:.2} ms a row.");
    Ok(())
}

/// Builds the crate's tests, and times their binary without cargo.
fn test_binary_seconds(project: &Project) -> Result<f64> {
    let build = output_of(project.cargo().args(["test", "--no-run"]))?;
    let report = String::from_utf8(build.stderr)?;

    // The last line reads `Executable unittests src/lib.rs (PATH)`.
    let (_, path) = report.rsplit_once('(').context("cargo named no binary")?;
    let binary = project.path().join(path.trim_end().trim_end_matches(')'));
    median(|| seconds_of(Command::new(&binary).arg("--test-threads=1")))
}

fn exec_cost(project: &Project) -> Result<()> {
    // With two factors the array is the full product, so no search is timed.
    const SHAPE: &str = "20^2";
    const ROWS: usize = 20 * 20;

    let mut exec = Command::new(Tool::build()?.path);
    exec.args(["exec", "--shape", SHAPE, "--", "true"]);
    exec.current_dir(project.path());

    let direct = median(|| {
        (0..ROWS)
            .map(|_| seconds_of(&mut Command::new("true")))
            .sum()
    })?;
    let through_exec = median(|| seconds_of(&mut exec))?;

    let milliseconds = 1e3 * (through_exec - direct) / ROWS as f64;
    println!("`exec` adds {milliseconds:.2} ms a row.");
    Ok(())
}
