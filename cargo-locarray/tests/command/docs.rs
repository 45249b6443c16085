//! The Rust code in the docs compiles and passes, and their map of the code is whole.

use crate::project::{Project, TOKIO, checkout};
use std::fs;
use std::path::PathBuf;
use walkdir::WalkDir;

/// The code blocks in `language` of Markdown, or of the doc comments in a source file.
pub fn code_blocks(text: &str, language: &str) -> Vec<String> {
    let mut plain = String::new();
    for line in text.lines() {
        let line = line
            .trim_start()
            .trim_start_matches("//!")
            .trim_start_matches("///")
            .trim_start();
        // In rustdoc, this marks a line that is compiled and not shown.
        plain += line.strip_prefix("# ").unwrap_or(line);
        plain += "\n";
    }
    let fence = format!("```{language}\n");
    let starts = plain.split(&fence).skip(1);
    starts
        .map(|start| start.split_once("```").unwrap().0.to_owned())
        .collect()
}

fn pages() -> Vec<PathBuf> {
    let mut pages = vec![checkout().join("README.md"), checkout().join("src/lib.rs")];
    for entry in checkout().join("docs").read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "md") {
            pages.push(path);
        }
    }
    pages
}

#[test]
fn every_example_in_the_docs_passes() {
    let mut source = String::from("#![deny(warnings)]\n");
    let mut count = 0;
    for page in pages() {
        for block in code_blocks(&fs::read_to_string(&page).unwrap(), "rust") {
            count += 1;
            source += &format!("mod example_{count} {{ // {}\n{block}}}\n", page.display());
        }
    }
    assert!(count > 1, "no examples were found");

    let project = Project::new("documented", &source);
    let examples = format!(
        "locarray-examples = {{ path = {:?} }}",
        checkout().join("examples")
    );
    project.manifest("2024", &format!("{TOKIO}\n{examples}"));
    // The README shows the printer, which fails on purpose.
    let ran = project.run("cargo test -- --skip ::prints::").exits(0);
    // Each other example has a locating test, but for that of the generator.
    assert!(ran.out.contains("::makes_an_array "));
    assert!(ran.out.matches("::row_01 ").count() >= count - 2);
}

#[test]
fn the_map_names_every_folder_of_the_code() {
    let map = fs::read_to_string(checkout().join("docs/architecture.md")).unwrap();
    let mut folders = 0;
    for package in [
        "cargo-locarray",
        "locarray-diagnosis",
        "locarray-macros",
        "locarray-runtime",
    ] {
        for entry in WalkDir::new(checkout().join(package).join("src")).min_depth(1) {
            let entry = entry.unwrap();
            if entry.file_type().is_dir() {
                folders += 1;
                let name = format!("`{}/`", entry.file_name().display());
                assert!(
                    map.contains(&name),
                    "{} is not on the map",
                    entry.path().display()
                );
            }
        }
    }
    assert!(folders > 10);
}
