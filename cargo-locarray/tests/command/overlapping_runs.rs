//! Two runs of one command do not share a folder.

use crate::project::Project;
use crate::waiting::wait_until;
use std::path::PathBuf;
use std::process::Stdio;

/// Once some rows have finished, one waits for as long as the file `HOLD` exists.
const SCRIPT: &str = r#"
    if [ $1 = 1 ] && [ -e "$HOLD" ]; then
        echo waiting > "$HOLD"
        while [ -e "$HOLD" ]; do sleep 0.05; done
    fi"#;

fn kept_outputs(project: &Project) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(project.root.join("out")).sort_by_file_name();
    let paths = entries.into_iter().map(|entry| entry.unwrap().into_path());
    paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "log"))
        .collect()
}

#[test]
fn a_run_is_refused_while_the_same_run_is_going_on() {
    let project = Project::folder("run_twice");
    project.write("s.sh", SCRIPT);
    let exec = |flags: &str| {
        format!("cargo locarray exec --shape 2^3 --output-dir out {flags} -- sh s.sh {{f1}}")
    };
    // A failed assertion removes this file too, so the first run never outlives the test for long.
    let hold = tempfile::NamedTempFile::new().unwrap();
    let mut first = project
        .command(&exec(""))
        .env("HOLD", hold.path())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    wait_until(|| hold.path().metadata().unwrap().len() > 0);
    let outputs = kept_outputs(&project);
    assert!(outputs.len() > 1, "{outputs:?}");

    for flags in ["", "--resume"] {
        project
            .run(&exec(flags))
            .exits(2)
            .says("the same run is already going on");
    }
    assert_eq!(kept_outputs(&project), outputs);

    drop(hold);
    assert_eq!(first.wait().unwrap().code(), Some(0));
    project.run(&exec("")).exits(0);
}
