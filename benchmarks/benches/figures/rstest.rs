//! Build times of a locating test, beside those of rstest's full matrix for the same factors.

use crate::command::{median, seconds_of};
use crate::project::{Project, TestFunction};
use anyhow::Result;
use locarray_runtime::model::shape;

pub const SHAPE: &str = "2^4 3^3 4^1";

pub fn run() -> Result<()> {
    println!("| Crate | Tests | Cold build: s | Rebuild after an edit: s |");
    println!("|---|--:|--:|--:|");

    let locating = TestFunction::locating(SHAPE, "")?;
    build_times("locarray", Project::with_locarray()?, &locating)?;
    build_times("rstest", project()?, &full_matrix()?)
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
        parameters,
    })
}

fn build_times(name: &str, mut project: Project, test: &TestFunction) -> Result<()> {
    let cold = median(|| {
        project.remove("target")?;
        edit_and_build(&mut project, test)
    })?;
    let rebuild = median(|| edit_and_build(&mut project, test))?;

    let tests = project.test_count()?;
    println!("| {name} | {tests} | {cold:.1} | {rebuild:.2} |");
    Ok(())
}

/// The seconds of the build.
fn edit_and_build(project: &mut Project, test: &TestFunction) -> Result<f64> {
    project.write_test(test)?;
    seconds_of(project.cargo().args(["test", "--no-run"]))
}
