//! A row's verdict is the harness's, and whatever else failed in the run is named.

use crate::project::{PLANTED, Project, test_named};
use serde_json::json;

const TEST: &str = "cargo locarray test --format json";

/// The row's test returns, and then a thread-local value's destructor aborts the process.
pub const FAILS_IN_DESTRUCTOR: &str = "
    struct Pool(std::cell::Cell<bool>);
    impl Drop for Pool { fn drop(&mut self) { assert!(!self.0.get()) } }
    thread_local!(static POOL: Pool = const { Pool(std::cell::Cell::new(false)) });
    POOL.with(|pool| pool.0.set(planted));";

/// The row runs its own test again in a child, which passes, and then fails by itself.
pub const RUNS_ITSELF_AGAIN: &str = r#"
    if std::env::var_os("CHILD").is_some() { return }
    let name = std::thread::current().name().unwrap().to_owned();
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    assert!(child.args(["--exact", &name, "--nocapture"]).env("CHILD", "1").status().unwrap().success());
    assert!(!planted);"#;

#[test]
fn a_failure_after_the_row_has_returned_is_located() {
    let project = Project::new("after_body", &test_named("pools", FAILS_IN_DESTRUCTOR));
    let report = project.run(TEST).exits(1);
    assert_eq!(
        report.summary(),
        format!("pools located: confirmed {PLANTED}")
    );
}

#[cfg(unix)]
#[test]
fn a_runner_that_fails_a_binary_whose_tests_passed_is_no_pass() {
    let project = Project::new("failing_runner", &test_named("leaks", ""));
    project.write("runner.sh", "\"$@\"; exit 9");
    project.write(
        ".cargo/config.toml",
        "[target.'cfg(unix)']\nrunner = ['sh', 'runner.sh']",
    );
    project
        .run("cargo locarray test")
        .exits(3)
        .says("`cargo test --lib` ended with exit status: 9");
}

#[test]
fn a_plain_test_that_fails_beside_a_located_cause_is_named() {
    let source = test_named("rows", "assert!(!planted)") + "#[test] fn plain() { panic!() }";
    let project = Project::new("plain_failure", &source);
    project.log("cargo test", "ci.log");
    for command in [
        TEST,
        "cargo locarray diagnose --confirm --format json --log ci.log",
    ] {
        let report = project.run(command).exits(3);
        assert_eq!(
            report.summary(),
            format!("rows located: confirmed {PLANTED}")
        );
        assert_eq!(
            report.json()["other_failures"],
            json!([{ "name": "plain", "target": "--lib", "how": "failed" }])
        );
    }
}

#[test]
fn a_crash_that_does_not_repeat_alone_is_flaky() {
    let body = r#"if planted && std::fs::remove_file("armed").is_ok() { std::process::abort() }"#;
    let project = Project::new("crashes_once", &test_named("once", body));
    project
        .write("armed", "")
        .run("cargo test -- --test-threads=1")
        .exits(101);
    let report = project
        .run("cargo locarray diagnose --confirm --format json")
        .exits(3);
    assert_eq!(report.summary(), "once flaky");
    assert_eq!(
        report.test("once")["flaky_rows"],
        report.test("once")["unfinished_rows"]
    );

    project
        .write("armed", "")
        .run("cargo locarray test")
        .exits(3)
        .says("it first started and never finished")
        .says("SIGABRT");
}

#[test]
fn a_row_that_runs_its_own_binary_again_keeps_its_outcome() {
    let project = Project::new("own_binary", &test_named("spawns", RUNS_ITSELF_AGAIN));
    project.log("cargo test", "ci.log");
    for source in ["", "--log ci.log"] {
        let report = project
            .run(&format!("cargo locarray diagnose --format json {source}"))
            .exits(1);
        assert_eq!(
            report.summary(),
            format!("spawns located: suspected {PLANTED}"),
            "{source}"
        );
    }
    assert_eq!(
        project.run(TEST).exits(1).summary(),
        format!("spawns located: confirmed {PLANTED}")
    );
}

#[test]
fn a_log_tells_a_failure_as_the_record_does() {
    let body = r#"eprintln!("Error: the cache is cold"); assert!(!planted, "the real failure")"#;
    let project = Project::new("logged_error", &test_named("logs", body));
    project.log("cargo test", "ci.log");
    let failure = |source| {
        project
            .run(&format!("cargo locarray diagnose --format json {source}"))
            .cause("logs", "failure")
    };
    assert!(failure("").ends_with("the real failure"));
    assert_eq!(failure("--log ci.log"), failure(""));
}

#[test]
fn further_rows_leave_no_files_behind() {
    let body = r#"
        let file = format!("stored/{}.txt", locarray::row_name().unwrap());
        if !std::path::Path::new(&file).exists() { std::fs::write(&file, "").unwrap() }
        assert_eq!(std::env::var("INSTA_UPDATE").unwrap(), "no");
        assert!(!planted)"#;
    let project = Project::new("leaving_files", &test_named("stores", body));
    project.write("stored/extra_00000000.txt", "the user's own");
    let report = project.run(&format!("{TEST} --verbose")).exits(1);
    assert_eq!(
        report.summary(),
        format!("stores located: suspected {PLANTED}"),
        "a row that makes its own expectation shows nothing"
    );

    let files = project.root.join("stored").read_dir().unwrap().count();
    assert_eq!(report.test("stores")["rows"], files - 1);
}

#[test]
fn a_damaged_record_is_skipped_and_no_earlier_run_stands_in_for_it() {
    let source = test_named("first", "") + &test_named("second", "");
    let project = Project::new("damaged_record", &source);
    let run = |line: &str| project.run(&format!("LOCARRAY_RECORD_DIR=kept {line}"));
    run("cargo test").exits(0);
    run("cargo test second").exits(0);

    let files = walkdir::WalkDir::new(project.root.join("kept"))
        .into_iter()
        .flatten();
    let files = files.filter(|entry| entry.file_type().is_file());
    let latest = files
        .max_by_key(|entry| entry.metadata().unwrap().modified().unwrap())
        .unwrap();
    std::fs::write(latest.path(), "{\"format\":1,\"ru").unwrap();

    for source in ["", "--records kept"] {
        let report = run(&format!("cargo locarray diagnose --format json {source}"))
            .exits(3)
            .says("this record is damaged");
        assert_eq!(report.summary(), "first passed\nsecond incomplete");
    }
}
