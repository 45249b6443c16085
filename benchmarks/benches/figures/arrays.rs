//! Array sizes and times beside the published ones.

use crate::command::median;
use crate::plot::{self, Point};
use crate::published;
use crate::tool::{Generated, Tool};
use anyhow::Result;
use locarray_runtime::model::{bounds, shape};
use std::path::Path;

/// Prints every table, or `only` one. The large models at strength 2 are also drawn in `plot`.
pub fn tables(only: Option<&str>, plot: Option<&Path>) -> Result<()> {
    let tool = Tool::build()?;
    let is_wanted = |table: &str| only.is_none_or(|only| only == table);

    if is_wanted("large-t2") {
        let points = large_models_at_strength_2(&tool)?;
        if let Some(path) = plot {
            std::fs::write(path, plot::draw(&points))?;
        }
    }
    if is_wanted("known") {
        models_with_known_sizes(&tool)?;
    }
    if is_wanted("large-t3") {
        large_models_at_strength_3(&tool)?;
    }
    if only.is_none() {
        extreme_shapes(&tool)?;
    }
    Ok(())
}

/// The three cells for rows, seconds and MiB.
fn cells(array: &Generated) -> String {
    format!("{} | {:.1} | {}", array.rows, array.seconds, array.memory())
}

fn large_models_at_strength_2(tool: &Tool) -> Result<Vec<Point>> {
    println!(
        "| Model | Shape | Lower bound | Paper: rows | Paper: s | Paper's size: s \
         | Default: rows | s | `--time 5`: rows | s | MiB |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");

    let mut points = Vec::new();
    let mut default_total = 0;
    for paper in published::table("large-t2") {
        let model = ["--shape", paper.shape];
        let at_papers_size = tool.generate(&model, &["--rows", paper.rows])?;
        let default = tool.generate(&model, &[])?;
        let timed = tool.generate(&model, &["--time", "5"])?;

        let point = Point {
            name: paper.name,
            bound: bounds::lower_bound(&shape::parse(paper.shape)?, 2),
            paper: paper.rows.parse()?,
            ours: timed.rows,
        };
        let seconds_to_papers_size = if at_papers_size.rows <= point.paper {
            format!("{:.3}", at_papers_size.seconds)
        } else {
            "missed".into()
        };
        println!(
            "| {} | {} | {} | {} | {} | {seconds_to_papers_size} | {} | {:.2} | {} |",
            paper.name,
            paper.shape,
            point.bound,
            paper.rows,
            paper.seconds,
            default.rows,
            default.seconds,
            cells(&timed)
        );
        default_total += default.rows;
        points.push(point);
    }

    let bound_total: usize = points.iter().map(|point| point.bound).sum();
    let paper_total: usize = points.iter().map(|point| point.paper).sum();
    let our_total: usize = points.iter().map(|point| point.ours).sum();
    println!(
        "| **Total** | | {bound_total} | {paper_total} | | | {default_total} | \
         | **{our_total}** | | |"
    );
    Ok(points)
}

fn models_with_known_sizes(tool: &Tool) -> Result<()> {
    println!("\n| Model | Before | Paper: rows | Paper: s | `--time 5`: rows | s | MiB |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for paper in published::table("known") {
        let ours = tool.generate(&["--shape", paper.shape], &["--time", "5"])?;
        println!(
            "| {} | {} | {} | {} | {} |",
            paper.name,
            paper.rows_before.replace('*', " (optimal)"),
            paper.rows,
            paper.seconds,
            cells(&ours)
        );
    }
    Ok(())
}

fn large_models_at_strength_3(tool: &Tool) -> Result<()> {
    println!("\n| Model | Paper: rows | Paper: s | `--time 10`: rows | s | MiB |");
    println!("|---|--:|--:|--:|--:|--:|");
    let mut total = 0;
    for paper in published::table("large-t3") {
        let model = ["--shape", paper.shape, "--strength", "3"];
        let ours = tool.generate(&model, &["--time", "10"])?;
        println!(
            "| {} | {} | {} | {} |",
            paper.name,
            paper.rows,
            paper.seconds,
            cells(&ours)
        );
        total += ours.rows;
    }
    println!("| **Total** | | | **{total}** | | |");
    Ok(())
}

/// Many factors, many values, and the strengths that the paper does not have.
fn extreme_shapes(tool: &Tool) -> Result<()> {
    println!("\n| Shape | Strength | Default: rows | s | MiB |");
    println!("|---|--:|--:|--:|--:|");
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
            ours.memory()
        );
    }
    Ok(())
}

/// Our version of the paper's algorithm, beside the sizes that the authors' program, SA4LA, ends
/// on.
pub fn paper() -> Result<()> {
    let tool = Tool::build()?;
    println!(
        "| Shape | `paper`: mean rows | `paper-baseline`: mean rows | SA4LA: rows \
         | Ours to that size: ms |"
    );
    println!("|---|--:|--:|--:|--:|");
    for (shape, sa4la_rows) in [
        ("2^13 4^5", "36"),
        ("2^29 3^1", "21"),
        ("3^10", "27"),
        ("2^3 3^7 4^5 5^9", "77"),
    ] {
        let model = ["--shape", shape];
        let seconds = median(|| Ok(tool.generate(&model, &["--rows", sa4la_rows])?.seconds))?;
        let targeted = mean_rows(&tool, &model, "paper")?;
        let baseline = mean_rows(&tool, &model, "paper-baseline")?;
        println!(
            "| {shape} | {targeted:.1} | {baseline:.1} | {sa4la_rows} | {:.1} |",
            1e3 * seconds
        );
    }
    Ok(())
}

fn mean_rows(tool: &Tool, model: &[&str], algorithm: &str) -> Result<f64> {
    // The paper also makes five runs of each model.
    const SEEDS: [&str; 5] = ["1", "2", "3", "4", "5"];

    let mut total = 0;
    for seed in SEEDS {
        let array = tool.generate(model, &["--algorithm", algorithm, "--seed", seed])?;
        total += array.rows;
    }
    Ok(total as f64 / SEEDS.len() as f64)
}
