//! What `exec` gives a command, and the line that reproduces a run.

use crate::project::Project;
use walkdir::WalkDir;

fn project(name: &str, model: &str, script: &str) -> Project {
    let project = Project::folder(name);
    project.write("m.pict", model).write("s.sh", script);
    project
}

#[test]
fn a_value_gives_no_argument_or_several_and_may_hold_commas() {
    let model = "Link: ; -Wl,--as-needed; -o 'a b'\nLevel: 1; 2";
    let script = r#"printf '[%s]' "$@" >> seen; echo >> seen"#;
    let project = project("exec_split", model, script);
    project
        .run("cargo locarray exec m.pict --separator ; -- sh s.sh {Link...} end")
        .exits(0)
        .never_says("warning");

    let seen = project.read("seen");
    let seen = std::collections::BTreeSet::from_iter(seen.lines());
    assert_eq!(
        Vec::from_iter(seen),
        ["[-Wl,--as-needed][end]", "[-o][a b][end]", "[end]"]
    );

    project
        .run("cargo locarray exec m.pict --separator | -- true")
        .exits(2)
        .says("give --literal too");
}

#[test]
fn each_run_has_a_name_and_an_empty_folder_and_few_are_kept() {
    let script = r#"
        [ "$1" = "$LOCARRAY_RUN_DIR" ] && [ "$2" = "$LOCARRAY_RUN_NAME" ] || exit 9
        echo "$2" >> names
        cd / && [ -z "$(ls -A "$1")" ] && touch "$1/left" || exit 9
        [ "$3" != 1 ] || { echo planted; exit 1; }"#;
    let project = project("exec_folders", "", script);
    let exec = "cargo locarray exec --shape 2^5 --full --jobs 4 --no-confirm --format json \
                -- sh s.sh {@dir} {@row} {f1}";
    project.run(exec).exits(1);
    project.write("names", "");
    let report = project.run(exec).exits(1);
    assert_eq!(report.cause("sh", "failure"), "exit code 1: planted");

    let names = project.read("names");
    assert_eq!(
        std::collections::BTreeSet::from_iter(names.lines()).len(),
        32
    );
    let kept = WalkDir::new(project.root.join(".locarray"))
        .into_iter()
        .filter(|entry| entry.as_ref().unwrap().file_name() == "left");
    assert_eq!(report.test("sh")["failed"], kept.count());

    for _ in 0..2 {
        project
            .paste(&report.cause("sh", "reproduce"))
            .exits(1)
            .says("planted");
    }
}

#[test]
fn reproduce_sets_only_the_variables_that_may_be_read() {
    let model = "Passed: 1, 2\nNamed: 1, 2\nHidden: 1, 2";
    let project = project(
        "exec_variables",
        model,
        r#"[ "$1$LOCARRAY_FACTOR_NAMED" != 22 ]"#,
    );
    let exec = "cargo locarray exec m.pict --format json -- sh s.sh {Passed} {Named}";
    let line = project.run(exec).exits(1).cause("sh", "reproduce");
    assert!(
        line.starts_with("LOCARRAY_FACTOR_NAMED=2 LOCARRAY_FACTOR_HIDDEN="),
        "{line}"
    );
    assert_eq!(line.matches("LOCARRAY").count(), 2, "{line}");
    project.paste(&line).exits(1);
}

#[test]
fn reproduce_has_a_folder_if_something_further_in_used_one() {
    let project = project(
        "exec_inner_folder",
        "A: 1, 2\nB: 1, 2",
        r#"sh inner.sh "$1""#,
    );
    project.write(
        "inner.sh",
        r#"touch "${LOCARRAY_RUN_DIR:?}/a" && [ "$1" = 1 ] || exit 7"#,
    );
    let report = project.run("cargo locarray exec m.pict --format json -- sh s.sh {A} {B}");
    project.paste(&report.cause("sh", "reproduce")).exits(7);
}

#[test]
fn a_variable_for_the_shell_is_left_alone_with_a_warning() {
    project("exec_dollar", "CC: gcc, clang", "")
        .run("cargo locarray exec m.pict --dry-run -- echo ${CC}")
        .exits(0)
        .says("echo '${CC}'")
        .says("write `{CC}` for the factor's value");
}

#[test]
fn the_error_is_quoted_and_not_the_advice_after_it() {
    let script = r#"[ "$1" = a ] || { echo "s: no such mode"; echo "Try 's --help'."; exit 2; }"#;
    let report = project("exec_advice", "Mode: a, b\nLevel: 1, 2", script)
        .run("cargo locarray exec m.pict --format json -- sh s.sh {Mode}");
    assert_eq!(
        report.cause("sh", "failure"),
        "exit code 2: s: no such mode"
    );
}

/// util-linux's `script` gives the command a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_command_that_asks_the_terminal_fails_and_does_not_hang() {
    let script = r#"[ "$1" = a ] || read password < /dev/tty"#;
    let project = project("exec_terminal", "Mode: a, b\nLevel: 1, 2", script);
    let mut command = project.command("script --quiet --return /dev/null --command");
    command
        .arg(r#""$COMMAND" exec m.pict --timeout 20 --no-confirm -- sh s.sh {Mode}"#)
        .env("COMMAND", env!("CARGO_BIN_EXE_cargo-locarray"))
        .env("SHELL", "/bin/sh");
    crate::project::Ran::of(&mut command)
        .exits(1)
        .says("Mode = b")
        .says("it asked the terminal for input");
}

#[test]
fn an_empty_argument_gets_one_warning() {
    let project = project("exec_empty", "Warn: , -Wall\nLevel: 1, 2", "");
    let ran = project
        .run("cargo locarray exec m.pict -- true {Warn} {Level} {Warn}")
        .exits(0);
    assert_eq!(ran.err.matches("write `{Warn...}`").count(), 1);

    project
        .run("cargo locarray exec m.pict -- true --warn={Warn} {Level}")
        .exits(0)
        .never_says("warning");
}
