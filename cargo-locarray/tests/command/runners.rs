//! Confirming behind a runner that gives a test less than it would have on this machine.

use crate::project::{PLANTED, Project, test_named};

const TEST: &str = "cargo locarray test --format json";

/// The planted failure, behind a runner that starts the binary with `script`.
fn behind_runner(name: &str, script: &str) -> Project {
    let project = Project::new(name, &test_named("t", "assert!(!planted, \"no tray\");"));
    project.write("runner.sh", script).write(
        ".cargo/config.toml",
        "[target.'cfg(unix)']\nrunner = ['sh', 'runner.sh']",
    );
    project
}

#[test]
fn a_bare_host_that_gets_no_variables_is_told_its_row_in_an_argument() {
    let project = behind_runner("runner_bare", r#"exec env -i LOCARRAY_BARE_HOST=1 "$@""#);
    let report = project.run(TEST).exits(1);
    assert_eq!(report.summary(), format!("t located: confirmed {PLANTED}"));
    assert!(report.cause("t", "failure").ends_with("no tray"));
}

#[test]
fn a_row_that_cannot_reach_our_files_prints_its_outcome() {
    let script = r#"
        [ -z "$LOCARRAY_EVENTS" ] || export LOCARRAY_EVENTS=/no/such/folder/events
        exec env -u LOCARRAY_CAPTURE_DIR "$@""#;
    let report = behind_runner("runner_remote", script).run(TEST).exits(1);
    assert_eq!(report.summary(), format!("t located: confirmed {PLANTED}"));
}

#[test]
fn a_test_that_was_not_told_its_row_proves_nothing() {
    let project = behind_runner("runner_deaf", r#"exec env -i "$@""#);
    let report = project.run(TEST);
    assert!(report.summary().ends_with(&format!("suspected {PLANTED}")));
    report.says("have its runner pass on the variables");
}
