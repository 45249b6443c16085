//! What `explore` adds to a build and to a run, beside proptest, and how that grows with its rows.

use crate::command::{median_of, output_of, seconds_of};
use crate::project::{Project, TestFunction};
use crate::tool::{Tool, sample_memory_until_exit};
use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Instant;

const SHAPE: &str = "2^5 3^2 4^1 5^2 10^2";

/// The differences are hundredths of a second, and so take more repeats than most times.
const REPEATS: usize = 15;

pub fn run() -> Result<()> {
    let tool = Tool::build()?;
    let mut crates = [
        (
            "The array",
            Project::with_locarray()?,
            TestFunction::locating(SHAPE, "")?,
        ),
        (
            "The array, and `explore = 1000`",
            Project::with_locarray()?,
            exploring()?,
        ),
        (
            "proptest, 256 cases",
            crate::rstest::proptest_with_attribute()?,
            TestFunction::property(SHAPE)?,
        ),
    ];
    for (_, project, test) in &mut crates {
        project.write_test(test)?;
        output_of(project.cargo().arg("test"))?;
    }

    // They take turns, as a machine's speed can change by more than they differ.
    let mut times = [(); 3].map(|()| (Vec::new(), Vec::new()));
    for _ in 0..REPEATS {
        for ((_, project, test), (builds, runs)) in crates.iter_mut().zip(&mut times) {
            project.write_test(test)?;
            builds.push(seconds_of(project.cargo().args(["test", "--no-run"]))?);
            runs.push(seconds_of(project.cargo().arg("test"))?);
        }
    }
    println!("| Test | Rebuild after an edit: s | `cargo test` after that: s |");
    println!("|---|--:|--:|");
    for ((name, ..), (builds, runs)) in crates.iter().zip(&mut times) {
        println!(
            "| {name} | {:.2} | {:.3} |",
            median_of(builds),
            median_of(runs)
        );
    }

    println!("\n| Rows | The test: s | MiB | Its record: KiB | `diagnose`: s |");
    println!("|--:|--:|--:|--:|--:|");
    for rows in [1_000, 10_000, 100_000] {
        growth(&tool, &crates[1].1, rows)?;
    }
    Ok(())
}

fn exploring() -> Result<TestFunction> {
    let mut test = TestFunction::locating(SHAPE, "")?;
    test.attribute = test.attribute.replace("constraints = []", "explore = 1000");
    Ok(test)
}

fn growth(tool: &Tool, project: &Project, rows: usize) -> Result<()> {
    let binary = project.test_binary()?;
    let mut test_times = Vec::new();
    let mut diagnose_times = Vec::new();
    let mut memory = None;
    let mut bytes = 0;
    for _ in 0..crate::command::REPEATS {
        let records = tempfile::tempdir()?;
        let mut test = Command::new(&binary);
        test.arg("explore").stdout(Stdio::null());
        test.env("LOCARRAY_EXPLORE", rows.to_string());
        test.env("LOCARRAY_RECORD_DIR", records.path());

        let start = Instant::now();
        let mut child = test.spawn()?;
        let process = child.id();
        let sampler = thread::spawn(move || sample_memory_until_exit(process));
        ensure!(child.wait()?.success(), "{test:?} failed");
        test_times.push(start.elapsed().as_secs_f64());
        memory = memory.max(sampler.join().expect("sampling memory does not panic"));
        bytes = only_file(records.path())?.metadata()?.len();

        // The array did not run, so the exit code is not that of a pass.
        let mut diagnose = Command::new(&tool.path);
        diagnose
            .args(["diagnose", "--records", "."])
            .current_dir(records.path());
        let start = Instant::now();
        ensure!(
            diagnose.output()?.status.code() == Some(3),
            "{diagnose:?} failed"
        );
        diagnose_times.push(start.elapsed().as_secs_f64());
    }
    println!(
        "| {rows} | {:.2} | {} | {} | {:.2} |",
        median_of(&mut test_times),
        memory.map_or("-".into(), |mebibytes| mebibytes.to_string()),
        bytes / 1024,
        median_of(&mut diagnose_times)
    );
    Ok(())
}

fn only_file(folder: &Path) -> Result<PathBuf> {
    let path = folder
        .read_dir()?
        .next()
        .context("nothing was recorded")??
        .path();
    if path.is_dir() {
        only_file(&path)
    } else {
        Ok(path)
    }
}
