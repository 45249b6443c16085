//! Real cargo-nextest. `.ci/run` installs it and runs these.

use crate::main_job::SUSPECTED;
use crate::project::{PRINTER, Project, Ran};

const CONFIG: &str = "[store]\ndir = \"store\"\n[profile.default]\nfail-fast = false\n[profile.default.junit]\npath = \"junit.xml\"";

#[test]
#[ignore = "needs cargo-nextest"]
fn a_run_is_diagnosed_from_its_records_and_retries_show_flaky_rows() {
    let project = Project::new("nextest_run", PRINTER);
    project.write(".config/nextest.toml", CONFIG).run("cargo nextest run --retries 1").exits(100);
    assert_eq!(project.run("cargo locarray diagnose --format json").summary(), SUSPECTED);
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
    project.write("tests/nextest_shards_it.rs", aborts).write(".config/nextest.toml", CONFIG);
    project.run("cargo nextest archive --archive-file all.tar.zst").exits(0);
    for shard in 1..=2 {
        let mut run = project.command(&format!("cargo nextest run --archive-file all.tar.zst --workspace-remap . --partition count:{shard}/2"));
        Ran::of(run.env("LOCARRAY_RECORD_DIR", project.root.join(format!("records/{shard}"))));
        project.write(&format!("{shard}.xml"), &project.read("store/default/junit.xml"));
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
    diagnose("--junit 1.xml 2.xml").exits(2).says("another array");
}
