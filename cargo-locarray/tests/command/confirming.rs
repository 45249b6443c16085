//! Further runs, in the binary that is already built.

use crate::project::Project;

const BUGS: &str = r#"
use locarray::locating_test;
use std::sync::atomic::{AtomicU32, Ordering};

#[locating_test(factors = { n: 0..3 })]
fn two_bugs(a: bool, b: bool, c: bool, d: bool, n: u8) {
    assert!(!(a && n == 2) && !(b && !c), "{d}");
}

#[locating_test(include = [{ a: true, b: true, c: false }])]
fn three_way(a: bool, b: bool, c: bool, d: bool, e: bool) {
    assert!(!(a && b && !c), "{d} {e}");
}

#[locating_test]
fn flaky(a: bool, b: bool, c: bool) {
    static RUNS: AtomicU32 = AtomicU32::new(0);
    assert_ne!(RUNS.fetch_add(1, Ordering::Relaxed), 2, "{a} {b} {c}");
}

#[locating_test]
fn always(_a: bool, _b: bool, _c: bool) {
    panic!("broken");
}
"#;

#[test]
fn several_causes_three_way_causes_and_flaky_rows_are_told_apart() {
    let project = Project::new("several_bugs", BUGS);
    let report = project.run("cargo locarray test --format json").exits(3);
    assert_eq!(
        report.summary(),
        "always unexplained\nflaky flaky\nthree_way located: confirmed a=true b=true c=false\n\
         two_bugs located: confirmed a=true n=2; confirmed b=true c=false"
    );
    assert_eq!(
        report.cause("three_way", "include"),
        "{ a: true, b: true, c: false }"
    );
    project
        .run("cargo locarray diagnose always")
        .exits(3)
        .says("no factor seems to be to blame");
    project
        .run("cargo locarray diagnose two_bugs --confirm --max-runs 1")
        .says("--max-runs was reached")
        .never_says("confirmed cause");

    let rows: u64 = report
        .tests()
        .iter()
        .map(|test| test["rows"].as_u64().unwrap())
        .sum();
    let listed = project.run("cargo test -- --list").exits(0).out;
    assert_eq!(
        listed.matches(": test\n").count() as u64,
        rows,
        "confirming adds no test"
    );

    let fingerprint = project.run("cargo locarray list --format json").tests()[2]["fingerprint"]
        .as_str()
        .unwrap()
        .to_owned();
    project
        .run(&format!(
            "LOCARRAY_ROW={fingerprint}:1.1.0.1.1 cargo test three_way::row_02"
        ))
        .exits(101)
        .says("d = true, e = true");
    project
        .run("LOCARRAY_ROW=00000000:1.1.0.1.1 cargo test three_way::row_02")
        .exits(101)
        .says("is not a row of");
}

#[test]
fn crashes_exits_and_hangs_are_blamed_on_their_own_rows() {
    let test = |(name, body): (&str, &str)| {
        format!(
            "#[locarray::locating_test] fn {name}(a: bool, b: bool, _c: bool) \
             {{ if a && !b {{ {body} }} }}\n"
        )
    };
    let bodies = [
        ("aborts", "std::process::abort()"),
        ("exits", "eprintln!(\"no config\"); std::process::exit(0)"),
        ("hangs", "loop { std::thread::park() }"),
        (
            "overflows",
            "fn deep(n: u64) -> u64 { if n == 0 { 0 } else { 1 + deep(n + 1) } } deep(1);",
        ),
        ("segfaults", "unsafe { (8 as *mut u8).write_volatile(1) }"),
    ];
    let project = Project::new("crashes", &bodies.map(test).concat());
    project.run("cargo test aborts").exits(101);
    project
        .run("cargo locarray diagnose")
        .exits(3)
        .says("started and never finished");

    let report = project
        .run("cargo locarray test --timeout 1 --format json")
        .exits(1);
    assert_eq!(
        report.summary(),
        bodies
            .map(|(name, _)| format!("{name} located: confirmed a=true b=false"))
            .join("\n")
    );
    assert_eq!(
        report.cause("exits", "failure"),
        "ended the process with exit code 0"
    );
    assert_eq!(
        report.test("exits")["failures"][0]["message"],
        "ended the process with exit code 0, after:\nno config"
    );
    assert_eq!(report.cause("hangs", "failure"), "timed out after 1s");
    assert_eq!(report.cause("overflows", "failure"), "stack overflow");
    project
        .run("cargo locarray test hangs --timeout 1 --no-confirm")
        .exits(3)
        .says("is still running after 1s");
}

#[test]
fn extra_rows_run_where_and_as_cargo_runs_them() {
    let source = r#"
        #[locarray::locating_test(factors = { n: 0..3 })]
        fn reads(n: u8, a: bool, _b: bool) {
            assert!(std::path::Path::new("build.rs").exists());
            for name in ["FROM_SCRIPT", "FROM_CONFIG", "OUT_DIR", "CARGO_PKG_NAME"] {
                std::env::var(name).unwrap();
            }
            assert!(n != 1 || a);
        }"#;
    let project = Project::new("environment", source);
    project.write(
        "build.rs",
        r#"fn main() { println!("cargo::rustc-env=FROM_SCRIPT=1") }"#,
    );
    project
        .write(".cargo/config.toml", "[env]\nFROM_CONFIG = \"1\"")
        .run("cargo test")
        .exits(101);
    let mut confirm = project.command("cargo locarray diagnose --confirm --format json");
    confirm
        .current_dir(project.root.join("src"))
        .env_remove("CARGO_PKG_NAME");
    assert_eq!(
        crate::project::Ran::of(&mut confirm).summary(),
        "reads located: confirmed a=false n=1"
    );

    project.run("cargo test").exits(101);
    project
        .edit("src/lib.rs", "n != 1", "n != 2")
        .run("cargo test --no-run")
        .exits(0);
    project
        .run("cargo locarray diagnose --confirm")
        .says("suspected cause")
        .says("would not be of the same build");
}

#[test]
fn constraints_hold_in_extra_rows_and_the_whole_class_is_named() {
    let source = r#"
        #[locarray::locating_test(
            factors = { os: ["mac", "linux", "bsd"], gpu: ["metal", "cuda", "none", "old"] },
            constraints = [if os == "mac" { gpu == "metal" } else { gpu != "metal" }, gpu != "old"],
        )]
        fn draws(os: &str, gpu: &str, fast: bool, _big: bool) {
            if (os == "mac") != (gpu == "metal") { std::process::abort() }
            assert!(!(gpu == "metal" && fast));
        }"#;
    let ran = Project::new("constrained", source)
        .run("cargo locarray test")
        .exits(1);
    let ran = ran
        .says("confirmed cause: os = \"mac\" and fast = true")
        .says("indistinguishable from: gpu = \"metal\" and fast = true");
    assert_eq!(
        ran.says("the constraints allow no row with gpu = \"old\"")
            .out
            .matches("confirmed cause")
            .count(),
        1
    );
}
