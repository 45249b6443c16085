//! Rows under the attributes of real crates, which are slow to build. `.ci/run` runs this.

use crate::docs::code_blocks;
use crate::project::{Project, TOKIO, checkout};
use std::fs;

const DEPENDENCIES: &str = r#"
actix-rt = { version = "2", default-features = false, features = ["macros"] }
googletest = "0.14"
log = "0.4"
ntest = "0.9"
proptest = { version = "1.7", default-features = false, features = ["std"] }
rstest = { version = "0.26", default-features = false }
serial_test = { version = "3", default-features = false }
sqlx = { version = "0.9", default-features = false, features = ["macros", "migrate", "runtime-tokio", "sqlite-bundled"] }
test-context = "0.5"
test-log = { version = "0.2", default-features = false, features = ["log"] }
test-with = { version = "0.15", default-features = false }

[profile.dev]
debug = false
"#;

const MIGRATION: &str = "CREATE TABLE notes (text TEXT NOT NULL);";

#[test]
#[ignore = "builds sqlx, googletest and other large crates"]
fn well_known_attributes_work_where_people_write_them() {
    let project = Project::new("real_crates", "");
    project.manifest("2024", &format!("{TOKIO}{DEPENDENCIES}"));
    project.write("migrations/1_notes.sql", MIGRATION);
    project.write("tests/planted.rs", include_str!("real_crates/planted.rs"));
    project.write(
        "tests/misplaced.rs",
        include_str!("real_crates/misplaced.rs"),
    );
    project.write("tests/documented.rs", &documented_examples());

    check_planted_causes(&project);
    check_explored_rows(&project);
    check_misplaced_attributes(&project);
    let ran = project.run("cargo test --test documented").exits(0);
    ran.says("::row_01 ... ok");
}

fn check_planted_causes(project: &Project) {
    let line = "cargo locarray test --format json --test planted";
    let ran = project.run(line).exits(1).never_says("warning");

    let summary = ran.summary();
    let (everything, others): (Vec<&str>, Vec<&str>) = summary
        .lines()
        .partition(|line| line.starts_with("everything"));
    assert_eq!(
        everything,
        ["everything located: confirmed T=u16 text=long"]
    );
    assert_eq!(others.len(), 15, "{summary}");
    for line in others {
        assert!(
            line.ends_with(" located: confirmed fast=true size=2"),
            "{summary}"
        );
    }

    project
        .run(&format!("{line} --verbose"))
        .says("everything::known_01 ... ok")
        .says("without_its_variable::row_01 ... ignored")
        .says("logged by an imported attribute");

    // Further rows that run side by side must not share a database.
    let ran = project
        .run(&format!("{line} --full --jobs 2 database"))
        .exits(1);
    for line in ran.summary().lines() {
        assert!(
            line.ends_with(" located: confirmed fast=true size=2"),
            "{line}"
        );
    }
}

/// With every row run by a plain `cargo test`, each cause is named with no further run.
fn check_explored_rows(project: &Project) {
    let planted = include_str!("real_crates/planted.rs");
    let source = planted.replace("{ size: 1..=3 }", "{ size: 1..=3 }, explore = 99");
    project.write("tests/explored.rs", &source);
    project
        .run("cargo test --test explored")
        .exits(101)
        .never_says("warning");

    let report = project.run("cargo locarray diagnose --format json --test explored");
    let mut tests = report.exits(1).tests();
    tests.retain(|test| test["name"] != "everything");
    assert_eq!(tests.len(), 15);
    for test in tests {
        assert_eq!(test["exhaustive"], true, "{test}");
        assert_eq!(
            test["causes"][0]["text"], "size = 2 and fast = true",
            "{test}"
        );
    }
}

fn check_misplaced_attributes(project: &Project) {
    let mut ran = project.run("cargo test --test misplaced").exits(101);
    let attributes = [
        "#[gtest]",
        "#[rstest]",
        "#[sqlx::test]",
        "#[ntest::timeout]",
        "actix's test attribute",
    ];
    for attribute in attributes {
        ran = ran.says(&format!(
            "{attribute} cannot run before #[locating_test]; move it below"
        ));
    }
}

/// The examples that the docs' own test leaves out, since they need these crates.
fn documented_examples() -> String {
    let mut source = String::from("#![deny(warnings)]\n");
    for page in ["attribute", "guide"] {
        let text = fs::read_to_string(checkout().join(format!("docs/{page}.md"))).unwrap();
        for (number, block) in code_blocks(&text, "rust,ignore").iter().enumerate() {
            source += &format!("mod {page}_{number} {{\n{block}}}\n");
        }
    }
    source
}
