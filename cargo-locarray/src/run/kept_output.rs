//! Reads what a run printed, in bounded memory.

use crate::process::Ending;
use anyhow::{Context, Result};
use locarray_runtime::outcome::{Failure, Outcome};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

/// Of a longer output, only this many bytes at each end are read: a compiler's first error is near
/// the start, and a program's last words are at the end.
const BYTES_AT_EACH_END: u64 = 4 << 20;

/// The start and the end of the output at `path`.
pub fn read(path: &Path) -> Result<String> {
    let bytes = read_ends(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn read_ends(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let length = file.metadata()?.len();
    let tail_start = length
        .saturating_sub(BYTES_AT_EACH_END)
        .max(BYTES_AT_EACH_END);

    let mut bytes = Vec::new();
    for start in [0, tail_start] {
        file.seek(SeekFrom::Start(start))?;
        file.by_ref()
            .take(BYTES_AT_EACH_END)
            .read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

/// The last line of `output` that is not blank.
pub fn last_line(output: &str) -> &str {
    output
        .lines()
        .rfind(|line| !line.trim().is_empty())
        .unwrap_or("it printed nothing")
}

/// The outcome of a run that passes by exiting with 0. `refine` gets its failure and its output.
pub fn outcome_by_status(
    ending: Ending,
    output: &Path,
    refine: impl FnOnce(Failure, &str) -> Failure,
) -> Result<Outcome> {
    if ending.is_success() {
        return Ok(Outcome::Passed);
    }
    let failure = match ending {
        Ending::Exited(_) => refine(ending.failure(), &read(output)?),
        // Where the output broke off is chance.
        Ending::TimedOut(_) | Ending::WantedTerminal => ending.failure(),
    };
    Ok(Outcome::Failed(failure))
}
