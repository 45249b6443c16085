//! `features` shows a feature as on exactly when cargo switches it on.

use crate::project::Project;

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
    let project = Project::plain("enabling", rest, "");
    for name in ["implicit", "hidden"] {
        project.write(
            &format!("{name}/Cargo.toml"),
            &format!("[package]\nname = {name:?}\nedition = \"2024\"\n[features]\nx = []"),
        );
        project.write(&format!("{name}/src/lib.rs"), "");
    }
    let commands = project
        .run("cargo locarray features --dry-run")
        .exits(0)
        .out;
    let has = |line: &str, names: &[&str]| names.iter().all(|name| line.contains(name));
    assert!(
        !commands.contains("hidden")
            && !commands
                .lines()
                .any(|line| has(line, &["implicit", "strong"]))
    );
    assert!(
        commands
            .lines()
            .any(|line| has(line, &["implicit", "weak"]))
    );
    assert_eq!(
        project
            .run("cargo locarray features --workspace --format json")
            .exits(0)
            .tests()
            .len(),
        3
    );
}

#[test]
fn a_dependency_of_another_platform_enables_its_feature_only_under_resolver_1() {
    let rest = r#"
        resolver = "2"
        [features]
        wasm = ["glue/x"]
        api = []
        [target.'cfg(target_arch = "wasm32")'.dependencies]
        glue = { path = "glue", optional = true }"#;
    let source =
        r#"#[cfg(all(feature = "api", not(feature = "glue")))] compile_error!("no glue");"#;
    let project = Project::plain("platforms", rest, source);
    project.member("glue", "glue", "[features]\nx = []", "");

    let report = project
        .run("cargo locarray features --format json")
        .exits(1);
    assert_eq!(
        report.summary(),
        "platforms located: confirmed api=on glue=off"
    );

    let builds_wasm_without_glue = |flags: &str| {
        let plan = project.run(&format!(
            "cargo locarray features --dry-run --format json {flags}"
        ));
        let runs = plan.json()["runs"].as_array().unwrap().clone();
        runs.iter()
            .any(|run| run["values"]["wasm"] == "on" && run["values"]["glue"] == "off")
    };
    assert!(builds_wasm_without_glue(""));
    assert!(!builds_wasm_without_glue("--target wasm32-unknown-unknown"));
    assert!(!builds_wasm_without_glue(
        "-- check --target=wasm32-unknown-unknown"
    ));
    project.edit("Cargo.toml", r#"resolver = "2""#, r#"resolver = "1""#);
    assert!(!builds_wasm_without_glue(""));
}

#[cfg(unix)]
#[test]
fn dev_dependencies_under_resolver_1_are_named_or_left_out() {
    let rest = r#"
        resolver = "1"
        [features]
        api = []
        unrelated = ["only-tests/x"]
        [dependencies]
        helper = { path = "../helper" }
        [dev-dependencies]
        helper = { path = "../helper", features = ["x"] }
        only-tests = { path = "../only-tests" }
        [workspace]"#;
    let project = Project::folder("leaky");
    let has_x = "[features]\nx = []\n[workspace]";
    project
        .member(
            "app",
            "leaky",
            rest,
            r#"#[cfg(feature = "api")] pub use helper::x;"#,
        )
        .member(
            "helper",
            "helper",
            has_x,
            r#"#[cfg(feature = "x")] pub fn x() {}"#,
        )
        .member("only-tests", "only-tests", has_x, "");
    let features = "cargo locarray features --manifest-path app/Cargo.toml";

    project
        .run(features)
        .exits(0)
        .says("its dev-dependencies switch on `helper/x`")
        .says("--no-dev-deps");

    let own_files = || ["app/Cargo.toml", "app/Cargo.lock"].map(|path| project.read(path));
    let before = own_files();
    let report = project
        .run(&format!("{features} --no-dev-deps --locked --format json"))
        .exits(1)
        .never_says("warning");
    assert_eq!(report.summary(), "leaky located: confirmed api=on");
    assert_eq!(own_files(), before);
    project
        .paste(&report.cause("leaky", "reproduce"))
        .says("E0432");

    project
        .run(&format!("{features} --no-dev-deps -- test"))
        .exits(2)
        .says("need dev-dependencies");
    project
        .run(&format!("{features} --no-dev-deps --dry-run --format json"))
        .exits(2)
        .says("--partition");
}

#[test]
fn features_that_a_cycle_keeps_on_are_named_and_are_no_factors() {
    let rest = r#"
        [features]
        default = ["std"]
        std = []
        api = []
        [dev-dependencies]
        cyclic = { path = "." }"#;
    let project = Project::plain("cyclic", rest, "");
    let plan = "cargo locarray features --dry-run --format json";

    let testing = project
        .run(&format!("{plan} -- test --lib"))
        .says("a dev-dependency depends on this package in turn, and keeps `default`, `std` on");
    assert_eq!(
        testing.json()["runs"][0]["values"].to_string(),
        r#"{"api":"off"}"#
    );

    let checking = project.run(plan).never_says("warning");
    assert_eq!(checking.json()["runs"][0]["values"]["std"], "off");
}

#[test]
fn what_dev_dependencies_switch_on_in_a_build_of_tests_is_named() {
    let rest = r#"
        [features]
        api = []
        [dependencies]
        helper = { path = "helper" }
        [dev-dependencies]
        helper = { path = "helper", features = ["x"] }"#;
    let project = Project::plain("hidden_by_tests", rest, "");
    project.member("helper", "helper", "[features]\nx = []", "");
    let plan = "cargo locarray features --dry-run";

    for flags in ["--all-targets", "-- test"] {
        project
            .run(&format!("{plan} {flags}"))
            .says("its dev-dependencies switch on `helper/x`")
            .says("`check`");
    }
    project.run(plan).exits(0).never_says("warning");
}
