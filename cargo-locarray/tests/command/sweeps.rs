//! `--full`, `--cover` and `--explore` on locating tests: which rows run, and what is said of them.

use crate::project::{Project, Ran};
use std::collections::HashSet;

const TEST: &str = "cargo locarray test --format json";

/// 243 rows, of which 216 are valid. Each run of a row adds a line to the file `ran`. `BUG` has the
/// digits of the rows that fail, with a dot for any digit.
const DIGITS: &str = r#"
#[locarray::locating_test(
    factors = { a: 0..3, b: 0..3, c: 0..3, d: 0..3, e: 0..3 },
    constraints = [!(a == 0 && b == 0)],
)]
fn digits(a: u8, b: u8, c: u8, d: u8, e: u8) {
    use std::io::Write;
    let row = format!("{a}{b}{c}{d}{e}");
    let mut ran = std::fs::File::options().create(true).append(true).open("ran").unwrap();
    ran.write_all(format!("{row}\n").as_bytes()).unwrap();

    let bug = std::env::var("BUG").unwrap_or("-".into());
    let is_hit = bug.chars().zip(row.chars()).all(|(bug, digit)| bug == '.' || bug == digit);
    assert!(!is_hit, "wrong digits");
}
"#;

/// `2^60`, with an empty body.
fn huge_test() -> String {
    let parameters: Vec<String> = (0..60).map(|n| format!("_f{n}: bool")).collect();
    format!(
        "#[locarray::locating_test] fn huge({}) {{}}",
        parameters.join(", ")
    )
}

/// The rows that have run since the last call.
fn take_rows(project: &Project) -> Vec<String> {
    let rows = project.read("ran").lines().map(String::from).collect();
    project.write("ran", "");
    rows
}

fn distinct(rows: &[String]) -> usize {
    rows.iter().collect::<HashSet<_>>().len()
}

/// A valid row of [`DIGITS`] that is not in its array.
fn row_outside_array(project: &Project) -> String {
    project.run("cargo test").exits(0);
    let array = take_rows(project);
    let candidates = ["21021", "12102", "22110"];
    let outside = candidates
        .into_iter()
        .find(|row| !array.iter().any(|known| known == row));
    outside.unwrap().into()
}

/// The summary of [`DIGITS`] where just the row `bug` fails.
fn summary_of_one_row(bug: &str) -> String {
    let values: Vec<String> = "abcde"
        .chars()
        .zip(bug.chars())
        .map(|(name, digit)| format!("{name}={digit}"))
        .collect();
    format!("digits located: confirmed {}", values.join(" "))
}

#[test]
fn full_runs_each_valid_row_once() {
    let project = Project::new("sweep_full", DIGITS);
    project
        .run("cargo locarray test --full")
        .exits(0)
        .says("digits (src/lib.rs:2): all 216 rows passed");
    let rows = take_rows(&project);
    assert_eq!((rows.len(), distinct(&rows)), (216, 216));
    assert!(!rows.iter().any(|row| row.starts_with("00")));

    let test = project
        .run("cargo locarray diagnose --full --format json")
        .exits(0)
        .test("digits");
    let array = test["rows"].as_u64().unwrap();
    let rows_again = take_rows(&project).len() as u64;
    assert_eq!(
        rows_again,
        216 - array,
        "an earlier pass is not taken for a new one"
    );
    assert_eq!(test["exhaustive"], true);
    assert_eq!(test["covered_strength"], 5);
    assert_eq!(test["extra_runs"], 216 - array);
}

#[test]
fn cover_puts_every_interaction_in_a_row() {
    let project = Project::new("sweep_cover", DIGITS);
    let report = project.run("cargo locarray test --cover 3").exits(0);
    let rows = take_rows(&project);
    report.says(&format!(
        "every 3-way interaction passed, in {} rows",
        rows.len()
    ));
    assert_eq!(distinct(&rows), rows.len());
    assert!(rows.len() < 70, "{} rows", rows.len());

    let mut triples = HashSet::new();
    for row in &rows {
        let digits = row.as_bytes();
        for first in 0..5 {
            for second in first + 1..5 {
                for third in second + 1..5 {
                    triples.insert([first, second, third].map(|factor| (factor, digits[factor])));
                }
            }
        }
    }
    // Ten sets of factors with 27 triples each, less the nine that hold the forbidden pair.
    assert_eq!(triples.len(), 10 * 27 - 9);

    project
        .run("cargo locarray diagnose --explore 60")
        .exits(0)
        .says("all 216 rows passed");
    let explored = take_rows(&project);
    assert_eq!(distinct(&explored), explored.len());
    assert_eq!(distinct(&[rows, explored].concat()), 216);
}

#[test]
fn a_bug_in_one_row_is_named_and_remembered() {
    let project = Project::new("sweep_one_row", DIGITS);
    let bug = row_outside_array(&project);
    project.run(&format!("BUG={bug} {TEST}")).exits(0);

    let expected = summary_of_one_row(&bug);
    let report = project.run(&format!("BUG={bug} {TEST} --full")).exits(1);
    assert_eq!(report.summary(), expected);
    assert!(report.cause("digits", "include").starts_with("{ a: "));
    let mut reproduce = project.command(&format!("BUG={bug} sh -c"));
    Ran::of(reproduce.arg(report.cause("digits", "reproduce")))
        .exits(101)
        .says("wrong digits");

    take_rows(&project);
    let again = project
        .run("cargo locarray diagnose --format json")
        .exits(1);
    assert_eq!(again.summary(), expected);
    assert_eq!(take_rows(&project).len(), 0);
}

#[test]
fn confirming_runs_a_quick_matrix_whole_unless_runs_are_limited() {
    let project = Project::new("sweep_unasked", DIGITS);
    let expected = "digits located: confirmed c=1 e=2";
    let limited = project
        .run(&format!("BUG=..1.2 {TEST} --max-runs 40"))
        .exits(1);
    assert_eq!(limited.summary(), expected);
    assert!(limited.test("digits")["extra_runs"].as_u64().unwrap() <= 40);

    // What is remembered is the confirmed answer, and not the array's suspect.
    let remembered = project
        .run("cargo locarray diagnose --format json")
        .exits(1);
    assert_eq!(remembered.summary(), expected);

    let whole = project.run(&format!("BUG=..1.2 {TEST}")).exits(1);
    assert_eq!(whole.summary(), expected);
    assert_eq!(whole.test("digits")["exhaustive"], true);

    let remembered = project.run("cargo locarray diagnose --format json");
    assert_eq!(remembered.exits(1).out, whole.out);
}

#[test]
fn partitions_share_the_rows_and_their_records_join() {
    let project = Project::new("sweep_partition", DIGITS);
    let bug = row_outside_array(&project);
    let run_partition = |variables: &str, number: usize| {
        let records = project.root.join(format!("records-{number}"));
        let _ = std::fs::remove_dir_all(&records);
        let mut command = project.command(&format!(
            "{variables} {TEST} --no-confirm --full --partition {number}/2"
        ));
        Ran::of(command.env("LOCARRAY_RECORD_DIR", records))
    };

    let array_rows = run_partition("", 1).exits(0).test("digits")["rows"]
        .as_u64()
        .unwrap() as usize;
    run_partition("", 2).exits(0);
    let rows = take_rows(&project);
    assert_eq!((distinct(&rows), rows.len()), (216, 216 + array_rows));
    project
        .run("cargo locarray diagnose --records records-1 records-2")
        .exits(0)
        .says("all 216 rows passed");
    project
        .run("cargo locarray diagnose --records records-1")
        .exits(3)
        .says("partition 2/2 is missing")
        .never_says("confirm:");

    let codes = [1, 2].map(|number| run_partition(&format!("BUG={bug}"), number).code);
    assert_eq!(codes.iter().filter(|&&code| code == Some(0)).count(), 1);
    let joined = project.run("cargo locarray diagnose --records records-1 records-2 --format json");
    let joined = joined.exits(1);
    assert_eq!(joined.summary(), summary_of_one_row(&bug));
    assert_eq!(joined.test("digits")["exhaustive"], true);
}

#[test]
fn a_huge_matrix_is_refused_and_can_be_explored() {
    let project = Project::new("sweep_huge", &huge_test());
    project
        .run("cargo locarray test --full")
        .exits(2)
        .says("about 10^18")
        .says("--explore")
        .never_says("running 1");
    project
        .run("cargo locarray test --cover 9")
        .exits(2)
        .says("--explore");

    let test = project
        .run(&format!("{TEST} --explore 1"))
        .exits(0)
        .test("huge");
    assert_eq!(test["exhaustive"], false);
    assert!(test["covered_strength"].as_u64().unwrap() >= 2);
}

#[test]
fn a_flaky_further_row_is_not_forgotten_by_confirming() {
    let fails_once = r#"assert!(!is_hit || std::fs::create_dir("failed once").is_err());"#;
    let source = DIGITS.replace(r#"assert!(!is_hit, "wrong digits");"#, fails_once);
    let project = Project::new("sweep_flaky", &source);
    let bug = row_outside_array(&project);
    project
        .run(&format!("BUG={bug} cargo locarray test --full"))
        .exits(3)
        .says("1 of all 216 rows both failed and passed");
    project
        .run("cargo locarray diagnose --confirm")
        .exits(3)
        .says("flaky");
}
