//! What users pay in their builds and runs, measured in crates outside the checkout.

use crate::command::{Tool, cargo, checkout, median, timed};
use anyhow::{Context, Result};
use locarray_runtime::shape;
use std::fs;
use std::path::Path;
use std::process::Command;

/// A crate whose one dev-dependency is `dependency`, and whose tests are to go in `src/lib.rs`.
fn project(dependency: &str) -> Result<tempfile::TempDir> {
    let folder = tempfile::tempdir()?;
    fs::create_dir(folder.path().join("src"))?;
    fs::write(folder.path().join("src/lib.rs"), "")?;
    let package = "[package]\nname = \"measured\"\nedition = \"2024\"\n[lib]\ndoctest = false";
    fs::write(
        folder.path().join("Cargo.toml"),
        format!("{package}\n[dev-dependencies]\n{dependency}\n"),
    )?;
    timed(cargo(folder.path()).arg("fetch"))?;
    Ok(folder)
}

fn with_locarray() -> Result<tempfile::TempDir> {
    project(&format!("locarray = {{ path = {:?} }}", checkout()))
}

fn in_own_target(folder: &Path) -> Command {
    let mut command = cargo(folder);
    command.env("CARGO_TARGET_DIR", folder.join("target"));
    command
}

/// A test of `shape`, whose body differs with `edit`. `parameter` and `head` write each crate's
/// syntax.
fn source(
    shape: &str,
    edit: usize,
    head: &str,
    parameter: impl Fn(usize, usize) -> String,
) -> Result<String> {
    let levels = shape::parse(shape)?;
    let parameters: Vec<String> =
        levels.iter().enumerate().map(|(index, &level)| parameter(index, level)).collect();
    let names: Vec<String> = (0..levels.len()).map(|index| format!("f{index}")).collect();
    let body = format!("assert!([{}].len() < {});", names.join(", "), 1000 + edit);
    Ok(format!("#![cfg(test)]\n{head}\nfn measured({}) {{ {body} }}\n", parameters.join(", ")))
}

fn locating(shape: &str, constraints: &str, edit: usize) -> Result<String> {
    let factors: String = shape::parse(shape)?
        .iter()
        .enumerate()
        .map(|(i, level)| format!("f{i}: 0..{level}, "))
        .collect();
    let head = format!(
        "#[locarray::locating_test(factors = {{ {factors} }}, constraints = [{constraints}])]"
    );
    source(shape, edit, &head, |index, _| format!("f{index}: u8"))
}

fn plain_tests(count: usize) -> String {
    (0..count).map(|row| format!("#[test] fn row_{row}() {{}}\n")).collect()
}

fn rows_in(folder: &Path) -> Result<usize> {
    let (_, listing) = timed(in_own_target(folder).args(["test", "--", "--list"]))?;
    Ok(String::from_utf8(listing.stdout)?.matches(": test").count())
}

pub fn costs() -> Result<()> {
    // The constraints of the SPIN simulator's model in the CASA set.
    let mut pairs = vec![(0, 1, 1), (0, 2, 1), (0, 13, 1), (3, 4, 0)];
    pairs.extend((1..4).flat_map(|value| [(0, 14, value), (0, 15, value), (12, 15, value)]));
    let spin: String =
        pairs.iter().map(|(a, b, value)| format!("f{a} != 1 || f{b} != {value}, ")).collect();
    let project = with_locarray()?;
    let (folder, mut edit) = (project.path(), 0);

    println!("| Model | Rows | Cold: ms | Cache hit: ms |\n|---|--:|--:|--:|");
    let models =
        ["2^4 3^3 4^1", "2^10", "3^10", "2^3 3^3 4^2 5^2", "5^10", "2^13 4^5", "2^189 3^10"]
            .map(|shape| (shape, ""));
    for (shape, constraints) in models.into_iter().chain([("2^13 4^5", spin.as_str())]) {
        let mut expand = |is_cold: bool| {
            edit += 1;
            fs::write(folder.join("src/lib.rs"), locating(shape, constraints, edit)?)?;
            if is_cold {
                let _ = fs::remove_dir_all(folder.join("target/locarray/cache"));
            }
            expansion_seconds(folder)
        };
        let (cold, warm) = (median(|| expand(true))?, median(|| expand(false))?);
        let name =
            format!("{shape}{}", if constraints.is_empty() { "" } else { ", 13 constraints" });
        let rows = rows_in(folder)?;
        let plain = median(|| {
            fs::write(folder.join("src/lib.rs"), plain_tests(rows))?;
            expansion_seconds(folder)
        })?;
        println!("| {name} | {rows} | {:.0} | {:.0} |", 1e3 * (cold - plain), 1e3 * (warm - plain));
    }
    recording(folder)?;
    exec(folder)
}

/// The compiler's own time for expanding all of the crate's macros, loading ours included.
fn expansion_seconds(folder: &Path) -> Result<f64> {
    let mut command = in_own_target(folder);
    command
        .args(["rustc", "--lib", "--profile", "test", "--", "-Ztime-passes"])
        .env("RUSTC_BOOTSTRAP", "measured");
    let report = String::from_utf8(timed(&mut command)?.1.stderr)?;
    let line = report.lines().find(|line| line.ends_with("macro_expand_crate"));
    Ok(line
        .and_then(|line| line.split([':', ';']).nth(1))
        .context("rustc gave no time")?
        .trim()
        .parse()?)
}

fn recording(folder: &Path) -> Result<()> {
    let run_of = |source: String| {
        fs::write(folder.join("src/lib.rs"), source)?;
        let (_, built) = timed(in_own_target(folder).args(["test", "--no-run"]))?;
        let report = String::from_utf8(built.stderr)?;
        let binary = report.trim().rsplit('(').next().unwrap_or_default().trim_end_matches(')');
        median(|| Ok(timed(Command::new(folder.join(binary)).arg("--test-threads=1"))?.0))
    };
    let (recorded, rows) = (run_of(locating("2^4 3^3 4^1", "", 0)?)?, rows_in(folder)?);
    let plain = run_of(plain_tests(rows))?;
    println!("\nRecording adds {:.2} ms a row.", 1e3 * (recorded - plain) / rows as f64);
    Ok(())
}

fn exec(folder: &Path) -> Result<()> {
    const ROWS: usize = 400;
    let mut through = Command::new(Tool::build()?.path);
    through.args(["exec", "--shape", "20^2", "--", "true"]).current_dir(folder);
    let direct = median(|| (0..ROWS).map(|_| Ok(timed(&mut Command::new("true"))?.0)).sum())?;
    println!(
        "`exec` adds {:.2} ms a row.",
        1e3 * (median(|| Ok(timed(&mut through)?.0))? - direct) / ROWS as f64
    );
    Ok(())
}

pub fn rstest() -> Result<()> {
    const SHAPE: &str = "2^4 3^3 4^1";
    let matrix = |edit| {
        source(SHAPE, edit, "#[rstest::rstest]", |index, level| {
            let values: Vec<String> = (0..level).map(|value| value.to_string()).collect();
            format!("#[values({})] f{index}: u8", values.join(", "))
        })
    };
    println!("| Crate | Tests | Cold build: s | Rebuild after an edit: s |\n|---|--:|--:|--:|");
    compare("locarray", with_locarray()?.path(), |edit| locating(SHAPE, "", edit))?;
    compare("rstest", project("rstest = \"0.29\"")?.path(), matrix)
}

fn compare(name: &str, folder: &Path, source: impl Fn(usize) -> Result<String>) -> Result<()> {
    let mut edit = 0;
    let mut build = |is_cold: bool| {
        edit += 1;
        fs::write(folder.join("src/lib.rs"), source(edit)?)?;
        if is_cold {
            let _ = fs::remove_dir_all(folder.join("target"));
        }
        Ok(timed(in_own_target(folder).args(["test", "--no-run"]))?.0)
    };
    let (cold, warm) = (median(|| build(true))?, median(|| build(false))?);
    println!("| {name} | {} | {cold:.1} | {warm:.2} |", rows_in(folder)?);
    Ok(())
}
