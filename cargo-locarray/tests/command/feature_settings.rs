//! The flags and the manifests' keys that choose what `features` builds.

use crate::project::Project;

const FEATURES: &str = r#"
    [features]
    default = ["std"]
    std = []
    aa = []
    bb = []
    cc = []"#;

/// The command of each build.
#[track_caller]
fn planned(project: &Project, flags: &str) -> Vec<String> {
    let ran = project
        .run(&format!("cargo locarray features --dry-run {flags}"))
        .exits(0);
    assert!(!ran.out.is_empty());
    ran.out.lines().map(Into::into).collect()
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
    let project = Project::plain("settings", rest, "");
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

#[test]
fn features_are_kept_on_left_out_and_required() {
    let project = Project::plain("kept_on", FEATURES, "");
    let by_flags = planned(&project, "-F std --include-features aa,bb --requires aa=bb");
    assert_eq!(
        by_flags,
        ["std", "aa,bb,std", "bb,std"]
            .map(|set| format!("cargo check --no-default-features --features {set}"))
    );

    let keys = r#"
        [package.metadata.locarray]
        features = ["std"]
        include-features = ["aa", "bb"]
        requires = { aa = ["bb"] }"#;
    let project = Project::plain("kept_on", &format!("{FEATURES}{keys}"), "");
    assert_eq!(planned(&project, ""), by_flags);
}

#[test]
fn an_exact_set_is_built_or_refused() {
    let project = Project::plain("exact_set", FEATURES, "");
    assert_eq!(
        planned(
            &project,
            "--small-array --must-build aa,cc --must-build default,bb"
        )[..2],
        [
            "cargo check --no-default-features --features aa,cc",
            "cargo check --features bb"
        ]
    );
    for (flags, reason) in [
        ("--exclude-features cc", "`cc` is left out"),
        ("--requires aa=bb", "aa requires bb"),
    ] {
        project
            .run(&format!(
                "cargo locarray features --must-build aa,cc {flags}"
            ))
            .exits(2)
            .says(reason);
    }
}

#[test]
fn the_flags_of_cargo_reach_each_build() {
    let project = Project::plain("cargo_flags", FEATURES, "");
    assert_eq!(
        planned(
            &project,
            "--lib --release --target t --offline -- clippy -- -D warnings"
        )[1],
        "cargo clippy --lib --release --target t --offline -- -D warnings"
    );
    project
        .run("cargo locarray features -- check -Faa")
        .exits(2)
        .says("each build chooses its own");
}

#[test]
fn a_workspace_has_settings_and_leaves_packages_out() {
    let project = Project::folder("several");
    project
        .write(
            "Cargo.toml",
            "[workspace]\nresolver = \"2\"\nmembers = [\"core\", \"app\", \"private\"]\n\
                              [workspace.metadata.locarray]\nexclude-features = [\"cc\"]",
        )
        .member(
            "core",
            "core",
            &format!("version = \"1.0.0\"{FEATURES}"),
            "",
        )
        .member("app", "app", "version = \"1.0.0\"", "")
        .member(
            "private",
            "private",
            "version = \"1.0.0\"\npublish = false",
            "",
        );
    let all = planned(&project, "--workspace").concat();
    assert!(all.contains("-p app") && all.contains("-p private") && !all.contains("cc"));

    let by_flags = planned(&project, "--workspace --exclude app --ignore-private");
    assert!(by_flags.iter().all(|command| command.contains("-p core")));
    project.edit(
        "Cargo.toml",
        "locarray]",
        "locarray]\nexclude = [\"app\"]\nignore-private = true",
    );
    assert_eq!(planned(&project, "--workspace"), by_flags);
    assert_eq!(planned(&project, "-p app"), ["cargo check -p app"]);
}

#[test]
fn mistakes_name_their_place() {
    let mistakes = [
        ("package", "features = [\"sdt\"]", "did you mean `std`?"),
        ("package", "small-array = 1", "small-array: invalid type"),
        ("package", "requires = [\"aa\", \"bb\"]", "must be a table"),
        ("package", "exclude = [\"aa\"]", "write `exclude-features`"),
        (
            "workspace",
            "requires = { aa = \"dd\" }",
            "requires: there is no feature `dd`",
        ),
    ];
    for (table, keys, reason) in mistakes {
        let table = format!("[{table}.metadata.locarray]");
        Project::plain("mistaken", &format!("{FEATURES}\n{table}\n{keys}"), "")
            .run("cargo locarray features")
            .exits(2)
            .says(&table)
            .says(reason);
    }
    Project::plain("mistaken", FEATURES, "")
        .run("cargo locarray features --features aa,bb --mutually-exclusive-features aa,bb")
        .exits(2)
        .says("mutually exclusive: aa,bb");
}

/// A workspace in which `one` has [`FEATURES`], and `two` has `xx` and `yy`.
fn two_packages(name: &str) -> Project {
    let project = Project::folder(name);
    let manifest = "[workspace]\nresolver = \"2\"\nmembers = [\"one\", \"two\"]";
    project
        .write("Cargo.toml", manifest)
        .member("one", "one", FEATURES, "")
        .member("two", "two", "[features]\nxx = []\nyy = []", "");
    project
}

#[test]
fn a_package_with_none_of_the_included_features_keeps_all_of_its_own() {
    let project = two_packages("included_elsewhere");
    let mut expected = planned(&project, "-p one --include-features aa,bb");
    expected.extend(planned(&project, "-p two"));
    assert_eq!(
        planned(&project, "--workspace --include-features aa,bb"),
        expected
    );
}

#[test]
fn a_rule_that_applies_to_no_package_gets_a_warning() {
    let project = two_packages("split_rules");
    let plan = "cargo locarray features --workspace --dry-run";
    for (key, split, whole) in [
        ("requires", "aa=bb,xx", "aa=bb|xx"),
        ("group-features", "aa,xx", "aa,bb,xx"),
        ("mutually-exclusive-features", "aa,xx", "aa,bb,xx"),
    ] {
        project
            .run(&format!("{plan} --{key} {split}"))
            .says(&format!("{key}: `"))
            .says("has no effect");
        project
            .run(&format!("{plan} --{key} {whole}"))
            .exits(0)
            .never_says("warning");
    }
}

#[test]
fn flags_that_only_cargo_hack_has_name_what_takes_their_place() {
    let project = Project::plain("hack_flags", FEATURES, "");
    for (flags, remedy) in [
        ("--feature-powerset --depth 2", "--strength"),
        ("--feature-powerset", "--full"),
        ("--optional-deps", "--exclude-features"),
    ] {
        project
            .run(&format!("cargo locarray features {flags}"))
            .exits(2)
            .says(remedy);
    }
}
