//! Tests whose further rows mislead: confirming must not turn a right answer into a wrong one.

use crate::project::Project;
use serde_json::json;

/// A file is stored for each row of the array. A missing one fails where a changed one does.
const SNAPSHOTS: &str = r#"
#[locarray::locating_test(factors = { width: 0..3, depth: 0..3 })]
fn draws(width: u8, depth: u8, bold: bool, boxed: bool) {
    let file = format!("{}.txt", locarray::row_name().unwrap());
    let mut text = format!("{width} {depth} {bold} {boxed}");
    if std::env::var("STORE").is_ok() {
        std::fs::write(&file, &text).unwrap();
    } else if depth == 2 && bold {
        text.push('!');
    }
    assert!(std::fs::read_to_string(&file).ok() == Some(text), "no match");
}
"#;

const SHARED_STATE: &str = r#"
use std::sync::{Mutex, OnceLock};

#[locarray::locating_test(factors = { _width: 0..3, _depth: 0..3 })]
fn installs(_width: u8, _depth: u8, _bold: bool) {
    static HANDLER: OnceLock<()> = OnceLock::new();
    HANDLER.set(()).expect("installed twice");
}

#[locarray::locating_test(factors = { width: 0..3, _depth: 0..3 })]
fn locks(width: u8, _depth: u8, bold: bool, _boxed: bool) {
    static SCREEN: Mutex<()> = Mutex::new(());
    let _screen = SCREEN.lock().unwrap();
    assert!(!(width == 1 && bold), "too wide");
}
"#;

#[test]
fn a_snapshot_test_keeps_its_suspect_and_is_told_why() {
    let project = Project::new("stored_rows", SNAPSHOTS);
    project.run("STORE=1 cargo test").exits(0);

    let report = project.run("cargo locarray test --format json").exits(1);
    assert_eq!(
        report.summary(),
        "draws located: suspected bold=true depth=2"
    );
    assert_eq!(
        report.test("draws")["stopped"],
        "no row outside the array passed"
    );
    project
        .run("cargo locarray test")
        .exits(1)
        .says("such rows may lack a stored file")
        .never_says("then all");

    for flags in ["--full", "--full --no-confirm"] {
        let report = project.run(&format!("cargo locarray test --format json {flags}"));
        assert_eq!(
            report.summary(),
            "draws located: suspected bold=true depth=2"
        );
    }
}

#[test]
fn further_rows_that_all_fail_confirm_nothing_and_are_no_pass() {
    let project = Project::new(
        "unstored_rows",
        &SNAPSHOTS.replace("depth == 2", "depth == 9"),
    );
    project.run("STORE=1 cargo test").exits(0);
    project.run("cargo locarray test").exits(0);

    let report = project.run("cargo locarray test --full --format json");
    assert_eq!(report.exits(3).summary(), "draws unexplained");
    project.run("cargo locarray diagnose").exits(3);
}

#[test]
fn a_poisoned_lock_gives_no_suspect_at_first() {
    let project = Project::new("poisoned_lock", SHARED_STATE);
    project
        .run("cargo test locks -- --test-threads 1")
        .exits(101);
    project
        .run("cargo locarray diagnose")
        .exits(3)
        .says("may have failed because of another row")
        .never_says("suspected cause");
}

#[test]
fn rows_that_share_state_are_said_to_and_the_true_cause_is_confirmed() {
    let project = Project::new("sharing_rows", SHARED_STATE);
    project.run("cargo test -- --test-threads 1").exits(101);

    let report = project
        .run("cargo locarray diagnose --confirm --format json")
        .exits(3);
    assert_eq!(
        report.summary(),
        "installs flaky\nlocks flaky: confirmed bold=true width=1"
    );
    for test in report.tests() {
        assert_ne!(test["shared_state_rows"], json!([]));
        assert_eq!(test["shared_state_rows"], test["flaky_rows"]);
    }
    project
        .run("cargo locarray diagnose --confirm")
        .says("these rows fail together and pass alone")
        .never_says("both passed and failed");
}

#[cfg(unix)]
#[test]
fn a_pair_that_was_not_tried_with_every_other_pair_says_so() {
    let project = Project::folder("sampled_pairs");
    project.write("s.sh", r#"[ "$1$2" != 01 ]"#);
    let exec = |flags| {
        project.run(&format!(
            "cargo locarray exec --shape 5^5 {flags} -- sh s.sh {{f1}} {{f2}}"
        ))
    };
    exec("")
        .exits(1)
        .says("confirmed cause: f1 = 0 and f2 = 1")
        .says("rows tried, of 125")
        .never_says("always");
    assert_eq!(
        exec("--format json").test("sh")["causes"][0]["every_pair_tried"],
        false
    );
}
