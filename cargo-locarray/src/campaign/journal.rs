//! A campaign's folder: each run's output, and the list of finished runs that `--resume` reads.

use crate::output;
use anyhow::{Context, Result, bail};
use locarray_runtime::model::{Row, Value};
use locarray_runtime::outcome::Outcome;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Entry {
    format: u32,
    name: String,
    row: Row,
    outcome: Outcome,
}

pub struct Journal {
    folder: PathBuf,
    /// Locked for as long as it is open.
    file: File,
    entries: Mutex<BTreeMap<String, Entry>>,
}

impl Journal {
    /// Empties `folder` of an earlier run, unless that is to be resumed.
    pub fn open(folder: &Path, resume: bool) -> Result<Self> {
        let path = folder.join("journal.jsonl");
        let file = fs::create_dir_all(folder)
            .and_then(|()| File::options().read(true).append(true).create(true).open(&path));
        let mut file = file.with_context(|| {
            format!(
                "cannot keep the runs' output in {}; choose another folder \
             (--output-dir for `exec`)",
                folder.display()
            )
        })?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("the same run is already going on in {}; wait for it to end", folder.display());
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let mut entries = BTreeMap::new();
        if resume {
            // A line that an interruption cut short is a run that did not finish.
            let lines = bytes
                .split(|&byte| byte == b'\n')
                .filter_map(|line| serde_json::from_slice::<Entry>(line).ok());
            entries.extend(lines.map(|entry| (entry.name.clone(), entry)));
            if entries.values().any(|entry| entry.format > FORMAT) {
                bail!("{} is from a newer locarray; update, or leave out --resume", path.display());
            }
            output::status(format!(
                "resuming after {}",
                output::count(entries.len(), "finished run")
            ));
            file.write_all(b"\n")?;
        } else {
            // Windows truncates only through a handle that is not for appending.
            file.set_len(0).or_else(|_| File::create(&path).map(drop))?;
            let earlier = folder.read_dir()?.flatten().map(|entry| entry.path());
            earlier
                .filter(|file| file.extension().is_some_and(|e| e == "log"))
                .try_for_each(fs::remove_file)?;
        }
        let _ = fs::write(folder.join(".gitignore"), "*\n");
        Ok(Self { folder: folder.to_owned(), file, entries: Mutex::new(entries) })
    }

    fn entries(&self) -> MutexGuard<'_, BTreeMap<String, Entry>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn output_file(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{name}.log"))
    }

    /// The outcome of the run `name`, if it finished and was of `row`. Confirming is deterministic,
    /// so a resumed campaign asks for the same rows under the same names.
    pub fn recall(&self, name: &str, row: &[Value]) -> Option<Outcome> {
        self.entries().get(name).filter(|entry| entry.row == row).map(|entry| entry.outcome.clone())
    }

    pub fn note(&self, name: &str, row: &[Value], outcome: &Outcome) -> Result<()> {
        let entry = Entry {
            format: FORMAT,
            name: name.into(),
            row: row.to_vec(),
            outcome: outcome.clone(),
        };
        let mut entries = self.entries();
        (&self.file).write_all((serde_json::to_string(&entry)? + "\n").as_bytes())?;
        entries.insert(name.into(), entry);
        Ok(())
    }

    /// The output of a run in which `row` failed.
    pub fn failing_output(&self, row: &[Value]) -> Option<PathBuf> {
        let entries = self.entries();
        let entry = entries
            .values()
            .rfind(|entry| entry.row == row && entry.outcome.failure().is_some())?;
        Some(self.output_file(&entry.name))
    }
}
