//! A result belongs to one checkout and one build, and further rows run as the first did.

use crate::project::{PLANTED, Project, target, test_named};

const DIAGNOSE: &str = "cargo locarray diagnose --format json";

#[track_caller]
fn assert_stale(project: &Project, reason: &str) {
    let test = project.run(DIAGNOSE).exits(3).tests().remove(0);
    assert_eq!(test["verdict"], "incomplete");
    assert!(
        test["stale_reason"].as_str().unwrap().contains(reason),
        "{test}"
    );
}

#[test]
fn a_change_to_any_input_makes_a_pass_stale() {
    let project = Project::new("stale_inputs", "");
    project
        .write(
            "src/lib.rs",
            "pub mod target; pub const TEXT: &str = include_str!(\"text.txt\");",
        )
        .write("src/text.txt", "")
        .write("src/target/mod.rs", "")
        .write("src/main.rs", "fn main() {}")
        .write(
            "build.rs",
            r#"fn main() { println!("cargo::rerun-if-changed=schema") }"#,
        )
        .write("schema", "")
        .write("tests/stale_inputs_it.rs", &test_named("reads", ""));

    let edits = [
        ("src/text.txt", "src/text.txt"),
        ("src/target/mod.rs", "mod.rs"),
        ("src/main.rs", "src/main.rs"),
        ("schema", "(schema)"),
    ];
    for (file, reason) in edits {
        project.run("cargo test --test stale_inputs_it").exits(0);
        project.write("notes.txt", file).run(DIAGNOSE).exits(0);
        project.write(file, &(project.read(file) + "\n"));
        assert_stale(&project, reason);
    }

    project.run("cargo test --test stale_inputs_it").exits(0);
    project
        .write("src/main.rs", "fn main() { println!() }")
        .run("cargo build")
        .exits(0);
    assert_stale(&project, "src/main.rs");
}

#[test]
fn diagnose_compiles_nothing_and_leaves_the_build_fresh() {
    let project = Project::new("only_asking", &test_named("fine", ""));
    project.write(
        "tests/only_asking_it.rs",
        "compile_error!(\"never built\");",
    );
    project.run("cargo test --lib").exits(0);
    project.run(DIAGNOSE).exits(0).never_says("never built");
    project
        .run("cargo test --lib")
        .exits(0)
        .never_says("Compiling");
}

#[test]
fn the_run_of_a_checkout_that_is_gone_is_not_taken_for_this_one() {
    let project = Project::new("checkouts", &test_named("works", ""));
    let copy = Project::folder("copy_of_checkouts");
    for file in ["Cargo.toml", "Cargo.lock", "src/lib.rs"] {
        copy.write(file, &project.read(file));
    }
    copy.run("cargo test").exits(0);
    std::fs::remove_dir_all(&copy.root).unwrap();
    project
        .run(DIAGNOSE)
        .exits(4)
        .says("no records of a locating test in this checkout");
}

#[test]
fn records_are_found_where_the_configuration_sends_them() {
    let body = r#"assert!(!(planted && std::path::Path::new("bug").exists()))"#;
    let project = Project::new("configured_records", &test_named("works", body));
    project.run("cargo test").exits(0);

    let config = "[env]\nLOCARRAY_RECORD_DIR = { value = \"kept\", relative = true }";
    project
        .write(".cargo/config.toml", config)
        .write("bug", "")
        .run("cargo test")
        .exits(101);
    project.run(DIAGNOSE).exits(1);
}

#[test]
fn further_rows_have_the_configuration_of_the_first() {
    let body = r#"assert!(!(planted && std::env::var_os("DATABASE").is_some()))"#;
    let project = Project::new("configured_rows", &test_named("queries", body));
    let confirmed = format!("queries located: confirmed {PLANTED}");

    let report = project
        .run("cargo locarray test --format json --config env.DATABASE='memory'")
        .exits(1);
    assert_eq!(report.summary(), confirmed);
    assert!(report.cause("queries", "reproduce").contains("--config"));

    if cfg!(unix) {
        let runner = "--config target.'cfg(unix)'.runner=['env','DATABASE=memory']";
        let report = project
            .run(&format!("cargo locarray test --format json {runner}"))
            .exits(1);
        assert_eq!(report.summary(), confirmed);
    }
}

#[cfg(unix)]
#[test]
fn the_command_to_reproduce_fails_whatever_leads_to_the_target_directory() {
    let body = "assert!(!planted || cfg!(debug_assertions))";
    let project = Project::new("linked_target", &test_named("overflows", body));
    project.manifest("2024", "[profile.fast]\ninherits = \"dev\"\n[profile.fast.package.linked_target]\ndebug-assertions = false");
    let outer = target().with_file_name("outer target");
    std::fs::create_dir_all(&outer).unwrap();
    std::os::unix::fs::symlink(&outer, project.root.join("link")).unwrap();

    let run = |line: &str| project.run(&format!("CARGO_TARGET_DIR=link {line}"));
    run("cargo test --profile fast --target-dir link/nested").exits(101);
    let report = run(&format!("{DIAGNOSE} --confirm")).exits(1);
    assert_eq!(
        report.summary(),
        format!("overflows located: confirmed {PLANTED}")
    );

    let mut pasted = project.command("CARGO_TARGET_DIR=link sh -c");
    crate::project::Ran::of(pasted.arg(report.cause("overflows", "reproduce")))
        .exits(101)
        .says("0 passed; 1 failed")
        .never_says("Compiling");
}

#[test]
fn the_coming_build_layout_keeps_features_and_the_variables_of_build_scripts() {
    let body =
        r#"assert!(!(planted && cfg!(feature = "fast") && std::env::var_os("MODE").is_some()))"#;
    let project = Project::new("new_layout", &test_named("works", body));
    project.manifest("2024", "[features]\nfast = []");
    project.write(
        "build.rs",
        r#"fn main() { println!("cargo::rustc-env=MODE=strict") }"#,
    );
    let run = |line: &str| {
        // The first variable lets a stable cargo take the second.
        let mut command = project.command(&format!(
            "RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_DIR_NEW_LAYOUT=true {line}"
        ));
        crate::project::Ran::of(command.env(
            "CARGO_BUILD_BUILD_DIR",
            target().with_file_name("new layout"),
        ))
    };

    run("cargo test --features fast")
        .exits(101)
        .never_says("debug/deps");
    let report = run(&format!("{DIAGNOSE} --confirm")).exits(1);
    assert_eq!(
        report.summary(),
        format!("works located: confirmed {PLANTED}")
    );
    assert_eq!(report.test("works")["stale"], false);
    assert!(
        report
            .cause("works", "reproduce")
            .contains("--features fast")
    );
}

/// A crate that is added here is compiled by every user, and can change inference in their tests:
/// see `tests/inference.rs`.
#[test]
fn a_test_binary_links_only_crates_that_were_chosen_for_it() {
    let project = Project::new("linked_crates", "");
    let tree = "cargo tree --edges normal,dev,no-proc-macro --prefix none --format {lib}";
    let listed = project.run(tree).exits(0).out;
    let expected = "linked_crates locarray locarray_runtime batsat bit_vec rand_pcg rand_core";
    assert_eq!(Vec::from_iter(listed.lines()).join(" "), expected);
}
