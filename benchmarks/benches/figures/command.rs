//! Runs and measures programs, above all an optimised `cargo-locarray`.

use anyhow::{Context, Result, ensure};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap_or(Path::new(".."))
}

pub fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(folder);
    command
}

/// The seconds that `command` takes to succeed, and its output.
pub fn timed(command: &mut Command) -> Result<(f64, Output)> {
    let start = Instant::now();
    let output = command.output()?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok((start.elapsed().as_secs_f64(), output))
}

/// The median of five measurements.
pub fn median(mut measure: impl FnMut() -> Result<f64>) -> Result<f64> {
    let mut values = (0..5).map(|_| measure()).collect::<Result<Vec<_>>>()?;
    values.sort_by(f64::total_cmp);
    Ok(values[2])
}

pub struct Generated {
    pub rows: usize,
    /// From the start of the process to its end.
    pub seconds: f64,
    /// The peak resident memory, sampled; known on Linux only, and not for the shortest runs.
    pub mebibytes: Option<u64>,
    /// What `verify` said of the array.
    pub verification: String,
}

pub struct Tool {
    pub path: PathBuf,
    scratch: tempfile::TempDir,
}

impl Tool {
    pub fn build() -> Result<Self> {
        let arguments = ["build", "--release", "-p", "cargo-locarray", "--message-format=json"];
        let (_, output) = timed(cargo(checkout()).args(arguments))?;
        let messages =
            serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
        let path = messages
            .flatten()
            .find_map(|message| Some(PathBuf::from(message["executable"].as_str()?)));
        Ok(Self { path: path.context("cargo built no executable")?, scratch: tempfile::tempdir()? })
    }

    /// Generates an array for `model`, and has it verified by a separate process.
    pub fn generate(&self, model: &[&str], options: &[&str]) -> Result<Generated> {
        let array = self.scratch.path().join("array.csv");
        let mut command = Command::new(&self.path);
        command
            .arg("generate")
            .args(model)
            .args(options)
            .stdout(std::fs::File::create(&array)?)
            .stderr(Stdio::null());
        let start = Instant::now();
        let mut child = command.spawn()?;
        let id = child.id();
        let sampler = std::thread::spawn(move || {
            let samples = std::iter::from_fn(|| {
                std::thread::sleep(Duration::from_millis(20));
                peak_memory(id)
            });
            samples.max()
        });
        child.wait()?;
        let seconds = start.elapsed().as_secs_f64();
        let (_, verified) = timed(Command::new(&self.path).arg("verify").args(model).arg(&array))?;
        Ok(Generated {
            rows: std::fs::read_to_string(&array)?.lines().count() - 1,
            seconds,
            mebibytes: sampler.join().ok().flatten(),
            verification: String::from_utf8(verified.stdout)?,
        })
    }
}

fn peak_memory(process: u32) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(kibibytes.trim().strip_suffix(" kB")?.parse::<u64>().ok()?.div_ceil(1024))
}
