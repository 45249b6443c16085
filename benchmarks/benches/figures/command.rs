//! Runs and times programs.

use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

/// Each time is the median of this many, which drops up to two that other programs disturbed.
pub const REPEATS: usize = 5;

/// The root of the workspace.
pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .expect("the benchmarks are in a folder of the workspace")
}

/// The PICT models in `folder`, of which there must be some, in order of their names.
pub fn pict_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir();
    let mut files = Vec::new();
    for entry in entries.with_context(|| format!("cannot read {}", folder.display()))? {
        let path = entry?.path();
        if path.extension() == Some("pict".as_ref()) {
            files.push(path);
        }
    }
    ensure!(!files.is_empty(), "{} has no .pict files", folder.display());
    files.sort();
    Ok(files)
}

pub fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(folder);
    command
}

/// Runs `command`, which must succeed.
pub fn output_of(command: &mut Command) -> Result<Output> {
    let output = command.output()?;
    ensure!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(output)
}

/// Runs the cargo command `build`, and returns the first executable that it announces.
pub fn built_executable(build: &mut Command) -> Result<PathBuf> {
    let messages = String::from_utf8(output_of(build.arg("--message-format=json"))?.stdout)?;
    let path = messages.lines().find_map(|message| {
        let message: serde_json::Value = serde_json::from_str(message).ok()?;
        message["executable"].as_str().map(PathBuf::from)
    });
    path.context("cargo built no executable")
}

/// The seconds that `command` takes to succeed.
pub fn seconds_of(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    output_of(command)?;
    Ok(start.elapsed().as_secs_f64())
}

/// The CPU time of all the programs that this one has waited for, and of theirs. It needs Linux.
pub fn cpu_seconds_of_children() -> Result<f64> {
    const TICKS_A_SECOND: f64 = 100.0;
    let stat = std::fs::read_to_string("/proc/self/stat").context("cannot read the CPU time")?;
    let (_, after_name) = stat
        .rsplit_once(')')
        .context("no name in /proc/self/stat")?;
    // These are `cutime` and `cstime`.
    let ticks = after_name.split_whitespace().skip(13).take(2);
    Ok(ticks.map(str::parse::<f64>).sum::<Result<f64, _>>()? / TICKS_A_SECOND)
}

/// The median of several measurements.
pub fn median(mut measure: impl FnMut() -> Result<f64>) -> Result<f64> {
    let mut values = Vec::new();
    for _ in 0..REPEATS {
        values.push(measure()?);
    }
    Ok(median_of(&mut values))
}

pub fn median_of(values: &mut [f64]) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
