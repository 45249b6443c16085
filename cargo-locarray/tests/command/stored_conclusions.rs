//! What commit 4ead781 stored still opens, with what it had concluded.
//!
//! That commit wrote all of `tests/stored/4ead781`; only the paths and the variables in the headers
//! were taken out. Each `report.json` is its own report of the records beside it.

use crate::project::{Project, Ran, checkout};
use crate::stored::{assert_extends, json};
use std::path::PathBuf;

/// The fields of a test in a report that a record must keep.
const KEPT_FIELDS: [&str; 15] = [
    "name",
    "verdict",
    "rows",
    "failed",
    "extra_runs",
    "rows_run",
    "covered_strength",
    "exhaustive",
    "evidence",
    "cut_short",
    "stopped",
    "flaky_rows",
    "shared_state_rows",
    "overruled_rows",
    "causes",
];

fn sample(name: &str) -> PathBuf {
    checkout()
        .join("cargo-locarray/tests/stored/4ead781")
        .join(name)
}

fn read_sample(name: &str) -> String {
    std::fs::read_to_string(sample(name)).unwrap()
}

fn diagnose_sample(name: &str) -> Ran {
    let project = Project::folder(&format!("released_{name}_sample"));
    let mut command = project.command("cargo locarray diagnose --format json --records");
    Ran::of(command.arg(sample(name)))
}

#[track_caller]
fn assert_keeps_its_report(name: &str, exit_code: i32) {
    let current = diagnose_sample(name).exits(exit_code).tests().remove(0);
    let released = &json(&read_sample(&format!("{name}/report.json")))["tests"][0];
    for field in KEPT_FIELDS {
        println!("{name}: {field}");
        assert_extends(&current[field], &released[field]);
    }
}

#[test]
fn records_of_tests_keep_their_causes_and_status() {
    let sampled = ["sampled", "several", "out-of-runs"];
    for name in [sampled, ["exact", "exact-overlapping", "partitions"]].concat() {
        assert_keeps_its_report(name, 1);
    }
}

#[test]
fn records_keep_the_verdicts_of_the_harness_and_shared_state() {
    assert_keeps_its_report("overruled", 1);
    assert_keeps_its_report("shared-state", 3);
}

/// That commit called this record a pass.
#[test]
fn rows_that_were_seen_to_fail_only_together_are_no_pass() {
    let test = diagnose_sample("failed-together")
        .exits(3)
        .tests()
        .remove(0);
    assert_eq!(test["verdict"], "flaky");
}

#[test]
fn records_of_jobs_keep_their_causes_and_status() {
    for name in ["exec", "exec-partitions", "features"] {
        assert_keeps_its_report(name, 1);
    }
}

#[test]
fn dry_runs_keep_their_fields() {
    let manifest = "[features]\nalloc = []\nreport = []\nfast = []\nlog = []\nstd = [\"alloc\"]";
    let project = Project::plain("gated", manifest, "");
    let commands = [
        ("exec", "--shape 2^3 -- sh s.sh {f1} {f2}"),
        ("features", ""),
    ];
    for (name, rest) in commands {
        let line = format!("cargo locarray {name} --dry-run --format json {rest}");
        assert_extends(
            &project.run(&line).exits(0).json(),
            &json(&read_sample(&format!("{name}-dry-run.json"))),
        );
    }
}

#[test]
fn a_pinned_array_is_used_as_it_is() {
    let source = r#"
        #[locarray::locating_test(factors = { size: 0..4, level: 0..3, mode: 0..3 }, include = "pin.csv")]
        fn pair(size: u8, level: u8, _x: bool, mode: u8, sync: bool) { let _ = (size, level, mode, sync); }"#;
    let project = Project::new("released_pin", source);
    let pin = read_sample("pin.csv");
    project.write("pin.csv", &pin);
    assert_eq!(project.run("cargo locarray show pair").exits(0).out, pin);
}

#[cfg(unix)]
#[test]
fn a_journal_that_ends_in_the_middle_of_confirming_is_resumed() {
    // The journal has a hash of this script, which interrupted its 24th run.
    let script = r#"echo >> runs
[ "$(wc -l < runs)" != 24 ] || { kill -INT $PPID; sleep 5; }
[ "$1$2" != 10 ] || { echo "no tray"; exit 2; }
"#;
    let project = Project::folder("released_journal");
    project
        .write("s.sh", script)
        .write("runs", &"\n".repeat(24))
        .write(
            ".locarray/4112a3c7/journal.jsonl",
            &read_sample("journal.jsonl"),
        );

    let report = project
        .run("cargo locarray exec --shape 3^4 --resume --format json -- sh s.sh {f1} {f2}")
        .exits(1)
        .says("resuming after 23 finished runs");
    assert_eq!(report.summary(), "sh located: confirmed f1=1 f2=0");
    let runs = project.read("runs").lines().count() as u64 - 24;
    assert!(runs <= report.test("sh")["extra_runs"].as_u64().unwrap());
}
