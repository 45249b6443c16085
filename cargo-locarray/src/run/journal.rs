//! The folder of an `exec` or `features` run: the output of each row, and the list of finished rows
//! that `--resume` reads.

use crate::files;
use crate::stored::StoredOutcome;
use crate::terminal::output;
use anyhow::{Context, Result, bail};
use locarray_runtime::model::{Row, Value};
use locarray_runtime::outcome::Outcome;
use locarray_runtime::text::count;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

const FORMAT: u32 = 1;
const FILE_NAME: &str = "journal.jsonl";
/// Holds the folder of each run that has one.
const RUN_FOLDERS: &str = "runs";

/// A line of the journal, as it is stored. A field added here needs `#[serde(default)]`.
#[derive(Serialize, Deserialize)]
struct Entry {
    format: u32,
    name: String,
    row: Row,
    outcome: StoredOutcome,
}

/// A line that says how the runs so far were made, and whether they are all that there will be. The
/// last such line counts. Early releases wrote none.
#[derive(Serialize, Deserialize)]
struct Checkpoint {
    format: u32,
    setting: Setting,
    finished: bool,
}

/// All that outcomes depend on besides the commands.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Setting {
    /// A hash of the source files.
    pub sources: String,
    /// The flags that bound runs or judge them, as the user would type them.
    pub limits: String,
}

pub struct Journal {
    folder: PathBuf,
    /// Locked for as long as it is open.
    file: File,
    entries: Mutex<BTreeMap<String, Entry>>,
}

impl Journal {
    /// Opens an empty journal in `folder`, in place of any earlier run's.
    pub fn start(folder: &Path) -> Result<Self> {
        let journal = Self::open(folder)?;
        journal
            .clear()
            .with_context(|| format!("cannot empty {}", folder.display()))?;
        Ok(journal)
    }

    /// Opens the journal in `folder`, with the runs that it lists taken as done.
    pub fn resume(folder: &Path, setting: &Setting) -> Result<Self> {
        let journal = Self::open(folder)?;
        let mut bytes = Vec::new();
        (&journal.file).read_to_end(&mut bytes)?;

        let mut checkpoint = None;
        // A line that is neither was cut short by an interruption: that run did not finish.
        for line in bytes.split(|&byte| byte == b'\n') {
            if let Ok(entry) = serde_json::from_slice::<Entry>(line) {
                check_format(entry.format, folder)?;
                journal.entries().insert(entry.name.clone(), entry);
            } else if let Ok(found) = serde_json::from_slice::<Checkpoint>(line) {
                check_format(found.format, folder)?;
                checkpoint = Some(found);
            }
        }
        if let Some(checkpoint) = checkpoint {
            checkpoint.check_resumable(setting)?;
        }
        // Ends a line that was cut short, so that the next does not join it.
        (&journal.file).write_all(b"\n")?;

        match journal.entries().len() {
            0 => {
                output::status("no run of these very commands has finished, so all of them are run")
            }
            finished => output::status(format!(
                "resuming after {}",
                count(finished, "finished run")
            )),
        }
        Ok(journal)
    }

    /// Notes how the runs are being made, and whether the last has been.
    pub fn checkpoint(&self, setting: Setting, finished: bool) -> Result<()> {
        let line = serde_json::to_string(&Checkpoint {
            format: FORMAT,
            setting,
            finished,
        })? + "\n";
        (&self.file)
            .write_all(line.as_bytes())
            .context("cannot write the journal")
    }

    fn open(folder: &Path) -> Result<Self> {
        let file = fs::create_dir_all(folder)
            .and_then(|()| {
                File::options()
                    .read(true)
                    .append(true)
                    .create(true)
                    .open(folder.join(FILE_NAME))
            })
            .map_err(|error| {
                let attempt = format!(
                    "cannot keep the runs' output in {}; choose another folder with --output-dir",
                    folder.display()
                );
                files::path_error(error, attempt)
            })?;
        // A file system without locks only loses this check.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!(
                "the same run is already going on in {}; wait for it to end",
                folder.display()
            );
        }
        let _ = fs::write(folder.join(".gitignore"), "*\n");
        Ok(Self {
            folder: folder.to_owned(),
            file,
            entries: Mutex::default(),
        })
    }

    fn clear(&self) -> io::Result<()> {
        if self.file.set_len(0).is_err() {
            // Windows truncates only through a handle that is not for appending.
            File::create(self.folder.join(FILE_NAME))?;
        }
        for entry in self.folder.read_dir()? {
            let path = entry?.path();
            if path.extension().is_some_and(|extension| extension == "log") {
                fs::remove_file(path)?;
            } else if path.ends_with(RUN_FOLDERS) {
                fs::remove_dir_all(path)?;
            }
        }
        Ok(())
    }

    fn entries(&self) -> MutexGuard<'_, BTreeMap<String, Entry>> {
        self.entries
            .lock()
            .expect("no thread panics while it holds the entries")
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn output_file(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{name}.log"))
    }

    pub fn run_folder(&self, name: &str) -> PathBuf {
        self.folder.join(RUN_FOLDERS).join(name)
    }

    /// The outcome of the run `name`, if it finished and was of `row`. Confirming is deterministic,
    /// so after `--resume` it asks for the same rows under the same names.
    pub fn recall(&self, name: &str, row: &[Value]) -> Option<Outcome> {
        let entries = self.entries();
        let entry = entries.get(name).filter(|entry| entry.row == row)?;
        Some(entry.outcome.clone().into())
    }

    pub fn note(&self, name: &str, row: &[Value], outcome: &Outcome) -> Result<()> {
        let entry = Entry {
            format: FORMAT,
            name: name.into(),
            row: row.to_vec(),
            outcome: outcome.clone().into(),
        };
        let line = serde_json::to_string(&entry)? + "\n";

        // The lock also keeps the lines of two threads apart.
        let mut entries = self.entries();
        (&self.file)
            .write_all(line.as_bytes())
            .context("cannot write the journal")?;
        entries.insert(name.into(), entry);
        Ok(())
    }

    /// For each row that has failed, the name of a run in which it did.
    pub fn failing_runs(&self) -> BTreeMap<Row, String> {
        let mut runs = BTreeMap::new();
        for entry in self.entries().values() {
            if matches!(entry.outcome, StoredOutcome::Failed(_)) {
                runs.insert(entry.row.clone(), entry.name.clone());
            }
        }
        runs
    }
}

impl Checkpoint {
    /// Outcomes that are taken over must be ones that this run would have got itself.
    fn check_resumable(&self, now: &Setting) -> Result<()> {
        if self.finished {
            bail!(
                "the last run of this command finished, so there is nothing to resume; leave out --resume"
            );
        }
        if self.setting.sources != now.sources {
            bail!("the sources have changed since the interrupted run; leave out --resume");
        }
        if self.setting.limits != now.limits {
            bail!(
                "the interrupted run had `{}`, and this one has `{}`; give the same, or leave out --resume",
                self.setting.limits,
                now.limits
            );
        }
        Ok(())
    }
}

fn check_format(format: u32, folder: &Path) -> Result<()> {
    if format > FORMAT {
        bail!(
            "{} is from a newer locarray; update, or leave out --resume",
            folder.join(FILE_NAME).display()
        );
    }
    Ok(())
}
