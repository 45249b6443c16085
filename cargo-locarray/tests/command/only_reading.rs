//! A plain `diagnose` only reads, and judges from what is on disk.

use crate::project::{Project, Ran, test_named};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The time and the contents of everything under `folder`.
fn state_of(folder: &Path) -> BTreeMap<PathBuf, (SystemTime, u64)> {
    let mut state = BTreeMap::new();
    for entry in walkdir::WalkDir::new(folder) {
        let entry = entry.unwrap();
        let mut hasher = std::hash::DefaultHasher::new();
        std::hash::Hasher::write(
            &mut hasher,
            &std::fs::read(entry.path()).unwrap_or_default(),
        );
        let modified = entry.metadata().unwrap().modified().unwrap();
        state.insert(
            entry.into_path(),
            (modified, std::hash::Hasher::finish(&hasher)),
        );
    }
    state
}

#[test]
fn no_file_changes_and_no_lock_is_needed_but_to_confirm() {
    let project = Project::new("reading_all", "");
    let mock = "reading_all = { path = \".\", features = [\"mock\"] }\n[features]\nmock = []";
    let script = r#"fn main() { println!("cargo::rerun-if-env-changed=NATIVE_DIR") }"#;
    project
        .manifest("2024", mock)
        .write("src/main.rs", "fn main() {}")
        .write("build.rs", script)
        .write("tests/it.rs", &test_named("works", "assert!(!planted)"));
    let command = |line: &str| {
        project.command(&format!(
            "CARGO_TARGET_DIR=out CARGO_PROFILE_DEV_DEBUG=0 {line}"
        ))
    };
    Ran::of(&mut command("NATIVE_DIR=x cargo test")).exits(101);
    Ran::of(&mut command("NATIVE_DIR=x cargo build")).exits(0);

    let before = state_of(&project.root);
    for line in ["diagnose", "diagnose --records out/locarray/records"] {
        Ran::of(&mut command(&format!("cargo locarray {line}")))
            .exits(1)
            .never_says("stale");
    }
    assert!(state_of(&project.root) == before);

    let lock = std::fs::File::open(project.root.join("out/debug/.cargo-lock")).unwrap();
    lock.lock().unwrap();
    Ran::of(&mut command("cargo locarray diagnose")).exits(1);

    #[cfg(unix)]
    {
        let errors = std::fs::File::create(project.root.join("out/errors")).unwrap();
        let mut confirming = command("NATIVE_DIR=x cargo locarray diagnose --confirm")
            .stdout(std::process::Stdio::null())
            .stderr(errors)
            .spawn()
            .unwrap();
        crate::waiting::wait_until(|| project.read("out/errors").contains("waiting for"));
        drop(lock);
        assert_eq!(confirming.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn a_report_in_a_package_with_a_build_script_makes_no_run_stale() {
    let project = Project::new("reading_report", &test_named("fine", ""));
    project.write("build.rs", "fn main() {}");
    project.run("cargo test").exits(0);
    project.write("report.md", "");
    project.run("cargo locarray diagnose").exits(0);
}

#[test]
fn a_locating_test_that_was_never_built_is_named() {
    let project = Project::new("reading_unbuilt", &test_named("fine", ""));
    project.run("cargo test").exits(0);

    let broken = test_named("broken", "let _: String = 1;");
    project
        .write("tests/reading_unbuilt_new/main.rs", "mod inner;")
        .write("tests/reading_unbuilt_new/inner.rs", &broken);
    for _before_and_after_the_failed_build in 0..2 {
        let report = project.run("cargo locarray diagnose --format json");
        assert_eq!(
            report.exits(3).json()["unbuilt_targets"],
            serde_json::json!(["tests/reading_unbuilt_new/main.rs"])
        );
        project.run("cargo test").exits(101);
    }
    project
        .run("cargo locarray diagnose")
        .says("tests/reading_unbuilt_new/main.rs");
    project.run("cargo locarray diagnose --lib").exits(0);
    project.run("cargo locarray diagnose fine").exits(0);
    // This filter is in both tests' names.
    project.run("cargo locarray diagnose n").exits(3);
}

#[test]
fn a_change_to_a_package_outside_the_workspace_makes_a_run_stale() {
    let outside = Project::plain("reading_outside", "[lib]\nname = \"reading_odd\"", "");
    let project = Project::new("reading_user", &test_named("fine", ""));
    project.manifest(
        "2024",
        r#"reading_outside = { path = "../reading_outside" }"#,
    );
    for (changed, file) in [
        (&outside, "src/lib.rs"),
        (&outside, "Cargo.toml"),
        (&project, "Cargo.lock"),
    ] {
        project.run("cargo test").exits(0);
        project.run("cargo locarray diagnose").exits(0);
        changed.write(file, &changed.read(file));
        project.run("cargo locarray diagnose").exits(3).says(file);
    }
}

#[test]
fn an_edit_between_the_build_and_the_rows_makes_a_run_stale() {
    let outside = Project::plain("reading_meanwhile_used", "", "");
    let project = Project::new("reading_meanwhile_user", "");
    // Cargo runs the library's tests before those under `tests`.
    let edits = r#"#[test] fn edits() {
        let Ok(file) = std::env::var("EDIT") else { return };
        std::fs::write(&file, std::fs::read(&file).unwrap()).unwrap();
        std::thread::sleep(std::time::Duration::from_millis(50));
    }"#;
    let used = r#"reading_meanwhile_used = { path = "../reading_meanwhile_used" }"#;
    project
        .manifest("2024", used)
        .write("src/lib.rs", edits)
        .write("tests/reading_meanwhile_it.rs", &test_named("fine", ""));
    for file in [&project, &outside].map(|changed| changed.root.join("src/lib.rs")) {
        Ran::of(project.command("cargo test").env("EDIT", file)).exits(0);
        project
            .run("cargo locarray diagnose")
            .exits(3)
            .says("stale");
        project.run("cargo test").exits(0);
        project.run("cargo locarray diagnose").exits(0);
    }
}

#[test]
fn an_earlier_edit_to_a_dependency_that_is_switched_off_makes_no_run_stale() {
    let outside = Project::plain("reading_optional_used", "", "");
    let project = Project::new("reading_optional_user", &test_named("fine", ""));
    let used = r#"used = { package = "reading_optional_used", path = "../reading_optional_used", optional = true }"#;
    project.manifest("2024", &format!("[dependencies]\n{used}"));
    project.run("cargo build --features used").exits(0);
    project.run("cargo test").exits(0);
    outside.write("src/lib.rs", "");
    project.run("cargo test").exits(0);
    project.run("cargo locarray diagnose").exits(0);
}
