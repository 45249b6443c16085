//! Builds an optimised `cargo-locarray`, and measures the arrays that it generates.

use crate::command::{built_executable, cargo, checkout, output_of};
use anyhow::Result;
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

/// How often memory is sampled. More often would take time from the search that is being timed.
const SAMPLE_INTERVAL: Duration = Duration::from_millis(20);

pub struct Generated {
    pub rows: usize,
    /// From the start of the process to its end.
    pub seconds: f64,
    /// The peak resident memory, known on Linux only. It is sampled, so very short runs show none.
    mebibytes: Option<u64>,
    /// What `verify` said of the array.
    pub verification: String,
}

impl Generated {
    /// The peak memory in MiB, as a table's cell.
    pub fn memory(&self) -> String {
        match self.mebibytes {
            Some(mebibytes) => mebibytes.to_string(),
            None => "-".into(),
        }
    }
}

pub struct Tool {
    pub path: PathBuf,
}

impl Tool {
    pub fn build() -> Result<Self> {
        let mut build = cargo(checkout());
        build.args(["build", "--release", "-p", "cargo-locarray"]);
        Ok(Self {
            path: built_executable(&mut build)?,
        })
    }

    /// Generates an array, and has it verified by a separate process. Both get the arguments in
    /// `model`, and only `generate` gets `options`.
    pub fn generate(&self, model: &[&str], options: &[&str]) -> Result<Generated> {
        let array = tempfile::NamedTempFile::new()?.into_temp_path();
        let mut generate = Command::new(&self.path);
        generate.arg("generate").args(model).args(options);
        generate.stdout(File::create(&array)?).stderr(Stdio::null());

        let start = Instant::now();
        let mut child = generate.spawn()?;
        let process = child.id();
        let sampler = thread::spawn(move || sample_memory_until_exit(process));
        // The exit code is not checked: missing `--rows` is a result, and `verify` judges the
        // array.
        child.wait()?;
        let seconds = start.elapsed().as_secs_f64();

        let mut verify = Command::new(&self.path);
        verify.arg("verify").args(model).arg(&array);
        let verification = String::from_utf8(output_of(&mut verify)?.stdout)?;

        let rows = fs::read_to_string(&array)?.lines().skip(1).count();
        Ok(Generated {
            rows,
            seconds,
            mebibytes: sampler.join().expect("sampling memory does not panic"),
            verification,
        })
    }
}

/// The highest peak that `process` was seen to have, in MiB.
pub fn sample_memory_until_exit(process: u32) -> Option<u64> {
    let mut highest = None;
    loop {
        thread::sleep(SAMPLE_INTERVAL);
        match peak_mebibytes(process) {
            Some(peak) => highest = highest.max(Some(peak)),
            None => return highest,
        }
    }
}

fn peak_mebibytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let field = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kibibytes: u64 = field.trim().strip_suffix(" kB")?.parse().ok()?;
    Some(kibibytes.div_ceil(1024))
}
