//! `list`, `show`, `pin` and `include`.

use crate::project::{PRINTER, Project};

#[test]
fn the_attribute_gets_the_array_that_generate_prints() {
    let project = Project::new("shown", PRINTER);
    let listed = &project
        .run("cargo locarray list --format json")
        .exits(0)
        .tests()[0];
    assert_eq!(
        [
            &listed["rows"],
            &listed["full_product"],
            &listed["lower_bound"]
        ],
        [10, 24, 9]
    );
    project.write(
        "m.pict",
        "layout: \"tall\", \"wide\"\nsize: \"A4\", \"A5\"\ncolor: false, true\nduplex: 0, 1, 2",
    );
    assert_eq!(
        project.run("cargo locarray show prints").exits(0).out,
        project.run("cargo locarray generate m.pict").exits(0).out
    );
}

#[test]
fn pinned_rows_stay_as_the_model_grows() {
    let project = Project::new("pinned", PRINTER);
    let show = || {
        project
            .run("cargo locarray show prints --format csv")
            .exits(0)
            .out
    };
    project
        .run("cargo locarray pin prints --time 0.1 -o tests/prints.csv")
        .exits(0)
        .says("include = \"tests/prints.csv\"");
    project.edit(
        "src/lib.rs",
        "0..3 }",
        "0..3 }, seed = 9, include = \"tests/prints.csv\"",
    );
    let pinned = project.read("tests/prints.csv");
    assert_eq!(show(), pinned);
    project
        .run("cargo locarray list")
        .exits(0)
        .says("prints")
        .never_says("renewed");

    let mut lines: Vec<&str> = pinned.lines().collect();
    lines.swap(1, 2);
    let swapped = lines.join("\n") + "\n";
    project.write("tests/prints.csv", &swapped);
    assert_eq!(show(), swapped, "a change to the file rebuilds the test");

    project.edit("src/lib.rs", "0..3", "0..4").edit(
        "src/lib.rs",
        "duplex: u8",
        "duplex: u8, _staple: bool",
    );
    let grown = show();
    assert!(
        grown.lines().count() > 11
            && grown
                .lines()
                .zip(&lines)
                .all(|(new, old)| new.starts_with(old))
    );
    project
        .run("cargo locarray list")
        .says("the pin could be renewed");
    project
        .run("cargo locarray pin prints --time 0.1 -o tests/prints.csv")
        .exits(0);
    project
        .run("cargo locarray list")
        .exits(0)
        .says("prints")
        .never_says("renewed");

    project.write("tests/prints.csv", "size,duplex\nA4,1\nA5,7\n");
    project
        .run("cargo test")
        .exits(101)
        .says("tests/prints.csv: line 3: `7` is not a value of `duplex`");
    project
        .write("tests/prints.csv", "size,duplex\nA4,1\nA5,2\n")
        .edit(
            "src/lib.rs",
            "seed = 9",
            "constraints = [duplex != 2 || size == \"A4\"]",
        );
    project
        .run("cargo test")
        .exits(101)
        .says("tests/prints.csv: line 3: this included row breaks");
}
