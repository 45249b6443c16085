//! Real cargo-nextest. `.ci/run` installs it and runs these.

use crate::harness_verdicts::{FAILS_IN_DESTRUCTOR, RUNS_ITSELF_AGAIN};
use crate::main_job::SUSPECTED;
use crate::project::{PLANTED, PRINTER, Project, Ran, test_named};

pub const CONFIG: &str = "[store]\ndir = \"store\"\n[profile.default]\nfail-fast = false\n[profile.default.junit]\npath = \"junit.xml\"";

#[test]
#[ignore = "needs cargo-nextest"]
fn a_run_is_diagnosed_from_its_records_and_retries_show_flaky_rows() {
    let project = Project::new("nextest_run", PRINTER);
    project
        .write(".config/nextest.toml", CONFIG)
        .run("cargo nextest run --retries 1")
        .exits(100);
    assert_eq!(
        project
            .run("cargo locarray diagnose --format json")
            .summary(),
        SUSPECTED
    );
    project
        .run("cargo locarray test --runner nextest")
        .exits(1)
        .says("confirmed cause: size = \"A5\" and color = false");

    project.edit(
        "src/lib.rs",
        "assert!(",
        "assert!(std::env::var(\"NEXTEST_ATTEMPT\").unwrap() == \"2\" || ",
    );
    project.run("cargo nextest run --retries 1").exits(0);
    for source in ["", " --junit store/default/junit.xml"] {
        assert_eq!(
            project
                .run(&format!("cargo locarray diagnose --format json{source}"))
                .exits(3)
                .summary(),
            "prints flaky"
        );
    }
}

#[test]
#[ignore = "needs cargo-nextest"]
fn shards_of_an_archive_are_joined_by_records_and_by_reports() {
    let aborts = "#[locarray::locating_test] fn aborts(a: bool, b: bool, _c: bool) { if a && b { std::process::abort() } }";
    let project = Project::new("nextest_shards", PRINTER);
    project
        .write("tests/nextest_shards_it.rs", aborts)
        .write(".config/nextest.toml", CONFIG);
    project
        .run("cargo nextest archive --archive-file all.tar.zst")
        .exits(0);
    for shard in 1..=2 {
        let mut run = project.command(&format!("cargo nextest run --archive-file all.tar.zst --workspace-remap . --partition count:{shard}/2"));
        Ran::of(run.env(
            "LOCARRAY_RECORD_DIR",
            project.root.join(format!("records/{shard}")),
        ));
        project.write(
            &format!("{shard}.xml"),
            &project.read("store/default/junit.xml"),
        );
    }
    let diagnose =
        |source: &str| project.run(&format!("cargo locarray diagnose --format json {source}"));
    let both = format!("{SUSPECTED}\naborts located: suspected a=true b=true");
    assert_eq!(diagnose("--junit 1.xml 2.xml").exits(1).summary(), both);
    assert_eq!(diagnose("--junit 1.xml").exits(3).tests()[0]["unknown"], 5);
    assert_eq!(diagnose("prints --records records").summary(), SUSPECTED);
    assert_eq!(
        diagnose("--records records/1 records/2 --confirm").summary(),
        both.replace("suspected", "confirmed")
    );

    project.edit("src/lib.rs", "0..3 }", "0..3 }, seed = 1");
    diagnose("--junit 1.xml 2.xml")
        .exits(2)
        .says("another array");
}

#[test]
#[ignore = "needs cargo-nextest"]
fn its_verdict_overrules_the_record_and_its_report_is_kept() {
    let project = Project::new(
        "nextest_overrules",
        &test_named("pools", FAILS_IN_DESTRUCTOR),
    );
    let confirmed = format!("pools located: confirmed {PLANTED}");
    let report = project
        .run("cargo locarray test --runner nextest --format json")
        .exits(1);
    assert_eq!(report.summary(), confirmed);
    assert_eq!(
        report.test("pools")["overruled_rows"],
        report.test("pools")["causes"][0]["failing_rows"]
    );

    project.write(".config/nextest.toml", CONFIG);
    project
        .run("cargo locarray test --runner nextest")
        .exits(1)
        .says("the harness's verdict counts");
    let report = project
        .run("cargo locarray diagnose --junit store/default/junit.xml --confirm --format json");
    assert_eq!(report.exits(1).summary(), confirmed);
}

#[test]
#[ignore = "needs cargo-nextest"]
fn a_row_that_it_killed_and_that_passes_alone_is_flaky() {
    let body = r#"if planted && std::env::var_os("LOCARRAY_EVENTS").is_none() { loop { std::thread::park() } }"#;
    let project = Project::new("nextest_kills", &test_named("slow", body));
    project.write(
        ".config/nextest.toml",
        "[profile.default]\nslow-timeout = { period = \"3s\", terminate-after = 1 }",
    );
    project
        .run("cargo locarray test --runner nextest")
        .exits(3)
        .says("test timeout");
    project
        .run("cargo locarray diagnose")
        .exits(3)
        .says("test timeout");

    // The records alone do not say why a row ended.
    project.run("cargo nextest run --no-fail-fast").exits(100);
    project
        .run("cargo locarray diagnose --confirm")
        .exits(3)
        .says("flaky")
        .says("never finished");
}

#[cfg(unix)]
#[test]
#[ignore = "needs cargo-nextest"]
fn further_rows_have_what_its_scripts_gave_the_first() {
    let body = r#"assert!(!(planted && std::env::var_os("DATABASE").is_some()))"#;
    let project = Project::new("nextest_scripts", &test_named("queries", body));
    let config = r#"
        experimental = ["setup-scripts", "wrapper-scripts"]
        [scripts.setup.database]
        command = ["sh", "-c", "echo DATABASE=memory >> \"$NEXTEST_ENV\""]
        [scripts.wrapper.database-too]
        command = ["env", "DATABASE=memory"]
        [[profile.set-up.scripts]]
        filter = "all()"
        setup = "database"
        [[profile.wrapped.scripts]]
        filter = "all()"
        run-wrapper = "database-too""#;
    project.write(".config/nextest.toml", config);

    let confirmed = format!("queries located: confirmed {PLANTED}");
    let report = project.run("cargo locarray test --runner nextest --format json -- -P wrapped");
    assert_eq!(report.exits(1).summary(), confirmed);
    project
        .run("cargo nextest run --no-fail-fast -P set-up")
        .exits(100);
    let report = project
        .run("cargo locarray diagnose --confirm --format json")
        .exits(1);
    assert_eq!(report.summary(), confirmed);
    project
        .run(&report.cause("queries", "reproduce"))
        .exits(100)
        .says("1 test run: 0 passed");
}

#[test]
#[ignore = "needs cargo-nextest"]
fn a_child_run_is_no_retry() {
    let project = Project::new("nextest_children", &test_named("spawns", RUNS_ITSELF_AGAIN));
    project.run("cargo nextest run --no-fail-fast").exits(100);
    let report = project
        .run("cargo locarray diagnose --format json")
        .exits(1);
    assert_eq!(
        report.summary(),
        format!("spawns located: suspected {PLANTED}")
    );
}

#[test]
#[ignore = "needs cargo-nextest"]
fn its_words_for_a_crash_do_not_split_a_way_of_failing() {
    let body = r#"match std::env::var("END").unwrap().as_str() {
        _ if !planted => {}
        "abort" => std::process::abort(),
        "exit" => std::process::exit(3),
        _ => { let _ = std::panic::catch_unwind(|| panic!("caught")); std::process::abort() }
    }"#;
    let source = test_named("ends", body).replace("_b: bool", "_b: bool, _c: bool, _d: bool");
    let project = Project::new("nextest_words", &source);
    project.write(".config/nextest.toml", CONFIG);
    for end in ["abort", "exit", "panic"] {
        project.run(&format!("END={end} cargo nextest run"));
        let diagnose = "cargo locarray diagnose --junit store/default/junit.xml --confirm";
        let report = project.run(&format!("END={end} {diagnose} --format json"));
        let failures = report.exits(1).test("ends")["failures"].clone();
        assert_eq!(failures.as_array().unwrap().len(), 1, "{failures:#}");
    }
}

#[test]
#[ignore = "needs cargo-nextest"]
fn a_row_that_exits_with_0_has_not_passed() {
    let source = test_named("exits", "if planted { std::process::exit(0) }");
    let project = Project::new("nextest_exit_0", &source);
    let report = project.run("cargo locarray test --runner nextest --format json");
    assert_eq!(
        report.exits(1).summary(),
        format!("exits located: confirmed {PLANTED}")
    );
}
