//! Build times of a locating test, beside those of rstest's full matrix for the same factors.

use crate::command::{REPEATS, median_of, seconds_of};
use crate::project::{Project, TestFunction};
use anyhow::Result;
use locarray_runtime::model::shape;

pub const SHAPE: &str = "2^4 3^3 4^1";

pub fn run() -> Result<()> {
    println!("| Crate | Tests | Cold build: s | Rebuild after an edit: s |");
    println!("|---|--:|--:|--:|");

    let mut crates = [
        (
            "locarray",
            Project::with_locarray()?,
            TestFunction::locating(SHAPE, "")?,
        ),
        ("rstest", project()?, full_matrix()?),
    ];

    // The two take turns, as a machine's speed can change by more than they differ.
    let mut cold = [Vec::new(), Vec::new()];
    let mut rebuilds = [Vec::new(), Vec::new()];
    for _ in 0..REPEATS {
        for (position, (_, project, test)) in crates.iter_mut().enumerate() {
            project.remove("target")?;
            cold[position].push(edit_and_build(project, test)?);
            rebuilds[position].push(edit_and_build(project, test)?);
        }
    }

    for (position, (name, project, _)) in crates.iter().enumerate() {
        let tests = project.test_count()?;
        let cold = median_of(&mut cold[position]);
        let rebuild = median_of(&mut rebuilds[position]);
        println!("| {name} | {tests} | {cold:.1} | {rebuild:.2} |");
    }
    Ok(())
}

pub fn project() -> Result<Project> {
    Project::new("rstest = \"0.29\"")
}

pub fn full_matrix() -> Result<TestFunction> {
    let mut parameters = Vec::new();
    for (factor, level) in shape::parse(SHAPE)?.into_iter().enumerate() {
        let values: Vec<String> = (0..level).map(|value| value.to_string()).collect();
        parameters.push(format!("#[values({})] f{factor}: u8", values.join(", ")));
    }
    Ok(TestFunction {
        attribute: "#[rstest::rstest]".into(),
        lets: Vec::new(),
        parameters,
    })
}

/// The seconds of the build.
fn edit_and_build(project: &mut Project, test: &TestFunction) -> Result<f64> {
    project.write_test(test)?;
    seconds_of(project.cargo().args(["test", "--no-run"]))
}
