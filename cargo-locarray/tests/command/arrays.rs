//! `generate` and `verify`.

use crate::project::{Project, Ran};

#[test]
fn a_generated_array_verifies_and_a_spoiled_one_says_why() {
    let project = Project::folder("generated");
    for options in [
        "",
        " --format tsv --seed 3",
        " --rows 8",
        " --time 0.2 --threads 2",
        " --algorithm paper",
        " --algorithm paper-baseline --steps 500",
    ] {
        let array = project
            .run(&format!("cargo locarray generate --shape 2^4{options}"))
            .exits(0)
            .says("lower bound 7");
        project
            .write("a.csv", &array.out)
            .run("cargo locarray verify --shape 2^4 a.csv")
            .exits(0)
            .says("locating: ");
    }
    project.write("a.csv", "f1,f2,f3\n0,0,0\n1,1,1\n");
    let ran = project
        .run("cargo locarray verify --shape 2^3 a.csv")
        .exits(1)
        .says("6 interactions uncovered:\n  f1 = 0 and f2 = 1");
    ran.says("f1 = 0 and f3 = 0 is in the same rows as f1 = 0 and f2 = 0");
    project
        .run("cargo locarray generate --shape 2^4 --rows 6")
        .exits(3)
        .says("below the lower bound");
}

#[test]
fn bad_shapes_and_options_are_refused_with_the_reason() {
    let project = Project::folder("refused");
    for (arguments, reason) in [
        ("--shape 2^100000", "the limit is 5,000"),
        ("--shape 0^3", "no values"),
        ("--shape 2^3 --strength 0", "strength 0 is out of range"),
        ("--shape 2^4000 --strength 2000", "over 10^38 interactions"),
        ("--shape 2^3 --time NaN", "expected seconds"),
        ("--shape 2^3 --weight 2", "need --algorithm paper"),
        ("missing.pict", "cannot read missing.pict"),
    ] {
        project
            .run(&format!("cargo locarray generate {arguments}"))
            .exits(2)
            .says(reason);
    }
}

#[test]
fn constraints_are_obeyed_and_their_faults_named() {
    let project = Project::folder("pict_models");
    project.write(
        "m.pict",
        "A: 1, 2, 3\nB: x, y\nC: x, y\n[A] <> 3;\nIF [A] = 1 THEN [B] = \"x\";\n",
    );
    project.write("first.csv", "C,A\ny,1\n");
    let array = project
        .run("cargo locarray generate m.pict --include first.csv")
        .exits(0)
        .says("no row with A = 3");
    assert!(array.out.starts_with("A,B,C\n1,x,y\n"));
    project
        .write("a.csv", &array.out)
        .run("cargo locarray verify m.pict a.csv")
        .exits(0)
        .says("5 impossible");
    project
        .write("a.csv", "A,B,C\n1,y,x\n")
        .run("cargo locarray verify m.pict a.csv")
        .exits(1)
        .says("line 2 breaks line 5");
    project
        .run("cargo locarray generate m.pict --include a.csv")
        .exits(2)
        .says("a.csv: line 2: this included row breaks");

    project.edit("m.pict", "[A] <> 3;", "[A] = 1; [C] = \"x\"; [B] = \"y\";");
    let ran = project
        .run("cargo locarray generate m.pict")
        .exits(2)
        .says("line 4: [A] = 1;")
        .says("line 5: IF [A]");
    assert!(!ran.err.contains("[C]"));
}

#[test]
fn a_warning_is_given_once_and_on_one_line_for_each_factor() {
    let project = Project::folder("warned_once");
    project.write(
        "m.pict",
        "A: 1, 2, 3, 4\nB: x, y\n[A] > 9 OR [A] < 3 OR [A] > 9;\n",
    );
    let ran = project.run("cargo locarray generate m.pict").exits(0);
    assert_eq!(ran.err.matches("warning:").count(), 2, "{}", ran.err);
    ran.says("is true of no value")
        .says("no row with A in [3, 4]");
}

#[test]
fn completions_are_written() {
    Ran::of(&mut Project::folder("completing").command("cargo locarray completions bash"))
        .exits(0)
        .says("--max-runs");
}

#[test]
fn one_impossible_interaction_is_singular() {
    Project::folder("one_impossible")
        .write("m.pict", "A: 0, 1\nB: 0, 1\nIF [A] = 1 THEN [B] = 1;")
        .write("a.csv", "A,B\n0,0\n0,1\n1,1\n")
        .run("cargo locarray verify m.pict a.csv")
        .exits(0)
        .says("1 impossible interactions,");
}
