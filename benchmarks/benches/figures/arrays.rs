//! Array sizes and times beside the published ones.

use crate::command::{Generated, Tool, median};
use crate::plot;
use anyhow::Result;
use locarray_runtime::{bounds, shape};
use std::path::Path;

/// A line of `published.txt`, with `-` for what the paper does not have.
struct Published {
    name: &'static str,
    shape: &'static str,
    rows: &'static str,
    seconds: &'static str,
    before: &'static str,
}

fn published(table: &str) -> impl Iterator<Item = Published> {
    include_str!("published.txt").lines().filter_map(move |line| {
        match line.split(" | ").collect::<Vec<_>>()[..] {
            [own, name, shape, rows, seconds, before] if own == table => {
                Some(Published { name, shape, rows, seconds, before })
            }
            _ => None,
        }
    })
}

fn memory(generated: &Generated) -> String {
    generated.mebibytes.map_or("-".into(), |mebibytes| mebibytes.to_string())
}

pub fn tables(only: Option<&str>, plot: Option<&Path>) -> Result<()> {
    let tool = Tool::build()?;
    let is_wanted = |table: &str| only.is_none_or(|only| only == table);
    if is_wanted("large-t2") {
        let points = large(&tool)?;
        plot.map(|path| std::fs::write(path, plot::draw(&points))).transpose()?;
    }
    if is_wanted("known") {
        println!(
            "\n| Model | Before | Paper: rows | Paper: s | `--time 5`: rows | s | MiB \
             |\n|---|--:|--:|--:|--:|--:|--:|"
        );
        for Published { name, shape, rows, seconds, before } in published("known") {
            let ours = tool.generate(&["--shape", shape], &["--time", "5"])?;
            let before = before.replace('*', " (optimal)");
            println!(
                "| {name} | {before} | {rows} | {seconds} | {} | {:.1} | {} |",
                ours.rows,
                ours.seconds,
                memory(&ours)
            );
        }
    }
    if is_wanted("large-t3") {
        println!(
            "\n| Model | Paper: rows | Paper: s | `--time 10`: rows | s | MiB \
             |\n|---|--:|--:|--:|--:|--:|"
        );
        for Published { name, shape, rows, seconds, .. } in published("large-t3") {
            let ours = tool.generate(&["--shape", shape, "--strength", "3"], &["--time", "10"])?;
            println!(
                "| {name} | {rows} | {seconds} | {} | {:.1} | {} |",
                ours.rows,
                ours.seconds,
                memory(&ours)
            );
        }
    }
    if only.is_none() {
        println!("\n| Shape | Strength | Default: rows | s | MiB |\n|---|--:|--:|--:|--:|");
        for (shape, strength) in [
            ("2^250", "2"),
            ("2^500", "2"),
            ("2^1000", "2"),
            ("50^3", "2"),
            ("5^100", "1"),
            ("2^13 4^5", "4"),
        ] {
            let ours = tool.generate(&["--shape", shape, "--strength", strength], &[])?;
            println!(
                "| {shape} | {strength} | {} | {:.2} | {} |",
                ours.rows,
                ours.seconds,
                memory(&ours)
            );
        }
    }
    Ok(())
}

fn large(tool: &Tool) -> Result<Vec<plot::Point>> {
    println!(
        "| Model | Shape | Lower bound | Paper: rows | Paper: s | Paper's size: s | Default: \
         rows | s | `--time 5`: rows | s | MiB |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    let (mut points, mut default_total) = (Vec::new(), 0);
    for Published { name, shape, rows, seconds, .. } in published("large-t2") {
        let run = |options: &[&str]| tool.generate(&["--shape", shape], options);
        let (matched, default, long) = (run(&["--rows", rows])?, run(&[])?, run(&["--time", "5"])?);
        let (bound, paper) = (bounds::lower_bound(&shape::parse(shape)?, 2), rows.parse()?);
        let matched =
            if matched.rows <= paper { format!("{:.3}", matched.seconds) } else { "missed".into() };
        println!(
            "| {name} | {shape} | {bound} | {rows} | {seconds} | {matched} | {} | {:.2} | {} | \
             {:.1} | {} |",
            default.rows,
            default.seconds,
            long.rows,
            long.seconds,
            memory(&long)
        );
        default_total += default.rows;
        points.push(plot::Point { name, bound, paper, ours: long.rows });
    }
    let total = |rows: fn(&plot::Point) -> usize| points.iter().map(rows).sum::<usize>();
    println!(
        "| **Total** | | {} | {} | | | {default_total} | | **{}** | | |",
        total(|p| p.bound),
        total(|p| p.paper),
        total(|p| p.ours)
    );
    Ok(points)
}

/// The sizes are those that the authors' program, SA4LA, ends on.
pub fn paper() -> Result<()> {
    let tool = Tool::build()?;
    println!(
        "| Shape | `paper`: mean rows | `paper-baseline`: mean rows | SA4LA: rows | Ours to \
         that size: ms |\n|---|--:|--:|--:|--:|"
    );
    for (shape, rows) in
        [("2^13 4^5", "36"), ("2^29 3^1", "21"), ("3^10", "27"), ("2^3 3^7 4^5 5^9", "77")]
    {
        let model = ["--shape", shape];
        let mean = |algorithm| -> Result<f64> {
            let sizes = ["1", "2", "3", "4", "5"]
                .map(|seed| tool.generate(&model, &["--algorithm", algorithm, "--seed", seed]));
            sizes.into_iter().map(|generated| Ok(generated?.rows as f64 / 5.0)).sum()
        };
        let seconds = median(|| Ok(tool.generate(&model, &["--rows", rows])?.seconds))?;
        println!(
            "| {shape} | {:.1} | {:.1} | {rows} | {:.1} |",
            mean("paper")?,
            mean("paper-baseline")?,
            1e3 * seconds
        );
    }
    Ok(())
}
