//! `exec`, with shell scripts as the commands under test.

use crate::project::{Project, Ran};
use crate::waiting::{is_running, send_signal, wait_until};
use std::process::Stdio;

const MODEL: &str =
    "Name: two words, \"it's\", $(touch pwned), {Mode}, größe 語\nMode: a, b\nDisk size: 1, 2\n";
const EXEC: &str = "cargo locarray exec m.pict --format json";

fn project(name: &str, script: &str) -> Project {
    let project = Project::folder(name);
    project.write("m.pict", MODEL).write("s.sh", script);
    project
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
        .run(&format!(
            "{EXEC} --jobs 3 --group-by ^E\\d -- sh s.sh --name={{Name}} {{Mode}}"
        ))
        .exits(1);
    assert_eq!(
        report.summary(),
        "sh located: confirmed Disk size=2 Name=größe 語; confirmed Mode=b Name=$(touch pwned)"
    );
    assert_eq!(report.cause("sh", "failure"), "exit code 1: E1");
    Ran::of(
        project
            .command("sh -c")
            .arg(report.cause("sh", "reproduce")),
    )
    .exits(1)
    .says("E1 in b");
    assert!(
        project
            .read("seen")
            .lines()
            .all(|name| MODEL.contains(name))
            && project.read("seen").contains("{Mode}")
    );
    assert!(!project.root.join("pwned").exists());
}

#[test]
fn mistakes_are_errors_before_any_row_runs() {
    let project = project("exec_mistakes", "touch ran");
    project
        .run(&format!("{EXEC} -- sh s.sh {{Mdoe}}"))
        .exits(2)
        .says("did you mean `Mode`?");
    project
        .run(&format!("{EXEC} -- ./s.sh"))
        .exits(2)
        .says("cannot start `./s.sh`");
    project.run("cp s.sh tool").exits(0);
    project.run("chmod +x tool").exits(0);
    project
        .run(&format!("{EXEC} -- tool"))
        .exits(2)
        .says("write `./tool` for the one in this folder");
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
        .run(&format!(
            "{EXEC} --timeout 1 --no-confirm --jobs 5 -- sh s.sh {{Mode}} {{Size}}"
        ))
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
    let mut first = first
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    wait_until(|| project.root.join("pid").exists());
    send_signal(&first, "INT");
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

#[cfg(target_os = "linux")]
#[test]
fn the_example_finds_the_flags_that_gcc_refuses() {
    let example = crate::project::checkout().join("examples/exec");
    let mut command = Project::folder("exec_example").command("cargo locarray exec --separator ;");
    command
        .arg(example.join("gcc.pict"))
        .args("-- gcc {Opt} {San...} {Link...} {Prof...} {Frame...} -o {@dir}/main".split(' '))
        .arg(example.join("main.c"));
    Ran::of(&mut command)
        .exits(1)
        .says("Prof = -pg and Frame = -fomit-frame-pointer")
        .says("are incompatible");
}

#[test]
fn verbose_shows_each_further_row_and_why_it_was_run() {
    let project = project("exec_verbose", r#"[ "$1" = a ]"#);
    let ran = project
        .run(&format!("{EXEC} --verbose -- sh s.sh {{Mode}}"))
        .exits(1)
        .says("sh: extra run 1 passed: Name = ")
        .says("run to test the suspect Mode = b");
    assert_eq!(
        ran.tests()[0]["extra_runs"],
        ran.err.matches("\n    run to ").count()
    );

    project
        .run(&format!("{EXEC} -- sh s.sh {{Mode}}"))
        .exits(1)
        .never_says("run to");
}

#[cfg(target_os = "linux")]
#[test]
fn a_time_out_ends_children_that_left_the_process_group() {
    let project = project("exec_escaped", "setsid sleep 600 & echo $! >> pids; wait");
    project
        .run("cargo locarray exec --shape 1 --timeout 0.5 --no-confirm -- sh s.sh")
        .exits(3);
    wait_until(|| !is_running(project.read("pids").trim()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_not_bad_input() {
    let full = std::fs::File::create("/dev/full").unwrap();
    let mut command = Project::folder("full_disk").command("cargo locarray generate --shape 2^3");
    Ran::of(command.stdout(full))
        .exits(3)
        .says("cannot write the result");
}
