//! Build times of a locating test, beside those of rstest's full matrix and of proptest for the same
//! factors.

use crate::command::{REPEATS, cpu_seconds_of_children, median_of, seconds_of};
use crate::project::{Project, TestFunction};
use anyhow::Result;
use locarray_runtime::model::shape;

pub const SHAPE: &str = "2^4 3^3 4^1";

pub fn run() -> Result<()> {
    println!("| Crate | Tests | Cold build: s | Its CPU time: s | Rebuild after an edit: s |");
    println!("|---|--:|--:|--:|--:|");

    let mut crates = [
        (
            "locarray",
            Project::with_locarray()?,
            TestFunction::locating(SHAPE, "")?,
        ),
        ("rstest", project()?, full_matrix()?),
        (
            "proptest, `#[property_test]`",
            proptest_with_attribute()?,
            TestFunction::property(SHAPE)?,
        ),
        (
            "proptest, `proptest!`",
            Project::new("proptest = \"1\"")?,
            TestFunction::in_proptest_macro(SHAPE)?,
        ),
    ];

    // They take turns, as a machine's speed can change by more than they differ.
    let mut times = crates
        .each_ref()
        .map(|_| [Vec::new(), Vec::new(), Vec::new()]);
    for _ in 0..REPEATS {
        for ((_, project, test), [cold, cpu, rebuilds]) in crates.iter_mut().zip(&mut times) {
            project.remove("target")?;
            let cpu_before = cpu_seconds_of_children()?;
            cold.push(edit_and_build(project, test)?);
            cpu.push(cpu_seconds_of_children()? - cpu_before);
            rebuilds.push(edit_and_build(project, test)?);
        }
    }

    for ((name, project, _), times) in crates.iter().zip(times) {
        let tests = project.test_count()?;
        let [cold, cpu, rebuild] = times.map(|mut seconds| median_of(&mut seconds));
        println!("| {name} | {tests} | {cold:.1} | {cpu:.1} | {rebuild:.2} |");
    }
    Ok(())
}

pub fn proptest_with_attribute() -> Result<Project> {
    Project::new("proptest = { version = \"1\", features = [\"attr-macro\"] }")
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
