//! `cargo test`, then `cargo locarray diagnose`.

use crate::project::{PRINTER, Project, Ran, target};
use std::path::Path;

const DIAGNOSE: &str = "cargo locarray diagnose --format json";
pub const SUSPECTED: &str = "prints located: suspected color=false size=A5";

#[test]
fn a_planted_bug_is_named_reproduced_and_gone_once_fixed() {
    let project = Project::new("whole_job", PRINTER);
    project
        .run("cargo locarray diagnose")
        .exits(4)
        .says("run `cargo test` first");
    project
        .run("cargo test")
        .exits(101)
        .says("prints::row_10")
        .says("failed with layout = \"tall\", size = \"A5\"");
    assert!(
        !project.run("cargo test").err.contains("Compiling"),
        "a second run rebuilds nothing"
    );

    let report = Ran::of(
        project
            .command(DIAGNOSE)
            .current_dir(project.root.join("src")),
    )
    .exits(1);
    assert_eq!(report.summary(), SUSPECTED);
    project
        .run("cargo locarray diagnose")
        .says("prints (src/lib.rs:2): 3 of 10 rows failed")
        .says("panicked at src/lib.rs:6");
    project
        .run("cargo locarray diagnose prnits")
        .exits(4)
        .says("did you mean `prints`?");

    project
        .run(&report.cause("prints", "reproduce"))
        .exits(101)
        .says("0 passed; 1 failed");
    project
        .run("cargo locarray diagnose")
        .exits(3)
        .says("9 unknown")
        .says("did not run");

    project.edit("src/lib.rs", "size=A5 color=false", "fixed");
    project
        .run("cargo locarray diagnose")
        .says("the sources have changed since this run (src/lib.rs)");
    project.run("cargo test").exits(0);
    assert_eq!(project.run(DIAGNOSE).exits(0).summary(), "prints passed");
}

#[test]
fn every_value_and_pair_is_named_and_records_do_not_pile_up() {
    let project = Project::new("every_pair", PRINTER);
    let values = [
        "color=false",
        "color=true",
        "duplex=0",
        "duplex=1",
        "duplex=2",
        "layout=tall",
        "layout=wide",
        "size=A4",
        "size=A5",
    ];
    let mut bugs = Vec::from(values.map(String::from));
    for (index, a) in values.iter().enumerate() {
        bugs.extend(
            values[index..]
                .iter()
                .filter(|b| a[..4] != b[..4])
                .map(|b| format!("{a} {b}")),
        );
    }
    assert_eq!(bugs.len(), 39);
    for bug in bugs {
        Ran::of(
            project
                .command("LOCARRAY_RECORD_DIR=kept cargo test")
                .env("BUG", &bug),
        )
        .exits(101);
        let report = project
            .run(&format!("LOCARRAY_RECORD_DIR=kept {DIAGNOSE}"))
            .exits(1);
        assert_eq!(report.summary(), format!("prints located: suspected {bug}"));
    }
    fn files(path: &Path) -> usize {
        path.read_dir().map_or(1, |entries| {
            entries.map(|entry| files(&entry.unwrap().path())).sum()
        })
    }
    assert_eq!(files(&project.root.join("kept")), 8);
    project
        .edit("src/lib.rs", "no tray", "no bin")
        .run("LOCARRAY_RECORD_DIR=kept cargo test");
    assert_eq!(files(&project.root.join("kept")), 1);
}

#[test]
fn the_same_path_in_several_binaries_and_members_is_kept_apart() {
    let project = Project::new("members", PRINTER);
    project.write(
        "tests/members_it.rs",
        &PRINTER.replace("size=A5 color=false", "duplex=2"),
    );
    let member = project
        .read("Cargo.toml")
        .replace("[workspace]", "")
        .replace("\"members\"", "\"members_other\"");
    project.write("other/Cargo.toml", &member).write(
        "other/src/lib.rs",
        &format!("#[cfg(test)] mod inner {{ {PRINTER} }}"),
    );
    project.edit(
        "Cargo.toml",
        "[workspace]",
        "[workspace]\nmembers = [\"other\"]",
    );
    project
        .run("cargo test --workspace --no-fail-fast")
        .exits(101);
    let report = project.run(DIAGNOSE).exits(1);
    assert_eq!(
        report.summary(),
        format!("{SUSPECTED}\nprints located: suspected duplex=2\ninner::{SUSPECTED}")
    );
    assert!(
        report
            .cause("inner::prints", "reproduce")
            .starts_with("cargo test -p members_other --lib -- --exact inner::")
    );
    project
        .run("cargo locarray show prints")
        .exits(2)
        .says("members_it::prints");

    project
        .write("src/lib.rs", "")
        .run("cargo test --workspace --no-fail-fast");
    assert_eq!(
        project.run(DIAGNOSE).tests().len(),
        2,
        "a test that is gone has no results"
    );
}

#[test]
fn the_command_to_reproduce_has_the_profile_the_platform_and_the_features() {
    let project = Project::new("profiles", PRINTER);
    project.manifest(
        "2024",
        "[features]\nextra = []\n[profile.release]\nopt-level = 0",
    );
    let host = project.run("rustc --print host-tuple").out;
    let flags = format!("--release --target {} --features extra", host.trim());
    project.run(&format!("cargo test {flags}")).exits(101);
    let report = project.run(&format!("{DIAGNOSE} --confirm")).exits(1);
    assert_eq!(
        report.summary(),
        SUSPECTED.replace("suspected", "confirmed")
    );
    assert!(report.cause("prints", "reproduce").contains(&flags));
}

#[test]
fn unwritable_folders_change_no_verdict() {
    let project = Project::new("unwritable", PRINTER);
    let blocked = "LOCARRAY_RECORD_DIR=Cargo.toml/x LOCARRAY_CACHE_DIR=Cargo.toml/y";
    project
        .run(&format!("{blocked} cargo test"))
        .exits(101)
        .says("7 passed; 3 failed");
    project
        .run(&format!("{blocked} cargo locarray diagnose"))
        .exits(4)
        .says("could not be written");
    project
        .run(&format!("{blocked} cargo locarray test"))
        .exits(1)
        .says("confirmed cause");
    assert_eq!(
        project.root.read_dir().unwrap().count(),
        3,
        "nothing is written in the source tree"
    );
    assert!(target().join("locarray").is_dir());
}

#[test]
fn runs_at_the_same_time_are_never_mixed() {
    let project = Project::new(
        "at_once",
        &PRINTER.replace(
            "    let row",
            "std::thread::sleep(std::time::Duration::from_millis(30)); let row",
        ),
    );
    project.run("cargo test --no-run").exits(0);
    std::thread::scope(|scope| {
        for bug in ["duplex=0", "size=A4"] {
            let project = &project;
            scope.spawn(move || project.run(&format!("BUG={bug} cargo test")).exits(101));
        }
    });
    let summary = project.run(DIAGNOSE).exits(1).summary();
    assert!(
        ["duplex=0", "size=A4"]
            .map(|bug| format!("prints located: suspected {bug}"))
            .contains(&summary)
    );
}

#[test]
fn test_reports_a_failed_build_and_failures_of_other_tests() {
    let project = Project::new(
        "other_failures",
        &format!("{PRINTER} #[test] fn plain() {{ panic!() }}"),
    );
    project
        .run("BUG=none cargo locarray test")
        .exits(3)
        .says("10 rows passed")
        .says("plain (--lib)");
    project.run("BUG=none cargo locarray test prints").exits(0);
    project
        .edit("src/lib.rs", "panic!()", "nonsense")
        .run("cargo locarray test")
        .exits(4)
        .says("the build failed");
}
