//! `--full`, `--cover` and `--explore` on a command.

use crate::project::{Project, Ran};
use crate::waiting::{send_signal, wait_until};
use std::process::Stdio;

const MODEL: &str = "A: 0, 1, 2\nB: 0, 1, 2\nC: 0, 1, 2\nD: 0, 1, 2\n";
const COMMAND: &str = "-- sh s.sh {A}{B}{C}{D}";

fn project(name: &str, script: &str) -> Project {
    let project = Project::folder(name);
    project.write("m.pict", MODEL).write("s.sh", script);
    project
}

fn exec(project: &Project, flags: &str) -> Ran {
    project.run(&format!("cargo locarray exec m.pict {flags} {COMMAND}"))
}

#[test]
fn full_finds_a_bug_in_one_row() {
    let project = project("job_full", r#"[ "$1" != 2102 ]"#);
    exec(&project, "").exits(0);
    let report = exec(&project, "--full --jobs 3 --format json").exits(1);
    assert_eq!(report.summary(), "sh located: confirmed A=2 B=1 C=0 D=2");
    assert_eq!(report.test("sh")["exhaustive"], true);
}

#[test]
fn the_whole_matrix_is_suggested_and_never_run_unasked() {
    let project = project("job_unasked", r#"case "$1" in 2?0?) exit 1; esac"#);
    exec(&project, "").exits(1).says("add --full");
    assert_eq!(
        exec(&project, "--format json").test("sh")["exhaustive"],
        false
    );
    exec(&project, "--full").exits(1).never_says("add --full");
}

#[test]
fn further_rows_run_side_by_side() {
    // Each row after the array's waits for a second one to have started.
    let script = r#"
        grep -q "$1" array && exit 0
        touch "started-$1"
        until [ "$(ls started-* | wc -l)" -ge 2 ]; do sleep 0.01; done"#;
    let project = project("job_side_by_side", script);
    project.write("array", &exec(&project, "--dry-run").exits(0).out);
    exec(&project, "--cover 3 --jobs 2 --timeout 30")
        .exits(0)
        .says("every 3-way interaction passed");
}

#[test]
fn the_records_of_partitions_join() {
    let project = project("job_partition", r#"[ "$1" != 2102 ]"#);
    for number in 1..=3 {
        exec(
            &project,
            &format!("--output-dir out-{number} --full --partition {number}/3"),
        );
    }
    let joined = project.run("cargo locarray diagnose --records out-1 out-2 out-3 --format json");
    let joined = joined.exits(1);
    assert_eq!(joined.summary(), "sh located: confirmed A=2 B=1 C=0 D=2");
    assert_eq!(joined.test("sh")["exhaustive"], true);
    project
        .run("cargo locarray diagnose --records out-1 out-2")
        .says("partition 3/3 is missing")
        .never_says("confirm:");
}

#[test]
fn an_interruption_reports_what_was_reached_and_resumes() {
    let script = r#"
        echo "$1" >> ran
        if [ "$(wc -l < ran)" -eq 60 ]; then touch waiting; exec sleep 600; fi"#;
    let project = project("job_interrupted", script);
    let mut command = project.command(&format!(
        "cargo locarray exec m.pict --full --format json {COMMAND}"
    ));
    let child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    wait_until(|| project.root.join("waiting").exists());
    send_signal(&child, "INT");

    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(report["tests"][0]["rows_run"], 59);
    assert_eq!(report["tests"][0]["cut_short"], true);

    // Without `--full`, a failure among the rows that have run would be dropped.
    exec(&project, "--resume").exits(2).says("--full");
    exec(&project, "--full --resume")
        .exits(0)
        .says("all 81 rows passed");
    assert_eq!(project.read("ran").lines().count(), 82);
}

#[test]
fn a_row_that_long_outlasts_the_time_for_exploring_is_no_pass() {
    let project = project("job_explore", r#"grep -q "$1" array || exec sleep 600"#);
    project.write("array", &exec(&project, "--dry-run").exits(0).out);
    exec(&project, "--explore 0.5")
        .exits(3)
        .says("this row was still running");
}
