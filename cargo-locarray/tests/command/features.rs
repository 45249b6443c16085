//! `features`, on crates with no dependencies from a registry.

use crate::project::Project;

fn package(name: &str, rest: &str, source: &str) -> Project {
    let project = Project::folder(name);
    project.write(
        "Cargo.toml",
        &format!("[workspace]\n[package]\nname = {name:?}\nedition = \"2024\"\n{rest}"),
    );
    project.write("src/lib.rs", source);
    project
}

fn builds(report: &crate::project::Ran) -> u64 {
    ["rows", "extra_runs"].iter().map(|field| report.tests()[0][field].as_u64().unwrap()).sum()
}

#[test]
fn twenty_features_take_few_builds() {
    let plain: String = (1..=13).map(|number| format!("f{number} = []\n")).collect();
    let features = format!(
        "[features]\n{plain}default = [\"std\", \"f1\"]\nalloc = []\nstd = [\"alloc\"]\nserde = []\n\
         json = [\"serde\", \"alloc\"]\nnet = [\"std\"]\ntls = [\"net\", \"f2\"]\nfull = [\"json\", \"tls\"]"
    );
    let project = package("twenty", &features, "");
    let passing = project.run("cargo locarray features --format json").exits(0);
    assert!(builds(&passing) <= 25, "{}", builds(&passing));

    let manifest = project.read("Cargo.toml");
    project.write(
        "src/lib.rs",
        r#"#[cfg(all(feature = "serde", not(feature = "std")))] use missing::Thing;"#,
    );
    let failing = project.run("cargo locarray features --format json").exits(1);
    assert_eq!(failing.summary(), "twenty located: confirmed serde=on std=off");
    assert!(builds(&failing) <= 45, "{}", builds(&failing));
    assert_eq!(
        failing.cause("twenty", "reproduce"),
        "cargo check --no-default-features --features serde"
    );
    project.run(&failing.cause("twenty", "reproduce")).exits(101);
    project
        .run("cargo locarray features --resume")
        .says("fails when `serde` is on and `std` is off")
        .says("error[E0432]");
    assert_eq!(project.read("Cargo.toml"), manifest);
}

#[test]
fn no_features_or_one_just_work_and_tests_can_be_run() {
    let project =
        package("few_features", "", r#"#[test] fn works() { assert!(!cfg!(feature = "only")) }"#);
    project.run("cargo locarray features").exits(0).says("1 build passed");
    project.edit("Cargo.toml", "2024\"", "2024\"\n[features]\nonly = []");
    project
        .run("cargo locarray features -- test --lib -- --quiet")
        .exits(1)
        .says("fails when `only` is on")
        .says("test works failed");
    project.run("cargo locarray features -- chekc").exits(2).says("no command `chekc`");
    project
        .run("cargo locarray features --exclude-features onyl")
        .exits(2)
        .says("did you mean `only`?");
}

#[test]
fn what_a_feature_enables_is_read_as_cargo_defines_it() {
    let rest = r#"
        [dependencies]
        implicit = { path = "implicit", optional = true }
        hidden = { path = "hidden", optional = true }
        [features]
        strong = ["implicit/x"]
        weak = ["implicit?/x"]
        private = ["dep:hidden"]"#;
    let project = package("enabling", rest, "");
    for name in ["implicit", "hidden"] {
        project.write(
            &format!("{name}/Cargo.toml"),
            &format!("[package]\nname = {name:?}\nedition = \"2024\"\n[features]\nx = []"),
        );
        project.write(&format!("{name}/src/lib.rs"), "");
    }
    let commands = project.run("cargo locarray features --dry-run").exits(0).out;
    let has = |line: &str, names: &[&str]| names.iter().all(|name| line.contains(name));
    assert!(
        !commands.contains("hidden")
            && !commands.lines().any(|line| has(line, &["implicit", "strong"]))
    );
    assert!(commands.lines().any(|line| has(line, &["implicit", "weak"])));
    assert_eq!(
        project.run("cargo locarray features --workspace --format json").exits(0).tests().len(),
        3
    );
}

#[test]
fn settings_come_from_the_command_line_and_the_manifest() {
    let rest = r#"
        [features]
        aa = []
        bb = []
        cc = []
        dd = []
        ee = []
        uses-a = ["aa"]
        [package.metadata.locarray]
        mutually-exclusive-features = [["aa", "bb"]]
        exclude-features = ["ee"]"#;
    let project = package("settings", rest, "");
    let commands = project
        .run("cargo locarray features --dry-run --at-least-one-of aa,bb --group-features cc,dd")
        .exits(0)
        .out;
    for line in commands.lines().map(|line| line.replace("uses-a", "aa")) {
        assert!(
            line.contains("aa") != line.contains("bb")
                && line.contains("cc") == line.contains("dd"),
            "{line}"
        );
    }
    assert!(commands.contains("cc") && !commands.contains("ee"));
    project
        .edit("Cargo.toml", "exclude-features", "excluded")
        .run("cargo locarray features")
        .exits(2)
        .says("unknown field `excluded`");
}
