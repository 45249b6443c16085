//! What a user of PICT or ACTS brings along: their output, their options and their old rows.

use crate::project::{Project, Ran};
use std::fs::File;

const GENERATE: &str = "cargo locarray generate m.pict --array covering";
const VERIFY: &str = "cargo locarray verify m.pict a.tsv --array covering";

fn with_model(name: &str, model: &str) -> Project {
    let project = Project::folder(name);
    project.write("m.pict", model);
    project
}

#[test]
fn picts_output_is_written_and_read_with_its_values_as_they_are() {
    let model = "Name: \"ann\", \"\", \"open, ann\n@out: = 0, ~no | nay";
    let project = with_model("pict_output", model);
    let printed = project.run(&format!("{GENERATE} --format pict")).exits(0);
    let printed = printed.never_says("several names").out;
    assert!(printed.starts_with("Name\t@out\n"), "{printed}");
    assert!(printed.contains("\n\"\"\t= 0\n") && printed.contains("\t~nay\n"));
    project.write("a.tsv", &printed).run(VERIFY).exits(0);

    let ours = project.run(&format!("{GENERATE} --format tsv")).exits(0);
    project.write("a.tsv", &ours.out).run(VERIFY).exits(0);
}

#[test]
fn a_value_that_is_written_exactly_means_that_one() {
    let project = Project::folder("pict_case");
    for (constraint, valid) in [
        (r#"[A] = "-V""#, "-V,-V -V,-q"),
        (r#"[A] <> "-V" AND [B] = "-Q""#, "-v,-q -q,-q"),
        (r#"[A] IN {"-v"}"#, "-v,-V -v,-q"),
        (r#"[A] LIKE "*V""#, "-V,-V -V,-q"),
        ("[A] = [B]", "-V,-V -q,-q"),
        ("[B] = [A]", "-V,-V -q,-q"),
    ] {
        project.write(
            "m.pict",
            &format!("A: -v, -V, -q\nB: -V, -q\n{constraint};"),
        );
        let rows = project.run(&format!("{GENERATE} --strength max")).out;
        let rows: Vec<&str> = rows.lines().skip(1).collect();
        assert_eq!(rows.join(" "), valid, "{constraint}");
    }
}

#[test]
fn what_was_likely_meant_otherwise_gets_a_warning() {
    let project = Project::folder("pict_slips");
    for (line, warning) in [
        ("  4, 5, 6", "defines a parameter `4`"),
        ("B: 1..20", "is one value, and not a range"),
        ("B: 红，绿", "only the ASCII comma"),
        ("B: x, y  # two modes", "a comment needs a line of its own"),
        ("B: ~/cache, /tmp", "without its `~`"),
        ("B: sort | uniq, cat", "only `sort` is used"),
        ("B: x (20), y", "weights have no effect"),
    ] {
        project.write("m.pict", &format!("A: 1, 2\n{line}"));
        project.run(GENERATE).exits(0).says("line 2").says(warning);
    }

    project.write("m.pict", "A: ~/cache, sort | uniq, <A>, f(2)");
    let literal = project.run(&format!("{GENERATE} --literal")).exits(0);
    let rows = literal.never_says("warning").out;
    assert_eq!(rows, "A\n~/cache\nsort | uniq\n<A>\nf(2)\n");
}

#[test]
fn rows_that_no_longer_fit_are_refused_or_skipped() {
    let project = with_model(
        "pict_stale",
        "A: 1, 2, 3\nB: x, y\nIF [A] = 1 THEN [B] = \"x\";",
    );
    let include = format!("{GENERATE} --include old.csv");
    for stale in ["A,B\n1,y", "A,B\n9,y"] {
        project.write("old.csv", stale);
        project
            .run(&include)
            .exits(2)
            .says("line 2")
            .says("--skip-invalid");
    }
    project.write("old.csv", "A,B\n1,y\n3,x\n9,y\n2,*");
    let ran = project.run(&format!("{include} --skip-invalid")).exits(0);
    let rows = ran
        .says("line 2: no valid row")
        .says("line 4: `9` is not")
        .out;
    let rows: Vec<&str> = rows.lines().collect();
    assert!(rows[1] == "3,x" && rows[2].ends_with('y') && rows[3].starts_with('2'));

    project.write(
        "m.pict",
        "[Parameter]\na (int): 0, 1\nb (int): 0, 1\n[Test Set]\n7, 1",
    );
    project
        .run(GENERATE)
        .exits(2)
        .says("has no value `7`")
        .says("--skip-invalid");
    project
        .run(&format!("{GENERATE} --skip-invalid"))
        .exits(0)
        .says("`7`");
}

#[test]
fn a_budget_of_rows_gives_the_share_that_they_cover() {
    let project = with_model("pict_budget", "A: 1, 2, 3\nB: 1, 2, 3\nC: 1, 2");
    let share = "12 of 21 interactions are covered (57.1%)";
    let few = project
        .run(&format!("{GENERATE} --max-rows 4"))
        .exits(0)
        .says(share);
    project
        .write("a.tsv", &few.out)
        .run(VERIFY)
        .exits(1)
        .says(share);

    for (rows, printed, covered) in [(4, 4, 12.0 / 21.0), (50, 9, 1.0)] {
        let json = project
            .run(&format!("{GENERATE} --max-rows {rows} --format json"))
            .json();
        assert_eq!(json["rows"].as_array().unwrap().len(), printed);
        assert_eq!(json["covered"], covered);
    }
    let crowded = project.run(&format!("{GENERATE} --max-rows 3 --include a.tsv"));
    crowded.exits(2).says("no room for the 4 included rows");
}

/// The search is made twice here, and which of its arrays is smaller shows only once both are sorted.
#[test]
fn a_search_that_stuck_takes_no_more_rows_than_pict() {
    let model = "f0: 0,1\nf1: 0,1,2,3\nf2: 0,1,2,3\nf3: 0,1,2,3\nf4: 0,1,2,3,4
        IF [f2] >= 0 THEN [f4] = 0;
        IF [f1] >= 1 THEN [f3] <= 0;
        IF [f2] = 1 THEN [f3] = 0;
        IF [f2] = 3 THEN [f3] <> 0;";
    let ran = with_model("pict_stuck", model).run(GENERATE);
    ran.exits(0).says("covering: 19 rows");
}

#[test]
fn a_dash_is_standard_input() {
    let project = with_model("pict_dash", "A: 1, 2");
    let piped = |line| {
        let model = File::open(project.root.join("m.pict")).unwrap();
        Ran::of(project.command(line).stdin(model))
    };
    assert_eq!(piped("cargo locarray generate -").out, "A\n1\n2\n");
    piped("cargo locarray verify - -")
        .exits(2)
        .says("only one file");
}

#[test]
fn an_option_of_picts_is_told_its_name_here() {
    let project = with_model("pict_options", "A: 1, 2");
    let ran = project.run("cargo locarray generate m.pict /o:3");
    ran.exits(2).says("--strength 3");
    project
        .run("cargo locarray exec m.pict --dry-run -- tool /o:3")
        .exits(0);
}

#[test]
fn no_message_quotes_more_than_a_line() {
    let long = "x".repeat(100_000);
    let project = Project::folder("pict_long");
    for (model, table) in [
        (format!("A: 1, 2\n[{long}] = 1;"), String::new()),
        (
            format!("A: a, {long}\n[A] <> \"a\" AND [A] <> \"{long}\";"),
            String::new(),
        ),
        ("A: 1, 2".into(), format!("A\n{long}")),
        (format!("A: 1, {long}"), "A\n2".into()),
    ] {
        project.write("m.pict", &model).write("a.tsv", &table);
        let message = project.run(VERIFY).exits(2).err;
        assert!(message.len() < 700, "{}", message.len());
    }
}

#[test]
fn very_many_features_get_a_covering_array_unless_another_is_asked_for() {
    let mut manifest = "[features]\nf0 = []\n".to_owned();
    for feature in 1..=200 {
        manifest += &format!("f{feature} = [\"f{}\"]\n", feature - 1);
    }
    let project = Project::plain("very_many_features", &manifest, "");
    let ran = project.run("cargo locarray features --dry-run").exits(0);
    // Each feature enables all before it, so each number of them needs a build.
    assert_eq!(ran.says("--array locating").out.lines().count(), 202);
}
