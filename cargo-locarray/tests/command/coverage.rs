//! Covering arrays, groups and ACTS models, through the commands.

use crate::project::Project;
use serde_json::json;

const NO_PROMISE: &str = "a covering array alone promises no cause";

const ACTS: &str = "[Parameter]
a (enum) : x, y
b (int) : 1, 2
c (boolean) : true, false
d (boolean) : true, false

[Relation]
R1 : (a, b, c, 3)

[Constraint]
a = \"y\" && b = 2 => d

[Test Set]
y, 2, false, *
";

#[test]
fn a_covering_array_verifies_as_covering_and_not_as_locating() {
    let project = Project::folder("covering");
    let array = project
        .run("cargo locarray generate --shape 3^4 --array covering")
        .exits(0)
        .says("covering: 9 rows at strength 2 (lower bound 9, so optimal");

    project.write("a.csv", &array.out);
    for (options, code, words) in [
        (" --array covering", 0, "covering: 9 rows"),
        ("", 1, "NOT locating"),
        (
            " --array covering --group 3:f1,f2,f4",
            1,
            "18 interactions uncovered",
        ),
    ] {
        project
            .run(&format!("cargo locarray verify --shape 3^4 a.csv{options}"))
            .exits(code)
            .says(words);
    }
}

#[test]
fn a_sub_model_gives_the_array_of_the_same_group() {
    let project = Project::folder("sub_models");
    let factors = "a: 0, 1\nb: 0, 1\nc: 0, 1, 2\nd: 0, 1\n";
    project.write("plain.pict", factors);
    project.write(
        "sub.pict",
        &format!("{factors}{{ a, b, c }} @ 3\n{{ a, d }} @ 1\n"),
    );

    let from_file = project
        .run("cargo locarray generate sub.pict --array covering --format json")
        .exits(0)
        .says("sub.pict: line 6: this group has no effect")
        .says("12 rows at strength 2, with 1 stronger group")
        .json();
    let from_flag = project
        .run("cargo locarray generate plain.pict --array covering --group 3:c,b,a --format json")
        .exits(0)
        .json();
    assert_eq!(from_flag["rows"], from_file["rows"]);
    assert_eq!(from_flag["array"], "covering");
    assert_eq!(
        from_flag["groups"],
        json!([{"strength": 3, "factors": ["a", "b", "c"]}])
    );
}

#[test]
fn bad_groups_are_refused_with_the_reason() {
    let project = Project::folder("bad_groups");
    for (arguments, reason) in [
        ("2^4 --group f1,f2", "as in 3:a,b,c,d"),
        ("2^4 --group 3:f1,f2,f2", "use 1 to 2"),
        ("2^4 --group 3:f1,f2,g", "there is no factor `g`"),
        (
            "40^9 --group 6:f1,f2,f3,f4,f5,f6,f7",
            "with its groups it has",
        ),
        (
            "2^4 --array covering --algorithm paper",
            "only locating arrays",
        ),
    ] {
        project
            .run(&format!("cargo locarray generate --shape {arguments}"))
            .exits(2)
            .says(reason);
    }
}

#[test]
fn an_acts_model_brings_its_relations_constraints_and_test_set() {
    let project = Project::folder("acts");
    let array = project
        .write("m.txt", ACTS)
        .run("cargo locarray generate m.txt --array covering")
        .exits(0)
        .says("8 rows at strength 2, with 1 stronger group");
    assert!(
        array.out.starts_with("a,b,c,d\ny,2,false,true\n"),
        "{}",
        array.out
    );

    project
        .write("a.csv", &array.out)
        .run("cargo locarray verify m.txt a.csv --array covering")
        .exits(0);
    project
        .edit("m.txt", "false, *", "false, false")
        .run("cargo locarray generate m.txt")
        .exits(2)
        .says("m.txt: line 14: this included row breaks the constraints")
        .says("line 11: a = \"y\" && b = 2 => d");
}

#[test]
fn a_model_in_another_code_page_gets_a_warning() {
    let project = Project::folder("code_page");
    std::fs::write(
        project.root.join("m.pict"),
        b"a: 0, 1\nb: \xe4\xe0, \xed\xe5\xf2\n",
    )
    .unwrap();
    project
        .run("cargo locarray generate m.pict")
        .exits(0)
        .says("m.pict: line 2: this is not UTF-8, and as Windows-1252 it reads `äà`");
}

#[test]
fn the_attribute_takes_a_kind_and_groups_and_every_command_keeps_to_them() {
    let project = Project::new(
        "covered_test",
        "#[locarray::locating_test(
             factors = { n: 0..3 },
             array = covering,
             groups = [{ strength: 3, factors: [a, b, n] }],
         )]
         fn mixed(a: bool, b: bool, n: u8, _d: bool) { assert!(!(a && !b && n == 2)); }",
    );
    let listed = &project
        .run("cargo locarray list --format json")
        .exits(0)
        .tests()[0];
    assert_eq!([&listed["rows"], &listed["lower_bound"]], [12, 12]);
    assert_eq!(listed["array"], "covering");
    assert_eq!(
        listed["groups"],
        json!([{"strength": 3, "factors": ["a", "b", "n"]}])
    );
    project
        .run("cargo locarray pin mixed --time 0.1")
        .exits(0)
        .says("covering: 12 rows at strength 2, with 1 stronger group");

    project
        .run("cargo locarray test --no-confirm")
        .says(NO_PROMISE);
    let confirmed = project
        .run("cargo locarray diagnose --confirm --format json")
        .exits(1);
    let cause = &confirmed.test("mixed")["causes"][0];
    assert_eq!(
        cause["interaction"],
        json!({"a": "true", "b": "false", "n": "2"})
    );
    assert_eq!(cause["status"], "confirmed");
}

#[cfg(unix)]
#[test]
fn exec_promises_nothing_from_a_covering_array_until_it_has_confirmed() {
    let project = Project::folder("covered_exec");
    let run = |options: &str| {
        project.run(&format!(
            "cargo locarray exec --shape 3^4 {options} -- test {{f1}}{{f3}} != 12"
        ))
    };
    run("--array covering --no-confirm")
        .exits(3)
        .says("1 of 9 rows failed")
        .says(NO_PROMISE);
    run("--array covering")
        .exits(1)
        .says("f1 = 1 and f3 = 2")
        .never_says(NO_PROMISE);
    run("--no-confirm").exits(1).never_says(NO_PROMISE);
}
