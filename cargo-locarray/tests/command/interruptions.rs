//! Signals end the command in every phase, and `--resume` takes over only what it may.

use crate::project::{Project, test_named};
use crate::waiting::{is_running, send_signal, wait_until};
use std::process::Stdio;

/// Notes its process in the file `pid`, and then waits.
const HANGS: &str = r#"
    std::fs::write("pid.tmp", std::process::id().to_string()).unwrap();
    std::fs::rename("pid.tmp", "pid").unwrap();
    loop { std::thread::park() }"#;

/// Sends `signal` to the command of `line` once there is a file `pid`, and checks that the command
/// exits with 3 and that the process named in the file ends too.
#[track_caller]
fn interrupt(project: &Project, line: &str, signal: &str) {
    let _ = std::fs::remove_file(project.root.join("pid"));
    let mut command = project.command(line);
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    wait_until(|| project.root.join("pid").exists());

    send_signal(&child, signal);
    wait_until(|| child.try_wait().unwrap().is_some());
    assert_eq!(child.wait().unwrap().code(), Some(3));
    wait_until(|| !is_running(project.read("pid").trim()));
}

#[test]
fn a_signal_ends_the_first_run_and_confirming() {
    let body = format!(
        r#"let is_further = std::env::var_os("LOCARRAY_EVENTS").is_some();
           if planted && is_further == std::env::var_os("FURTHER").is_some() {{ {HANGS} }}
           assert!(!planted)"#
    );
    let project = Project::new("signal_in_run", &test_named("hangs", &body));
    project.run("cargo test --no-run").exits(0);
    interrupt(&project, "cargo locarray test", "TERM");
    interrupt(&project, "FURTHER=1 cargo locarray test", "INT");
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_ends_a_build() {
    let project = Project::folder("signal_in_build");
    project.write(
        "Cargo.toml",
        "[workspace]\n[package]\nname = \"hanging\"\nedition = \"2024\"",
    );
    project
        .write("src/lib.rs", "")
        .write("build.rs", &format!("fn main() {{ {HANGS} }}"));
    interrupt(&project, "CARGO_TARGET_DIR=out cargo locarray list", "TERM");
}

#[test]
fn a_signal_ends_the_command_while_it_reads_its_model() {
    let project = Project::folder("signal_in_model");
    project.run("mkfifo m.pict").exits(0);
    let mut child = project
        .command("cargo locarray generate m.pict")
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    // This returns once the command has opened the other end.
    let _writer = std::fs::File::create(project.root.join("m.pict")).unwrap();

    send_signal(&child, "INT");
    wait_until(|| child.try_wait().unwrap().is_some());
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn resume_refuses_other_limits_changed_sources_and_a_finished_run() {
    let project = Project::folder("resume_refused");
    let script = "if [ $1 = 1 ] && [ ! -e pid ]; then sleep 600 & echo $! > p; mv p pid; wait; fi";
    project.write("s.sh", script);
    let exec = |flags: &str| format!("cargo locarray exec --shape 2^3 {flags} -- sh s.sh {{f1}}");
    interrupt(&project, &exec(""), "TERM");

    project
        .run(&exec("--resume --timeout 9"))
        .exits(2)
        .says("had `--timeout 0 --max-runs 500`");
    project
        .write("s.sh", "exit 1")
        .run(&exec("--resume"))
        .exits(2)
        .says("the sources have changed");
    project
        .write("s.sh", script)
        .run(&exec("--resume"))
        .exits(0)
        .says("resuming after 3 finished runs");
    project
        .run(&exec("--resume"))
        .exits(2)
        .says("nothing to resume");
}
