//! Covering arrays for models with constraints, beside other generators.

use crate::command::{output_of, pict_files};
use crate::tool::Tool;
use anyhow::{Context, Result};
use clap::Args;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

#[derive(Args)]
pub struct Options {
    /// A folder of PICT models, such as the CASA set
    folder: PathBuf,
    /// The strength of the arrays
    #[arg(long, default_value = "2")]
    strength: String,
    /// The whole seconds of each timed search, on one thread
    #[arg(long, default_value = "5")]
    time: String,
    /// How many models run at once; at most one for each core
    #[arg(long, default_value = "1", value_parser = clap::value_parser!(u8).range(1..))]
    jobs: u8,
    /// Also run the default search
    #[arg(long)]
    default: bool,
    /// Also run this PICT program
    #[arg(long, value_name = "PROGRAM")]
    pict: Option<PathBuf>,
    /// Also run this TCA-opt program, on each model's `.model` and `.constraints` files
    #[arg(long, value_name = "PROGRAM")]
    tca: Option<PathBuf>,
}

/// One generator's result for one model.
struct Measured {
    heading: String,
    rows: usize,
    /// Only for our own searches.
    seconds: Option<f64>,
}

pub fn run(options: &Options) -> Result<()> {
    let tool = Tool::build()?;
    let files = pict_files(&options.folder)?;
    let results = measure_all(&tool, &files, options)?;

    let mut header = "| Model |".to_owned();
    let mut rule = "|---|".to_owned();
    let mut totals = "| **Total** |".to_owned();
    for (column, first) in results[0].iter().enumerate() {
        let total: usize = results.iter().map(|line| line[column].rows).sum();
        header += &format!(" {} |", first.heading);
        rule += "--:|";
        totals += &format!(" **{total}** |");
        if first.seconds.is_some() {
            header += " s |";
            rule += "--:|";
            totals += " |";
        }
    }

    println!("{header}\n{rule}");
    for (file, line) in files.iter().zip(&results) {
        print!(
            "| {} |",
            file.file_stem().unwrap_or(file.as_ref()).display()
        );
        for measured in line {
            print!(" {} |", measured.rows);
            if let Some(seconds) = measured.seconds {
                print!(" {seconds:.2} |");
            }
        }
        println!();
    }
    println!("{totals}");
    Ok(())
}

/// The results for each of `files`, in their order.
fn measure_all(tool: &Tool, files: &[PathBuf], options: &Options) -> Result<Vec<Vec<Measured>>> {
    let next = AtomicUsize::new(0);
    let work = || -> Result<Vec<(usize, Vec<Measured>)>> {
        let mut done = Vec::new();
        loop {
            let position = next.fetch_add(1, Ordering::Relaxed);
            let Some(file) = files.get(position) else {
                return Ok(done);
            };
            done.push((position, measure(tool, file, options)?));
        }
    };

    let mut results = Vec::new();
    thread::scope(|scope| -> Result<()> {
        let jobs: Vec<_> = (0..options.jobs).map(|_| scope.spawn(work)).collect();
        for job in jobs {
            results.extend(job.join().expect("measuring does not panic")?);
        }
        Ok(())
    })?;
    results.sort_by_key(|&(position, _)| position);
    Ok(results.into_iter().map(|(_, line)| line).collect())
}

fn measure(tool: &Tool, file: &Path, options: &Options) -> Result<Vec<Measured>> {
    let path = file.to_string_lossy();
    let model = [
        &path,
        "--array",
        "covering",
        "--strength",
        &options.strength,
    ];
    let ours = |heading: String, search: &[&str]| -> Result<Measured> {
        let array = tool.generate(&model, search)?;
        Ok(Measured {
            heading,
            rows: array.rows,
            seconds: Some(array.seconds),
        })
    };

    let mut line = Vec::new();
    if let Some(program) = &options.pict {
        let order = format!("/o:{}", options.strength);
        let table = output_of(Command::new(program).arg(file).arg(order))?.stdout;
        let rows = String::from_utf8(table)?.lines().skip(1).count();
        line.push(Measured {
            heading: "PICT".into(),
            rows,
            seconds: None,
        });
    }
    if let Some(program) = &options.tca {
        let heading = format!("TCA-opt, {} s", options.time);
        line.push(Measured {
            heading,
            rows: tca_rows(program, file, options)?,
            seconds: None,
        });
    }
    if options.default {
        line.push(ours("Default".into(), &[])?);
    }
    let heading = format!("`--time {}`", options.time);
    line.push(ours(heading, &["--time", &options.time, "--threads", "1"])?);
    Ok(line)
}

/// TCA-opt prints the time, the rows and the steps of each array that is smaller than the last.
fn tca_rows(program: &Path, file: &Path, options: &Options) -> Result<usize> {
    // Its model file starts with the strength.
    let original = std::fs::read_to_string(file.with_extension("model"))?;
    let (_, factors) = original
        .split_once('\n')
        .context("a `.model` file has several lines")?;
    let model = tempfile::NamedTempFile::new()?;
    std::fs::write(&model, format!("{}\n{factors}", options.strength))?;

    let mut command = Command::new(program);
    command
        .arg(model.path())
        .arg(file.with_extension("constraints"));
    command.args([&options.time, "1"]);
    let output = String::from_utf8(output_of(&mut command)?.stdout)?;
    let sizes = output
        .lines()
        .filter_map(|line| line.split('\t').nth(1)?.parse().ok());
    sizes
        .min()
        .with_context(|| format!("TCA-opt found no array for {}", file.display()))
}
