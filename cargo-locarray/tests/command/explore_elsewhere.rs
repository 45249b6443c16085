//! The rows of `explore` in logs, JUnit reports and folders of records.

use crate::explore::{DIAGNOSE, FAILS_IF_PLANTED, PLANTED, exploring};
use crate::project::{Project, Ran};
use crate::stored::assert_extends;
use serde_json::json;

const RECORD: &str = include_str!("../stored/record-2.jsonl");

#[test]
fn a_log_gives_the_rows_that_the_record_has() {
    let two_bugs = format!("{FAILS_IF_PLANTED} assert!(a || m > 0 || n < 2);");
    let project = Project::new("explore_log", &exploring("t", &two_bugs));
    for line in ["cargo test", "cargo test -q", "cargo test -- --nocapture"] {
        project.log(line, "log");
        let recorded = project.run(DIAGNOSE).exits(1);
        let logged = project.run(&format!("{DIAGNOSE} --log log")).exits(1);
        assert_eq!(logged.summary(), recorded.summary(), "{line}");
        assert_eq!(logged.test("t")["explore"], recorded.test("t")["explore"]);
        assert!(logged.summary().contains(PLANTED));
    }
}

#[test]
fn rows_that_a_log_lacks_are_said_to_be_missing_and_confirming_runs_them() {
    let body = format!(r#"if std::env::var_os("FIXED").is_none() {{ {FAILS_IF_PLANTED} }}"#);
    let project = Project::new("explore_unlisted", &exploring("t", &body));
    let diagnose = |flags: &str| project.run(&format!("cargo locarray diagnose --log log {flags}"));
    project.log("FIXED=1 cargo test", "log");
    diagnose("")
        .exits(0)
        .says("t::explore passed too, but nothing says which rows");

    project.log("cargo test -q", "log");
    diagnose("").exits(1);
    // Another release may draw other rows.
    project.edit("log", r#""hash":""#, r#""hash":"0"#);
    diagnose("")
        .exits(3)
        .says("t::explore failed, and its rows could not be read");
    let confirmed = diagnose("--confirm --format json").exits(1);
    assert_eq!(
        confirmed.summary(),
        format!("t located: confirmed {PLANTED}")
    );
    let unrepeated = project.run("FIXED=1 cargo locarray diagnose --log log --confirm");
    unrepeated.exits(3).says("its rows have all passed since");

    project.edit("src/lib.rs", "explore", "seed = 1, explore");
    diagnose("").exits(2).says("another array");
}

#[test]
fn a_record_of_format_2_opens_with_all_its_rows() {
    let project = Project::folder("explore_stored");
    project.write("records/run.jsonl", RECORD);
    let report = project.run(&format!("{DIAGNOSE} --records records"));
    let expected = json!({
        "rows": 13,
        "rows_run": 93,
        "explore": { "rows": 80, "failed": 2, "complete": true },
        "all_failures_have": { "a": ["true"], "b": ["true"], "m": ["1"], "n": ["2"] },
    });
    assert_extends(&report.test("t"), &expected);

    let report = project.run("cargo locarray diagnose --records records");
    report.says("every failing row has: m = 1, n = 2, a = true, b = true");
}

#[test]
fn a_record_that_has_lost_its_failures_is_no_pass() {
    let project = Project::folder("explore_damaged");
    let is_failure = |line: &&str| line.starts_with(r#"{"ended":{"failed""#);
    let without_failures: Vec<&str> = RECORD.lines().filter(|line| !is_failure(line)).collect();
    let before_failures: Vec<&str> = RECORD
        .lines()
        .take_while(|line| !is_failure(line))
        .collect();
    let without_rows: Vec<&str> = RECORD
        .lines()
        .filter(|line| !line.starts_with(r#"{"extra""#))
        .collect();
    for lines in [without_failures, before_failures, without_rows] {
        project.write("records/run.jsonl", &lines.join("\n"));
        let report = project
            .run(&format!("{DIAGNOSE} --records records"))
            .exits(3);
        assert_eq!(report.summary(), "t incomplete");
    }
}

#[test]
#[ignore = "needs cargo-nextest"]
fn shards_and_retries_under_nextest_have_the_rows() {
    let body = r#"assert!(!planted || std::env::var("NEXTEST_ATTEMPT").is_ok_and(|n| n == "2"));"#;
    let project = Project::new("explore_nextest", &exploring("t", body));
    project.write(".config/nextest.toml", crate::nextest::CONFIG);
    project
        .run("cargo nextest archive --archive-file all.tar.zst")
        .exits(0);
    for shard in 1..=2 {
        let line = format!(
            "cargo nextest run --archive-file all.tar.zst --workspace-remap . --partition count:{shard}/2"
        );
        let records = project.root.join(format!("records/{shard}"));
        Ran::of(project.command(&line).env("LOCARRAY_RECORD_DIR", records));
        project.write(
            &format!("{shard}.xml"),
            &project.read("store/default/junit.xml"),
        );
    }
    let diagnose = |source: &str| project.run(&format!("{DIAGNOSE} {source}"));
    for source in [
        "--junit 1.xml 2.xml",
        "--records records",
        "--records records/1 records/2",
    ] {
        assert_eq!(
            diagnose(source).exits(1).summary(),
            format!("t located: suspected {PLANTED}")
        );
    }
    assert_eq!(
        diagnose("--junit 2.xml").exits(3).test("t")["explore"]["complete"],
        false
    );

    let report = project
        .run("cargo locarray test --runner nextest --format json")
        .exits(1);
    assert_eq!(report.summary(), format!("t located: confirmed {PLANTED}"));

    project.run("cargo nextest run --retries 1").exits(0);
    for source in ["", "--junit store/default/junit.xml"] {
        assert_eq!(diagnose(source).exits(3).summary(), "t flaky");
    }
}

#[test]
#[ignore = "needs cargo-nextest"]
fn under_nextest_a_sweep_gives_each_row_of_explore_a_process() {
    let hides = "static FIRST: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
        assert!(!*FIRST.get_or_init(|| planted));";
    let source = exploring("t", hides).replace("500", "9999");
    let project = Project::new("explore_hidden", &source);
    let line = "cargo locarray test --runner nextest --format json";
    project.run(line).exits(0);
    let report = project.run(&format!("{line} --full")).exits(1);
    assert_eq!(report.summary(), format!("t located: confirmed {PLANTED}"));
}
