//! Groups, awkward constraints, and how time and memory grow with a model.

use crate::tool::Tool;
use anyhow::Result;
use locarray_runtime::model::{bounds, shape};
use std::fs;

const KINDS: [&str; 2] = ["locating", "covering"];

pub fn run() -> Result<()> {
    let tool = Tool::build()?;
    groups(&tool)?;
    awkward_constraints(&tool)?;
    growth(&tool)
}

fn groups(tool: &Tool) -> Result<()> {
    println!(
        "| Array | `3^4` at strength 3 | `3^4 2^10 4^2`, with that as a group | All of it at strength 3 |"
    );
    println!("|---|--:|--:|--:|");
    for kind in KINDS {
        print!("| {kind} |");
        for [shape, flag, value] in [
            ["3^4", "--strength", "3"],
            ["3^4 2^10 4^2", "--group", "3:f1,f2,f3,f4"],
            ["3^4 2^10 4^2", "--strength", "3"],
        ] {
            let array = tool.generate(&["--shape", shape, "--array", kind, flag, value], &[])?;
            print!(" {} |", array.rows);
        }
        println!();
    }
    Ok(())
}

/// `A <= B` for two factors of `level` values, among so many `switches`.
fn ordered_model(level: usize, switches: usize) -> String {
    let values: Vec<String> = (0..level).map(|value| value.to_string()).collect();
    let mut text = format!("A: {}\nB: <A>\n", values.join(", "));
    for number in 0..switches {
        text += &format!("S{number}: off, on\n");
    }
    text + "[A] <= [B];\n"
}

fn negative_model(factors: usize) -> String {
    (0..factors)
        .map(|number| format!("N{number}: a, b, ~bad\n"))
        .collect()
}

fn awkward_constraints(tool: &Tool) -> Result<()> {
    println!("\n| Model | Locating: rows | s | Covering: rows | s |");
    println!("|---|--:|--:|--:|--:|");
    let file = tempfile::NamedTempFile::new()?;
    let path = file.path().to_string_lossy();
    for (name, text) in [
        ("`A <= B`, of 200 values each", ordered_model(200, 0)),
        (
            "`A <= B`, of 50 values each, and 3 switches",
            ordered_model(50, 3),
        ),
        ("30 factors, each with a negative value", negative_model(30)),
        ("100 such factors", negative_model(100)),
    ] {
        fs::write(&file, text)?;
        print!("| {name} |");
        for kind in KINDS {
            let array = tool.generate(&[&path, "--array", kind], &[])?;
            print!(" {} | {:.2} |", array.rows, array.seconds);
        }
        println!();
    }
    Ok(())
}

/// A usual model, and the same with ten times the factors and ten times the values.
fn growth(tool: &Tool) -> Result<()> {
    println!("\n| Shape | Interactions | Locating: rows | s | MiB | Covering: rows | s | MiB |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for text in ["2^40 3^6 5^4", "2^400 3^60 5^40", "6^6", "60^6"] {
        print!(
            "| {text} | {} |",
            bounds::interactions(&shape::parse(text)?, 2)
        );
        for kind in KINDS {
            let array = tool.generate(&["--shape", text, "--array", kind], &[])?;
            print!(
                " {} | {:.2} | {} |",
                array.rows,
                array.seconds,
                array.memory()
            );
        }
        println!();
    }
    Ok(())
}
