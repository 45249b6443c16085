//! Whole outputs, held as snapshots. Review a change to one as a change to the product.
//!
//! `INSTA_UPDATE=always cargo test -p cargo-locarray snapshots` writes them again.

use crate::conditions;
use crate::project::{PRINTER, Project, Ran, checkout};

/// Two factors of two values and two of three, for tables of results and for `exec`.
const MODEL: &str = "\
Os: linux, mac
Cache: off, on
Codec: none, gzip, zstd
Level: 1, 6, 9
";

const COMMANDS: [&str; 10] = [
    "diagnose",
    "test",
    "list",
    "show",
    "pin",
    "generate",
    "verify",
    "exec",
    "features",
    "completions",
];

/// Compares the report that `command` prints, in each format, with the snapshots `NAME_FORMAT`.
fn assert_reports(project: &Project, name: &str, command: &str, exit_code: i32) {
    let (before, after) = match command.split_once(" -- ") {
        Some((before, after)) => (before, format!(" -- {after}")),
        None => (command, String::new()),
    };
    for format in ["human", "json", "markdown", "html"] {
        let line = format!("GITHUB_ACTIONS=true {before} --format {format}{after}");
        let ran = project.run(&line).exits(exit_code);
        insta::assert_snapshot!(format!("{name}_{format}"), portable(&ran.out, project));

        if format == "human" {
            let annotations: Vec<&str> = ran
                .err
                .lines()
                .filter(|line| line.starts_with("::"))
                .collect();
            let annotations = portable(&annotations.join("\n"), project);
            insta::assert_snapshot!(format!("{name}_annotations"), annotations);
        }
    }
}

/// Drops the project's path, and the style sheet, which would fill every HTML snapshot.
fn portable(report: &str, project: &Project) -> String {
    report
        .replace(project.root.to_str().unwrap(), "PROJECT")
        .replace(include_str!("../../src/report/page.css"), "")
}

/// Snapshots the diagnosis of `MODEL`'s array, where `outcome_of` fills in each row's line.
fn assert_table_reports(name: &str, exit_code: i32, outcome_of: fn(&str) -> &str) {
    let project = Project::folder(&format!("snapshot_{name}"));
    project.write("m.pict", MODEL);
    let array = project.run("cargo locarray generate m.pict").exits(0).out;

    let mut table = String::from("Os,Cache,Codec,Level,outcome,failure\n");
    for row in array.lines().skip(1) {
        table += &format!("{row},{}\n", outcome_of(row));
    }
    project.write("r.csv", &table);

    let command = "cargo locarray diagnose --model m.pict --results r.csv";
    assert_reports(&project, name, command, exit_code);
}

#[test]
fn help_of_every_command() {
    let project = Project::folder("snapshot_help");
    let overview = project.run("cargo locarray --help").exits(0).out;
    insta::assert_snapshot!("help", overview);

    for command in COMMANDS {
        let help = project
            .run(&format!("cargo locarray {command} --help"))
            .exits(0)
            .out;
        insta::assert_snapshot!(format!("help_{command}"), help);
    }
}

#[test]
fn reports_of_a_locating_test() {
    let project = Project::new("snapshot_printer", PRINTER);
    assert_reports(&project, "confirmed", "cargo locarray test", 1);

    project.run("cargo test").exits(101);
    assert_reports(&project, "suspected", "cargo locarray diagnose", 1);
    assert_reports(&project, "passed", "BUG=none cargo locarray test", 0);

    insta::assert_snapshot!(
        "list_human",
        project.run("cargo locarray list").exits(0).out
    );
    let list = project
        .run("cargo locarray list --format json")
        .exits(0)
        .out;
    insta::assert_snapshot!("list_json", list);
}

#[test]
fn reports_of_rival_explanations() {
    assert_table_reports("ambiguous", 3, |row| {
        if row == "mac,off,none,9" {
            "fail,bad checksum"
        } else if row == "linux,off,gzip,1" {
            "fail,bad header"
        } else {
            "pass,"
        }
    });
}

#[test]
fn reports_of_a_bug_of_several_conditions() {
    let project = conditions::full_table("snapshot_conditions", conditions::wraps);
    assert_reports(&project, "conditions", conditions::DIAGNOSE, 1);
}

#[test]
fn reports_of_a_test_that_always_fails() {
    assert_table_reports("unexplained", 3, |_| "fail,no such file");
}

#[test]
fn reports_of_flaky_and_unknown_rows() {
    assert_table_reports("flaky", 3, |row| {
        if row.contains("zstd,9") {
            "flaky,connection reset"
        } else if row.contains("none,1") {
            ","
        } else if row.contains("on,gzip") {
            "crash,"
        } else {
            "pass,"
        }
    });
}

#[cfg(unix)]
#[test]
fn reports_of_exec() {
    let project = Project::folder("snapshot_exec");
    let script = r#"[ "$1$2" != zstd9 ] || { echo "window too large"; exit 2; }"#;
    project.write("m.pict", MODEL).write("s.sh", script);
    let command = "cargo locarray exec m.pict -- sh s.sh {Codec} {Level}";
    assert_reports(&project, "exec", command, 1);
}

#[test]
fn reports_of_features() {
    let project = Project::folder("snapshot_features");
    let manifest = "[workspace]\n[package]\nname = \"gated\"\nedition = \"2024\"\n\
                    [features]\nalloc = []\nreport = []\nstd = [\"alloc\"]";
    let source = r#"#[cfg(all(feature = "report", not(feature = "alloc")))]
                    compile_error!("needs alloc");"#;
    project
        .write("Cargo.toml", manifest)
        .write("src/lib.rs", source);
    assert_reports(
        &project,
        "features",
        "CARGO_TARGET_DIR=out cargo locarray features",
        1,
    );
}

#[test]
fn arrays_in_every_format() {
    let project = Project::folder("snapshot_arrays");
    project.write("m.pict", MODEL);
    for format in ["table", "csv", "tsv", "json"] {
        let ran = project.run(&format!("cargo locarray generate m.pict --format {format}"));
        insta::assert_snapshot!(format!("array_{format}"), ran.exits(0).out);
    }

    project.write("a.csv", "f1,f2,f3\n0,0,0\n1,1,1\n0,1,1\n");
    let ran = project
        .run("cargo locarray verify --shape 2^3 a.csv")
        .exits(1);
    insta::assert_snapshot!("verify", ran.out);
}

#[test]
fn the_readme_shows_what_its_example_prints() {
    let project = Project::folder("snapshot_readme");
    let run_in_checkout = |line: &str| {
        let mut command = project.command(line);
        command.current_dir(checkout());
        command.env("LOCARRAY_RECORD_DIR", project.root.join("records"));
        Ran::of(&mut command)
    };
    run_in_checkout("cargo test -p locarray-examples --test printer").exits(101);
    let report = run_in_checkout("cargo locarray diagnose").exits(1).out;
    insta::assert_snapshot!("readme", report);

    let readme = std::fs::read_to_string(checkout().join("README.md")).unwrap();
    let (_, rest) = readme.split_once("$ cargo locarray diagnose\n").unwrap();
    let (sample, _) = rest.split_once("```").unwrap();
    assert!(sample.contains("cause"), "{sample}");
    assert!(report.starts_with(sample), "{report}");
}
