//! Which run of each target a plain `diagnose` takes for the latest, and which targets it misses.

use crate::project::{Project, Ran, test_named};
use serde_json::json;

const DIAGNOSE: &str = "cargo locarray diagnose --format json";

/// A workspace whose members each have a library with the test `NAME_works`, and the feature `extra`.
fn workspace(name: &str, members: [(&str, &str); 2]) -> Project {
    let project = Project::new(name, "");
    let manifest = project.read("Cargo.toml").replace("[workspace]", "");
    let names = members.map(|(member, _)| member);
    project.write(
        "Cargo.toml",
        &format!("[workspace]\nmembers = {names:?}\nresolver = \"3\""),
    );
    for (member, rest) in members {
        let manifest = manifest.replace(name, &format!("{name}_{member}"));
        let source = test_named(&format!("{member}_works"), "");
        project
            .write(
                &format!("{member}/Cargo.toml"),
                &format!("{manifest}{rest}\n[features]\nextra = []\nother = []"),
            )
            .write(
                &format!("{member}/src/lib.rs"),
                &format!("#![cfg(test)]{source}"),
            );
    }
    project
}

#[test]
fn a_program_has_unbuilt_tests_until_it_is_built_as_a_test() {
    let project = Project::new("latest_program", &test_named("fine", ""));
    let switched_off = format!("#[cfg(any())]\n{}", test_named("off", ""));
    project.write("src/main.rs", &format!("fn main() {{}}\n{switched_off}"));
    project.run("cargo build").exits(0);
    project.run("cargo test --lib").exits(0);
    let report = project.run(DIAGNOSE).exits(3);
    assert_eq!(report.json()["unbuilt_targets"], json!(["src/main.rs"]));

    project.run("cargo test").exits(0);
    project.run(DIAGNOSE).exits(0);
}

#[test]
fn a_target_whose_features_are_off_is_not_missed() {
    let project = Project::new("latest_gated", &test_named("fine", ""));
    let target = "[[test]]\nname = \"latest_gated_it\"\nrequired-features = [\"extra\"]";
    project
        .manifest("2024", &format!("[features]\nextra = []\n{target}"))
        .write("tests/latest_gated_it.rs", &test_named("gated", ""));
    project.run("cargo test").exits(0);
    project.run(DIAGNOSE).exits(0);
    project.run("cargo test --lib --features extra").exits(0);
    project.run(DIAGNOSE).exits(3);
}

#[test]
fn another_package_is_missed_only_once_somebody_has_worked_on_it() {
    let project = workspace("latest_pair", [("one", ""), ("two", "")]);
    // The compiler has never met a crate of this name, whatever ran before in this target directory.
    let unique = std::time::UNIX_EPOCH.elapsed().unwrap().as_micros();
    project.edit(
        "two/Cargo.toml",
        "[lib]",
        &format!("[lib]\nname = \"two_{unique}\""),
    );
    let assert_missed = || {
        let report = project.run(DIAGNOSE).exits(3);
        assert_eq!(report.json()["unbuilt_targets"], json!(["two/src/lib.rs"]));
    };
    project.run("cargo test -p latest_pair_one").exits(0);
    project.run(DIAGNOSE).exits(0);

    project.edit("two/src/lib.rs", "let _ =", "let _: String =");
    assert_missed();
    project.run("cargo test -p latest_pair_two").exits(101);
    project.run("cargo test -p latest_pair_one").exits(0);
    assert_missed();
    project
        .run(&format!("{DIAGNOSE} -p latest_pair_one"))
        .exits(0);
}

#[test]
fn a_run_with_other_features_does_not_stand_in_for_a_binary_that_crashed() {
    let crash =
        r#"#[test] fn aborts_first() { if cfg!(feature = "extra") { std::process::abort() } }"#;
    let project = Project::new("latest_crash", &test_named("fine", ""));
    project.manifest("2024", "[features]\nextra = []").write(
        "tests/latest_crash_it.rs",
        &format!("{crash}\n{}", test_named("works", "")),
    );
    project.run("cargo test").exits(0);
    project
        .run("cargo test --features extra -- --test-threads=1")
        .exits(101);
    let report = project.run(DIAGNOSE).exits(3);
    assert_eq!(report.summary(), "fine passed\nworks incomplete");
}

#[test]
fn features_that_another_member_adds_count_only_where_no_run_is_without_them() {
    let user = r#"latest_added_base = { path = "../base", features = ["other"] }"#;
    let project = workspace("latest_added", [("base", ""), ("user", user)]);
    let fails_with_other = r#"assert!(!(planted && cfg!(feature = "other")))"#;
    for member in ["base", "user"] {
        project.edit(
            &format!("{member}/src/lib.rs"),
            "let _ = planted",
            fails_with_other,
        );
    }
    let diagnose = |member: &str| {
        project.run(&format!(
            "{DIAGNOSE} -p latest_added_{member} --features extra"
        ))
    };

    project
        .run("cargo test --features extra --no-fail-fast")
        .exits(101);
    diagnose("base").exits(1);
    project
        .run("cargo test -p latest_added_base --features extra")
        .exits(0);
    project
        .run("cargo test --features extra --no-fail-fast")
        .exits(101);
    diagnose("base").exits(0);
    diagnose("user").exits(0);

    // Nothing depends on this one, so only a flag can have given it more features.
    project
        .run("cargo test -p latest_added_user --features other")
        .exits(101);
    project
        .run(&format!(
            "{DIAGNOSE} -p latest_added_user --no-default-features"
        ))
        .exits(4);
}

#[test]
fn a_test_that_is_built_here_and_in_no_folder_of_records_is_missed() {
    let project = workspace("latest_folders", [("one", ""), ("two", "")]);
    let ignored = test_named("slow", "").replace("fn ", "#[ignore] fn ");
    project.write("one/tests/latest_folders_it.rs", &ignored);
    let records = project.root.join("records");
    let mut run = project.command("cargo test --features latest_folders_two/extra one_works");
    Ran::of(run.env("LOCARRAY_RECORD_DIR", records)).exits(0);

    let diagnose = format!("{DIAGNOSE} --records records");
    let report = project.run(&diagnose).exits(3);
    assert_eq!(report.summary(), "one_works passed\ntwo_works incomplete");
    project
        .run(&format!("{diagnose} -p latest_folders_one"))
        .exits(0);
}

#[test]
fn an_old_run_of_a_test_that_the_present_features_leave_out_is_not_missed() {
    let project = Project::new("latest_old", &test_named("fine", ""));
    let gated = format!("#![cfg(feature = \"extra\")]\n{}", test_named("gated", ""));
    project
        .manifest("2024", "[features]\nextra = []")
        .write("tests/latest_old_it.rs", &gated);
    project.run("cargo test --features extra").exits(0);
    project.run("cargo test").exits(0);
    assert_eq!(
        project.run(DIAGNOSE).exits(0).summary(),
        "fine passed\ngated passed"
    );

    project.edit("src/lib.rs", "fn fine", "fn renamed");
    project.run("cargo test").exits(0);
    assert_eq!(project.run(DIAGNOSE).exits(0).summary(), "renamed passed");
}

#[test]
fn a_later_build_that_never_ran_does_not_hide_the_one_that_did() {
    let project = Project::new("latest_unrun", &test_named("works", "assert!(!planted)"));
    project.run("cargo test").exits(101);
    project
        .run("cargo test --no-run --config profile.test.package.latest_unrun.opt-level=1")
        .exits(0);
    project.run(DIAGNOSE).exits(1);
}
