//! `exec`, with shell scripts as the commands under test.

use crate::project::{Project, Ran, checkout};
use std::process::Stdio;
use std::time::Duration;

const MODEL: &str =
    "Name: two words, \"it's\", $(touch pwned), {Mode}, größe 語\nMode: a, b\nDisk size: 1, 2\n";
const EXEC: &str = "cargo locarray exec m.pict --format json";

fn project(name: &str, script: &str) -> Project {
    let project = Project::folder(name);
    project.write("m.pict", MODEL).write("s.sh", script);
    project
}

fn is_running(pid: &str) -> bool {
    let state = Ran::of(std::process::Command::new("ps").args(["-o", "stat=", "-p", pid])).out;
    !state.trim().is_empty() && !state.trim().starts_with('Z')
}

fn wait_until(condition: impl Fn() -> bool) {
    let is_met =
        (0..3_000).any(|_| condition() || (std::thread::sleep(Duration::from_millis(10)), false).1);
    assert!(is_met);
}

#[test]
fn values_arrive_unchanged_and_failures_are_grouped() {
    let script = r#"
        [ "$1" = "--name=$LOCARRAY_FACTOR_NAME" ] || exit 9
        echo "$LOCARRAY_FACTOR_NAME" >> seen
        case "$1/$2/$LOCARRAY_FACTOR_DISK_SIZE" in
            '--name=$(touch pwned)/b/'*) echo "E1 in $2"; exit 1 ;;
            *語/*/2) echo "E2 in $2"; echo done; exit 1 ;;
        esac"#;
    let project = project("exec_values", script);
    let report = project
        .run(&format!("{EXEC} --jobs 3 --group-by ^E\\d -- sh s.sh --name={{Name}} {{Mode}}"))
        .exits(1);
    assert_eq!(
        report.summary(),
        "sh located: confirmed Disk size=2 Name=größe 語; confirmed Mode=b Name=$(touch pwned)"
    );
    assert_eq!(report.cause("sh", "failure"), "exit code 1: E1");
    Ran::of(project.command("sh -c").arg(report.cause("sh", "reproduce"))).exits(1).says("E1 in b");
    assert!(
        project.read("seen").lines().all(|name| MODEL.contains(name))
            && project.read("seen").contains("{Mode}")
    );
    assert!(!project.root.join("pwned").exists());
}

#[test]
fn mistakes_are_errors_before_any_row_runs() {
    let project = project("exec_mistakes", "touch ran");
    project.run(&format!("{EXEC} -- sh s.sh {{Mdoe}}")).exits(2).says("did you mean `Mode`?");
    project.run(&format!("{EXEC} -- ./s.sh")).exits(2).says("cannot start `./s.sh`");
    project
        .run(&format!("{EXEC} --dry-run -- sh s.sh"))
        .exits(0)
        .says("LOCARRAY_FACTOR_NAME='two words'");
    assert!(!project.root.join("ran").exists());
}

#[test]
fn a_time_out_is_a_failure_and_leaves_no_child() {
    let script = r#"[ "$1$2" = b2 ] || exit 0; trap '' TERM; sleep 600 & echo $! >> pids; wait"#;
    let project = project("exec_timeout", script);
    project.edit("m.pict", "Disk size", "Size");
    let report = project
        .run(&format!("{EXEC} --timeout 1 --no-confirm --jobs 5 -- sh s.sh {{Mode}} {{Size}}"))
        .exits(1);
    assert_eq!(report.summary(), "sh located: suspected Mode=b Size=2");
    wait_until(|| !project.read("pids").lines().any(is_running));
}

#[test]
fn an_interrupted_run_leaves_no_child_and_is_resumed() {
    let script = r#"
        echo >> runs
        if [ "$(wc -l < runs)" -eq 4 ]; then sleep 600 & echo $! > pid.tmp; mv pid.tmp pid; wait; fi
        [ "$1" = a ]"#;
    let project = project("exec_resume", script);
    let mut first = project.command(&format!("{EXEC} -- sh s.sh {{Mode}}"));
    let mut first = first.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| project.root.join("pid").exists());
    Ran::of(project.command("sh -c").arg(format!("kill -INT {}", first.id()))).exits(0);
    assert_eq!(first.wait().unwrap().code(), Some(3));
    wait_until(|| !is_running(project.read("pid").trim()));

    let report = project
        .run(&format!("{EXEC} --resume -- sh s.sh {{Mode}}"))
        .exits(1)
        .says("resuming after 3 finished runs");
    assert_eq!(report.summary(), "sh located: confirmed Mode=b");
    let total =
        ["rows", "extra_runs"].map(|field| report.tests()[0][field].as_u64().unwrap() as usize);
    assert_eq!(
        project.read("runs").lines().count(),
        total[0] + total[1] + 1,
        "only the interrupted row ran twice"
    );
}

#[test]
fn the_example_finds_its_bug() {
    let example = checkout().join("examples/exec");
    let mut command = Project::folder("exec_example").command("cargo locarray exec");
    command
        .arg(example.join("backup.pict"))
        .arg("--")
        .arg(example.join("backup.sh"))
        .args(["{Codec}", "{Name}"]);
    Ran::of(&mut command).exits(1).says("confirmed cause: Encrypt = yes and Name = my notes.txt");
}
