//! `features`, on crates with no dependencies from a registry.

use crate::project::{Project, Ran};

fn builds(report: &Ran) -> u64 {
    ["rows", "extra_runs"]
        .iter()
        .map(|field| report.tests()[0][field].as_u64().unwrap())
        .sum()
}

fn independent_features(count: usize) -> String {
    (1..=count)
        .map(|number| format!("f{number} = []\n"))
        .collect()
}

/// A package with the features `f1`, `f2` and so on, of which `f1` and `f2` are the defaults.
fn package_that_fails_when(name: &str, count: usize, condition: &str) -> Project {
    let features = independent_features(count);
    let features = format!("[features]\ndefault = [\"f1\", \"f2\"]\n{features}");
    let source = format!("#[cfg({condition})]\npub use missing::Thing;");
    Project::plain(name, &features, &source)
}

#[test]
fn twenty_features_take_few_builds() {
    let plain = independent_features(12);
    let features = format!(
        "[features]\n{plain}default = [\"std\", \"f1\"]\nalloc = []\nstd = [\"alloc\"]\nserde = []\n\
         json = [\"serde\", \"alloc\"]\nnet = [\"std\"]\ntls = [\"net\", \"f2\"]\nfull = [\"json\", \"tls\"]"
    );
    let project = Project::plain("twenty", &features, "");
    let passing = project
        .run("cargo locarray features --format json")
        .exits(0);
    assert!(builds(&passing) <= 33, "{}", builds(&passing));

    let manifest = project.read("Cargo.toml");
    project.write(
        "src/lib.rs",
        r#"#[cfg(all(feature = "serde", not(feature = "std")))] use missing::Thing;"#,
    );
    let failing = project
        .run("cargo locarray features --format json")
        .exits(1);
    assert_eq!(
        failing.summary(),
        "twenty located: confirmed serde=on std=off"
    );
    assert!(builds(&failing) <= 45, "{}", builds(&failing));
    assert_eq!(
        failing.cause("twenty", "reproduce"),
        "cargo check --no-default-features --features serde"
    );
    project
        .run(&failing.cause("twenty", "reproduce"))
        .exits(101);
    project
        .run("cargo locarray features --no-confirm")
        .says("fails when `serde` is on and `std` is off")
        .says("error[E0432]");
    assert_eq!(project.read("Cargo.toml"), manifest);
}

#[test]
fn no_features_or_one_just_work_and_tests_can_be_run() {
    let project = Project::plain(
        "few_features",
        "",
        r#"#[test] fn works() { assert!(!cfg!(feature = "only")) }"#,
    );
    project
        .run("cargo locarray features")
        .exits(0)
        .says("1 build passed");
    project.edit("Cargo.toml", "2024\"", "2024\"\n[features]\nonly = []");
    project
        .run("cargo locarray features -- test --lib -- --quiet")
        .exits(1)
        .says("fails when `only` is on")
        .says("test works failed");
    project
        .run("cargo locarray features -- chekc")
        .exits(2)
        .says("no command `chekc`");
    project
        .run("cargo locarray features --exclude-features onyl")
        .exits(2)
        .says("did you mean `only`?");
}

#[test]
fn twenty_independent_features_take_at_most_33_builds() {
    let features = format!("[features]\n{}", independent_features(20));
    let project = Project::plain("independent", &features, "");
    let builds = project.run("cargo locarray features --dry-run").exits(0);
    assert!(builds.out.lines().count() <= 33, "{}", builds.out);
}

#[test]
fn the_likeliest_failures_go_first_and_each_build_gets_a_line() {
    let others = r#"any(feature = "f1", feature = "f2", feature = "f3", feature = "f4")"#;
    let condition = format!(r#"all(feature = "f5", not({others}))"#);
    let project = package_that_fails_when("lonely", 6, &condition);
    let report = project
        .run("cargo locarray features --format json")
        .exits(1);

    let lines: Vec<&str> = report.err.lines().skip(1).collect();
    assert_eq!(
        lines[..4],
        [
            "lonely: row_01 passed --no-default-features",
            "lonely: row_02 passed",
            "lonely: row_03 passed --features f3,f4,f5,f6",
            "lonely: row_04 passed --no-default-features --features f1",
        ]
    );
    assert_eq!(lines.len() as u64, builds(&report));
    assert_eq!(
        report.cause("lonely", "reproduce"),
        "cargo check --no-default-features --features f5"
    );
}

#[test]
fn a_package_that_never_builds_is_reported_at_once() {
    let project = package_that_fails_when("never_builds", 3, "all()");
    project
        .run("cargo locarray features")
        .exits(3)
        .says("3 of 3 builds failed\n")
        .says("--keep-going")
        .says("pub use missing::Thing;");
    let whole = project.run("cargo locarray features --keep-going --no-confirm --format json");
    assert!(builds(&whole) > 3);
}

#[test]
fn the_error_is_shown_in_every_message_format() {
    let project = package_that_fails_when("formats", 2, r#"not(feature = "f1")"#);
    let run = |flags: &str| {
        project
            .run(&format!("cargo locarray features --no-confirm {flags}"))
            .exits(1)
            .says("src/lib.rs:2")
            .says("error[E0432]: unresolved import `missing`")
    };
    run("").says("2 | pub use missing::Thing;");
    run("--message-format json").says("2 | pub use missing::Thing;");
    run("-- check --message-format=short");
}

#[test]
fn the_small_array_is_the_released_one_and_the_default_for_many_features() {
    let project = package_that_fails_when("small_array", 4, "any()");
    let small = project.run("cargo locarray features --small-array --dry-run");
    let flags = small
        .out
        .replace("cargo check", "")
        .replace("--no-default-features", "-n")
        .replace("--features ", "");
    assert_eq!(
        Vec::from_iter(flags.lines().map(str::trim)),
        [
            "-n f4",
            "-n f3",
            "-n f2",
            "-n f2,f3,f4",
            "-n f1,f3,f4",
            "-n f1,f2",
            "f4",
            "f3",
            "f3,f4"
        ]
    );

    let features = format!("[features]\n{}", independent_features(101));
    let project = Project::plain("many_features", &features, "");
    let dry_run = "cargo locarray features --dry-run --array covering --strength 1";
    let small = project.run(dry_run).says("only the small array is built");
    assert_eq!(small.out.lines().count(), 2);
    let whole = project.run(&format!("{dry_run} --each-feature"));
    assert_eq!(whole.out.lines().count(), 103);
}

#[test]
fn a_dry_run_gives_a_job_matrix_that_partitions_share_out() {
    let project = package_that_fails_when("job_matrix", 4, "any()");
    let commands = |flags: &str| {
        let plan = project.run(&format!(
            "cargo locarray features --dry-run --format json {flags}"
        ));
        let runs = plan.json()["runs"].as_array().unwrap().clone();
        Vec::from_iter(runs.iter().map(|run| run["command"].to_string()))
    };
    let mut whole = commands("");
    let mut shares = ["1/3", "2/3", "3/3"]
        .map(|share| commands(&format!("--partition {share}")))
        .concat();
    whole.sort();
    shares.sort();
    assert_eq!(shares, whole);

    let plan = project.run("cargo locarray features --dry-run --format json");
    let first = &plan.json()["runs"][0];
    assert_eq!(first["name"], "job_matrix");
    assert_eq!(first["flags"], "--no-default-features");
    assert_eq!(first["values"]["f1"], "off");
}

#[test]
fn partitions_join_into_one_diagnosis() {
    let condition = r#"all(feature = "f3", not(feature = "f1"))"#;
    let project = package_that_fails_when("joined_builds", 4, condition);
    for number in 1..=2 {
        project.run(&format!(
            "cargo locarray features --partition {number}/2 --output-dir out-{number}"
        ));
    }
    let join = "cargo locarray diagnose --records out-1 out-2";
    let report = project.run(&format!("{join} --format json")).exits(1);
    assert_eq!(
        report.summary(),
        "joined_builds located: confirmed f1=off f3=on"
    );
    project.run(join).says("2 | pub use missing::Thing;");
}

#[test]
fn a_partition_passes_by_itself_and_a_join_needs_all() {
    // The one build of the package without features falls to a single partition.
    let project = package_that_fails_when("green_shares", 2, "any()");
    project
        .edit(
            "Cargo.toml",
            "[workspace]",
            "[workspace]\nmembers = [\"bare\"]",
        )
        .member("bare", "green_bare", "", "");
    for number in 1..=2 {
        let flags = format!("--workspace --partition {number}/2 --output-dir out-{number}");
        project
            .run(&format!("cargo locarray features {flags}"))
            .exits(0)
            .says(&format!("partition {number}/2 has"));
    }
    let join = "cargo locarray diagnose --records";
    project.run(&format!("{join} out-1 out-2")).exits(0);
    project
        .run(&format!("{join} out-2"))
        .exits(3)
        .says("did not run");
}

#[test]
fn partitions_of_the_full_matrix_build_each_row_once() {
    let project = package_that_fails_when("full_shares", 4, "any()");
    let mut builds = 0;
    for number in 1..=2 {
        let flags = format!("--full --partition {number}/2 --output-dir out-{number}");
        let ran = project
            .run(&format!("cargo locarray features {flags}"))
            .exits(0);
        builds += ran.err.matches(" passed").count();
    }
    assert_eq!(builds, 20);
    project
        .run("cargo locarray diagnose --records out-1 out-2")
        .exits(0)
        .says("all 20 builds passed");
}
