//! What was selected runs and is reported, and nothing else.

use crate::project::{PLANTED, Project, test_named};

const DIAGNOSE: &str = "cargo locarray diagnose --format json";
const FAILS: &str = "assert!(!planted)";

#[test]
fn a_built_test_that_never_ran_is_named() {
    let project = Project::new("never_ran", &test_named("fine", ""));
    let crashing = "#[test] fn aborts_first() { std::process::abort() }\n".to_owned()
        + &test_named("broken", FAILS);
    project.write("tests/never_ran_it.rs", &crashing);
    project.log("cargo test --no-fail-fast -- --test-threads=1", "ci.log");
    let log = project.read("ci.log");
    project.write("cut.log", log.split("Running tests").next().unwrap());

    for source in ["--confirm", "--log cut.log"] {
        let report = project.run(&format!("{DIAGNOSE} {source}")).exits(3);
        assert_eq!(
            report.summary(),
            "fine passed\nbroken incomplete",
            "{source}"
        );
        assert_eq!(report.test("broken")["no_result"], true);
    }
    project
        .run("cargo locarray diagnose")
        .says("no result: 1 locating test did not run")
        .says("broken (tests/never_ran_it.rs:2)");
    project.run(&format!("{DIAGNOSE} --lib")).exits(0);
    for (filter, crashes) in [("broken", 1), ("fine", 0)] {
        let report = project.run(&format!("{DIAGNOSE} {filter} --log ci.log"));
        let others = report.json()["other_failures"].clone();
        assert_eq!(others.as_array().unwrap().len(), crashes, "{filter}");
    }

    // Here it is known to have been selected, so its rows are run alone.
    let report = project
        .run("cargo locarray test --format json -- --test-threads=1")
        .exits(3);
    assert_eq!(
        report.summary(),
        format!("fine passed\nbroken located: confirmed {PLANTED}")
    );
    assert_eq!(
        report.json()["other_failures"][0]["target"],
        "--test never_ran_it"
    );
}

#[test]
fn a_filtered_run_can_locate_a_failure_but_cannot_pass_for_the_whole() {
    let ignored = test_named("slow", "").replace("fn ", "#[ignore] fn ");
    let project = Project::new(
        "filtered_run",
        &(test_named("fine", "") + &test_named("broken", FAILS) + &ignored),
    );
    project.log("cargo test fine", "ci.log");
    for source in ["", "--log ci.log"] {
        let report = project.run(&format!("{DIAGNOSE} {source}")).exits(3);
        assert_eq!(report.summary(), "broken incomplete\nfine passed");
    }
    project.run(&format!("{DIAGNOSE} fine")).exits(0);
    project.run(&format!("{DIAGNOSE} fine::row_01")).exits(0);

    project
        .edit("src/lib.rs", "fn fine", "fn renamed")
        .run("cargo test broken")
        .exits(101);
    project.run(DIAGNOSE).exits(1);
}

#[test]
fn nothing_that_was_left_out_is_run() {
    let crashes = test_named("crashes", "if planted { std::process::abort() }");
    let wipes = test_named("wipes", r#"std::fs::write("wiped", "").unwrap()"#);
    let project = Project::new("left_out", &(crashes + &wipes));
    project.manifest(
        "2024",
        "[[test]]\nname = \"left_out_main\"\nharness = false",
    );
    project.write(
        "tests/left_out_main.rs",
        r#"fn main() { std::fs::write("wiped", "").unwrap() }"#,
    );

    let located = format!("crashes located: confirmed {PLANTED}");
    for selection in ["crashes", "-- --skip wipes"] {
        let report = project
            .run(&format!(
                "cargo locarray test --format json --lib {selection}"
            ))
            .exits(1);
        assert_eq!(report.summary(), located);
    }
    project.log(
        "cargo test --lib -- --test-threads=1 --skip wipes",
        "ci.log",
    );
    for source in ["", "--log ci.log"] {
        let report = project
            .run(&format!("{DIAGNOSE} --confirm {source}"))
            .exits(1);
        assert_eq!(
            report.summary(),
            format!("{located}\nwipes incomplete"),
            "{source}"
        );
    }
    assert!(!project.root.join("wiped").exists());
}

#[test]
fn rows_that_were_left_out_are_not_run_and_not_needed_for_a_pass() {
    let body = r#"std::fs::write(locarray::row_name().unwrap(), "").unwrap(); assert!(!planted)"#;
    let project = Project::new("skipped_rows", &test_named("marks", body));
    project
        .run("cargo locarray test marks::row_01")
        .exits(0)
        .says("did not run, as asked");
    project
        .run("cargo locarray test -- --skip row_02")
        .exits(1)
        .says("some rows were left out");
    project.run("cargo locarray diagnose --confirm").exits(3);
    assert!(project.root.join("row_03").exists() && !project.root.join("row_02").exists());
}

#[test]
fn the_flags_of_diagnose_select_a_run() {
    let body = r#"assert!(!(planted && cfg!(feature = "fast")))"#;
    let project = Project::new("selecting_flags", &test_named("checks", body));
    project.manifest("2024", "[features]\nfast = []");
    project.run("cargo test --features fast").exits(101);
    project.run("cargo test").exits(0);

    project.run(DIAGNOSE).exits(0);
    let report = project
        .run(&format!("{DIAGNOSE} --features fast --confirm"))
        .exits(1);
    assert_eq!(
        report.summary(),
        format!("checks located: confirmed {PLANTED}")
    );

    project
        .run(&format!("{DIAGNOSE} --release"))
        .exits(4)
        .says("none ran with these");
    project
        .run(&format!("{DIAGNOSE} --target no-such-platform"))
        .exits(4);
    project
        .run(&format!("{DIAGNOSE} --test absent"))
        .exits(2)
        .says("no test target `absent`");
    project
        .run(&format!("{DIAGNOSE} --features fsat"))
        .exits(2)
        .says("did you mean `fast`?");
    project
        .run(&format!("{DIAGNOSE} --max-runs 3"))
        .says("--max-runs has no effect without confirming");
}

#[test]
fn a_test_and_a_benchmark_of_one_name_are_kept_apart() {
    let project = Project::new("equal_targets", "");
    project.write("tests/equal_targets_x.rs", &test_named("parses", FAILS));
    project.write("benches/equal_targets_x.rs", &test_named("parses", ""));
    project.log("cargo test --all-targets --no-fail-fast", "ci.log");

    for command in [DIAGNOSE, &format!("{DIAGNOSE} --log ci.log --all-targets")] {
        let report = project.run(command).exits(1);
        assert_eq!(
            report.summary(),
            format!("parses passed\nparses located: suspected {PLANTED}")
        );
        let reproduce = &report.tests()[1]["causes"][0]["reproduce"];
        assert!(
            reproduce
                .as_str()
                .unwrap()
                .contains("--test equal_targets_x")
        );
    }
}

#[test]
fn packages_with_a_test_of_one_name_never_answer_for_each_other() {
    let project = Project::new("twin_packages", "");
    let manifest = project.read("Cargo.toml").replace("[workspace]", "");
    project.write(
        "Cargo.toml",
        "[workspace]\nmembers = [\"bad\", \"good\"]\nresolver = \"3\"",
    );
    for (name, body) in [("bad", FAILS), ("good", "")] {
        project.write(
            &format!("{name}/Cargo.toml"),
            &manifest.replace("twin_packages", name),
        );
        project.write(&format!("{name}/src/lib.rs"), "");
        project.write(
            &format!("{name}/tests/twin_packages_it.rs"),
            &test_named("works", body),
        );
    }
    // On another machine, the binaries have other hashes.
    let save_log = |command: &str| {
        project.log(command, "ci.log");
        let hash = regex_lite::Regex::new("_it-[0-9a-f]{4}").unwrap();
        project.write(
            "ci.log",
            &hash.replace_all(&project.read("ci.log"), "_it-0000"),
        );
    };
    let diagnose = |package: &str| project.run(&format!("{DIAGNOSE} --log ci.log -p {package}"));

    save_log("cargo test --no-fail-fast");
    diagnose("good").exits(0);
    diagnose("bad").exits(1);

    save_log("cargo test -p bad");
    diagnose("good").exits(4);
    save_log("cargo test -p good");
    diagnose("bad").exits(2).says("bad and good each have one");
}
